"""From the clean tables to the paper's counts. After the group `counts`, nothing is about a patient."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from dress_assets.counting.cohorts import prescribed
from dress_assets.counting.counts import Background, DrugCounts
from dress_assets.counting.formulary import ingredient_grouping
from dress_assets.counting.paper import count_background, count_drugs
from dress_assets.counting.planner import Planner
from dress_assets.counting.starts import write_starts
from dress_assets.counting.windows import Design
from dress_assets.defs.decorators import drug_asset, extract_asset
from dress_assets.extracts.cleaning.dictionaries import Dictionaries
from dress_assets.extracts.shards import CleanTables
from dress_assets.labels.outcome_files import read_outcomes
from dress_assets.methods.columns import text, whole
from dress_assets.pipeline.context import StepContext
from dress_assets.study.settings import SMALL_COHORT, Settings
from dress_assets.vocabulary import tree
from dress_assets.vocabulary.drugs import Drug, DrugDictionary

_RULES = ["risk_window_days", "least_lookback_days", "seed"]
_EPISODE_COLUMNS = {
    "windows": whole("Episodes with the code in each of the OE ratio's four windows"),
    "months": whole("Episodes with the code in each month of the chronograph"),
    "controls": whole("Patients with the code in their control window"),
}


def _design(settings: Settings) -> Design:
    return Design(settings.risk_window_days, least_lookback=settings.least_lookback_days, seed=settings.seed)


@extract_asset(
    group="counts",
    columns={
        "code": text("A code, a branch such as K04%, an outcome's name, or death"),
        "description": text("Its preferred term"),
        "kind": text("code, branch, outcome, term or death"),
        "size": whole("The recorded codes in it"),
    },
    show=lambda stored: {"outcomes": stored.value.nodes.query("kind == 'outcome'")[["code", "size"]]},
)
def code_tree(dictionaries: Dictionaries, outcome_files: list[Path], step: StepContext) -> tree.CodeTree:
    """One row per condition that can be a lead: each code, each branch, each of the user's outcomes, and death."""
    outcomes = read_outcomes(outcome_files, dictionaries.vocabulary)
    step.warnings += outcomes.warnings
    return tree.code_tree(dictionaries.vocabulary, outcomes.terms)


@extract_asset(
    group="counts",
    columns={
        "patient": whole("The patient's number"),
        "day": whole("Days since 1800"),
        "code": whole("The ingredient"),
    },
)
def ingredient_starts(
    clean_patients: Path, clean_medical: Path, clean_therapy: Path, drug_dictionary: DrugDictionary, step: StepContext
) -> Path:
    """One row per episode of each ingredient, on its first day, in shards of whole patients. All drugs share them."""
    tables = CleanTables(clean_patients, clean_medical, clean_therapy)
    step.facts["starts"] = write_starts(tables, ingredient_grouping(drug_dictionary), step.folder, step.workers)
    return step.folder


@extract_asset(group="counts", settings=_RULES, columns=_EPISODE_COLUMNS | {"ever": whole("Patients who ever have it")})
def background_counts(
    clean_patients: Path,
    clean_medical: Path,
    clean_therapy: Path,
    ingredient_starts: Path,
    dictionaries: Dictionaries,
    drug_dictionary: DrugDictionary,
    step: StepContext,
) -> Background:
    """One row per code: its counts round the episodes of any drug. They are the same for every drug."""
    planner = Planner(
        CleanTables(clean_patients, clean_medical, clean_therapy, ingredient_starts), step.workers, step.folder
    )
    counts = count_background(
        planner, dictionaries.vocabulary, len(drug_dictionary.ingredients), _design(step.settings)
    )
    step.facts |= {"patients": int(counts.patients[0]), "episodes": int(counts.episodes)}
    return counts


@extract_asset(group="counts", deps=["background_counts", "population_counts", "term_index"], columns={})
def extract_ready() -> None:
    """Holds nothing. Every drug waits for it, so that a backfill gives a drug one run, not one for each stage."""


@drug_asset(
    group="counts",
    after=["extract_ready"],
    drug_settings=["name", "routes", "products", "add_products", "exclude_products"],
    columns={
        "code": text("The product"),
        "name": text("Its name"),
        "reason": text("Why it counts as this drug"),
        "prescriptions": whole("Its valid rows in the delivery"),
    },
    show=lambda stored: {"products": stored.value.products, "near products, not counted": stored.value.left_out},
)
def drug_products(drug_dictionary: DrugDictionary, step: StepContext) -> Drug:
    """One row per product that makes the drug, and per near one that does not."""
    drug = drug_dictionary.find(step.drug)
    step.warnings += drug.warnings
    return drug


@drug_asset(
    group="counts",
    settings=_RULES,
    shares_a_scan=True,
    columns=_EPISODE_COLUMNS
    | {
        "firsts": whole("Episodes with a first-ever record after, and before"),
        "cohort": whole("Cohort patients with the code in each window"),
        "onset": whole("Those with it after, by their first day"),
    },
    checks={"cohort_is_large_enough": "The cohort has at least 1,000 patients."},
    show=lambda stored: {"attrition": stored.notes["attrition"]},
)
def window_counts(
    clean_patients: Path,
    clean_medical: Path,
    clean_therapy: Path,
    dictionaries: Dictionaries,
    drug_products: list[Drug],
    step: list[StepContext],
) -> Iterator[DrugCounts]:
    """One row per code: its counts round the drug's first prescriptions and episodes. All drugs share one scan."""
    planner = Planner(CleanTables(clean_patients, clean_medical, clean_therapy), step[0].workers, step[-1].folder)
    drugs = [prescribed(drug.products.index, len(dictionaries.products)) for drug in drug_products]
    found = count_drugs(planner, dictionaries.vocabulary, drugs, _design(step[0].settings))
    for each, counts in zip(step, found, strict=True):
        _describe_cohort(each, counts)
        yield counts


def _describe_cohort(step: StepContext, counts: DrugCounts) -> None:
    steps = ["prescribed the drug", "with a usable prescription", "whose first prescription is usable (the cohort)"]
    step.notes["attrition"] = pd.DataFrame({"step": steps, "patients": counts.patients})
    cohort = int(counts.patients[-1])
    step.facts |= {"cohort": cohort, "episodes": int(counts.episodes), "short_lookback": int(counts.short_lookback)}
    message = f"The cohort is small ({cohort:,} patients), so rare side effects are unlikely to show."
    step.check("cohort_is_large_enough", cohort >= SMALL_COHORT, message)
