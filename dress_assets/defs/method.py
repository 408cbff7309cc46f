"""Steps 1, 3, 4 and 5 of the paper."""

import numpy as np
import pandas as pd

from dress_assets.cache.store import Stored
from dress_assets.counting.counts import Background, DrugCounts
from dress_assets.defs.decorators import drug_asset
from dress_assets.defs.metadata import Picture, Shown
from dress_assets.extracts.cleaning.dictionaries import Dictionaries
from dress_assets.methods.columns import ATTRIBUTE_COLUMNS, decimal, text
from dress_assets.methods.dress.attributes import PUBLIC_COLUMNS, attributes_of, labels_of, points_of
from dress_assets.methods.dress.clustering import can_cluster, cluster_table
from dress_assets.methods.dress.metric import Metric, learn_metric
from dress_assets.methods.ranking import METHOD_SETTINGS, SIGNAL_COLUMNS, rank_candidates, top_signals, what_moved
from dress_assets.methods.scores import Candidates
from dress_assets.pipeline.context import StepContext
from dress_assets.reports.changes import describe_moves
from dress_assets.reports.plots import cluster_plot, metric_heat_map
from dress_assets.reports.tables import as_csv
from dress_assets.vocabulary.branches import unmatched_branches


def _show_attributes(stored: Stored) -> Shown:
    table = stored.value
    return {"dagster/row_count": len(table), "commonest candidates": table.nlargest(10, "after")[PUBLIC_COLUMNS]}


@drug_asset(
    group="method", settings=["irrelevant"], drug_settings=["name"], columns=ATTRIBUTE_COLUMNS, show=_show_attributes
)
def attribute_matrix(
    window_counts: DrugCounts, background_counts: Background, dictionaries: Dictionaries, step: StepContext
) -> pd.DataFrame:
    """Step 1. One row per candidate, a code that some cohort patient has in the risk window: its nine attributes."""
    vocabulary, irrelevant = dictionaries.vocabulary, step.settings.irrelevant
    step.warnings += unmatched_branches(irrelevant, vocabulary)
    return attributes_of(step.drug.name, window_counts, background_counts, vocabulary, irrelevant)


def _show_metric(stored: Stored) -> Shown:
    return {"metric": Picture(metric_heat_map(stored.notes["weights"]))} if stored.notes else {}


@drug_asset(
    group="method",
    columns={
        "s": decimal("9 × 9, positive semidefinite, of trace 1"),
        "whitening": decimal("9 × 9, from the pairs that share a label"),
    },
    checks={"solver_converged": "The learned metric is proven to be within 1% of the optimum."},
    show=_show_metric,
)
def learned_metric(attribute_matrix: pd.DataFrame, label_set: pd.DataFrame, step: StepContext) -> Metric | None:
    """Step 3. The distance, learned by DML-eig, that keeps differently labelled codes furthest apart."""
    points, seeds = points_of(attribute_matrix), labels_of(attribute_matrix, label_set)
    if not can_cluster(seeds):
        step.warnings.append(
            "Clustering was skipped, and DRESS ranks with β = 1: "
            "it needs noise labels, and some side effects or indications."
        )
        step.check("solver_converged", True, "")
        return None
    metric = learn_metric(points[seeds != ""], seeds[seeds != ""])
    step.facts |= {"gap": metric.gap, "rounds": metric.rounds}
    step.notes["weights"] = metric.on_unit_spread(points)
    message = f"The metric's solver stopped up to {metric.gap:.1%} short of the optimum, so clusters may be unsteady."
    step.check("solver_converged", metric.converged, message)
    return metric


def _show_clusters(stored: Stored) -> Shown:
    table = stored.value
    if "x" not in table:
        return {"skipped": True}
    plot = cluster_plot(table[["x", "y"]].to_numpy(), *(table[name].to_numpy(object) for name in ("cluster", "label")))
    sizes = {f"codes: {name}": int(size) for name, size in table["cluster"].value_counts().items()}
    return {**sizes, "clusters": Picture(plot)}


@drug_asset(
    group="method",
    settings=["mapping"],
    columns={
        "label": text("Its seed label"),
        "cluster": text("Its cluster"),
        "x": decimal("The learned space's main axis"),
        "y": decimal("Its second"),
    },
    show=_show_clusters,
)
def clusters(
    attribute_matrix: pd.DataFrame, label_set: pd.DataFrame, learned_metric: Metric | None, step: StepContext
) -> pd.DataFrame:
    """Step 4. One row per candidate: its cluster by constrained k-means, and its place in the learned space."""
    mapping = learned_metric.mapping(step.settings.mapping) if learned_metric else None
    return cluster_table(points_of(attribute_matrix), labels_of(attribute_matrix, label_set), mapping)


def _show_signals(stored: Stored) -> Shown:
    top = top_signals(stored.value, 20)[["rank", "code", "description", "after", "before", "label"]]
    moved = describe_moves(stored.facts["moved"]) if "moved" in stored.facts else []
    return {"dagster/row_count": len(stored.value), "top signals": top, "what last moved": moved}


@drug_asset(group="results", settings=["signals", *METHOD_SETTINGS], columns=SIGNAL_COLUMNS, show=_show_signals)
def signal_list(
    attribute_matrix: pd.DataFrame, clusters: pd.DataFrame, shrunk_ratios: pd.DataFrame, step: StepContext
) -> pd.DataFrame:
    """Step 5. One row per candidate, best first, with every method's rank. Writes signals.csv and attributes.csv."""
    labels, found = (np.asarray(clusters[name], object) for name in ("label", "cluster"))
    signals = rank_candidates(Candidates(attribute_matrix, labels, found, shrunk_ratios, step.settings))
    step.publish("signals.csv", as_csv(signals))
    step.publish("attributes.csv", as_csv(attribute_matrix[PUBLIC_COLUMNS]))
    step.facts |= {"signals": step.settings.signals, "candidates": len(signals)}
    if (before := step.previous) and before.is_whole():
        moved = what_moved(before.value, before.facts["signals"], signals, step.settings.signals)
        step.facts["moved"] = {**moved, "because": step.because}
    return signals
