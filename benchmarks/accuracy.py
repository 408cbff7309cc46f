"""How well the leads find planted side effects, how many false ones they flag, and what each part of the model adds."""

import argparse
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

from dress_assets.counting import leads
from dress_assets.counting.formulary import Formulary
from dress_assets.counting.planner import Planner
from dress_assets.counting.strata import Demography
from dress_assets.counting.windows import Design
from dress_assets.evaluation.figures import figures
from dress_assets.evaluation.held_out import Drug
from dress_assets.evaluation.known_codes import RecordedCodes
from dress_assets.evaluation.lead_figures import NEW_LEADS, calibration, lead_figures
from dress_assets.evaluation.lead_scores import LeadScores, pool, score_leads
from dress_assets.evaluation.scoring import effect_ranks
from dress_assets.evaluation.tables import as_paper_table
from dress_assets.evaluation.truth import read_truth
from dress_assets.extracts.shards import CleanTables
from dress_assets.methods.leads import comparison, evidence, explanations, population, rivals, weighing
from dress_assets.methods.leads.calibration import Null
from dress_assets.methods.leads.comparison import Comparison, compare
from dress_assets.methods.leads.question import count_for_leads
from dress_assets.pipeline.evaluating import scored_drug
from dress_assets.pipeline.session import Session
from dress_assets.reports.tables import as_markdown
from dress_assets.running.launching import bring_up_to_date
from dress_assets.running.runs import materialised
from dress_assets.simulation import simulate
from dress_assets.study.folder import Study

LEAST_CASES = 5
WHOLE = "nothing"

Patch = Callable[[], AbstractContextManager[Any]]
RECOUNTED: dict[str, Patch] = {
    "age, sex and era": lambda: patch.object(
        Demography, "stratum", lambda _, __, dates: np.zeros(len(dates), np.int32)
    ),
    "the year before": lambda: patch.object(population, "_BASELINE_WEIGHT", 1e9),
    "branches": lambda: patch.object(leads, "BROADEST", 1),
    "the share of each group that is ill": lambda: patch.object(rivals, "_USUAL_WEIGHT", 1e9),
    "the class's other drugs": lambda: patch.object(comparison, "SIBLING_GROUPS", []),
}
REWEIGHED: dict[str, Patch] = {
    "illnesses": lambda: _without_rivals(is_illness=True),
    "companions": lambda: _without_rivals(is_illness=False),
    "a second cause": lambda: patch.object(explanations, "_LEAST_LEFT", 1e12),
    "negative controls": lambda: patch.object(evidence, "calibrate", lambda _: Null()),
    "learning how much each rival causes": lambda: patch.object(
        explanations, "_learned", lambda fits, *_: np.array([fit.conditions for fit in fits])
    ),
    "learning the sizes of effects": lambda: patch.object(weighing, "_SIZES_WEIGHT", 1e9),
}


def _without_rivals(is_illness: bool) -> AbstractContextManager[Any]:
    causes = explanations.competing_causes
    kinds = ("illness", "treatments") if is_illness else ("companion",)

    def others(*arguments: Any) -> list:
        return [fit for fit in causes(*arguments) if fit.cause.rival is None or fit.cause.explanation not in kinds]

    return patch.object(explanations, "competing_causes", others)


@contextmanager
def simulated(seed: int, patients: int, effects: bool) -> Iterator[tuple[Session, dict[str, Drug], pd.DataFrame]]:
    """A finished study, its drugs, and the truth."""
    with tempfile.TemporaryDirectory() as folder:
        study = Study.at(folder)
        names = simulate(study.root, patients=patients, seed=seed, effects=effects).drugs
        study.remember_extract(study.root / "extract")
        study.remember_drugs(names)
        with materialised(study, ["background_counts"]) as session:
            bring_up_to_date(session, names, ["lead_evidence", "label_set"])
            yield (
                session,
                {slug: scored_drug(session, slug) for slug in names},
                read_truth(study.root / "truth.csv").rows,
            )


