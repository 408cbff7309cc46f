"""Reading OMOP tables from a PostgreSQL server on loopback, against psql's bare COPY of the same columns."""

import argparse
import os
import subprocess
import tempfile
import time
from datetime import UTC, datetime
from pathlib import Path

from benchmarks.measuring import dress
from dress_assets.extracts.finding import list_sources
from dress_assets.extracts.postgresql.copying import copy_tables
from dress_assets.study.settings import Settings
from dress_assets_tests.postgresql import PASSWORD, Postgres, running

_ROWS_PER_PERSON = 100
# The large tables have other columns too, as real ones do. Each person's rows lie together.
_TABLES = """
CREATE SCHEMA cdm; SET search_path = cdm; SELECT setseed(0);
CREATE UNLOGGED TABLE person AS SELECT n::int8 AS person_id, 1930 + n % 70 AS year_of_birth,
    8507 + 25 * (n % 2) AS gender_concept_id FROM generate_series(1, {people}) n;
CREATE UNLOGGED TABLE observation_period AS SELECT person_id, date '2000-01-01' AS observation_period_start_date,
    date '2015-01-01' AS observation_period_end_date FROM person;
CREATE UNLOGGED TABLE condition_occurrence AS SELECT n::int8 AS condition_occurrence_id,
    1 + n::int8 / {each} AS person_id, 4000000 + (4999 * random() ^ 3)::int AS condition_concept_id,
    date '2000-01-01' + (5400 * random())::int AS condition_start_date, 32817 AS condition_type_concept_id,
    'N05..00' AS condition_source_value FROM generate_series(0, {people} * {each} - 1) n;
CREATE UNLOGGED TABLE drug_exposure AS SELECT n::int8 AS drug_exposure_id, 1 + n::int8 / {each} AS person_id,
    19000000 + (499 * random() ^ 3)::int AS drug_concept_id,
    date '2000-01-01' + (5400 * random())::int AS drug_exposure_start_date, 28 AS days_supply,
    '01001998' AS drug_source_value FROM generate_series(0, {people} * {each} - 1) n;
CREATE TABLE concept AS
    SELECT 4000000 + n AS concept_id, 'Condition ' || n AS concept_name FROM generate_series(0, 4999) n
    UNION ALL SELECT 19000000 + n, 'Product ' || n FROM generate_series(0, 499) n;
GRANT USAGE ON SCHEMA cdm TO reader; GRANT SELECT ON ALL TABLES IN SCHEMA cdm TO reader;
VACUUM (FREEZE, ANALYZE);
"""
_COLUMNS = {
    "person": "person_id, year_of_birth, gender_concept_id",
    "observation_period": "person_id, observation_period_start_date, observation_period_end_date",
    "condition_occurrence": "person_id, condition_start_date, condition_concept_id",
    "drug_exposure": "person_id, drug_exposure_start_date, drug_concept_id",
    "concept": "concept_id, concept_name",
}


def fill(server: Postgres, rows: int) -> None:
    server.sql(_TABLES.format(people=max(rows // _ROWS_PER_PERSON, 1), each=_ROWS_PER_PERSON // 2))


def bare_copy(server: Postgres, folder: Path | None = None) -> float:
    """Seconds for psql to receive the columns and throw them away; or, with a folder, to save them as CSV."""
    start = time.perf_counter()
    for table, columns in _COLUMNS.items():
        command = f"COPY cdm.{table} ({columns}) TO STDOUT" + (" (FORMAT csv, HEADER)" if folder else "")
        with (folder / f"{table}.csv" if folder else Path(os.devnull)).open("wb") as out:
            subprocess.run([*server.psql, "--command", command], stdout=out, check=True)
    return time.perf_counter() - start


def our_copy(server: Postgres, folder: Path) -> float:
    start = time.perf_counter()
    copy_tables(server.address(PASSWORD), Settings(), folder, datetime.now(UTC))
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=50_000_000, help="of conditions and drug exposures together")
    parser.add_argument("--scratch", type=Path, help="a folder with 150 bytes free a row, open to the user postgres")
    arguments = parser.parse_args()
    with running(arguments.scratch) as server, tempfile.TemporaryDirectory(dir=arguments.scratch) as name:
        files, copy = Path(name, "files"), Path(name, "copy")
        files.mkdir()
        fill(server, arguments.rows)
        bare_copy(server, files)  # which also brings the tables into memory
        os.sync()
        bare, ours = bare_copy(server), our_copy(server, copy)
        size = sum(source.size for source in list_sources(copy))
        print(
            f"{arguments.rows:,} rows; the copy takes {size / 1e6:,.0f} MB\n\n| | time | peak memory |\n|---|---|---|"
        )
        print(f"| psql's bare COPY | {bare:.1f} s | |")
        print(f"| reading the server into the store ({ours / bare:.1f} times the COPY) | {ours:.1f} s | |", flush=True)
        for place, extract in (("the server", server.address(PASSWORD)), ("CSV files of the same rows", files)):
            whole = dress("check", extract, "--study", Path(name, "study"))
            print(
                f"| `dress check`, which also cleans: {place} ({whole.seconds / bare:.1f} times the COPY) "
                f"| {whole.seconds:.1f} s | {whole.peak_gib:.2f} GiB |"
            )


if __name__ == "__main__":
    main()
