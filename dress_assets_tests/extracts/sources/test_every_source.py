"""The same checks on every kind of source. A kind with no way of saving a table here fails the first."""

import gzip
import io
import json
import pickle
import random
import shutil
import zipfile
from datetime import UTC, date, datetime, timedelta

import duckdb
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import pytest

from dress_assets.cache.identities import FileIdentities
from dress_assets.extracts.finding import KINDS, list_sources
from dress_assets.extracts.layouts import Layout
from dress_assets.extracts.parsing.patient_keys import patient_keys
from dress_assets.extracts.postgresql.copying import copy_tables
from dress_assets.extracts.sources.folders import list_files
from dress_assets.extracts.sources.table_files import TableFile
from dress_assets.extracts.text.batches import Batch
from dress_assets.extracts.text.date_columns import DateReader, DateStyle
from dress_assets.extracts.text.dates import NO_DATE, day_number
from dress_assets.files import hash_file
from dress_assets.study.errors import DressError
from dress_assets.study.settings import Settings
from dress_assets_tests.commands import ODD_FOLDER
from dress_assets_tests.extracts import deliveries
from dress_assets_tests.postgresql import PASSWORD

PATIENTS = [2**63 - 1, 2**63 - 2, -7, *range(1, 58)]
DAYS = [None, *(date(2005, 1, 1) + timedelta(days=40 * n) for n in range(59))]
ROWS = pa.table({"Person_ID": PATIENTS, "drug_exposure_start_date": DAYS, "drug_concept_id": [51, None, 0] * 20})
COLUMNS = {"patient": "person_id", "date": "drug_exposure_start_date", "code": "drug_concept_id"}
LAYOUT = Layout("prescriptions", "", "", COLUMNS)


def as_csv(rows):
    pyarrow.csv.write_csv(rows, text := io.BytesIO())
    return text.getvalue()


def as_parquet(rows):
    pq.write_table(rows, content := io.BytesIO(), row_group_size=7)
    return content.getvalue()


def zipped(name, content, how):
    with zipfile.ZipFile(archive := io.BytesIO(), "w", how) as out:
        out.writestr("notes.txt", "before")
        out.writestr(name, content)
    return archive.getvalue()


def in_two_zips(how):
    return lambda rows: {"a.zip": zipped("b.zip", zipped("drug_exposure.csv", as_csv(rows), zipfile.ZIP_DEFLATED), how)}


def commit(number):
    return f"drug_exposure/_delta_log/{number:020}.json"


def as_delta(rows):
    commits = [
        [{"add": {"path": "old.parquet"}}],
        [{"remove": {"path": "old.parquet"}}, {"add": {"path": "a%20b.parquet"}}],
    ]
    files = {f"_delta_log/{n:020}.json": "\n".join(map(json.dumps, actions)) for n, actions in enumerate(commits)}
    files |= {"old.parquet": as_parquet(ROWS), "never_committed.parquet": b"", "a b.parquet": as_parquet(rows)}
    return {f"drug_exposure/{name}": content for name, content in files.items()}


def with_made_up_names(rows):
    columns = {f"_c{n}": [name, *rows[name].cast(pa.string()).to_pylist()] for n, name in enumerate(rows.column_names)}
    return {"drug_exposure.parquet": as_parquet(pa.table(columns))}


def in_files(files):
    return lambda rows, folder, request: deliveries.write(folder, files(rows))


def in_duckdb(rows, folder, request):
    folder.mkdir(exist_ok=True)
    with duckdb.connect(folder / "cdm.duckdb") as database:
        database.execute("CREATE OR REPLACE TABLE drug_exposure AS FROM rows")


def in_postgresql(rows, folder, request):
    server, schema = request.getfixturevalue("postgres"), "every_source"
    tables = {name.removesuffix(".csv"): deliveries.as_text(table) for name, table in deliveries.omop().items()}
    server.sql(f"DROP SCHEMA IF EXISTS {schema} CASCADE")
    server.load(schema, tables | {"drug_exposure": as_csv(rows).decode()})
    copy_tables(server.address(PASSWORD), Settings(cdm_schema=schema), folder, datetime.now(UTC))


WAYS = {
    "text": in_files(lambda rows: {"drug_exposure.csv": as_csv(rows)}),
    "gzip": in_files(lambda rows: {"in/drug_exposure.csv.gz": gzip.compress(as_csv(rows))}),
    "zip stored in a zip": in_files(in_two_zips(zipfile.ZIP_STORED)),
    "zip deflated in a zip": in_files(in_two_zips(zipfile.ZIP_DEFLATED)),
    "Parquet": in_files(lambda rows: {"drug_exposure.parquet": as_parquet(rows)}),
    "Parquet in a zip": in_files(lambda rows: {"a.zip": zipped("drug_exposure.parquet", as_parquet(rows), 8)}),
    "header in the first row": in_files(with_made_up_names),
    "Delta": in_files(as_delta),
    "DuckDB": in_duckdb,
    "PostgreSQL": in_postgresql,
}


def source_in(folder):
    [source] = [source for source in list_sources(folder) if "drug_exposure" in source.name]
    return source


@pytest.fixture(scope="module")
def folders(tmp_path_factory, request):
    root = tmp_path_factory.mktemp("sources")
    for way, save in WAYS.items():
        save(ROWS, root / way, request)
    return {way: root / way for way in WAYS}


