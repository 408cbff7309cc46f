"""Compiled loops that count codes in windows. Each adds to the table that it is given.

Events and starts are both sorted by patient and day, so a window's first row only ever moves forward.
A code counts once per window: a record is the first in its window if the one before it, `gap` days earlier,
lies outside. Indices are unsigned because that spares numba's check for negative ones.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64

from dress_assets.compiling import compiled
from dress_assets.counting.starts import IndexDates
from dress_assets.extracts.shards import Records

NEVER = 1 << 19
"""The gap before a patient's first-ever record of a code."""

_ONE = uint64(1)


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
