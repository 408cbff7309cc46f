"""Serving any number of requests in one scan of the shards, on threads or on Dask."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from math import prod
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from dress_assets.counting.events import Events, ShardEvents
from dress_assets.counting.plans import Asked, Plan
from dress_assets.counting.requests import Listing, Request
from dress_assets.counting.tables import CountTable, Listed
from dress_assets.counting.tallying import Sums, listed, tally
from dress_assets.counting.totals import Totals
from dress_assets.extracts.shards import CleanTables, Shard
from dress_assets.workers import Workers

MOST_ROWS = 8_000_000
"""Of one kind of events at a time, about 100 MB. A SNOMED concept has dozens of ancestors, so a shard can give more."""


@dataclass(frozen=True)
class Planner:
    tables: CleanTables
    workers: Workers
    scratch: Path | None = None
    """A folder that the workers see too, for counts that do not fit in memory."""
    last_day: int | None = None
    """Nothing after it is seen: no record, no follow-up and no death."""

    @contextmanager
    def count(self, work: str, requests: Iterable[Asked]) -> Iterator["Answers"]:
        """`work` names the scan in the progress that users see."""
        plan, sums = Plan(requests), Sums()
        with TemporaryDirectory(prefix=".counts-", dir=self.scratch) as scratch:
            totals = Totals(plan.requests, Path(scratch))
            task = partial(_scan, self.tables, plan, Path(scratch), self.last_day)
            for part in self.workers.map(work, task, self.workers.stretches(len(self.tables))):
                totals.add(part)
                totals.tidy(plan.requests, sums)
            yield Answers({request: number for number, request in enumerate(plan.requests)}, totals, sums)


@dataclass(frozen=True)
class Answers:
    _numbers: Mapping[Asked, int]
    _totals: Totals
    _sums: Sums

    def table(self, named: Mapping[str, Request]) -> CountTable:
        """Of requests that differ only in their cohorts, by the names to give those."""
        first, numbers = next(iter(named.values())), [self._numbers[request] for request in named.values()]
        if any(
            (each.shape, each.in_order, each.by) != (first.shape, first.in_order, first.by) for each in named.values()
        ):
            raise ValueError("The requests of one table must have the same conditions, windows and strata.")
        size, parts = prod(first.shape), [self._totals.cells(number, first, self._sums) for number in numbers]
        kind = np.int32 if size * len(parts) < 1 << 31 else np.int64
        return CountTable(
            list(named),
            list(first.windows),
            first.by,
            (len(named), *first.shape),
            np.concatenate([np.add(part.places, size * n, dtype=kind) for n, part in enumerate(parts)]),
            np.concatenate([part.counts for part in parts]),
            *map(np.stack, zip(*(self._totals.times[number] for number in numbers), strict=True)),
        )

    def size(self, request: Request) -> int:
        """Its cohort's index dates."""
        return int(self._totals.times[self._numbers[request]].dates.sum())

    def listed(self, listing: Listing) -> Listed:
        return self._totals.listed(self._numbers[listing], listing)


def _scan(tables: CleanTables, plan: Plan, scratch: Path, last_day: int | None, shards: range) -> Totals:
    totals, sums = Totals(plan.requests, scratch), Sums()
    for shard in (tables.read(each, plan.reads) for each in shards):
        for found in _parts(shard if last_day is None else shard.up_to(last_day), plan.uses):
            uses = Counter(plan.uses)
            for number, dates in plan.cohorts(found):
                request = plan.narrowed[number]
                if isinstance(request, Listing):
                    totals.lists[number].append(listed(request, dates, found, uses[request.events]))
                elif len(dates):
                    totals.add_cells(
                        number,
                        tally(
                            request, plan.places[number], dates, totals.times[number], found, uses[request.events], sums
                        ),
                    )
                uses[request.events] -= 1
        totals.tidy(plan.requests, sums)
    totals.tidy(plan.requests, sums, whole=True)
    return totals


def _parts(shard: Shard, events: Iterable[Events | None]) -> Iterator[ShardEvents]:
    """The shard's patients, in as many parts as keep each one's rows within bounds."""
    whole = ShardEvents(shard)
    parts = max((whole.size(each) for each in events if each), default=0) // MOST_ROWS + 1
    return iter([whole]) if parts == 1 else map(ShardEvents, shard.parts(parts))
