"""Summing counts over the shards, on threads or on Dask, in bounded memory."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import TypeVar

import numpy as np

from dress_assets.counting.counts import Counts
from dress_assets.extracts.shards import CleanTables, Patients, Records, Shard
from dress_assets.vocabulary.tree import Grouping
from dress_assets.workers import Workers

Summed = TypeVar("Summed", bound=Counts)

MOST_ROWS = 8_000_000
"""Of events by node at a time, about 100 MB. A SNOMED concept has dozens of ancestors, so a shard can give far more."""


def sum_over_shards(
    work: str,
    tables: CleanTables,
    zero: Callable[[], list[Summed]],
    add: Callable[[Shard, list[Summed]], None],
    workers: Workers,
    nodes: Grouping | None = None,
) -> list[Summed]:
    """`add` adds one shard to the counts. If it lists the events by `nodes`, it gets as many patients as then fit."""
    results = workers.map(work, partial(_sum_shards, tables, zero, add, nodes), workers.stretches(len(tables)))
    sums = next(results)
    for result in results:
        for total, counts in zip(sums, result, strict=True):
            total.add(counts)
    return sums


def _sum_shards(
    tables: CleanTables,
    zero: Callable[[], list[Summed]],
    add: Callable[[Shard, list[Summed]], None],
    nodes: Grouping | None,
    shards: range,
) -> list[Summed]:
    counts = zero()
    for shard in map(tables.read, shards):
        for part in parts_of(shard, nodes, MOST_ROWS) if nodes else [shard]:
            add(part, counts)
    return counts


def parts_of(shard: Shard, nodes: Grouping, most_rows: int) -> Iterator[Shard]:
    """The shard's patients, cut into smaller shards that each give about so many events by node, or fewer."""
    patients, events = len(shard.patients.keys), len(shard.events.day)
    parts = int(np.diff(nodes.first).take(shard.events.code).sum()) // most_rows + 1
    cuts = shard.events.first_row.searchsorted(np.arange(1, parts) * events // parts)
    for first, stop in pairwise([0, *np.setdiff1d(cuts, [0, patients]).tolist(), patients]):
        prescribed = slice(*shard.prescriptions.first_row[[first, stop]])
        yield Shard(
            _patients(shard.patients, first, stop),
            _records(shard.events, first, stop),
            _records(shard.prescriptions, first, stop),
            _records(shard.history, first, stop),
            None if shard.days_supply is None else shard.days_supply[prescribed],
            None if shard.practice is None else shard.practice[first:stop],
        )


def _patients(patients: Patients, first: int, stop: int) -> Patients:
    periods = patients.first_period[first : stop + 1]
    return Patients(*(column[first:stop] for column in patients))._replace(
        first_period=periods - periods[0],
        start=patients.start[periods[0] : periods[-1]],
        end=patients.end[periods[0] : periods[-1]],
    )


def _records(records: Records, first: int, stop: int) -> Records:
    rows = records.first_row[first : stop + 1]
    return Records(rows - rows[0], records.day[rows[0] : rows[-1]], records.code[rows[0] : rows[-1]])
