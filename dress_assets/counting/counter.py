"""The counter: index dates, windows, strata and nodes go in; counts come out.

A new window, stratum or exposure is a new request to `count`, and needs no new loop. An index date counts once for
each node and window. That takes no look-up: a row is the first of its node in a window if the one before it,
`gap` days earlier, lies outside.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64
from numpy.typing import DTypeLike

from dress_assets.compiling import compiled
from dress_assets.counting.events import NEVER, Events
from dress_assets.counting.index_dates import IndexDates

ANY = -1
"""The last row of a table of counts: index dates that count for any node at all."""


class Window(NamedTuple):
    """Days from the index date, which is day 0. Both ends are included."""

    first: int
    last: int
    since: int | None = None
    """Count a node only if it has no row from this earlier day up to the window."""
    every: bool = False
    """Count every row, and not each index date once."""

    @property
    def clear_from(self) -> int:
        """A row counts if the one before it is earlier than this."""
        return 2 * NEVER if self.every else self.first if self.since is None else min(self.since, self.first)


def periods(first: int, last: int, days: int) -> list[Window]:
    """Adjoining windows of so many days, each counted on its own."""
    return [Window(start, min(start + days - 1, last)) for start in range(first, last + 1, days)]


def onset(first: int, last: int, days: int = 1) -> list[Window]:
    """The same, but only the period of a node's first row counts, so that they add up to `Window(first, last)`."""
    return [period._replace(since=first) for period in periods(first, last, days)]


def new_table(strata: int, nodes: int, windows: Sequence[Window], dtype: DTypeLike = np.int32) -> np.ndarray:
    """Zeros by stratum, node and window, with a last row for `ANY`."""
    return np.zeros((strata, nodes + 1, len(windows)), dtype)


def count(events: Events, index: IndexDates, windows: Sequence[Window], table: np.ndarray) -> None:
    """Add each index date's weight to `table[stratum, node, window]`, for each node that it has in each window.

    With one stratum, the table can be just nodes × windows. Adjoining windows share one walk over the rows.
    """
    table = table if table.ndim == 3 else table[np.newaxis]
    if table.shape[1:] != (events.nodes + 1, len(windows)) or not np.can_cast(index.weight, table.dtype, "same_kind"):
        raise ValueError("The table does not fit these nodes, windows and weights.")
    if _reaches(index.stratum, len(table)):
        for walk in _walks(tuple(windows)):
            _count(events, index, _first_rows(events, index, walk.first), walk, table)


def days_at_risk(index: IndexDates, windows: Sequence[Window], strata: int = 1) -> np.ndarray:
    """By stratum and window: the index dates' days that lie within their time at risk, weighted."""
    return _by_stratum(index, [_days(index, window) for window in windows], strata)


def index_dates_at_risk(index: IndexDates, windows: Sequence[Window], strata: int = 1) -> np.ndarray:
    """By stratum and window: the index dates with at least one day at risk, weighted."""
    return _by_stratum(index, [_days(index, window) > 0 for window in windows], strata)


class Matches(NamedTuple):
    """In the order of the index dates, and then of days."""

    index: np.ndarray  # type: ignore[assignment]
    """The index date's position."""
    node: np.ndarray
    day: np.ndarray
    """Counted from the index date."""


def matches(events: Events, index: IndexDates, window: Window) -> Matches:
    """The list behind a count: each index date with each node that it has in the window, and the day of that."""
    rows = _first_rows(events, index, window.first)
    stops = _rows_from(events, index.patient, np.minimum(index.day + window.last, index.last_day) + 1)
    found = Matches(*np.empty((3, int((np.maximum(stops, rows) - rows).sum()) + 1), np.int32))
    listed = _list(events, index, rows, stops, window.clear_from, found)
    return Matches(*(column[:listed] for column in found))


class _Walk(NamedTuple):
    """Adjoining windows. For each day from `first` on: the window that it lies in, and that window's `clear_from`."""

    first: int
    window: np.ndarray
    clear_from: np.ndarray


