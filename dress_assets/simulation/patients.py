"""A practice and its patients: their age and sex, how frail they are, and when they came and went.

Days count from 1970.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

YEAR = 365
NEVER = 2**15 - 1
"""The day of a transfer or a death that did not happen."""

_GROWTH = 0.04 / YEAR  # of all recording, each day


def _day(date: str) -> int:
    return int(np.datetime64(date, "D").astype(np.int64))


FIRST_DAY, LAST_DAY = _day("1995-01-01"), _day("2012-06-01")
_TYPICAL_DAY = _day("2006-06-01")


@dataclass(frozen=True)
class Patients:
    """One practice. Each array has a place for each patient."""

    reliable_from: int
    collected: int
    acceptable: np.ndarray
    birth_year: np.ndarray
    female: np.ndarray
    frailty: np.ndarray
    """Multiplies how often a patient is ill and is seen; about 1 on average."""
    registered: np.ndarray
    transferred: np.ndarray
    died: np.ndarray
    last_day: np.ndarray

    def __len__(self) -> int:
        return len(self.frailty)

    @property
    def need(self) -> np.ndarray:
        """How much there is to record of each patient, in years of an average patient at a typical time."""
        first, last = self._growth()
        return self.frailty * np.where(self.female, 1.15, 0.85) * (last - first) / _GROWTH / YEAR

    def any_day(self, rng: Generator, patient: np.ndarray) -> np.ndarray:
        """A day on the books. Later ones are likelier, because more is recorded every year."""
        first, last = self._growth()
        growth = first[patient] + (last - first)[patient] * rng.random(len(patient))
        return (np.log(growth) / _GROWTH + _TYPICAL_DAY).astype(np.int64)

    def on_the_books(self, patient: np.ndarray, day: np.ndarray) -> np.ndarray:
        return (self.registered[patient] <= day) & (day <= self.last_day[patient])

    def with_deaths(self, patient: np.ndarray, day: np.ndarray) -> "Patients":
        """These patients die on these days, unless they have died or left before."""
        dies = np.full(len(self), NEVER)
        np.minimum.at(dies, patient, day)
        in_time = dies <= self.last_day
        return replace(
            self,
            transferred=np.where(in_time, NEVER, self.transferred),
            died=np.where(in_time, dies, self.died),
            last_day=np.where(in_time, dies, self.last_day),
        )

    def _growth(self) -> tuple[np.ndarray, np.ndarray]:
        """How much is recorded as each patient comes and goes, against a typical day."""
        first, last = (np.exp(_GROWTH * (day - _TYPICAL_DAY)) for day in (self.registered, self.last_day + 1))
        return first, last


def make_patients(rng: Generator, count: int) -> Patients:
    collected = int(rng.integers(LAST_DAY - YEAR, LAST_DAY))
    registered = rng.integers(FIRST_DAY, _day("2010-01-01"), count)
    age = 18 + 72 * rng.beta(1.5, 2.0, count)
    frailty = rng.gamma(3, 1 / 3, count) * np.exp((age - 51) / 45)
    female = rng.random(count) < 0.48 + age / 1500
    mortality = (0.05 + frailty**2) * np.exp((age - 60) / 25) * np.where(female, 0.8, 1.2)
    leaves = registered + 30 + rng.exponential(16 * YEAR, count).astype(np.int64)
    dies = registered + 30 + (rng.exponential(90 * YEAR, count) / mortality).astype(np.int64)
    last_day = np.minimum(np.minimum(leaves, dies), collected)
    return Patients(
        reliable_from=int(rng.integers(_day("1993-01-01"), _day("1999-01-01"))),
        collected=collected,
        acceptable=rng.random(count) > 0.015,
        birth_year=(1970 + registered / 365.25 - age).astype(np.int64),
        female=female,
        frailty=frailty,
        registered=registered,
        transferred=np.where((leaves == last_day) & (leaves < dies), leaves, NEVER),
        died=np.where(dies == last_day, dies, NEVER),
        last_day=last_day,
    )
