"""Parsed rows on disk, ordered so that any shard can take its patients' rows without reading the others'.

A piece is an Arrow file. Its row is a *run*: one patient's key, and lists of the values of neighbouring rows of
the delivery. Runs are ordered by the key's top 16 bits, its *bucket*, and a shard is a range of buckets.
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

_BUCKET_SHIFT = 48
_BUCKETS = 1 << 16
_MARKS = 8  # small negative numbers say why a row has no date


@dataclass(frozen=True)
class Runs:
    keys: np.ndarray
    lengths: np.ndarray
    columns: dict[str, np.ndarray]
    """32-bit numbers, one for each row of each run."""

    def row_keys(self) -> np.ndarray:
        return np.repeat(self.keys, self.lengths)


def write_piece(batches: Sequence[Runs], path: Path) -> None:
    keys, lengths = np.concatenate([runs.keys for runs in batches]), np.concatenate([runs.lengths for runs in batches])
    order = np.argsort((keys >> _BUCKET_SHIFT).astype(np.uint16), kind="stable")
    offsets, targets = np.append(0, lengths[order].cumsum()), np.empty(len(keys), np.int64)
    targets[order] = offsets[:-1]
    lists, bases = {}, {}
    for role in batches[0].columns:
        bases[role] = base = _narrow_base([runs.columns[role] for runs in batches])
        values, done = np.empty(offsets[-1], np.int32 if base is None else np.uint16), 0
        for runs in batches:
            _place_runs(runs.columns[role], runs.lengths, targets[done:], base or 0, values)
            done += len(runs.keys)
        lists[role] = pa.ListArray.from_arrays(pa.array(offsets, pa.int32()), values)
    piece = pa.record_batch(
        {"key": keys[order], "length": lengths[order], **lists}, metadata={"bases": json.dumps(bases)}
    )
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
def _place_runs(values: np.ndarray, lengths: np.ndarray, targets: np.ndarray, base: int, placed: np.ndarray) -> None:
    source = 0
    for run, length in enumerate(lengths):
        target = targets[run]
        for row in range(length):
            value = values[np.uint64(source + row)]
            placed[np.uint64(target + row)] = value + _MARKS - base * (value >= 0)
        source += length


def read_piece(path: Path, wanted: range, shards: int) -> dict[int, Runs]:
    """Each wanted shard's runs. Only their own pages of the file are read, and copied so that it can be let go."""
    with pa.memory_map(str(path)) as mapped:
        piece = pa.ipc.open_file(mapped).get_batch(0)
    keys, lengths, offsets = (column.to_numpy() for column in (piece["key"], piece["length"], piece[2].offsets))
    columns = {role: piece[role].values.to_numpy() for role in piece.schema.names[2:]}
    bases, found = json.loads(piece.schema.metadata[b"bases"]), {}
    for shard in wanted:
        start, stop = (_first_run(keys, _BUCKETS * edge // shards) for edge in (shard, shard + 1))
        rows = {role: _widened(columns[role][offsets[start] : offsets[stop]], bases[role] or 0) for role in columns}
        found[shard] = Runs(keys[start:stop].copy(), lengths[start:stop].copy(), rows)
    return found


def _first_run(keys: np.ndarray, bucket: int) -> int:
    return len(keys) if bucket == _BUCKETS else int(keys.searchsorted(np.uint64(bucket << _BUCKET_SHIFT)))


def find_keys(sorted_keys: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """Each key's place among the sorted ones, or -1."""
    if not len(sorted_keys):
        return np.full(len(keys), -1)
    places = np.searchsorted(sorted_keys, keys).clip(max=len(sorted_keys) - 1)
    return np.where(sorted_keys[places] == keys, places, -1)
