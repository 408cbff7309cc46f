"""Compiled loops for `comparators`. What surrounds each episode is listed once, and then serves every drug."""

from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64

from dress_assets.compiling import compiled
from dress_assets.counting.starts import IndexDates
from dress_assets.counting.sweeps import NEVER, Events, first_rows


class Pairs(NamedTuple):
    """IndexDates, by their place in `IndexDates`, each with a code that it has."""

    start: np.ndarray
    code: np.ndarray


def surroundings(starts: IndexDates, events: Events, risk_window: int) -> tuple[Pairs, Pairs]:
    """Each start's codes in days −30..0, and its first-ever codes in days 1..30."""
    rows, stops = (first_rows(starts, events, offset) for offset in (-risk_window, risk_window + 1))
    context, new_after = (Pairs(*np.empty((2, int((stops - rows).sum()) + 1), uint32)) for _ in range(2))
    before, after = _surroundings(starts, events, rows, stops, context, new_after)
    return Pairs(*(column[:before] for column in context)), Pairs(*(column[:after] for column in new_after))


@compiled
def _surroundings(
    starts: IndexDates, events: Events, rows: np.ndarray, stops: np.ndarray, context: Pairs, new_after: Pairs
) -> tuple[int, int]:
    before = after = uint64(0)
    for i in range(len(rows)):
        for row in range(rows[i], stops[i]):
            context.start[before], context.code[before] = i, events.code[row]
            new_after.start[after], new_after.code[after] = i, events.code[row]
            before += uint64(events.day[row] <= starts.day[i])
            after += uint64((events.day[row] > starts.day[i]) & (events.gap[row] == NEVER))
    return int(before), int(after)


def best_place(context: Pairs, place_of: np.ndarray, starts: int, last: int) -> np.ndarray:
    """For each start, the least place of its codes; `last` if it has none."""
    best = np.full(starts, last, np.int32)
    _best_place(context, place_of, best)
    return best


@compiled
def _best_place(context: Pairs, place_of: np.ndarray, best: np.ndarray) -> None:
    for i in range(len(context.start)):
        best[context.start[i]] = min(best[context.start[i]], place_of[context.code[i]])


@compiled
def within(times: np.ndarray, marks: np.ndarray, days: int) -> np.ndarray:
    """Which times have a mark at most `days` away. Both are sorted."""
    near, j = np.zeros(len(times), np.bool_), 0
    for i in range(len(times)):
        while j < len(marks) and marks[j] < times[i] - days:
            j += 1
        near[i] = j < len(marks) and marks[j] <= times[i] + days
    return near


@compiled
def count_strata(
    stratum: np.ndarray,
    left_out: np.ndarray,
    new_after: Pairs,
    row_of: np.ndarray,
    sizes: np.ndarray,
    table: np.ndarray,
) -> None:
    """Add the starts to their strata's `sizes`, and their first-ever codes to `table`."""
    for i in range(len(stratum)):
        sizes[uint32(stratum[i])] += not left_out[i]
    for i in range(len(new_after.start)):
        start = new_after.start[i]
        table[uint32(row_of[new_after.code[i]]), uint32(stratum[start])] += not left_out[start]
