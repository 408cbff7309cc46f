"""The counter: index dates, windows, strata and nodes go in; counts come out.

A new window, stratum or exposure is a new request to `count`, and needs no new loop. An index date counts once for
each node and window. That takes no look-up: a row is the first of its node in a window if the one before it,
`gap` days earlier, lies outside.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64
from numpy.typing import DTypeLike

from dress_assets.compiling import compiled
from dress_assets.counting.events import NEVER, Events
from dress_assets.counting.index_dates import IndexDates

ANY = -1
"""The last row of a table of counts: index dates with a row of any node at all in the window."""

_ONE = uint64(1)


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


def count(
    events: Events, index: IndexDates, windows: Sequence[Window] | Mapping[int, Window], table: np.ndarray
) -> None:
    """Add each index date's weight to `table[stratum, node, window]`, for each node that it has in each window.

    With one stratum, the table can be just nodes × windows. To fill only some of its columns, give the windows by
    column. Adjoining windows share one walk over the rows.
    """
    columns = dict(windows if isinstance(windows, Mapping) else enumerate(windows))
    table = table if table.ndim == 3 else table[np.newaxis]
    fits = table.shape[1] == events.nodes + 1 and all(0 <= column < table.shape[2] for column in columns)
    if not (fits and table.flags.c_contiguous and np.can_cast(index.weight.dtype, table.dtype, "same_kind")):
        raise ValueError("The table does not fit these nodes, windows and weights.")
    _check(index.stratum, len(table))
    _check(index.patient, len(events.first_row) - 1)
    for walk in _walks(tuple(columns.items())):
        _count(events, index, walk, table)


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
    _check(index.patient, len(events.first_row) - 1)
    rows = _rows_from(events, index.patient, np.maximum(index.day + window.first, index.first_day))
    stops = _rows_from(events, index.patient, np.minimum(index.day + window.last, index.last_day) + 1)
    found = Matches(*np.empty((3, int((np.maximum(stops, rows) - rows).sum()) + 1), np.int32))
    listed = _list(events, index, rows, stops, window.clear_from, found)
    return Matches(*(column[:listed] for column in found))


class _Walk(NamedTuple):
    """Adjoining windows. For each day from `first` on: its window's column, and `clear_from` less `first`."""

    first: int
    column: np.ndarray
    clear_from: np.ndarray


@lru_cache(maxsize=256)
def _walks(columns: tuple[tuple[int, Window], ...]) -> list[_Walk]:
    chains: list[list[tuple[int, Window]]] = []
    for column, window in sorted(columns, key=lambda pair: pair[1][:2]):
        before = next((chain for chain in chains if chain[-1][1].last + 1 == window.first), None)
        if before is None:
            chains.append(before := [])
        before.append((column, window))
    walks = []
    for chain in chains:
        first = int(chain[0][1].first)
        by_day = [(column, w.clear_from - first) for column, w in chain for _ in range(w.first, w.last + 1)]
        walks.append(_Walk(first, *np.array(by_day, np.int32).reshape(-1, 2).T.copy()))
    return walks


def _days(index: IndexDates, window: Window) -> np.ndarray:
    first = np.maximum(index.day + window.first, index.first_day)
    return (np.minimum(index.day + window.last, index.last_day) - first + 1).clip(min=0)


def _by_stratum(index: IndexDates, columns: list[np.ndarray], strata: int) -> np.ndarray:
    _check(index.stratum, strata)
    sums = np.stack([np.bincount(index.stratum, index.weight * column, strata) for column in columns], axis=1)
    return sums.astype(np.result_type(index.weight, np.int64))


def _check(numbers: np.ndarray, size: int) -> None:
    """The compiled loops check no index, so one that is out of range is refused here."""
    if len(numbers) and not 0 <= numbers.min() <= numbers.max() < size:
        raise IndexError("An index date's patient or stratum is out of range.")


@compiled
def _rows_from(events: Events, patient: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Each patient's first row on or after the day. While the days rise, the search goes on from where it was."""
    rows, row = np.empty(len(day), uint64), uint64(0)
    for i in range(len(day)):
        goes_on = i > 0 and patient[i] == patient[i - 1] and day[i] >= day[i - 1]
        row, stop = row if goes_on else uint64(events.first_row[patient[i]]), uint64(events.first_row[patient[i] + 1])
        while row < stop and events.day[row] < day[i]:
            row += _ONE
        rows[i] = row
    return rows


@compiled
def _count(events: Events, index: IndexDates, walk: _Walk, table: np.ndarray) -> None:
    """Indices are unsigned because that spares numba's check for negative ones."""
    rows = _rows_from(events, index.patient, np.maximum(index.day + np.int32(walk.first), index.first_day))
    (first_row, days, nodes, gaps, anything), (first, column_of, clear_from) = events, walk
    for i in range(len(rows)):
        start, weight, stratum = index.day[i] + first, index.weight[i], uint32(index.stratum[i])
        end, at_risk_from = min(start + len(column_of) - 1, index.last_day[i]), index.first_day[i] - start
        row, stop, latest = rows[i], uint64(first_row[uint32(index.patient[i]) + _ONE]), -1
        while row < stop and days[row] <= end:
            day = days[row] - start
            column, clear = column_of[uint64(day)], max(clear_from[uint64(day)], at_risk_from)
            table[stratum, uint32(nodes[row]), uint32(column)] += weight * (day - gaps[row] < clear)
            table[stratum, uint64(anything), uint32(column)] += weight * (column != latest)
            row, latest = row + _ONE, column


@compiled
def _list(events: Events, index: IndexDates, rows: np.ndarray, stops: np.ndarray, clear_from: int, out: Matches) -> int:
    listed = uint64(0)
    for i in range(len(rows)):
        zero, clear = index.day[i], max(index.day[i] + clear_from, index.first_day[i])
        for row in range(rows[i], stops[i]):
            out[0][listed], out.node[listed], out.day[listed] = i, events.node[row], events.day[row] - zero
            listed += uint64(events.day[row] - events.gap[row] < clear)
    return int(listed)