def counted_again(session: Session, slugs: list[str]) -> list[Comparison]:
    tables = CleanTables(*map(session.value, ("clean_patients", "clean_medical", "clean_therapy", "ingredient_starts")))
    tree, design, planner = session.value("code_tree"), Design(), Planner(tables, session.workers)
    counts = leads.count_population(planner, tree, design.risk_window)
    everyone = population.Population(session.value("dictionaries").vocabulary, tree, counts, design)
    formulary, found = (
        Formulary.of(session.value("drug_dictionary"), {}),
        [session.value("drug_products", s) for s in slugs],
    )
    drugs = [formulary.drug(drug.products.index.to_numpy(), drug.ingredients) for drug in found]
    return [compare(everyone, each) for each in count_for_leads(planner, everyone, formulary, drugs)]


def variants(session: Session, drugs: dict[str, Drug]) -> Iterator[tuple[str, dict[str, Drug]]]:
    """The drugs, without each part of the model in turn. The part stays out until the next is asked for."""
    as_counted = [drug.evidence.comparison for drug in drugs.values()]
    for name, leaving_out in (RECOUNTED | REWEIGHED).items():
        with leaving_out():
            comparisons = counted_again(session, list(drugs)) if name in RECOUNTED else as_counted
            pairs = zip(drugs.items(), map(evidence.evidence_of, comparisons), strict=True)
            yield name, {slug: replace(drug, evidence=found) for (slug, drug), found in pairs}


def scores_of(drugs: dict[str, Drug], truth: pd.DataFrame, scored: pd.Series) -> LeadScores:
    found = {slug: drug.leads for slug, drug in drugs.items()}
    return score_leads(found, truth, lambda slug, codes: drugs[slug].leads_without(codes), scored=scored)


def headline(scores: LeadScores) -> dict[str, str]:
    found = lead_figures(scores).set_index(["figure", "kind"])["value"]
    shares = {f"top {top}": (f"top_{top}", "all") for top in (10, 20, 100)}
    shares |= {
        f"top 20: {kind}": ("top_20", kind) for kind in ("shared by the class", "late", "common_anyway", "fatal")
    }
    shares |= {f"right at {least}": (f"share_true_at_{least}", "all") for least in (0.5, 0.9)}
    row = {"effects": str(len(scores.effects))} | {name: f"{found.get(at, np.nan):.0%}" for name, at in shares.items()}
    return row | {f"flagged, {kind}": f"{each:.2f}" for kind, each in found["flagged_per_drug"].items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="*", default=[101, 102])
    parser.add_argument("--empty-seeds", type=int, nargs="*", default=[103], help="seeds with no effect planted")
    parser.add_argument("--parts", action="store_true", help="also leave out each part of the model in turn")
    parser.add_argument("--methods", action="store_true", help="also rank codes by each of the five methods")
    parser.add_argument("--patients", type=int, default=400_000)
    arguments = parser.parse_args()
    overall, without, ranks = defaultdict(list), defaultdict(list), []
    for seed in [*arguments.seeds, *arguments.empty_seeds]:
        with simulated(seed, arguments.patients, seed in arguments.seeds) as (session, drugs, truth):
            planted = truth["is_side_effect"] & (truth["kind"] != "common") & (truth["cases"] > 0)
            scored = planted & (truth["cases"] >= LEAST_CASES) & ~truth["code"].str[0].isin(["2", "4"])
            overall[f"at least {LEAST_CASES} cases, no tests"].append(found := scores_of(drugs, truth, scored))
            overall["every effect with a case"].append(scores_of(drugs, truth, planted))
            if arguments.methods:
                recorded = RecordedCodes(session.value("dictionaries").vocabulary)
                ranks += [effect_ranks(drugs[slug], rows, recorded) for slug, rows in truth[scored].groupby("slug")]
            if arguments.parts and seed in arguments.seeds:
                without[WHOLE].append(found)
                for name, changed in variants(session, drugs):
                    without[name].append(scores_of(changed, truth, scored))

    def by_row(scores: dict[str, list[LeadScores]]) -> pd.DataFrame:
        return pd.DataFrame({name: headline(pool(each)) for name, each in scores.items()}).T.reset_index()

    stated = calibration(pool(next(iter(overall.values()))))
    tables = {
        "Leads": by_row(overall),
        "Stated probability and the share that was right": stated[stated["among"] == NEW_LEADS].round(3),
    }
    if ranks:
        tables["Codes, by each method"] = as_paper_table(figures(pd.concat(ranks, ignore_index=True)))
    if without:
        tables["Leads without"] = by_row(without)
    for title, table in tables.items():
        print(f"\n{title}\n\n{as_markdown(table).replace('`', '')}")


if __name__ == "__main__":
    main()
