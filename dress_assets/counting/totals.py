"""Adding up the shards' answers in bounded memory. Counts that do not fit wait on disk."""

import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dress_assets.counting.requests import Listing, Request
from dress_assets.counting.tables import LISTED_DATE, LISTED_RECORD, Listed
from dress_assets.counting.tallying import Cells, Sums, Time
from dress_assets.files import UNFINISHED

MOST_CELLS = 24_000_000
"""In one task's memory, at 8 bytes each."""


class _Spilt(NamedTuple):
    file: Path
    offset: int
    cells: int

    def read(self) -> Cells:
        return Cells(*np.fromfile(self.file, np.int32, 2 * self.cells, offset=self.offset).reshape(2, -1))


class Totals:
    """By the number of the request. A task fills one, and the planner adds those of all tasks to its own."""

    def __init__(self, requests: Sequence[Request | Listing], scratch: Path) -> None:
        self.times = {n: Time.none(each) for n, each in enumerate(requests) if isinstance(each, Request)}
        self.lists: dict[int, list[Listed]] = {n: [] for n in range(len(requests)) if n not in self.times}
        self._cells: dict[int, list[Cells]] = {number: [] for number in self.times}
        self._spilt: dict[int, list[_Spilt]] = {number: [] for number in self.times}
        self._scratch, self._held = scratch, 0

    def add_cells(self, number: int, cells: Cells) -> None:
        self._cells[number].append(cells)
        self._held += len(cells.places)

    def add(self, other: "Totals") -> None:
        for number, time in other.times.items():
            for total, more in zip(self.times[number], time, strict=True):
                total += more
            self._spilt[number] += other._spilt[number]
            self._cells[number] += other._cells[number]
        for number, lists in other.lists.items():
            self.lists[number] += lists
        self._held += other._held

    def tidy(self, requests: Sequence, sums: Sums, whole: bool = False) -> None:
        """If it holds too much, or if it must be `whole`, add up each request's parts. Then spill what is too much."""
        for number, lists in self.lists.items():
            if (most := requests[number].most) and sum(len(each.dates) for each in lists) > 2 * most:
                lists[:] = [self.listed(number, requests[number])]
        if whole or self._held > MOST_CELLS:
            for number, parts in self._cells.items():
                parts[:] = [sums.added(requests[number], parts)]
            self._held = sum(len(parts[0].places) for parts in self._cells.values())
            if self._held > MOST_CELLS // 2:
                self._spill()

    def cells(self, number: int, request: Request, sums: Sums) -> Cells:
        return sums.added(request, [*self._cells[number], *(each.read() for each in self._spilt[number])])

    def listed(self, number: int, listing: Listing) -> Listed:
        """A sample is the dates with the lowest `id`, so that shards can be joined in any order."""
        parts = [Listed(np.empty(0, LISTED_DATE), np.empty(0, LISTED_RECORD)), *self.lists[number]]
        dates, records = (np.concatenate(each) for each in zip(*parts, strict=True))
        if listing.most and len(dates) > listing.most:
            highest = np.partition(dates["id"], listing.most - 1)[listing.most - 1]
            dates, records = (each.take(np.flatnonzero(each["id"] <= highest)) for each in (dates, records))
        return Listed(dates, records)

    def _spill(self) -> None:
        with (path := self._scratch / f"{uuid.uuid4().hex}{UNFINISHED}").open("wb") as file:
            for number, parts in self._cells.items():
                if len((cells := parts.pop()).places):
                    self._spilt[number].append(_Spilt(path, file.tell(), len(cells.places)))
                    file.writelines(each.data for each in cells)
        self._held = 0
