"""DRESS+: the model of leads as one of the methods of `signals.csv`, where every code has a row of its own.

A code's rank and false discovery rate come from its condition's probability. The ratio beside them describes its
first-ever records, and plays no part in the rank.
"""

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from dress_assets.counting.counts import NEW_AFTER, NEW_BEFORE, Background, DrugCounts
from dress_assets.methods.columns import decimal, estimate, text, whole
from dress_assets.methods.dress.attributes import candidates_of
from dress_assets.methods.scores import IRRELEVANT, Candidates, Method, Scores, first_reason

EXPECTATIONS = ["expected_population", "expected_similar", "expected_before"]

_LEAST_EXPECTED = 0.1  # a smaller figure rests on a handful of records
_SHRINKAGE = 0.5
_MOVED_DOWN = 0.01


def first_ever_counts(drug: DrugCounts, background: Background) -> pd.DataFrame:
    """For each candidate, by its code's number: `observed`, `new_before`, and the patients who `ever` have it."""
    rows = candidates_of(drug)
    counts = {"observed": drug.firsts[rows, NEW_AFTER], "new_before": drug.firsts[rows, NEW_BEFORE]}
    return pd.DataFrame({**counts, "ever": background.ever[rows]}, index=rows, dtype=np.int64)


def estimates(counts: pd.DataFrame, codes: pd.DataFrame) -> pd.DataFrame:
    """One row per candidate. `counts` is from `first_ever_counts`, and `codes` is `Leads.codes`."""
    model = codes.iloc[counts.index].reset_index(drop=True)
    observed, before, ever = (counts[name].to_numpy() for name in ("observed", "new_before", "ever"))
    first_ever = (ever / model["records"].clip(lower=1)).clip(upper=1)
    expectations = pd.DataFrame(
        {
            "expected_population": model["expected"] * first_ever,
            "expected_similar": (model["expected"] + model["similar"]) * first_ever,
            "expected_before": 0.7 * (before - np.sqrt(before)),
        }
    )
    expected = expectations.max(axis=1).clip(lower=_LEAST_EXPECTED)
    counted, places = np.unique(observed, return_inverse=True)
    low, high = (gammaincinv(counted + _SHRINKAGE, share)[places] for share in (0.05, 0.95))
    return expectations.assign(
        observed=observed,
        expected=expected,
        ratio=(observed + _SHRINKAGE) / (expected + _SHRINKAGE),
        ratio_low=low / (expected + _SHRINKAGE),
        ratio_high=high / (expected + _SHRINKAGE),
        fdr=false_discovery_rates(1 - model["probability"].to_numpy()),
        **model[["probability", "condition", "evidence", "near_illness", "similar_records"]],
    )


def false_discovery_rates(chance_null: np.ndarray) -> np.ndarray:
    """For each code, the expected share of false alarms among the codes that are at least as sure."""
    ordered = np.sort(chance_null)
    running = ordered.cumsum() / np.arange(1, len(ordered) + 1)
    return running[ordered.searchsorted(chance_null, side="right") - 1]


def _scores(candidates: Candidates) -> Scores:
    """A condition takes one row at the top: that of its most raised code. Its other codes are moved down."""
    attributes, found = candidates.attributes, candidates.estimates
    by_evidence = found["condition"].iloc[np.lexsort((-found["evidence"], attributes["irrelevant"]))]
    behind = (by_evidence.duplicated() & (by_evidence >= 0)).sort_index()
    reasons = {"an examination or test": attributes["is_test"], "a sibling code ranks higher": behind}
    score = found["probability"].to_numpy() * _MOVED_DOWN ** np.sum([*reasons.values()], axis=0)
    moved_down = first_reason(reasons | {"close to an indication": found["near_illness"]})
    columns = {**found[list(ESTIMATE_COLUMNS)], "moved_down_because": pd.array(moved_down, "str")}
    return Scores(score, first_reason({IRRELEVANT: attributes["irrelevant"]}), columns)


def _beneath_expected(table: pd.DataFrame) -> pd.Series:
    """`expected` is the largest expectation, so it gives away the count on which that one rests."""
    similar = table["similar_records"].where(table["expected_similar"] > table["expected_population"])
    before = table["new_before"].where(table["expected_before"] >= table["expected"])
    return pd.concat([table["observed"], similar, before], axis=1).min(axis=1)


def _beneath_similar(table: pd.DataFrame) -> pd.Series:
    return table["similar_records"].where(table["expected_similar"] != table["expected_population"], np.inf)


ESTIMATE_COLUMNS = {
    "observed": whole("The drug's episodes with a first-ever record of the code in days 1..30", ["observed"]),
    "expected": estimate("The largest of the next three, and at least 0.1", [_beneath_expected]),
    "expected_population": estimate("Expected by age, sex, era, visits and the year before", ["observed"]),
    "expected_similar": estimate(
        "The same, with the excess of those who have the illness or companion without the drug's class",
        ["observed", _beneath_similar],
    ),
    "expected_before": decimal("Expected from first-ever records in days −30..−1", ["observed", "new_before"]),
    "ratio": estimate("`observed` over `expected`, with ½ added to each", [_beneath_expected]),
    "ratio_low": estimate("The lower end of its 90% interval", [_beneath_expected]),
    "ratio_high": estimate("The upper end", [_beneath_expected]),
    "fdr": estimate(
        "Among this code and those at least as probable, the share that the drug is expected not to cause",
        [_beneath_expected],
    ),
}

DRESS_PLUS = Method(
    "dress_plus",
    "DRESS+",
    _scores,
    estimate("Its condition's probability; a hundredth of that for a test, and for a sibling", [_beneath_expected]),
    ESTIMATE_COLUMNS | {"moved_down_because": text("Why dress_plus lowered its score, if it did", [])},
)
