"""What DRESS is measured against, on the same cores: Arrow's bare parse, and the same counts in DuckDB."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.csv

from dress_assets.counting.cohorts import Cohort
from dress_assets.counting.dates import Dates
from dress_assets.counting.events import Events
from dress_assets.counting.paper import any_drug_episodes, oe_windows
from dress_assets.counting.planner import Planner
from dress_assets.counting.requests import Request
from dress_assets.counting.windows import Design
from dress_assets.extracts.shards import CleanTables, Records, Shard
from dress_assets.vocabulary.tree import Grouping
from dress_assets.workers import Workers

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


class _InMemory(list[Shard]):
    def read(self, shard: int, _: object) -> Shard:
        return self[shard]


def window_counts(tables: CleanTables, terms: int, ingredients: int, threads: int) -> tuple[float, float]:
    """Seconds for the four any-drug windows, ours and DuckDB's. Both start from events in memory.

    DuckDB is also given the episodes, which we pick from the ingredients' starts within our time.
    """
    episodes, design, found = any_drug_episodes(ingredients, Design()), Design(), []

    @dataclass(frozen=True)
    class Kept(Cohort):
        cohort: Cohort

        def find(self, shard: Shard, dates: Dates) -> Dates:
            found.append((shard.events, dates))
            return dates

    request = Request(episodes, Events(Grouping.of_codes(terms)), oe_windows(design.risk_window), with_any=True)
    ours = theirs = 0.0
    for first in range(0, len(tables), _SHARDS_AT_ONCE):
        some = range(first, min(first + _SHARDS_AT_ONCE, len(tables)))
        planner = Planner(_InMemory(tables.read(shard, ["events", "starts"]) for shard in some), Workers(threads))
        found.clear()
        with planner.count("", [request, Request(Kept(episodes))]):  # also loads the compiled loops
            start = time.perf_counter()
        with planner.count("", [request]) as answers:
            table = answers.table({"any drug": request})
        ours += time.perf_counter() - start

        with _loaded(found, threads) as database:
            start = time.perf_counter()
            rows = np.array(database.execute(_WINDOWS_SQL).fetchall())
            theirs += time.perf_counter() - start
        expected = np.zeros((terms + 1, 4), int)
        expected[rows[:, 0]] = rows[:, 1:]
        np.testing.assert_array_equal(np.vstack([table.cases()[0, 0], table.with_any]), expected)
    return ours, theirs


def _loaded(shards: list[tuple[Records, Dates]], threads: int) -> duckdb.DuckDBPyConnection:
    database, first = duckdb.connect(config={"threads": threads}), 0
    database.execute("CREATE TABLE events (patient int, day int, code int)")
    database.execute("CREATE TABLE episodes (patient int, day int, weight int)")
    for events, episodes in shards:
        rows = np.diff(events.first_row)
        patient = first + np.repeat(np.arange(len(rows)), rows)
        database.from_arrow(pa.table([patient, events.day, events.code], list("abc"))).insert_into("events")
        database.from_arrow(
            pa.table([first + episodes["patient"], episodes["day"], episodes["weight"]], list("abc"))
        ).insert_into("episodes")
        first += len(rows)
    return database
