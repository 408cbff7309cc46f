"""Our own method: counts round the drug and its comparators, the likelihood of each explanation, and the leads."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from dress_assets.cache.store import Stored
from dress_assets.counting.counts import Background, DrugCounts
from dress_assets.counting.formulary import Formulary
from dress_assets.counting.leads import PopulationCounts, count_population
from dress_assets.counting.planner import Planner
from dress_assets.counting.windows import Design
from dress_assets.defs.decorators import drug_asset, extract_asset
from dress_assets.defs.metadata import Shown
from dress_assets.extracts.cleaning.dictionaries import Dictionaries
from dress_assets.extracts.shards import CleanTables
from dress_assets.methods import plus
from dress_assets.methods.columns import decimal, whole
from dress_assets.methods.leads.columns import LEAD_COLUMNS
from dress_assets.methods.leads.comparison import compare
from dress_assets.methods.leads.evidence import Evidence, evidence_of
from dress_assets.methods.leads.population import Population
from dress_assets.methods.leads.question import LeadCounts, count_for_leads
from dress_assets.methods.leads.table import Leads, leads_of
from dress_assets.methods.leads.usual import Rates
from dress_assets.methods.leads.weighing import weigh
from dress_assets.pipeline.context import StepContext
from dress_assets.study.settings import Settings
from dress_assets.vocabulary.drugs import Drug, DrugDictionary
from dress_assets.vocabulary.tree import CodeTree

_DESIGN = ["risk_window_days", "late_window_days", "least_lookback_days"]


def _design(settings: Settings) -> Design:
    return Design(settings.risk_window_days, settings.late_window_days, settings.least_lookback_days)


@extract_asset(
    group="counts",
    settings=["risk_window_days"],
    columns={"records": whole("New records"), "days": whole("Days of follow-up")},
)
def population_counts(
    clean_patients: Path, clean_medical: Path, clean_therapy: Path, code_tree: CodeTree, step: StepContext
) -> PopulationCounts:
    """One row per node of the tree and stratum of age, sex and era: its new records in the whole extract."""
    planner = Planner(CleanTables(clean_patients, clean_medical, clean_therapy), step.workers, step.folder)
    return count_population(planner, code_tree, step.settings.risk_window_days)


@drug_asset(
    group="counts",
    settings=[*_DESIGN, "irrelevant", "classes"],
    shares_a_scan=True,
    columns={"cases": whole("Episodes with a new record"), "days": whole("Days at risk")},
)
def comparator_counts(
    clean_patients: Path,
    clean_medical: Path,
    clean_therapy: Path,
    ingredient_starts: Path,
    dictionaries: Dictionaries,
    drug_dictionary: DrugDictionary,
    code_tree: CodeTree,
    population_counts: PopulationCounts,
    drug_products: list[Drug],
    step: list[StepContext],
) -> Iterator[LeadCounts]:
    """One row per raised condition, window and group: the drug, its class, its illnesses' and companions' patients."""
    planner = Planner(
        CleanTables(clean_patients, clean_medical, clean_therapy, ingredient_starts), step[0].workers, step[-1].folder
    )
    settings = step[0].settings
    rates = Rates(dictionaries.vocabulary, code_tree, population_counts, _design(settings), settings.irrelevant)
    formulary = Formulary.of(drug_dictionary, settings.classes)
    drugs = [formulary.drug(drug.products.index.to_numpy(), drug.ingredients) for drug in drug_products]
    for each, drug in zip(step, drugs, strict=True):
        each.warnings += drug_dictionary.class_warnings(settings.classes)
        each.warnings += drug_dictionary.warnings_of_no_class(drug.ingredients, settings.classes)
    return count_for_leads(planner, rates, formulary, drugs)


@drug_asset(
    group="leads",
    settings=[*_DESIGN, "irrelevant"],
    columns={
        "caused": decimal("The likelihood of an effect of the drug, by its timing and size"),
        "others": decimal("That of each other cause"),
        "chance": decimal("That of none"),
    },
)
def lead_evidence(
    comparator_counts: LeadCounts,
    dictionaries: Dictionaries,
    code_tree: CodeTree,
    population_counts: PopulationCounts,
    step: StepContext,
) -> Evidence:
    """One row per raised condition: the likelihood of each explanation. It needs no labels."""
    design, irrelevant = _design(step.settings), step.settings.irrelevant
    population = Population(dictionaries.vocabulary, code_tree, population_counts, design, irrelevant)
    return evidence_of(compare(population, comparator_counts))


def _show_leads(stored: Stored) -> Shown:
    leads = stored.value
    top = leads.table.head(20)[["rank", "code", "description", "cases", "expected", "probability", "explanation"]]
    return {"dagster/row_count": len(leads.table), "likeliest leads": top, "not weighed": leads.notes}


@drug_asset(group="leads", columns=LEAD_COLUMNS, show=_show_leads)
def lead_scores(lead_evidence: Evidence, label_set: Stored[pd.DataFrame]) -> Leads:
    """One row per raised condition: the chance that the drug is the cause, given its labels, before any decision."""
    return leads_of(weigh(lead_evidence, label_set.notes["listed"]))


@drug_asset(group="leads", columns=plus.ESTIMATE_COLUMNS)
def shrunk_ratios(window_counts: DrugCounts, background_counts: Background, lead_scores: Leads) -> pd.DataFrame:
    """One row per candidate: its first-ever records, observed and expected, and its condition's probability."""
    return plus.estimates(plus.first_ever_counts(window_counts, background_counts), lead_scores.codes)