@pytest.fixture(params=WAYS)
def file(request, folders):
    """As a worker gets it."""
    return pickle.loads(pickle.dumps(TableFile.open(source_in(folders[request.param]), LAYOUT)))


def test_every_kind_is_tried(folders):
    def kind_of(folder):
        return next(kind for kind in KINDS if kind.take(list_files(folder))[0])

    assert set(map(kind_of, folders.values())) == set(KINDS)


@pytest.mark.parametrize("part_bytes", [300, 1 << 30])
def test_its_spans_give_each_row_once_as_text(file, part_bytes):
    batches = [batch for span in file.spans(part_bytes) for batch in file.batches(span)]
    found = [[text for batch in batches for text in batch.columns[role].to_pylist()] for role in COLUMNS]
    assert found == [["" if value is None else str(value) for value in column.to_pylist()] for column in ROWS.columns]
    lines = [line for batch in batches for line in batch.lines()]
    assert lines == list(range(lines[0], lines[0] + len(ROWS)))


def test_its_typed_batches_give_the_same_patients_and_days(file):
    [batch] = file.batches(typed=True)
    keys = patient_keys(file, Batch({"patient": pa.array(map(str, PATIENTS))}, list))
    assert patient_keys(file, batch).tolist() == keys.tolist()
    assert len(set(keys)) == len(PATIENTS)
    assert DateReader(DateStyle()).read(batch.columns["date"]).tolist() == [NO_DATE, *map(day_number, DAYS[1:])]


def test_a_missing_column_is_named(file):
    with pytest.raises(DressError, match=r"drug_exposure.* has no column 'quantity'"):
        TableFile.open(file.source, Layout("prescriptions", "", "", COLUMNS | {"code": "quantity"}))


@pytest.mark.parametrize("way", WAYS)
def test_its_identity_changes_with_its_rows_and_not_by_being_read(way, tmp_path, request):
    WAYS[way](ROWS, tmp_path, request)
    before = source_in(tmp_path).identity(hash_file)
    assert sum(map(len, TableFile.open(source_in(tmp_path), LAYOUT).batches())) == len(ROWS)
    assert source_in(tmp_path).identity(hash_file) == before
    WAYS[way](ROWS[:-1], tmp_path, request)
    assert source_in(tmp_path).identity(hash_file) != before


def remembered_identity(folder):
    source, identities = source_in(folder), FileIdentities(folder.parent / "hashes.json")
    identities.look_at(source.known_by)
    return source.identity(identities.of)


@pytest.mark.parametrize("way", ["text", "zip stored in a zip", "Parquet", "Delta", "DuckDB"])
def test_a_large_one_keeps_its_identity_when_it_is_copied(way, tmp_path, request):
    notes = pa.array(random.Random(row).randbytes(300_000).hex() for row in range(len(ROWS)))
    WAYS[way](ROWS.append_column("notes", notes), tmp_path / "first", request)
    assert source_in(tmp_path / "first").file.path.stat().st_size > 16 << 20
    before = remembered_identity(tmp_path / "first")
    assert remembered_identity(shutil.copytree(tmp_path / "first", tmp_path / "copy")) == before


def test_rows_that_are_only_in_duckdb_s_log_change_its_identity(tmp_path, request):
    in_duckdb(ROWS, folder := tmp_path / "extract", request)
    before, content = remembered_identity(folder), hash_file(folder / "cdm.duckdb")
    with duckdb.connect(folder / "cdm.duckdb") as database:
        database.execute("PRAGMA disable_checkpoint_on_shutdown; INSERT INTO drug_exposure FROM drug_exposure")
    assert hash_file(folder / "cdm.duckdb") == content
    assert sum(map(len, TableFile.open(source_in(folder), LAYOUT).batches())) == 2 * len(ROWS)
    assert remembered_identity(folder) != before
    with pytest.raises(DressError, match=r"cannot read the changes in .*cdm\.duckdb\.wal"):
        source_in(folder.rename(tmp_path / "why?"))


@pytest.mark.parametrize("name", ["plain", "why?"])
def test_a_duckdb_view_reaches_no_other_file(tmp_path, name):
    deliveries.write(tmp_path, {"other.csv": as_csv(ROWS), "made/notes.txt": ""})
    with duckdb.connect(tmp_path / "made" / "cdm.duckdb") as database:
        database.execute(f"CREATE VIEW drug_exposure AS FROM read_csv('{tmp_path / 'other.csv'}')")
    source = source_in((tmp_path / "made").rename(tmp_path / name))
    with pytest.raises(DressError, match="cannot be read as DuckDB"):
        list(TableFile.open(source, LAYOUT).batches())


@pytest.mark.parametrize("way", WAYS)
def test_it_is_read_in_a_folder_of_any_name(way, folders, tmp_path):
    folder = shutil.copytree(folders[way], tmp_path / ODD_FOLDER)
    assert sum(map(len, TableFile.open(source_in(folder), LAYOUT).batches())) == len(ROWS)


@pytest.mark.parametrize(
    "change",
    [
        {commit(0): None},
        {commit(2): '{"add": {"path": "a b.parquet", "deletionVector": 1}}'},
        {commit(2): "[["},
        {"drug_exposure/a b.parquet": None},
    ],
)
def test_a_delta_table_that_its_files_do_not_give_is_refused(refusal, change):
    files = deliveries.omop() | {"drug_exposure.csv": None} | as_delta(ROWS) | change
    assert "drug_exposure/ is a Delta table" in refusal({name: f for name, f in files.items() if f is not None})
