"""Compiled loops that count codes in windows. Each adds to the table that it is given.

Events and starts are both sorted by patient and day, so a window's first row only ever moves forward.
A code counts once per window: a record is the first in its window if the one before it, `gap` days earlier,
lies outside. Indices are unsigned because that spares numba's check for negative ones.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64

from dress_assets.compiling import compiled
from dress_assets.counting import counts as c
from dress_assets.counting.rules import CONTROL_PERIOD, MONTH, MONTHS, MUTARA_LOOKBACK, YEAR
from dress_assets.counting.starts import IndexDates
from dress_assets.extracts.shards import Records

NEVER = 1 << 19
"""The gap before a patient's first-ever record of a code."""

_ONE = uint64(1)
_REACH = int(MONTHS[-1]) * MONTH
_MONTH_OF = np.repeat(np.arange(len(MONTHS), dtype=uint32), np.where(MONTHS == 0, 1, MONTH))
_MONTH_START = _MONTH_OF.searchsorted(_MONTH_OF) - _REACH


class Events(NamedTuple):
    first_row: np.ndarray
    day: np.ndarray
    code: np.ndarray
    gap: np.ndarray
    """Days since the patient last had this code."""


def with_gaps(events: Records, codes: int) -> Events:
    gap = np.empty(len(events.day), np.int32)
    _find_gaps(events, np.full(codes, -NEVER), gap)
    return Events(*events, gap)


@compiled
def _find_gaps(events: Records, last: np.ndarray, gap: np.ndarray) -> None:
    for patient in range(len(events.first_row) - 1):
        for row in range(uint64(events.first_row[patient]), uint64(events.first_row[patient + 1])):
            now, code = patient * 2 * NEVER + events.day[row], uint32(events.code[row])
            gap[row] = min(now - last[code], NEVER)
            last[code] = now


@compiled
def first_rows(starts: IndexDates, events: Events, offset: int) -> np.ndarray:
    """For each start, its patient's first row on or after the start's day plus `offset`."""
    rows, row = np.empty(len(starts.day), uint64), uint64(0)
    for i in range(len(rows)):
        patient = uint32(starts.patient[i])
        row, stop = max(row, uint64(events.first_row[patient])), uint64(events.first_row[patient + _ONE])
        while row < stop and events.day[row] < starts.day[i] + offset:
            row += _ONE
        rows[i] = row
    return rows


def count_windows(starts: IndexDates, events: Events, risk_window: int, table: np.ndarray) -> None:
    """The four windows of the OE ratio."""
    near, far = (first_rows(starts, events, offset) for offset in (-risk_window, CONTROL_PERIOD[0]))
    _count_windows(starts, events, near, far, risk_window, table)


@compiled
def _count_windows(
    starts: IndexDates, events: Events, near: np.ndarray, far: np.ndarray, days: int, table: np.ndarray
) -> None:
    for i in range(len(near)):
        zero, weight, stop = starts.day[i], starts.weight[i], uint64(events.first_row[starts.patient[i] + 1])
        row, prior, same_day, risk = near[i], False, False, False
        while row < stop and events.day[row] <= zero + days:
            day, code = events.day[row] - zero, uint32(events.code[row])
            earlier = day - events.gap[row]
            table[code, c.PRIOR] += weight * ((day < 0) & (earlier < -days))
            table[code, c.SAME_DAY] += weight * (day == 0)
            table[code, c.RISK] += weight * ((day >= 0) & (earlier < 0))
            prior, same_day, risk = prior | (day < 0), same_day | (day == 0), day >= 0
            row += _ONE
        row = far[i]
        while row < stop and events.day[row] <= zero + CONTROL_PERIOD[1]:
            earlier = events.day[row] - zero - events.gap[row]
            table[uint32(events.code[row]), c.CONTROL] += weight * (earlier < CONTROL_PERIOD[0])
            row += _ONE
        table[c.ANY, c.PRIOR] += weight * prior
        table[c.ANY, c.SAME_DAY] += weight * same_day
        table[c.ANY, c.RISK] += weight * risk
        table[c.ANY, c.CONTROL] += weight * (row > far[i])


def count_months(starts: IndexDates, events: Events, table: np.ndarray) -> None:
    _count_months(starts, events, first_rows(starts, events, -_REACH), table)


