"""The first day of every episode of every ingredient. Nearly every scan needs them, so they are found once and kept."""

from functools import partial
from pathlib import Path

import numpy as np

from dress_assets.counting.events import Events, ShardEvents
from dress_assets.counting.windows import EPISODE_GAP
from dress_assets.extracts.shards import CleanTables, Records, Shard, shard_path, write_records
from dress_assets.vocabulary.tree import Grouping
from dress_assets.workers import Workers


def ingredient_starts(ingredients: int, washout: int = 0) -> Events:
    """As a request names them. `ingredients` is how many there are."""
    return Events(Grouping.of_codes(ingredients), washout, "starts")


def starts_in(shard: Shard, ingredients: Grouping) -> Records:
    """In follow-up or not, with the ingredient as the code. `ingredients` says which each product counts for."""
    return ShardEvents(shard).whole(Events(ingredients, EPISODE_GAP, "prescriptions")).as_records()


def write_starts(tables: CleanTables, ingredients: Grouping, folder: Path, workers: Workers) -> int:
    """Returns how many there are."""
    return sum(
        workers.map("Finding when drugs start", partial(_write, tables, ingredients, folder), range(len(tables)))
    )


def _write(tables: CleanTables, ingredients: Grouping, folder: Path, shard: int) -> int:
    starts = starts_in(tables.read(shard, ["prescriptions"]), ingredients)
    rows = np.diff(starts.first_row)
    write_records(shard_path(folder, shard), np.repeat(np.arange(len(rows), dtype=np.int32), rows), starts)
    return len(starts.day)
