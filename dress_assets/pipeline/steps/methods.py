"""Steps 1, 3, 4 and 5, and the estimates of DRESS+."""

import numpy as np
import pandas as pd

from dress_assets.counting.comparators import ComparatorCounts
from dress_assets.methods import plus
from dress_assets.methods.columns import ATTRIBUTE_COLUMNS, ESTIMATE_COLUMNS, SIGNAL_COLUMNS, decimal, text
from dress_assets.methods.dress import attributes as step_1
from dress_assets.methods.dress.clustering import can_cluster, constrained_kmeans, main_axes
from dress_assets.methods.dress.metric import learn_metric
from dress_assets.methods.ranking import signal_table, what_moved
from dress_assets.pipeline.step import Job, drug_step
from dress_assets.pipeline.steps.stored import background_in, counts_in, labels_in, metric_in, vocabulary_in
from dress_assets.pipeline.store import Artefact
from dress_assets.reports.tables import as_csv
from dress_assets.study.errors import DressError

_RESULTS = ("signals.csv", "attributes.csv")


@drug_step(
    inputs=["window_counts", "background_counts", "dictionaries"], settings=["irrelevant"], columns=ATTRIBUTE_COLUMNS
)
def attribute_matrix(job: Job) -> None:
    """Step 1. One row per candidate, a code that some cohort patient has in the risk window: its nine attributes."""
    counts, name = counts_in(job["window_counts"]), job.drug_settings.name
    if not counts.patients[-1]:
        raise DressError(
            f"{name} has no usable patients: of {counts.patients[0]:,} who were prescribed it, none had their first "
            "prescription after the first year of registration and a full risk window before the end of follow-up. "
            f"`dress drugs` shows its products."
        )
    background, vocabulary = (job["background_counts"].load(background_in), job["dictionaries"].load(vocabulary_in))
    attributes = step_1.attribute_matrix(counts, background, vocabulary, job.settings.irrelevant)
    if attributes.empty:
        raise DressError(
            f"{name} has nothing to rank: none of its {counts.patients[-1]:,} new users "
            "has an event in the risk window."
        )
    job.save("attributes", attributes)


@drug_step(inputs=["window_counts", "background_counts", "comparator_counts"], columns=ESTIMATE_COLUMNS)
def shrunk_ratios(job: Job) -> None:
    """For DRESS+. One row per candidate: first-ever records observed and expected, and their ratio after shrinkage."""
    comparators = ComparatorCounts.load(job["comparator_counts"].folder)
    counts = plus.expectations(
        counts_in(job["window_counts"]), job["background_counts"].load(background_in), comparators
    )
    job.save("estimates", plus.estimates(counts))


def _points_and_seeds(job: Job) -> tuple[np.ndarray, np.ndarray]:
    attributes = job["attribute_matrix"].table("attributes")
    return step_1.points_of(attributes), labels_in(job["label_set"], attributes)


@drug_step(
    inputs=["attribute_matrix", "label_set"],
    columns={
        "s": decimal("9 × 9, positive semidefinite, of trace 1"),
        "whitening": decimal("9 × 9, from the pairs that share a label"),
    },
    checks=["solver_converged"],
)
def learned_metric(job: Job) -> None:
    """Step 3. The distance, learned by DML-eig, that keeps differently labelled codes furthest apart."""
    points, seeds = _points_and_seeds(job)
    if not can_cluster(seeds):
        job.warnings.append(
            "Clustering was skipped, and DRESS ranks with β = 1: "
            "it needs noise labels, and some side effects or indications."
        )
        job.check("solver_converged", True, "")
        return
    metric = learn_metric(points[seeds != ""], seeds[seeds != ""])
    np.savez(job.out / "metric.npz", s=metric.s, whitening=metric.whitening)
    job.facts |= {"gap": metric.gap, "rounds": metric.rounds, "weights": metric.on_unit_spread(points).tolist()}
    message = f"The metric's solver stopped up to {metric.gap:.1%} short of the optimum, so clusters may be unsteady."
    job.check("solver_converged", metric.converged, message)


@drug_step(
    inputs=["attribute_matrix", "label_set", "learned_metric"],
    settings=["mapping"],
    columns={
        "label": text("Its seed label"),
        "cluster": text("Its cluster"),
        "x": decimal("The learned space's main axis"),
        "y": decimal("Its second"),
    },
)
def clusters(job: Job) -> None:
    """Step 4. One row per candidate: its cluster by constrained k-means, and its place in the learned space."""
    points, seeds = _points_and_seeds(job)
    table = pd.DataFrame({"label": pd.array(seeds, "str"), "cluster": ""})
    if metric := metric_in(job["learned_metric"]):
        mapped = points @ metric.mapping(job.settings.mapping).T
        table["cluster"], table[["x", "y"]] = constrained_kmeans(mapped, seeds), main_axes(mapped)
    job.save("clusters", table)


def _csv_files(job: Job, artefact: Artefact) -> dict[str, bytes]:
    return {name: (artefact.folder / name).read_bytes() for name in _RESULTS}


@drug_step(
    inputs=["attribute_matrix", "label_set", "clusters", "shrunk_ratios"],
    settings=["method", "noise_beta", "signals"],
    columns=SIGNAL_COLUMNS,
    results=_csv_files,
)
def signal_list(job: Job) -> None:
    """Step 5. One row per candidate, best first, with every method's rank. Writes signals.csv and attributes.csv."""
    attributes, settings = job["attribute_matrix"].table("attributes"), job.settings
    labels, found = (
        labels_in(job["label_set"], attributes),
        job["clusters"].table("clusters")["cluster"].to_numpy(object),
    )
    estimates = job["shrunk_ratios"].table("estimates")
    signals = signal_table(attributes, estimates, labels, found, settings.method, settings.noise_beta)
    job.save("signals", signals)
    for name, table in zip(_RESULTS, (signals, attributes[step_1.PUBLIC_COLUMNS]), strict=True):
        (job.out / name).write_bytes(as_csv(table))
    job.facts["signals"] = settings.signals
    if (before := job.previous) and job.session.store.is_whole(before):
        moved = what_moved(before.table("signals"), before.facts["signals"], signals, settings.signals)
        job.facts["moved"] = {**moved, "because": job.because}
