"""Strata that index dates are split by, for counts that must compare like with like."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from typing import ClassVar

import numpy as np
import pandas as pd

from dress_assets.compiling import compiled
from dress_assets.counting.dates import Dates
from dress_assets.counting.windows import NEVER
from dress_assets.extracts.shards import Patients, Shard
from dress_assets.extracts.text.dates import DAY_ZERO

SEXES = ("unknown", "male", "female")
"""By the numbers of `Patients.sex`."""

_YEAR_OF_DAY = (np.datetime64(DAY_ZERO) + np.arange(NEVER)).astype("datetime64[Y]").astype(np.int16) + 1970


@dataclass(frozen=True)
class Strata:
    """One way to split. A request can name several."""

    reads: ClassVar[tuple[str, ...]] = ()

    def table(self) -> pd.DataFrame:
        """One row per stratum, with its names."""
        raise NotImplementedError

    def stratum(self, shard: Shard, dates: Dates) -> np.ndarray:
        raise NotImplementedError

    @cached_property
    def size(self) -> int:
        return len(self.table())


@dataclass(frozen=True)
class Demography(Strata):
    """An edge is the first age, or calendar year, of a band. Unknown ages have a band of their own, the last."""

    age_edges: tuple[int, ...] = (18, 40, 50, 60, 70, 80)
    era_edges: tuple[int, ...] = ()

    def table(self) -> pd.DataFrame:
        strata = product([*_names(self.age_edges), "unknown"], SEXES, _names(self.era_edges))
        return pd.DataFrame(strata, columns=["age", "sex", "era"], dtype="str")

    def stratum(self, shard: Shard, dates: Dates) -> np.ndarray:
        return _demography(dates, shard.patients, _YEAR_OF_DAY, *self._bands)

    @cached_property
    def _bands(self) -> list[np.ndarray]:
        """By age, and by year, up to the last edge."""
        edges = (self.age_edges, self.era_edges)
        return [np.searchsorted(each, np.arange(max(each, default=0) + 1), side="right") for each in edges]


@dataclass(frozen=True)
class Calendar(Strata):
    """The year, quarter or month of the index date. Earlier and later dates fall in the first and the last period."""

    months: int = 12
    first_year: int = DAY_ZERO.year
    last_year: int = int(_YEAR_OF_DAY[-1])

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"period": self._starts.astype(str)}, dtype="str")

    def stratum(self, shard: Shard, dates: Dates) -> np.ndarray:
        return self.period_of(dates["day"])

    def period_of(self, day: np.ndarray) -> np.ndarray:
        return self._period_of_day.take(day, mode="clip")

    @cached_property
    def first_days(self) -> np.ndarray:
        """Of each period, and one past the last."""
        days = (self._starts.astype("datetime64[D]") - np.datetime64(DAY_ZERO)).astype(np.int32)
        return np.array([-NEVER, *days[1:], NEVER], np.int32)

    @cached_property
    def _starts(self) -> np.ndarray:
        return np.arange(str(self.first_year), str(self.last_year + 1), self.months, dtype="datetime64[M]")

    @cached_property
    def _period_of_day(self) -> np.ndarray:
        return (self.first_days.searchsorted(np.arange(NEVER), side="right") - 1).astype(np.int32)


@dataclass(frozen=True)
class Practice(Strata):
    """By its number in the shards, of which there are so many. 0 is not known."""

    practices: int
    reads = ("practice",)

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"practice": np.arange(self.practices + 1)})

    def stratum(self, shard: Shard, dates: Dates) -> np.ndarray:
        return np.take(shard.practice, dates["patient"]).astype(np.int32)  # type: ignore[arg-type]


def age_at(patients: Patients, dates: Dates) -> np.ndarray:
    """The age reached in the index date's year, since deliveries give only a year of birth. Negative if unknown."""
    born = patients.birth_year.take(dates["patient"])
    return np.where(born > 0, _YEAR_OF_DAY.take(dates["day"], mode="clip") - born, -1)


def _names(edges: tuple[int, ...]) -> list[str]:
    if not edges:
        return ["any"]
    return [f"<{edges[0]}", *(f"{low}-{high - 1}" for low, high in pairwise(edges)), f"{edges[-1]}+"]


@compiled
def _demography(dates: Dates, patients: Patients, years: np.ndarray, ages: np.ndarray, eras: np.ndarray) -> np.ndarray:
    found = np.empty(len(dates), np.int32)
    for i, date in enumerate(dates):
        year, born = years[min(max(date.day, 0), len(years) - 1)], patients.birth_year[date.patient]
        band = ages[min(year - born, len(ages) - 1)] if 0 < born <= year else ages[-1] + 1
        found[i] = (band * len(SEXES) + patients.sex[date.patient]) * (eras[-1] + 1) + eras[min(year, len(eras) - 1)]
    return found
