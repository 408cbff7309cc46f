"""Index dates in one shard, as the loops hold them: the days that windows are laid round."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dress_assets.compiling import compiled
from dress_assets.counting.windows import NEVER
from dress_assets.extracts.shards import Patients, Records
from dress_assets.extracts.text.interning import mix
from dress_assets.vocabulary.tree import Grouping

Dates = np.ndarray
"""An array of `DATE`, by patient and day."""
DATE = np.dtype([(name, np.int32) for name in ("patient", "day", "first_day", "last_day", "weight", "node")])
"""`first_day` to `last_day` is the time at risk: no record and no day outside it counts. `node` is what it dates."""


class Timeline(NamedTuple):
    """Dates, ready to be looked up by patient."""

    first_row: np.ndarray
    day: np.ndarray


def dates_of(patient: ArrayLike, day: ArrayLike, first_day: ArrayLike = -NEVER, last_day: ArrayLike = NEVER) -> Dates:
    dates = np.zeros(np.size(patient), DATE)
    dates["patient"], dates["day"], dates["first_day"], dates["last_day"] = patient, day, first_day, last_day
    dates["weight"] = 1
    return dates


def copy_of(dates: Dates) -> Dates:
    """As plain numbers, since numpy copies records field by field."""
    return dates.view(np.int32).copy().view(DATE)


def lottery(dates: Dates, patients: Patients) -> np.ndarray:
    """A number for each date that looks random, and is the same however the patients are sharded."""
    return mix(mix(patients.keys.take(dates["patient"])) + dates["day"].astype(np.uint64))


@compiled
def timeline_of(dates: Dates, patients: int) -> Timeline:
    first_row, days = np.zeros(patients + 1, np.int32), np.empty(len(dates), np.int32)
    for i in range(len(dates)):
        first_row[dates[i].patient + 1] += 1
        days[i] = dates[i].day
    for patient in range(patients):
        first_row[patient + 1] += first_row[patient]
    return Timeline(first_row, days)


@compiled
def days_to(dates: Dates, others: Timeline, first: int) -> np.ndarray:
    """From each date to the patient's first other one on or after its day `first`; over `NEVER` if there is none."""
    found, (first_row, days) = np.empty(len(dates), np.int32), others
    for i in range(len(dates)):
        patient, zero = np.uint32(dates[i].patient), dates[i].day
        row, stop = np.uint32(first_row[patient]), np.uint32(first_row[patient + np.uint32(1)])
        while row < stop and days[row] < zero + first:
            row += np.uint32(1)
        found[i] = days[row] - zero if row < stop else 2 * NEVER
    return found


@compiled
def chosen(dates: Dates, mask: np.ndarray) -> Dates:
    """`dates[mask]`, many times sooner."""
    kept, count = np.empty(mask.sum() + 1, dates.dtype), 0
    for i in range(len(dates)):
        kept[count] = dates[i]
        count += mask[i]
    return kept[:count]


@compiled
def after_a_gap(dates: Dates, gap: int) -> Dates:
    """Those with no other in so many days before."""
    mask = np.ones(len(dates), np.bool_)
    for i in range(1, len(dates)):
        mask[i] = (dates[i].patient != dates[i - 1].patient) | (dates[i].day - dates[i - 1].day > gap)
    return chosen(dates, mask)


@compiled
def in_follow_up(dates: Dates, patients: Patients, before: int, after: int) -> Dates:
    """Those with at least so many days of follow-up on each side. Each is at risk for its period only."""
    kept, count = np.empty(len(dates) + 1, dates.dtype), 0
    first_period, starts, ends = patients.first_period, patients.start, patients.end
    for date in dates:
        for period in range(first_period[date.patient], first_period[date.patient + 1]):
            start, end = starts[period], ends[period]
            kept[count] = date
            kept[count].first_day, kept[count].last_day = max(date.first_day, start), min(date.last_day, end)
            count += (start + before <= date.day) & (date.day <= end - after)
    return kept[:count]


@compiled
def split(records: Records, sets: Grouping, weighted: bool, supply: np.ndarray) -> tuple[Dates, np.ndarray, np.ndarray]:
    """The days of each set of codes, in one walk: all the dates, and where each set's start and stop.

    A day's `node` is its first code, and if `weighted` it weighs its number of records. `supply` is empty, or each
    record's days, of which the longest gives its `last_day`.
    """
    (first_row, days, codes), (places, sets_of_codes, _, _) = records, sets
    stops = np.zeros(sets.nodes + 1, np.int64)
    by_code = np.zeros(len(places) - 1, np.int64)
    for code in codes:
        if np.uint32(code) >= len(by_code):
            raise IndexError("a record's code is not in the grouping")
        by_code[code] += 1
    for code, rows in enumerate(by_code):
        for each in sets_of_codes[places[code] : places[code + 1]]:
            stops[each + 1] += rows
    starts = stops.cumsum()
    dates, stops = np.empty(starts[-1], DATE), starts[:-1].copy()
    for patient in range(len(first_row) - 1):
        for row in range(np.uint64(first_row[patient]), np.uint64(first_row[patient + 1])):
            day, code = days[row], np.uint32(codes[row])
            for place in range(np.uint32(places[code]), np.uint32(places[code + np.uint32(1)])):
                each, last_day = sets_of_codes[place], day + supply[row] - 1 if len(supply) else NEVER
                date: Any = dates[int(stops[each]) - 1]  # another set's, if this one has none yet
                if stops[each] > starts[each] and date.patient == patient and date.day == day:
                    date.weight, date.last_day = date.weight + weighted, max(date.last_day, last_day)
                else:
                    date = dates[stops[each]]
                    date.patient, date.day, date.first_day, date.last_day = patient, day, -NEVER, last_day
                    date.weight, date.node = 1, code
                    stops[each] += 1
    return dates, starts[:-1], stops
