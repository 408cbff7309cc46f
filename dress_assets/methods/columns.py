"""Columns of results: what each means, and which counts it would give away.

The CSV files, the UI, the report, the manual and the export all follow from these declarations. The columns that
every method shares are here; a method declares its own beside its code.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

Count = str | Callable[[pd.DataFrame], pd.Series]
"""A count for each row: a column (`"before"`), a difference of two (`"after - both"`), or a function of the table."""


@dataclass(frozen=True)
class Column:
    type: str
    meaning: str
    reveals: Sequence[Count] | None = None
    """The counts that a reader could work out from it. An export shows a cell only where none of them is small,
    nor hidden for another's sake: `reports.clearing` says how the exact ones overlap.

    An empty list says that it gives no count away. A column that says nothing here never leaves in an export.
    """
    fitted: bool = False
    """It comes from a model of many counts. Its last digits are a fingerprint of them, so an export rounds it."""


text, whole, decimal, flag = (partial(Column, name) for name in ("text", "integer", "decimal", "boolean"))
estimate = partial(Column, "decimal", fitted=True)


def counts_of(count: Count, table: pd.DataFrame) -> pd.Series:
    if callable(count):
        return count(table)
    first, _, second = count.partition(" - ")
    return table[first] - table[second] if second else table[first]


def _smallest(counts: Sequence[Count], table: pd.DataFrame) -> pd.Series:
    return pd.concat([counts_of(count, table) for count in counts], axis=1).min(axis=1)


OVERLAP = ("before", "both", "after - both", "before - both")
AGAINST_CONTROL_PERIOD = ("n_risk", "n_control_period")
AGAINST_CONTROLS = ("case_any", "case_unexpected", "control", "controls - control")


def _within_branch(level: str, table: pd.DataFrame) -> pd.Series:
    """A branch's totals are shown only if each of its codes' counts is."""
    return _smallest(["after", "before"], table).groupby(table[level]).transform("min")


def _compared_for_removal(table: pd.DataFrame) -> pd.Series:
    """Every reason but an irrelevant branch says which of two counts is the larger. One with a number never leaves."""
    compared = _smallest(["after", *OVERLAP, "n_risk", "n_prior", "n_same_day"], table)
    reason = table["removed_because"]
    return compared.mask(reason.isin(["", "irrelevant branch"]), np.inf).mask(reason.str.contains(r"\d"), 0)


_CANDIDATE = {
    "code": text("The event code", []),
    "description": text("Its preferred term", []),
    "after": whole("Cohort patients with the code in days 1..30", ["after"]),
    "before": whole("Cohort patients with the code in days −30..−1", ["before"]),
}

ATTRIBUTE_COLUMNS = _CANDIDATE | {
    "ab_ratio_30": decimal("`after` over `before`", ["before"]),
    "ab_ratio_365": decimal("The same for the year after and the year before", ["year_before", "year_after"]),
    "dop": decimal("Patients with the code on day 0, over those with it in the year before", ["year_before", "day_of"]),
    "expect": decimal("The share of `after` who also had the code in days −30..−1", OVERLAP),
    "ab_ratio_lev3": decimal(
        "`ab_ratio_30` for all codes with the same first three characters, or the same parent",
        ["level3_after", "level3_before", partial(_within_branch, "level3")],
    ),
    "ab_ratio_lev2": decimal(
        "The same for two characters, or the grandparent",
        ["level2_after", "level2_before", partial(_within_branch, "level2")],
    ),
    "ic_delta": estimate(
        "The information component after the prescription, against that of two years before", AGAINST_CONTROL_PERIOD
    ),
    "zeta_1": whole(
        "1 if the information component is higher in days −30..−1 than in days 0..30", ["n_risk", "n_prior"]
    ),
    "zeta_2": whole("1 if it is higher on day 0 than in days 0..30", ["n_risk", "n_same_day"]),
}

SHARED_SIGNAL_COLUMNS = {
    "rank": whole("The rank by the chosen method; empty if it removed the code", []),
    "rank_new": whole("The same without known side effects", []),
    **_CANDIDATE,
    "label": text("side_effect, indication or noise; empty if unlabelled", []),
    "cluster": text("Its cluster; empty if clustering was skipped", []),
    "removed_because": text("The chosen method's first reason for removing it", [_compared_for_removal]),
}
"""`ranking.SIGNAL_COLUMNS` adds each method's own."""
