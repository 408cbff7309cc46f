"""What DRESS is measured against, on the same cores: Arrow's bare parse, and the same counts in DuckDB."""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.csv

from dress_assets.counting import counts
from dress_assets.counting.counter import count
from dress_assets.counting.events import code_events
from dress_assets.counting.exposure import any_drug_episodes, episode_starts
from dress_assets.counting.index_dates import IndexDates
from dress_assets.counting.passes import oe_windows
from dress_assets.counting.rules import Rules
from dress_assets.extracts.shards import CleanTables, Records
from dress_assets.vocabulary.tree import Grouping

_NEEDED = {
    "medical": ["pracid", "patid", "eventdate", "medcode", "medflag"],
    "therapy": ["pracid", "patid", "prscdate", "drugcode", "therflag"],
    "patient": ["pracid", "patid", "patflag", "regdate", "xferdate", "deathdate"],
}
_SHARDS_AT_ONCE = 16

# Of seven forms this was the fastest, by a little: others used lag() in place of the grouping, or joined on blocks of
# days. Each window is a bit, and code -1 stands for any event.
_WINDOWS_SQL = """
WITH seen AS (
    SELECT e.patient, e.day, code, weight,
        bit_or(CASE WHEN v.day = e.day THEN 5 WHEN v.day > e.day THEN 1 WHEN v.day >= e.day - 30 THEN 2 ELSE 8
            END::tinyint) AS bits
    FROM episodes e JOIN events v ON e.patient = v.patient AND v.day BETWEEN e.day - 810 AND e.day + 30
    WHERE v.day - e.day NOT BETWEEN -629 AND -31
    GROUP BY ALL
)
SELECT code, sum(weight * (bits & 1)), sum(weight * (bits >> 1 & 1)), sum(weight * (bits >> 2 & 1)),
    sum(weight * (bits >> 3))
FROM (
    SELECT code, weight, bits FROM seen
    UNION ALL SELECT -1, weight, bit_or(bits) FROM seen GROUP BY patient, day, weight
)
GROUP BY code
"""


def bare_parse(extract: Path, threads: int) -> float:
    """Seconds to stream the columns that DRESS needs, as text, with a file on each core."""

    def stream(path: Path) -> None:
        columns = _NEEDED[path.name.partition("_")[0]]
        convert = pyarrow.csv.ConvertOptions(include_columns=columns, column_types=dict.fromkeys(columns, pa.string()))
        for _ in pyarrow.csv.open_csv(path, pyarrow.csv.ReadOptions(use_threads=False), convert_options=convert):
            pass

    files = sorted(extract.glob("*_[0-9]*.csv*"), key=lambda path: -path.stat().st_size)
    start = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(stream, files))
    return time.perf_counter() - start


def window_counts(tables: CleanTables, codes: int, ingredients: Grouping, threads: int) -> tuple[float, float]:
    """Seconds for the four any-drug windows, ours and DuckDB's. Both start from events and episodes in memory."""

    def sweep(shard: tuple[Records, IndexDates]) -> np.ndarray:
        table = counts.table(codes, 4)
        count(code_events(shard[0], codes), shard[1], oe_windows(Rules().risk_window), table)
        return table

    ours = theirs = 0.0
    for first in range(0, len(tables), _SHARDS_AT_ONCE):
        shards = [
            (
                shard.events,
                any_drug_episodes(episode_starts(shard.prescriptions, ingredients), shard.patients, Rules())[0],
            )
            for shard in map(tables.read, range(first, min(first + _SHARDS_AT_ONCE, len(tables))))
        ]
        sweep(shards[0])  # loads the compiled loops
        start = time.perf_counter()
        with ThreadPoolExecutor(threads) as pool:
            found = sum(pool.map(sweep, shards))
        ours += time.perf_counter() - start

        with _loaded(shards, threads) as database:
            start = time.perf_counter()
            rows = np.array(database.execute(_WINDOWS_SQL).fetchall())
            theirs += time.perf_counter() - start
        expected = counts.table(codes, 4)
        expected[rows[:, 0]] = rows[:, 1:]
        np.testing.assert_array_equal(found, expected)
    return ours, theirs


def _loaded(shards: list[tuple[Records, IndexDates]], threads: int) -> duckdb.DuckDBPyConnection:
    database, first = duckdb.connect(config={"threads": threads}), 0
    database.execute("CREATE TABLE events (patient int, day int, code int)")
    database.execute("CREATE TABLE episodes (patient int, day int, weight int)")
    for events, episodes in shards:
        rows = np.diff(events.first_row)
        patient = first + np.repeat(np.arange(len(rows)), rows)
        database.from_arrow(pa.table([patient, events.day, events.code], list("abc"))).insert_into("events")
        database.from_arrow(
            pa.table([first + episodes.patient, episodes.day, episodes.weight], list("abc"))
        ).insert_into("episodes")
        first += len(rows)
    return database
