"""From the clean tables to the paper's counts. After the group `counts`, nothing is about a patient."""

from pathlib import Path

import numpy as np
import pandas as pd

from dress_assets.counting.counts import Background, DrugCounts
from dress_assets.counting.exposure import ingredient_grouping
from dress_assets.counting.passes import count_background, count_drugs
from dress_assets.counting.rules import Rules
from dress_assets.defs.decorators import drug_asset, extract_asset
from dress_assets.extracts.cleaning.dictionaries import Dictionaries
from dress_assets.extracts.shards import CleanTables
from dress_assets.labels.outcome_files import read_outcomes
from dress_assets.methods.columns import text, whole
from dress_assets.pipeline.context import StepContext
from dress_assets.pipeline.session import Session
from dress_assets.study.settings import SMALL_COHORT, Settings
from dress_assets.vocabulary import tree
from dress_assets.vocabulary.drugs import Drug, DrugDictionary

_RULES = ["risk_window_days", "least_lookback_days", "seed"]
_PASS_BYTES = 96 << 20
_EPISODE_COLUMNS = {
    "windows": whole("Episodes with the code in each of the OE ratio's four windows"),
    "months": whole("Episodes with the code in each month of the chronograph"),
    "controls": whole("Patients with the code in their control window"),
}


def _rules(settings: Settings) -> Rules:
    return Rules(settings.risk_window_days, settings.least_lookback_days, settings.seed)


def _product_matrix(dictionaries: Dictionaries, drugs: list[Drug]) -> np.ndarray:
    """For each drug, which products make it."""
    return np.array([dictionaries.products.index.isin(drug.products.index) for drug in drugs])


def drugs_per_pass(session: Session) -> int:
    """Each task holds every drug's counts, which are about 60 numbers a code and one more per day at risk."""
    codes = session.stored("dictionaries").facts["codes"]
    return int(np.clip(_PASS_BYTES // (4 * codes * (60 + session.settings.risk_window_days)), 1, 32))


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


@extract_asset(group="counts", settings=_RULES, columns=_EPISODE_COLUMNS | {"ever": whole("Patients who ever have it")})
def background_counts(
    clean_patients: Path,
    clean_medical: Path,
    clean_therapy: Path,
    dictionaries: Dictionaries,
    drug_dictionary: DrugDictionary,
    step: StepContext,
) -> Background:
    """One row per code: its counts round the episodes of any drug. They are the same for every drug."""
    tables = CleanTables(clean_patients, clean_medical, clean_therapy)
    ingredients = ingredient_grouping(drug_dictionary)
    counts = count_background(tables, dictionaries.vocabulary, ingredients, _rules(step.settings), step.workers)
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
    drugs_per_pass=drugs_per_pass,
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
) -> list[DrugCounts]:
    """One row per code: its counts round the drug's first prescriptions and episodes. Drugs share a pass."""
    tables = CleanTables(clean_patients, clean_medical, clean_therapy)
    drugs = _product_matrix(dictionaries, drug_products)
    found = count_drugs(tables, dictionaries.vocabulary, drugs, _rules(step[0].settings), step[0].workers)
    for each, counts in zip(step, found, strict=True):
        _describe_cohort(each, counts)
    return found


def _describe_cohort(step: StepContext, counts: DrugCounts) -> None:
    steps = ["prescribed the drug", "with a usable prescription", "whose first prescription is usable (the cohort)"]
    step.notes["attrition"] = pd.DataFrame({"step": steps, "patients": counts.patients})
    cohort = int(counts.patients[-1])
    step.facts |= {"cohort": cohort, "episodes": int(counts.episodes), "short_lookback": int(counts.short_lookback)}
    message = f"The cohort is small ({cohort:,} patients), so rare side effects are unlikely to show."
    step.check("cohort_is_large_enough", cohort >= SMALL_COHORT, message)
