"""The paper's counts, as full tables. Nothing here is about one patient.

A table of counts has a row per code, and a last row, `ANY`, for any event at all.
"""

from dataclasses import dataclass

import numpy as np

ANY = -1
# Columns of `windows`: episodes with the code in days 0..30, -30..-1, 0 and -810..-630.
RISK, PRIOR, SAME_DAY, CONTROL = range(4)
# Columns of `firsts`: episodes with a first-ever record in days 1..30, and in -30..-1.
NEW_AFTER, NEW_BEFORE = range(2)
# Columns of `cohort`: patients with the code in 1..30, -30..-1, both of those, 1..365, -365..-1, and on day 0;
# in MUTARA's window, and there without having had it in -180..-1.
AFTER, BEFORE, BOTH, YEAR_AFTER, YEAR_BEFORE, DAY_OF, CASE, UNEXPECTED = range(8)


@dataclass
class EpisodeCounts:
    """Round the episodes of one drug, or of any."""

    episodes: np.ndarray
    windows: np.ndarray
    months: np.ndarray
    """Episodes with the code in each period of the chronograph."""
    controls: np.ndarray
    """Patients with the code in their control window; in the last row, patients who have such a window.
    For one drug these are its users, who must be taken away from everyone to leave its controls."""


@dataclass
class Background(EpisodeCounts):
    patients: np.ndarray
    """Those accepted, and those of them with any follow-up."""
    ever: np.ndarray
    """Patients who ever have the code."""
    new_users: np.ndarray
    """By ingredient: patients whose first prescription of it is usable."""


@dataclass
class DrugCounts(EpisodeCounts):
    patients: np.ndarray
    """Those ever prescribed the drug, those with a usable prescription of it, and the cohort."""
    short_lookback: np.ndarray
    """Cohort patients with less than a risk window of follow-up before day 0."""
    firsts: np.ndarray
    cohort: np.ndarray
    level3: np.ndarray
    """`AFTER` and `BEFORE` as in `cohort`, for the groups of codes at that level, numbered by `level_numbers`."""
    level2: np.ndarray
    onset: np.ndarray
    """Cohort patients by their first day with the code, from day 1."""


def level_numbers(groups: np.ndarray) -> np.ndarray:
    """For each code, the number of its group."""
    return np.unique(groups.astype(str), return_inverse=True)[1].astype(np.int32)
