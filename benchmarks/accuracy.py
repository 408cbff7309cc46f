"""How well each method finds planted rare side effects, what each ingredient of DRESS+ adds, and its false alarms."""

import argparse
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from dress_assets.pipeline.builder import building

from dress_assets.evaluation.figures import as_paper_table, figures
from dress_assets.evaluation.held_out import Drug, effect_ranks
from dress_assets.evaluation.truth import read_truth
from dress_assets.methods import plus
from dress_assets.pipeline.evaluating import scored_drug
from dress_assets.reports.tables import as_markdown
from dress_assets.simulation import simulate
from dress_assets.study.folder import Study

LEAST_NEW_USERS, LEAST_CASES = 8000, 3


def _without_expectation(name: str) -> Callable[[Drug], Drug]:
    return lambda drug: replace(drug, estimates=plus.estimates(drug.estimates.drop(columns=name)).assign(**{name: 0}))


def _without_labels(*names: str) -> Callable[[Drug], Drug]:
    return lambda drug: replace(drug, labels=np.where(np.isin(drug.labels, names), "", drug.labels))


def _unshrunk(drug: Drug) -> Drug:
    return replace(drug, estimates=drug.estimates.eval("ratio = observed / expected"))


ABLATIONS: dict[str, Callable[[Drug], Drug]] = {
    "the population's expectation": _without_expectation("expected_population"),
    "the similar episodes' expectation": _without_expectation("expected_similar"),
    "the expectation from the month before": _without_expectation("expected_before"),
    "shrinkage": _unshrunk,
    "moving tests down": lambda drug: replace(drug, attributes=drug.attributes.assign(is_test=False)),
    "moving codes near an indication down": _without_labels("indication"),
    "any label": _without_labels("indication", "side_effect"),
}


@contextmanager
def simulated(seed: int, patients: int, effects: bool = True) -> Iterator[tuple[dict[str, Drug], Path]]:
    """The drugs that have enough new users, and the truth file."""
    with tempfile.TemporaryDirectory() as folder:
        study = Study.at(folder)
        drugs = simulate(study.root, patients=patients, seed=seed, effects=effects).drugs
        study.remember_extract(study.root / "extract")
        study.remember_drugs(drugs)
        with building(study) as builder:
            for key in ("window_counts", "comparator_counts"):
                builder.build(key, drugs)
            large = [drug for drug in drugs if builder.get("window_counts", drug).facts["cohort"] >= LEAST_NEW_USERS]
            yield {drug: scored_drug(builder, drug) for drug in large}, study.root / "truth.csv"


def ranks_on(seed: int, patients: int) -> pd.DataFrame:
    """A row per effect or control, with a column of ranks per method and per variant."""
    with simulated(seed, patients) as (drugs, path):
        truth = read_truth(path).rows.join(pd.read_csv(path, usecols=["cases", "class_effect"]))
    truth = truth[~truth["is_side_effect"] | (truth["kind"] == "rare") & (truth["cases"] >= LEAST_CASES)]

    def ranks(change: Callable[[Drug], Drug]) -> pd.DataFrame:
        found = [effect_ranks(change(drug), truth[truth["slug"] == slug]) for slug, drug in drugs.items()]
        return pd.concat(found, ignore_index=True)

    table = ranks(lambda drug: drug)
    table["printed"] = ranks(
        lambda drug: replace(drug, settings=drug.settings.model_copy(update={"mapping": "printed"}))
    )["rank_dress"]
    drugs = {slug: _without_labels("noise")(drug) for slug, drug in drugs.items()}  # spares learning the metric
    table["unclustered"] = ranks(lambda drug: drug)["rank_dress"]
    for name, change in ABLATIONS.items():
        table[name] = ranks(change)["rank_dress_plus"]
    with patch.object(plus, "behind_a_sibling", lambda attributes, score, labels: np.zeros(len(score), bool)):
        table["moving siblings down"] = ranks(lambda drug: drug)["rank_dress_plus"]
    shared = truth.drop_duplicates(["slug", "effect"]).set_index(["slug", "effect"])["class_effect"]
    return table.join(shared, on=["drug", "effect"]).assign(seed=seed)


def false_alarms(seed: int, patients: int) -> pd.DataFrame:
    """A row per drug: the codes that pass a false discovery rate of 5%, when no drug has any side effect."""
    rows = []
    with simulated(seed, patients, effects=False) as (drugs, _):
        for drug in drugs.values():
            scores, moved_down = plus.scores(drug.attributes, drug.estimates["ratio"].to_numpy(), drug.labels)
            ranked, passed = scores.removed_because == "", drug.estimates["fdr"] <= 0.05
            groups = {
                "candidates": np.ones(len(ranked), bool),
                "pass": passed,
                "of those, ranked": passed & ranked,
                "of those, not moved down": passed & ranked & (moved_down == ""),
            }
            rows.append({name: int(codes.sum()) for name, codes in groups.items()})
    return pd.DataFrame(rows)


def summary(ranks: dict[str, pd.Series]) -> pd.DataFrame:
    rows = [
        (name, len(r), f"{r.median():g}", f"{(r <= 20).mean():.1%}", f"{(r <= 100).mean():.1%}")
        for name, r in ranks.items()
    ]
    return pd.DataFrame(rows, columns=["", "effects", "median rank", "top 20", "top 100"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[101, 102, 103, 104])
    parser.add_argument("--patients", type=int, default=400_000)
    arguments = parser.parse_args()
    ranks = pd.concat([ranks_on(seed, arguments.patients) for seed in arguments.seeds], ignore_index=True)
    rare, similar = ranks[ranks["is_side_effect"]], "the similar episodes' expectation"
    variants = [*ABLATIONS, "moving siblings down"]
    tables = {
        "Rare effects, with 95% bootstrap intervals": as_paper_table(figures(ranks)),
        "DRESS+ by seed": summary({str(seed): rows["rank_dress_plus"] for seed, rows in rare.groupby("seed")}),
        "Other forms of DRESS": summary({name: rare[name] for name in ("printed", "unclustered")}),
        "DRESS+ without": summary({"nothing": rare["rank_dress_plus"]} | {name: rare[name] for name in variants}),
        "Effects that a class shares": summary(
            {
                f"{'shared' if shared else 'one drug'}, {'with' if column != similar else 'without'}": rows[column]
                for shared, rows in rare.groupby("class_effect")
                for column in ("rank_dress_plus", similar)
            }
        ),
        "With no effects planted, per drug": false_alarms(arguments.seeds[0], arguments.patients)
        .agg(["count", "median", "mean", "max"])
        .reset_index(),
    }
    for title, table in tables.items():
        print(f"\n{title}\n\n{as_markdown(table).replace('`', '')}")


if __name__ == "__main__":
    main()
