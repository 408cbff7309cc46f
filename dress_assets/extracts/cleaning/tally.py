"""What became of each row of a delivery. Every row is counted under exactly one outcome."""

from enum import IntEnum

import numpy as np
import pandas as pd

from dress_assets.study.errors import DressError


class Outcome(IntEnum):
    KEPT = 0
    NO_DATE = 1  # these five are the negatives of the marks in `dates` and `parser`
    PARTIAL_DATE = 2
    UNREADABLE_DATE = 3
    FLAGGED_INVALID = 4
    ABOUT_A_RELATIVE = 5
    UNKNOWN_PATIENT = 6
    NO_CODE = 7
    PATIENT_LEFT_OUT = 8
    MERGED_PRACTICE = 9
    OUTSIDE_FOLLOW_UP = 10
    REPEATED_ROW = 11

    @property
    def words(self) -> str:
        return self.name.lower().replace("_", " ").replace("follow up", "follow-up")


_DATES = [Outcome.NO_DATE, Outcome.PARTIAL_DATE, Outcome.UNREADABLE_DATE]
_FAULTS = [*_DATES, Outcome.FLAGGED_INVALID, Outcome.UNKNOWN_PATIENT, Outcome.NO_CODE]
HIGH_SHARE = 0.2


def tally_table(table: str, tally: np.ndarray) -> pd.DataFrame:
    """`table`, `outcome`, `rows`, for the outcomes that happened."""
    rows = [(table, outcome.words, int(tally[outcome])) for outcome in Outcome if tally[outcome] or not outcome]
    return pd.DataFrame(rows, columns=["table", "outcome", "rows"])


def faulty_share(tally: np.ndarray) -> float:
    """The share dropped for a fault of the row itself. Rows outside follow-up are common, and no fault."""
    return float(tally[_FAULTS].sum() / max(tally.sum(), 1))


def describe_faults(tally: np.ndarray, files: str) -> str:
    reasons = ", ".join(outcome.words for outcome in sorted(_FAULTS, key=lambda each: -tally[each]) if tally[outcome])
    return f"{files}: {faulty_share(tally):.0%} of the rows were dropped ({reasons or 'none'})."


def judge(table: str, tally: np.ndarray, files: str) -> list[str]:
    """Stop if the table is of no use; otherwise return what the user should know."""
    valid = tally.sum() - tally[Outcome.FLAGGED_INVALID] - tally[Outcome.ABOUT_A_RELATIVE]
    undated, strangers = tally[_DATES].sum(), tally[Outcome.UNKNOWN_PATIENT]
    dropped = ", ".join(f"{outcome.words}: {tally[outcome]:,}" for outcome in Outcome if outcome and tally[outcome])
    is_records = table != "patients"
    if 2 * (undated + strangers * is_records) > valid:
        if undated >= strangers:
            why = "no usable date. Check the date column: years need four digits, as in 20120301 or 01/03/2012"
        else:
            why = "no known patient. Check that the patient table is whole and writes identifiers the same way"
        raise DressError(f"{files}: more than half of the {table} have {why}. Of {tally.sum():,} rows, {dropped}.")
    if not tally[Outcome.KEPT]:
        cure = "Set keep_merged_practices = true" if tally[Outcome.MERGED_PRACTICE] else "Check the flags and the dates"
        raise DressError(f"{files}: the cleaning rules leave no {table} ({dropped}). {cure}.")
    warnings = []
    if unreadable := tally[Outcome.UNREADABLE_DATE]:
        warnings.append(f"{files}: {unreadable:,} row(s) were dropped because a date could not be read.")
    if strangers:
        why = "their patient is not known" if is_records else "they name nobody, or nobody who is in the person table"
        warnings.append(f"{files}: {strangers:,} row(s) were dropped because {why}.")
    return warnings
