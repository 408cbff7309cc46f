"""Step 1: the nine attributes of each candidate, with the counts beneath them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dress_assets.counting import counts as c
from dress_assets.counting.counts import Background, DrugCounts, level_numbers
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.branches import EXAMINATIONS_AND_TESTS, IRRELEVANT, in_branches
from dress_assets.vocabulary.codes import Vocabulary

ATTRIBUTES = [
    *("ab_ratio_30", "ab_ratio_365", "dop", "expect", "ab_ratio_lev3", "ab_ratio_lev2"),
    *("ic_delta", "zeta_1", "zeta_2"),
]
PUBLIC_COLUMNS = ["code", "description", "after", "before", *ATTRIBUTES]

_COHORT = {
    "after": c.AFTER,
    "before": c.BEFORE,
    "both": c.BOTH,
    "year_after": c.YEAR_AFTER,
    "year_before": c.YEAR_BEFORE,
    "day_of": c.DAY_OF,
    "case_any": c.CASE,
    "case_unexpected": c.UNEXPECTED,
}
_WINDOWS = {"risk": c.RISK, "prior": c.PRIOR, "same_day": c.SAME_DAY, "control_period": c.CONTROL}


def candidates_of(drug: DrugCounts) -> np.ndarray:
    """The numbers of the codes that any cohort patient has in the risk window."""
    return np.flatnonzero(drug.cohort[: c.ANY, c.AFTER])


def attributes_of(
    name: str, drug: DrugCounts, background: Background, vocabulary: Vocabulary, irrelevant: Sequence[str] | None
) -> pd.DataFrame:
    """The attribute matrix, or an error if the drug has nothing to rank."""
    if not drug.patients[-1]:
        raise DressError(
            f"{name} has no usable patients: of {drug.patients[0]:,} who were prescribed it, none had their first "
            "prescription after the first year of registration and a full risk window before the end of follow-up. "
            "`dress drugs` shows its products."
        )
    if not len(candidates_of(drug)):
        raise DressError(
            f"{name} has nothing to rank: none of its {drug.patients[-1]:,} new users has an event in the risk window."
        )
    return attribute_matrix(drug, background, vocabulary, irrelevant)


def attribute_matrix(
    drug: DrugCounts, background: Background, vocabulary: Vocabulary, irrelevant: Sequence[str] | None = None
) -> pd.DataFrame:
    """One row per candidate, in byte order of code.

    Beside `PUBLIC_COLUMNS`, the vocabulary's columns, `irrelevant` and `is_test`, it has these counts:

    - cohort patients: `both`, `year_after`, `year_before`, `day_of`, and `level3_after` to `level2_before`;
    - for MUTARA and HUNT: `case_any`, `case_unexpected`, `control`, and the totals `cases` and `controls`;
    - episodes with the code in each window W of `risk`, `prior`, `same_day` and `control_period`:
      `n_W` for this drug and `any_W` for any drug; and `new_before`, with a first-ever record in days −30..−1.
    """
    rows = candidates_of(drug)
    table = vocabulary.codes.iloc[rows].reset_index(drop=True)
    branches = IRRELEVANT[vocabulary.system] if irrelevant is None else irrelevant
    counts = {name: drug.cohort[rows, column] for name, column in _COHORT.items()}
    for level, grouped in (("level3", drug.level3), ("level2", drug.level2)):
        groups = level_numbers(vocabulary.codes[level].to_numpy())[rows]
        counts |= {f"{level}_after": grouped[groups, c.AFTER], f"{level}_before": grouped[groups, c.BEFORE]}
    for name, column in _WINDOWS.items():
        counts |= {f"n_{name}": drug.windows[rows, column], f"any_{name}": background.windows[rows, column]}
    controls = background.controls - drug.controls
    counts |= {"new_before": drug.firsts[rows, c.NEW_BEFORE]}
    counts |= {"control": controls[rows], "controls": controls[c.ANY], "cases": drug.patients[-1]}
    table = table.assign(
        irrelevant=in_branches(table["lineage"].tolist(), branches),
        is_test=in_branches(table["lineage"].tolist(), EXAMINATIONS_AND_TESTS[vocabulary.system]),
        **{name: np.asarray(count, np.int64)[()] for name, count in counts.items()},
    )
    return table.assign(**_ratios(table), **_information(drug.windows, background.windows, rows))


def points_of(attributes: pd.DataFrame) -> np.ndarray:
    return attributes[ATTRIBUTES].to_numpy(float)


def labels_of(attributes: pd.DataFrame, label_set: pd.DataFrame) -> np.ndarray:
    """Each candidate's label, or ""."""
    return label_set.set_index("code")["label"].reindex(attributes["code"], fill_value="").to_numpy(object)


def expected_counts(drug: np.ndarray, any_drug: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The drug's episodes with each code, if it were as common as round any drug's. A column per window."""
    return drug[c.ANY].astype(float) * any_drug[rows] / any_drug[c.ANY].clip(min=1)


def _ratios(t: pd.DataFrame) -> dict[str, pd.Series]:
    """A denominator of zero is taken as 1: a rare side effect is often never seen before."""
    pairs = {
        "ab_ratio_30": ("after", "before"),
        "ab_ratio_365": ("year_after", "year_before"),
        "dop": ("day_of", "year_before"),
        "expect": ("both", "after"),
        "ab_ratio_lev3": ("level3_after", "level3_before"),
        "ab_ratio_lev2": ("level2_after", "level2_before"),
    }
    return {name: t[above] / t[below].clip(lower=1) for name, (above, below) in pairs.items()}


def _information(drug: np.ndarray, any_drug: np.ndarray, rows: np.ndarray) -> dict[str, np.ndarray]:
    n, e = drug[rows], expected_counts(drug, any_drug, rows)
    calibrated = np.divide(n[:, c.CONTROL] * e[:, c.RISK], e[:, c.CONTROL], np.zeros(len(n)), where=e[:, c.CONTROL] > 0)

    # (n + ½) / (E + ½) as a fraction of Python's integers, so that a tie is a tie and nothing overflows.
    total = any_drug[c.ANY].clip(min=1).astype(object)
    above = (2 * n.astype(object) + 1) * total
    below = 2 * drug[c.ANY].astype(object) * any_drug[rows].astype(object) + total

    def exceeds_risk_window(window: int) -> np.ndarray:
        return (above[:, window] * below[:, c.RISK] > above[:, c.RISK] * below[:, window]).astype(np.int64)

    return {
        "ic_delta": np.log2((n[:, c.RISK] + 0.5) / (calibrated + 0.5)),
        "zeta_1": exceeds_risk_window(c.PRIOR),
        "zeta_2": exceeds_risk_window(c.SAME_DAY),
    }
