"""Our own method."""

from pathlib import Path

import pandas as pd

from dress_assets.counting.comparators import ComparatorCounts, Question, count_comparators
from dress_assets.counting.counts import Background, DrugCounts
from dress_assets.defs.counts import RULES, drugs_per_pass, product_matrix, rules_of
from dress_assets.defs.decorators import drug_asset
from dress_assets.extracts.cleaning.dictionaries import Dictionaries
from dress_assets.extracts.shards import CleanTables
from dress_assets.methods import plus
from dress_assets.methods.columns import ESTIMATE_COLUMNS, whole
from dress_assets.methods.dress.attributes import candidates_of
from dress_assets.pipeline.context import StepContext
from dress_assets.vocabulary.drugs import Drug


@drug_asset(
    group="counts",
    settings=RULES,
    drugs_per_pass=drugs_per_pass,
    columns={"own": whole("The drug's episodes"), "others": whole("Other drugs' episodes")},
)
def comparator_counts(
    clean_patients: Path,
    clean_medical: Path,
    clean_therapy: Path,
    dictionaries: Dictionaries,
    background_counts: Background,
    drug_products: list[Drug],
    window_counts: list[DrugCounts],
    step: list[StepContext],
) -> list[ComparatorCounts]:
    """One row per candidate: its first-ever records after other drugs' episodes that resemble this drug's."""
    return count_comparators(
        CleanTables(clean_patients, clean_medical, clean_therapy),
        len(dictionaries.vocabulary.codes),
        dictionaries.products["group"].to_numpy(copy=True),
        product_matrix(dictionaries, drug_products),
        [Question(plus.markers_of(drug, background_counts), candidates_of(drug)) for drug in window_counts],
        rules_of(step[0].settings),
        step[0].workers,
    )


@drug_asset(group="leads", columns=ESTIMATE_COLUMNS)
def shrunk_ratios(
    window_counts: DrugCounts, background_counts: Background, comparator_counts: ComparatorCounts
) -> pd.DataFrame:
    """One row per candidate: first-ever records observed and expected, and their ratio after shrinkage."""
    return plus.estimates(plus.expectations(window_counts, background_counts, comparator_counts))
