"""Index dates: the days that windows are laid round, such as first prescriptions or records of an illness."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dress_assets.compiling import compiled
from dress_assets.counting.events import NEVER, Events
from dress_assets.extracts.shards import Patients
from dress_assets.extracts.text.dates import DAY_ZERO, LAST_DAY

NEW_YEARS_DAYS = (np.arange("1800", "2520", dtype="datetime64[Y]") - np.datetime64(DAY_ZERO)).astype(np.int32)
"""The day number of 1 January, from the year of `DAY_ZERO` on."""


class IndexDates(NamedTuple):
    """Any order is counted rightly; by patient and day is the quickest."""

    patient: np.ndarray
    day: np.ndarray
    stratum: np.ndarray
    """The table that it is counted in. It can stand for anything: a drug, an illness, an age band."""
    weight: np.ndarray
    first_day: np.ndarray
    """With `last_day`, the time at risk: no record and no day outside it counts. Both are days of the calendar."""
    last_day: np.ndarray

    @classmethod
    def of(cls, patient: ArrayLike, day: ArrayLike, stratum: ArrayLike = 0, weight: ArrayLike = 1) -> "IndexDates":
        size = np.size(patient)
        return cls(*(_column(values, size) for values in (patient, day, stratum, weight, -NEVER, NEVER)))

    @classmethod
    def at(cls, events: Events) -> "IndexDates":
        """One for each row of the events, with its node as the stratum."""
        return cls.of(events.patient(), events.day, events.node)

    @classmethod
    def joined(cls, parts: Sequence["IndexDates"]) -> "IndexDates":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def where(self, keep: np.ndarray) -> "IndexDates":
        """Those that a mask or a list of positions picks."""
        places = np.flatnonzero(keep) if keep.dtype == bool else keep
        return IndexDates(*(column.take(places) for column in self))

    def with_(self, **columns: ArrayLike) -> "IndexDates":
        return self._replace(**{name: _column(values, len(self.day)) for name, values in columns.items()})

    def in_follow_up(self, patients: Patients, before: int = 0, after: int = 0) -> "IndexDates":
        """Those in follow-up, with at least so many days of it on each side. Each is at risk for its period only."""
        period = follow_up_period(patients, self.patient, self.day, before, after)
        places = np.flatnonzero(period >= 0)
        kept, period = self.where(places), period.take(places)
        np.maximum(kept.first_day, patients.start.take(period), out=kept.first_day)
        np.minimum(kept.last_day, patients.end.take(period), out=kept.last_day)
        return kept

    def unlimited(self) -> "IndexDates":
        """With no limit to the time at risk, so that records in the patient's other periods count too."""
        return self.with_(first_day=-NEVER, last_day=NEVER)

    def near(self, other: "IndexDates", first: int, last: int) -> np.ndarray:
        """Whether the patient has one of the `other` dates in days `first` to `last` of each."""
        times, marks = self.clock(), np.append(np.sort(other.clock(), kind="stable"), np.iinfo(np.int64).max)
        return marks[marks.searchsorted(times + max(first, -NEVER))] <= times + min(last, NEVER)

    def clock(self) -> np.ndarray:
        """One number that orders by patient and then day, with more than `NEVER` between two patients."""
        return self.patient.astype(np.int64) * (4 * NEVER) + self.day


def follow_up_period(patients: Patients, patient: np.ndarray, day: np.ndarray, before: int, after: int) -> np.ndarray:
    """For each date, the period of follow-up that holds it with at least so many days on each side, or -1."""
    if len(patient) and not 0 <= patient.min() <= patient.max() < len(patients.keys):
        raise IndexError("An index date's patient is out of range.")
    return _periods(patient, day, patients.first_period, patients.start + before, patients.end - after)


def person_years(patients: Patients) -> IndexDates:
    """1 January of each year of each period of follow-up, at risk for the days that the two share."""
    first, last = year_of(patients.start) - DAY_ZERO.year, year_of(patients.end) - DAY_ZERO.year
    years = np.where(patients.start <= patients.end, last - first + 1, 0)
    period = np.repeat(np.arange(len(years)), years)
    year = first[period] + np.arange(len(period)) - (years.cumsum() - years)[period]
    patient = np.repeat(np.arange(len(patients.keys)), np.diff(patients.first_period))[period]
    return IndexDates.of(patient, NEW_YEARS_DAYS[year]).with_(
        first_day=np.maximum(NEW_YEARS_DAYS[year], patients.start[period]),
        last_day=np.minimum(NEW_YEARS_DAYS[year + 1] - 1, patients.end[period]),
    )


_YEAR_OF_DAY = np.repeat(np.arange(len(NEW_YEARS_DAYS) - 1, dtype=np.int32) + DAY_ZERO.year, np.diff(NEW_YEARS_DAYS))


def year_of(day: np.ndarray) -> np.ndarray:
    return _YEAR_OF_DAY[: LAST_DAY + 1].take(day, mode="clip")


def _column(values: ArrayLike, size: int) -> np.ndarray:
    """Always of one of two types, so that few compiled versions of a loop are needed."""
    column = np.empty(size, np.float64 if size and np.asarray(values).dtype.kind == "f" else np.int32)
    column[:] = values
    return column


@compiled
def _periods(patient: np.ndarray, day: np.ndarray, first: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    found = np.empty(len(day), np.int64)
    for i in range(len(day)):
        holding = -1
        for period in range(np.uint32(first[patient[i]]), np.uint32(first[patient[i] + 1])):
            holding = max(holding, (period + 1) * ((start[period] <= day[i]) & (day[i] <= end[period])) - 1)
        found[i] = holding
    return found
