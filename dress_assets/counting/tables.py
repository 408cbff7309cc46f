"""The answers to requests."""

from dataclasses import dataclass
from functools import partial, reduce
from typing import NamedTuple

import numpy as np
import pandas as pd

from dress_assets.counting.strata import Strata


@dataclass(frozen=True)
class CountTable:
    """Cases and time at risk of some cohorts, in the same windows and strata. Only cells that have cases are held."""

    cohorts: list[str]
    windows: list[str]
    by: tuple[Strata, ...]
    shape: tuple[int, int, int, int]
    """Of the cases: cohorts, strata (one if they are pooled), conditions and windows."""
    cells: np.ndarray
    """Their places in an array of that shape."""
    counts: np.ndarray
    dates: np.ndarray
    """By cohort and stratum: index dates."""
    days: np.ndarray
    """By cohort, stratum and window: days at risk."""
    at_risk: np.ndarray
    """By cohort and window: index dates with at least one day at risk."""
    with_any: np.ndarray
    """By cohort and window: index dates with a new record of any of the events' conditions, if that was asked for."""

    @property
    def strata(self) -> pd.DataFrame:
        """One row per stratum, with its names."""
        return reduce(partial(pd.merge, how="cross"), (each.table() for each in self.by), pd.DataFrame(index=[0]))

    def cases(self, conditions: np.ndarray | None = None) -> np.ndarray:
        """As a full array of `shape`: of all conditions, or of these."""
        found = np.zeros(self.shape, np.int32)
        found.reshape(-1)[self.cells] = self.counts
        return found if conditions is None else found[:, :, conditions]

    def size(self, cohort: str) -> int:
        return int(self.dates[self.cohorts.index(cohort)].sum())

    def frame(self) -> pd.DataFrame:
        """One row per `cohort`, `stratum`, `condition` and `window` that has `cases`, with its `days` at risk."""
        order = np.argsort(self.cells)
        cohort, stratum, condition, window = np.unravel_index(self.cells[order], self.shape)
        days = self.days if self.days.shape[1] == self.shape[1] else self.days.sum(axis=1, keepdims=True)
        return pd.DataFrame(
            {
                "cohort": np.take(self.cohorts, cohort),
                "stratum": stratum,
                "condition": condition,
                "window": np.take(self.windows, window),
                "cases": self.counts[order],
                "days": days[cohort, stratum, window],
            }
        )


class Listed(NamedTuple):
    """The answer to a `Listing`."""

    dates: np.ndarray
    """Of `LISTED_DATE`."""
    records: np.ndarray
    """Of `LISTED_RECORD`."""


LISTED_DATE = np.dtype([("id", "u8"), ("key", "u8"), *((name, "i4") for name in ("day", "age", "sex", "death"))])
"""`id` tells the index dates apart, and `key` the patients. An age or a death that is not known is negative."""
LISTED_RECORD = np.dtype([("id", "u8"), ("condition", "i4"), ("day", "i4")])
"""Its `day` counts from the index date."""
