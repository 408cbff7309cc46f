"""Parsed rows on disk, ordered so that any shard can take its patients' rows without reading the others'.

A *run* is one patient's key and the values of some neighbouring rows of the delivery. A piece is an Arrow file with
a row for each *bucket*, which lists the runs whose keys have its top bits. A shard is a range of buckets.
Values are stored in 16 bits where they fit, which halves what goes to the disk and back.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa

from dress_assets.compiling import compiled
from dress_assets.files import replacing

_BUCKET_BITS = 10  # so few that rows in any order can be dealt out to all buckets within the processor's cache
_BUCKETS, _BUCKET_SHIFT = 1 << _BUCKET_BITS, np.uint64(64 - _BUCKET_BITS)
_MARKS = 8  # small negative numbers say why a row has no date


@dataclass(frozen=True)
class Runs:
    keys: np.ndarray
    lengths: np.ndarray
    columns: dict[str, np.ndarray]
    """32-bit numbers, one for each row of each run."""

    def row_keys(self) -> np.ndarray:
        return np.repeat(self.keys, self.lengths)

    def where(self, is_wanted: np.ndarray) -> "Runs":
        """Those rows, each as a run of its own."""
        rows = np.flatnonzero(is_wanted)
        keys = self.keys[np.searchsorted(self.lengths.cumsum(), rows, side="right")]
        columns = {role: column[rows] for role, column in self.columns.items()}
        return Runs(keys, np.ones(len(rows), self.lengths.dtype), columns)


def write_piece(batches: Sequence[Runs], path: Path) -> None:
    first_run, first_row = np.zeros((2, _BUCKETS + 1), np.int32)
    for runs in batches:
        _count_buckets(runs.keys, runs.lengths, first_run[1:], first_row[1:])
    first_run, first_row = first_run.cumsum(dtype=np.int32), first_row.cumsum(dtype=np.int32)
    keys, lengths, next_run = np.empty(first_run[-1], np.uint64), np.empty(first_run[-1], np.int32), first_run.copy()
    for runs in batches:
        _deal_runs(runs.keys, runs.lengths, next_run, keys, lengths)
    lists, bases = {"key": (first_run, keys), "length": (first_run, lengths)}, {}
    for role in batches[0].columns:
        bases[role] = base = _narrow_base([runs.columns[role] for runs in batches])
        values, next_row = np.empty(first_row[-1], np.int32 if base is None else np.uint16), first_row.copy()
        for runs in batches:
            _deal_rows(runs.keys, runs.lengths, runs.columns[role], base or 0, next_row, values)
        lists[role] = (first_row, values)
    columns = {name: pa.ListArray.from_arrays(*pair) for name, pair in lists.items()}
    piece = pa.record_batch(columns, metadata={"bases": json.dumps(bases)})
    with replacing(path) as scratch, pa.OSFile(str(scratch), "wb") as file, pa.ipc.new_file(file, piece.schema) as out:
        out.write_batch(piece)


def _narrow_base(columns: list[np.ndarray]) -> int | None:
    """The least number that is no mark, if the others lie near enough to it to be stored in 16 bits."""
    least, most = min(column.view(np.uint32).min() for column in columns), max(column.max() for column in columns)
    return int(least) if 0 <= int(most) - int(least) < (1 << 16) - _MARKS else None


@compiled
def _widened(stored: np.ndarray, base: int) -> np.ndarray:
    values = np.empty(len(stored), np.int32)
    for row, value in enumerate(stored):
        values[row] = value - _MARKS + base * (value >= _MARKS)
    return values


@compiled
def _count_buckets(keys: np.ndarray, lengths: np.ndarray, runs: np.ndarray, rows: np.ndarray) -> None:
    for run, key in enumerate(keys):
        runs[key >> _BUCKET_SHIFT] += 1
        rows[key >> _BUCKET_SHIFT] += lengths[run]


@compiled
def _deal_runs(
    keys: np.ndarray, lengths: np.ndarray, next_run: np.ndarray, dealt_keys: np.ndarray, dealt_lengths: np.ndarray
) -> None:
    for run, key in enumerate(keys):
        target = np.uint64(next_run[key >> _BUCKET_SHIFT])
        dealt_keys[target], dealt_lengths[target] = key, lengths[run]
        next_run[key >> _BUCKET_SHIFT] += 1


@compiled
def _deal_rows(
    keys: np.ndarray, lengths: np.ndarray, values: np.ndarray, base: int, next_row: np.ndarray, dealt: np.ndarray
) -> None:
    source = 0
    for run, key in enumerate(keys):
        target, length = next_row[key >> _BUCKET_SHIFT], lengths[run]
        for row in range(length):
            value = values[np.uint64(source + row)]
            dealt[np.uint64(target + row)] = value + _MARKS - base * (value >= 0)
        next_row[key >> _BUCKET_SHIFT] += length
        source += length


def read_piece(path: Path, wanted: range, shards: int) -> dict[int, Runs]:
    """Each wanted shard's runs. Only their own pages of the file are read, and copied so that it can be let go."""
    with pa.memory_map(str(path)) as mapped:
        piece = pa.ipc.open_file(mapped).get_batch(0)
    lists = {name: (piece[name].offsets.to_numpy(), piece[name].values.to_numpy()) for name in piece.schema.names}
    bases, found = json.loads(piece.schema.metadata[b"bases"]), {}
    for shard in wanted:
        start, stop = (_BUCKETS * edge // shards for edge in (shard, shard + 1))
        own = {name: values[offsets[start] : offsets[stop]] for name, (offsets, values) in lists.items()}
        rows = {role: _widened(own[role], base or 0) for role, base in bases.items()}
        found[shard] = Runs(own["key"].copy(), own["length"].copy(), rows)
    return found