@compiled
def _count_months(starts: IndexDates, events: Events, rows: np.ndarray, table: np.ndarray) -> None:
    anything = uint64(len(table) - 1)
    for i in range(len(rows)):
        zero, weight, stop = starts.day[i], starts.weight[i], uint64(events.first_row[starts.patient[i] + 1])
        row, last_month = rows[i], uint32(len(MONTHS))
        while row < stop and events.day[row] <= zero + _REACH:
            day = events.day[row] - zero
            month, first_day = _MONTH_OF[uint32(day + _REACH)], _MONTH_START[uint32(day + _REACH)]
            table[uint32(events.code[row]), month] += weight * (day - events.gap[row] < first_day)
            table[anything, month] += weight * (month != last_month)
            last_month = month
            row += _ONE


def count_firsts(starts: IndexDates, events: Events, risk_window: int, table: np.ndarray) -> None:
    _count_firsts(starts, events, first_rows(starts, events, -risk_window), risk_window, table)


@compiled
def _count_firsts(starts: IndexDates, events: Events, rows: np.ndarray, days: int, table: np.ndarray) -> None:
    for i in range(len(rows)):
        zero, row, stop = starts.day[i], rows[i], uint64(events.first_row[starts.patient[i] + 1])
        while row < stop and events.day[row] <= zero + days:
            day, code, gap = events.day[row] - zero, uint32(events.code[row]), events.gap[row]
            table[code, c.NEW_AFTER] += (day > 0) & (gap == NEVER)
            table[code, c.NEW_BEFORE] += (day < 0) & (gap == NEVER)
            table[code, c.CONTEXT] += (day <= 0) & (day - gap < -days)
            row += _ONE


def count_within(starts: IndexDates, events: Events, risk_window: int, counts: np.ndarray) -> None:
    """IndexDates with the code in days 1 to `risk_window`."""
    _count_first_days(starts, events, first_rows(starts, events, 1), risk_window, counts.reshape(-1, 1))


def count_onset(starts: IndexDates, events: Events, table: np.ndarray) -> None:
    """The same, with a column for each day on which the code can first come."""
    _count_first_days(starts, events, first_rows(starts, events, 1), table.shape[1], table)


@compiled
def _count_first_days(starts: IndexDates, events: Events, rows: np.ndarray, days: int, table: np.ndarray) -> None:
    for i in range(len(rows)):
        zero, row, stop = starts.day[i], rows[i], uint64(events.first_row[starts.patient[i] + 1])
        while row < stop and events.day[row] <= zero + days:
            day = events.day[row] - zero
            table[events.code[row], min(day, table.shape[1]) - 1] += day - events.gap[row] < 1
            row += _ONE


def count_cohort(
    cohort: IndexDates,
    case_ends: np.ndarray,
    events: Events,
    risk_window: int,
    levels: list[tuple[np.ndarray, np.ndarray]],
) -> None:
    """Patients with any code of a group. A level is each code's group, and the table to add to.

    `case_ends` is the last day of each patient's MUTARA window.
    """
    rows, stops = (first_rows(cohort, events, offset) for offset in (-YEAR, max(YEAR, 2 * risk_window) + 1))
    for groups, table in levels:
        _count_cohort(
            cohort, case_ends, events, rows, stops, groups, risk_window, np.zeros(len(table), np.int64), table
        )


@compiled
def _count_cohort(
    cohort: IndexDates,
    case_ends: np.ndarray,
    events: Events,
    rows: np.ndarray,
    stops: np.ndarray,
    groups: np.ndarray,
    days: int,
    marks: np.ndarray,
    table: np.ndarray,
) -> None:
    """First mark, a bit per column, the windows in which the patient has each group; then count and clear."""
    had_it = len(table[0])
    for i in range(len(rows)):
        for row in range(rows[i], stops[i]):
            day = events.day[row] - cohort.day[i]
            marks[groups[events.code[row]]] |= (
                ((day >= 1) & (day <= days)) << c.AFTER
                | ((day >= -days) & (day <= -1)) << c.BEFORE
                | ((day >= 1) & (day <= YEAR)) << c.YEAR_AFTER
                | (day <= -1) << c.YEAR_BEFORE
                | (day == 0) << c.DAY_OF
                | ((day >= 1) & (day <= case_ends[i])) << c.CASE
                | ((day >= -MUTARA_LOOKBACK) & (day <= -1)) << had_it
            )
        for row in range(rows[i], stops[i]):
            group = groups[events.code[row]]
            mark, marks[group] = marks[group], 0
            mark |= (mark >> c.AFTER & mark >> c.BEFORE & 1) << c.BOTH
            mark |= (mark >> c.CASE & ~mark >> had_it & 1) << c.UNEXPECTED
            for column in range(had_it):
                table[group, column] += mark >> column & 1