@lru_cache(maxsize=256)
def _walks(windows: tuple[Window, ...]) -> list[_Walk]:
    chains: list[list[int]] = []
    for number in sorted(range(len(windows)), key=lambda number: windows[number][:2]):
        if windows[number].first > windows[number].last:
            continue
        before = next((chain for chain in chains if windows[chain[-1]].last + 1 == windows[number].first), None)
        if before:
            before.append(number)
        else:
            chains.append([number])
    clear_from = np.array([window.clear_from for window in windows], np.int32)
    days = [np.repeat(chain, [windows[n].last - windows[n].first + 1 for n in chain]) for chain in chains]
    return [_Walk(int(windows[day[0]].first), day.astype(uint32), clear_from[day]) for day in days]


def _days(index: IndexDates, window: Window) -> np.ndarray:
    first = np.maximum(index.day + window.first, index.first_day)
    return (np.minimum(index.day + window.last, index.last_day) - first + 1).clip(min=0)


def _by_stratum(index: IndexDates, columns: list[np.ndarray], strata: int) -> np.ndarray:
    _reaches(index.stratum, strata)
    sums = np.stack([np.bincount(index.stratum, index.weight * column, strata) for column in columns], axis=1)
    return sums.astype(np.result_type(index.weight, np.int64))


def _reaches(numbers: np.ndarray, size: int) -> bool:
    """Whether there are any. The compiled loops check no index, so one that is out of range is refused here."""
    if len(numbers) and numbers.view(uint32).max() >= size:
        raise IndexError("An index date's patient or stratum is out of range.")
    return len(numbers) > 0


def _first_rows(events: Events, index: IndexDates, offset: int) -> np.ndarray:
    _reaches(index.patient, len(events.first_row) - 1)
    return _rows_from(events, index.patient, np.maximum(index.day + offset, index.first_day))


@compiled
def _rows_from(events: Events, patient: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Each patient's first row on or after the day. While the days rise, the search goes on from where it was."""
    rows, row = np.empty(len(day), uint64), uint64(0)
    for i in range(len(day)):
        goes_on = i > 0 and patient[i] == patient[i - 1] and day[i] >= day[i - 1]
        row, stop = row if goes_on else uint64(events.first_row[patient[i]]), uint64(events.first_row[patient[i] + 1])
        while row < stop and events.day[row] < day[i]:
            row += uint64(1)
        rows[i] = row
    return rows


@compiled
def _count(events: Events, index: IndexDates, rows: np.ndarray, walk: _Walk, table: np.ndarray) -> None:
    anything = uint64(events.nodes)
    for i in range(len(rows)):
        zero, weight, stratum = index.day[i], index.weight[i], uint32(index.stratum[i])
        start, at_risk_from = zero + walk.first, index.first_day[i]
        end, latest = min(start + len(walk.window) - 1, index.last_day[i]), uint32(table.shape[2])
        row, stop = rows[i], uint64(events.first_row[index.patient[i] + 1])
        while row < stop and events.day[row] <= end:
            day = events.day[row]
            window, clear_from = walk.window[uint32(day - start)], walk.clear_from[uint32(day - start)]
            counts = day - events.gap[row] < max(zero + clear_from, at_risk_from)
            table[stratum, uint32(events.node[row]), window] += weight * counts
            table[stratum, anything, window] += weight * (counts & (window != latest))
            latest = window if counts else latest
            row += uint64(1)


@compiled
def _list(events: Events, index: IndexDates, rows: np.ndarray, stops: np.ndarray, clear_from: int, out: Matches) -> int:
    listed = uint64(0)
    for i in range(len(rows)):
        zero, clear = index.day[i], max(index.day[i] + clear_from, index.first_day[i])
        for row in range(rows[i], stops[i]):
            out[0][listed], out.node[listed], out.day[listed] = i, events.node[row], events.day[row] - zero
            listed += uint64(events.day[row] - events.gap[row] < clear)
    return int(listed)
