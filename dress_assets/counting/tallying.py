"""Serving one request in one shard: from its rows to counts by cell, or to a list."""

from functools import lru_cache
from math import prod
from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64

from dress_assets.compiling import compiled
from dress_assets.counting.dates import Dates, lottery
from dress_assets.counting.events import Rows, ShardEvents, first_from
from dress_assets.counting.requests import Listing, Request
from dress_assets.counting.strata import age_at
from dress_assets.counting.tables import LISTED_DATE, LISTED_RECORD, Listed
from dress_assets.counting.windows import NEVER, Window

_BLOCK, _ROWS_AT_ONCE = 16, 1000


class Cells(NamedTuple):
    """Counts, each with its place in a request's flattened cases."""

    places: np.ndarray
    counts: np.ndarray


class Time(NamedTuple):
    """As in a `CountTable`, for one cohort."""

    dates: np.ndarray
    days: np.ndarray
    at_risk: np.ndarray
    with_any: np.ndarray

    @classmethod
    def none(cls, request: Request) -> "Time":
        strata, windows = request.strata, len(request.windows)
        return cls(*(np.zeros(shape, np.int64) for shape in (strata, (strata, windows), windows, windows)))


class Sums:
    """A full array of cells, which is all zeros between two uses."""

    def __init__(self) -> None:
        self._full, self._room = np.zeros(0, np.int32), np.empty((2, 1), np.int32)

    def full(self, request: Request) -> np.ndarray:
        cells = -(-prod(request.shape) // _BLOCK) * _BLOCK
        if len(self._full) < cells:
            self._full, self._room = np.zeros(cells, np.int32), np.empty((2, cells + 1), np.int32)
        return self._full[:cells]

    def taken(self, full: np.ndarray) -> Cells:
        return _take(full, self._room)

    def added(self, request: Request, parts: list[Cells]) -> Cells:
        if len(parts) == 1:
            return parts[0]
        full = self.full(request)
        for part in parts:
            _add(*part, full)
        return self.taken(full)


class _Lane(NamedTuple):
    """Adjoining windows, which share a walk over the rows."""

    first: int
    windows: int
    """Of the whole request."""
    window_of: np.ndarray
    """By day from `first` on, like the next."""
    clear_from: np.ndarray
    """The day that a condition's previous row must be before."""


class _Layout(NamedTuple):
    first: int
    last: int
    bounds: np.ndarray
    """By window: its first day and its last."""
    lanes: list[_Lane]


@lru_cache(maxsize=64)
def _layout(named: tuple[tuple[str, Window], ...]) -> _Layout:
    windows, chains = [window for _, window in named], list[list[int]]()
    for column in sorted(range(len(windows)), key=lambda column: windows[column][:2]):
        chain = next((each for each in chains if windows[each[-1]].last + 1 == windows[column].first), None)
        if chain is None:
            chains.append(chain := [])
        chain.append(column)
    lanes = []
    for chain in chains:
        rules = [(column, 2 * NEVER if windows[column].every else windows[column].start) for column in chain]
        lengths = [max(windows[column].last - windows[column].first + 1, 0) for column in chain]
        lanes.append(
            _Lane(
                windows[chain[0]].first, len(windows), *np.repeat(np.array(rules, np.int32), lengths, axis=0).T.copy()
            )
        )
    first, last = min((each.start for each in windows), default=0), max((each.last for each in windows), default=0)
    return _Layout(first, last, np.array([each[:2] for each in windows], np.int32).reshape(-1, 2), lanes)


def tally(
    request: Request, places: np.ndarray | None, dates: Dates, time: Time, found: ShardEvents, uses: int, sums: Sums
) -> Cells:
    """Add to the time, and return the cases. `uses` is as for `ShardEvents.round`.

    `places` has each condition's place among those that are asked for, or -1. None stands for all.
    """
    layout, strata, full = _layout(request.in_order), np.zeros(len(dates), np.int32), sums.full(request)
    for each in request.by:
        strata = strata * each.size + each.stratum(found.shard, dates)
    _add_time(dates, strata, layout.bounds, time)
    if request.events and len(full):
        rows, stretches = found.round(request.events, dates, layout.first, layout.last, uses)
        offsets = strata * (0 if request.pooled else request.shape[1])
        left_out_day, with_any = 0 if request.but_day_0 else None, time.with_any if request.with_any else None
        for lane in layout.lanes:
            _count(rows, stretches, dates, offsets, places, lane, left_out_day, full, with_any)
    return sums.taken(full)


def listed(listing: Listing, dates: Dates, found: ShardEvents, uses: int) -> Listed:
    patients, window = found.shard.patients, listing.window
    ids = lottery(dates, patients)
    if listing.most and len(ids) > listing.most:
        drawn = np.sort(ids.argsort()[: listing.most])
        dates, ids = dates.take(drawn), ids.take(drawn)
    rows, stretches = found.round(listing.events, dates, window.start, window.last, uses)
    date, node, day = _list(
        rows, stretches, dates, window.first, window.last, 2 * NEVER if window.every else window.start
    )
    key, sex, death = (each.take(dates["patient"]) for each in (patients.keys, patients.sex, patients.death))
    return Listed(
        np.rec.fromarrays([ids, key, dates["day"], age_at(patients, dates), sex, death], LISTED_DATE).view(np.ndarray),
        np.rec.fromarrays([ids.take(date), node, day], LISTED_RECORD).view(np.ndarray),
    )


@compiled
def _add_time(dates: Dates, strata: np.ndarray, bounds: np.ndarray, time: Time) -> None:
    """Most dates are at risk throughout, and are added up together."""
    throughout = np.zeros(len(time.dates), np.int64)
    first, last = (bounds[:, 0].min(), bounds[:, 1].max()) if len(bounds) else (0, 0)
    for i, date in enumerate(dates):
        if uint32(strata[i]) >= len(throughout):
            raise IndexError("an index date's stratum is out of range")
        time.dates[strata[i]] += date.weight
        earliest, latest = date.first_day - date.day, date.last_day - date.day
        if (earliest <= first) & (last <= latest):
            throughout[strata[i]] += date.weight
            continue
        for window in range(len(bounds)):
            days = max(min(bounds[window, 1], latest) - max(bounds[window, 0], earliest) + 1, 0)
            time.days[strata[i], window] += date.weight * days
            time.at_risk[window] += date.weight * (days > 0)
    for window in range(len(bounds)):
        days = max(bounds[window, 1] - bounds[window, 0] + 1, 0)
        for stratum, weight in enumerate(throughout):
            time.days[stratum, window] += weight * days
            time.at_risk[window] += weight * (days > 0)


@compiled
def _count(
    rows: Rows,
    stretches: np.ndarray,
    dates: Dates,
    offsets: np.ndarray,
    places: np.ndarray | None,
    lane: _Lane,
    left_out_day: int | None,
    full: np.ndarray,
    with_any: np.ndarray | None,
) -> None:
    """A row is the first of its condition in a window if the one before it, `gap` days earlier, lies outside.

    Cells are found for many rows and then added up, which takes half as long as doing both at once. numba settles
    each `is not None` as it compiles.
    """
    (first_row, days, nodes, gaps), (first, windows, window_of, clear_from) = rows, lane
    waiting = np.empty((4, 2 * _ROWS_AT_ONCE + 16), np.int32)
    cells, cases, any_windows, any_cases = waiting[0], waiting[1], waiting[2], waiting[3]
    count, one = uint64(0), uint64(1)
    for i in range(len(dates)):
        zero, weight, offset, latest = dates[i].day, dates[i].weight, offsets[i], -1
        start, end = zero + first, min(zero + first + len(window_of) - 1, dates[i].last_day)
        at_risk_from, stop = dates[i].first_day - zero, uint64(first_row[stretches[i] + 1])
        row = first_from(days, uint64(first_row[stretches[i]]), stop, max(start, dates[i].first_day))
        while True:
            pause = min(stop, row + uint64(_ROWS_AT_ONCE))
            while row < pause and days[row] <= end:
                day, node, before, counts = uint32(days[row] - start), nodes[row], days[row] - zero - gaps[row], weight
                if left_out_day is not None:
                    counts *= days[row] - zero != left_out_day
                    if before == left_out_day:
                        earlier = row - one
                        while nodes[earlier] != node:
                            earlier -= one
                        before -= gaps[earlier]
                if places is not None:
                    node, counts = max(places[uint32(node)], 0), counts * (places[uint32(node)] >= 0)
                cells[count] = (offset + node) * windows + window_of[day]
                cases[count] = counts * (before < max(clear_from[day], at_risk_from))
                if with_any is not None:
                    any_windows[count], any_cases[count] = window_of[day], weight * (window_of[day] != latest)
                    latest = window_of[day]
                row, count = row + one, count + one
            if count >= uint64(_ROWS_AT_ONCE) or i == len(dates) - 1:
                for each in range(count):
                    full[uint32(cells[each])] += cases[each]
                    if with_any is not None:
                        with_any[uint32(any_windows[each])] += any_cases[each]
                count = uint64(0)
            if row == stop or days[row] > end:
                break


@compiled
def _list(rows: Rows, stretches: np.ndarray, dates: Dates, first: int, last: int, clear_from: int) -> np.ndarray:
    """Three rows: each counted record's date, its condition and its day."""
    (first_row, days, nodes, gaps), found = rows, []
    for i, date in enumerate(dates):
        stop, clear = uint64(first_row[stretches[i] + 1]), max(date.day + clear_from, date.first_day)
        start = first_from(days, uint64(first_row[stretches[i]]), stop, max(date.day + first, date.first_day))
        for row in range(start, first_from(days, start, stop, min(date.day + last, date.last_day) + 1)):
            if days[row] - gaps[row] < clear:
                found.extend([i, np.int64(nodes[row]), np.int64(days[row] - date.day)])
    return np.array(found, np.int64).reshape(-1, 3).T


@compiled
def _add(places: np.ndarray, counts: np.ndarray, full: np.ndarray) -> None:
    for i in range(uint64(len(places))):
        full[uint32(places[i])] += counts[i]


@compiled
def _take(full: np.ndarray, room: np.ndarray) -> Cells:
    """The cells that are not zero, which they then become. Most blocks of cells have none."""
    places, counts, count = room[0], room[1], uint64(0)
    for start in range(uint64(0), uint64(len(full)), uint64(_BLOCK)):
        any_bits = 0
        for step in range(uint64(_BLOCK)):
            any_bits |= full[start + step]
        if any_bits:
            for cell in range(start, start + uint64(_BLOCK)):
                places[count], counts[count] = cell, full[cell]
                count += uint64(full[cell] != 0)
                full[cell] = 0
    return Cells(places[:count].copy(), counts[:count].copy())
