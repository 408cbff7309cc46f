"""OMOP in a real server, read by a user who may only select."""

import shutil
import subprocess
import sys

import pyarrow.parquet as pq
import pytest

from dress_assets.extracts.finding import list_sources
from dress_assets.extracts.postgresql import connection
from dress_assets.extracts.postgresql.copies import is_current, last_read
from dress_assets.study.errors import DressError
from dress_assets.study.settings import Settings
from dress_assets_tests.extracts import reading
from dress_assets_tests.extracts.deliveries import omop
from dress_assets_tests.extracts.postgresql.helpers import (
    MONDAY,
    NUMBERS,
    TABLES,
    TUESDAY,
    contents,
    identities,
    refusal,
)
from dress_assets_tests.postgresql import PASSWORD


@pytest.fixture(scope="module")
def from_files(read):
    return read(omop())


@pytest.mark.parametrize(
    "types",
    [
        {},
        {"person_id": "numeric(38,9)", "drug_concept_id": "float8", "condition_start_date": "timestamp"},
        {"person_id": "text", "concept_id": "int", "concept_name": "char(60)", "observation_date": "text"},
    ],
)
def test_the_server_gives_what_the_files_give(postgres, copy, from_files, types):
    cdm, vocabulary = f'Our "CDM"; {next(NUMBERS)}', f"vocabulary{next(NUMBERS)}"
    postgres.load(cdm, {name.upper(): text for name, text in TABLES.items() if "concept" not in name}, types)
    postgres.load(vocabulary, {name: text for name, text in TABLES.items() if "concept" in name}, types)
    found = reading.read(copy(cdm, vocabulary_schema=vocabulary.upper()))
    assert (found.content, found.warnings) == (from_files.content, from_files.warnings)


@pytest.mark.parametrize("kind", ["float4", "float8", "numeric"])
def test_results_may_be_fractions(postgres, schema, copy, kind):
    postgres.sql(f"""SET search_path = {schema};
        CREATE TABLE measurement (person_id int, measurement_date date, measurement_concept_id int,
            value_as_number {kind}, range_low float8, range_high numeric);
        INSERT INTO measurement VALUES (1001, '2008-02-01', 8, 5.3, 3.5, 5.3), (1001, '2008-02-02', 8, 5.4, 3.5, 5.3),
            (1001, '2008-02-03', 8, 0.00001, 3.5, NULL), (1001, '2008-02-04', 8, 'NaN', 3.5, 5.3);
        GRANT SELECT ON measurement TO reader;""")
    assert [result for _, result in reading.read(copy(schema)).results("8")] == ["", "high", "low", ""]


@pytest.mark.parametrize("kind", ["numeric", "double precision"])
def test_results_supplies_routes_and_deaths_come_as_from_files(postgres, copy, tmp_path, kind):
    header, first, *others = TABLES["person"].splitlines()
    who = first.split(",")[0]
    tables = TABLES | {
        "person": "\n".join([f"{header},death_datetime", f"{first},2009-03-01 23:30:00", *map("{},".format, others)]),
        "concept": TABLES["concept"].rstrip()
        + "\n8,Creatinine,Measurement,LOINC,Lab Test,908\n9,Abnormal,Meas Value,SNOMED,Qualifier Value,909"
        + "\n10,Topical,Route,SNOMED,Qualifier Value,910",
        "measurement": "person_id,measurement_date,measurement_concept_id,value_as_number,range_low,range_high,"
        "value_as_concept_id\n"
        + "\n".join(
            f"{who},2009-01-0{day},8,{values}"
            for day, values in enumerate(["1.25,0.6,1.1,", "-0.5,0.6,,", "1.1,0.6,1.1,", "NaN,0.6,1.1,", ",,,9"], 1)
        ),
        "drug_exposure": "person_id,drug_exposure_start_date,drug_concept_id,days_supply,drug_exposure_end_date,"
        "quantity,daily_dose,route_concept_id\n"
        + "\n".join(
            f"{who},2009-01-0{day},51,{values}"
            for day, values in enumerate(["7.5,,,,", ",2009-01-11,,,", ",,2.8,0.1,", "5,,,,10"], 1)
        ),
    }
    (files := tmp_path / "files").mkdir()
    for name, text in tables.items():
        (files / f"{name}.csv").write_text(text, "utf-8")
    numbers = ["value_as_number", "range_low", "range_high", "days_supply", "quantity", "daily_dose"]
    postgres.load(cdm := f"cdm{next(NUMBERS)}", tables, dict.fromkeys(numbers, kind) | {"death_datetime": "timestamp"})
    found, wanted = reading.read(copy(cdm)), reading.read(files)
    assert (found.content, found.results("8")) == (wanted.content, wanted.results("8"))
    assert len(found.warnings) == len(wanted.warnings)
    assert [result for _, result in found.results("8")] == ["high", "low", "", "", "abnormal"]
    assert [days for *_, days in found.supplies] == [8, 10, 28, 5]
    assert "topical" in set(found.dictionaries.products["route"].str.lower())
    assert (1950, 0, "2009-03-01") in found.people


def test_only_what_is_needed_is_copied_and_no_password(postgres, schema, copy, from_files):
    postgres.sql(f"""SET search_path = {schema}; ALTER TABLE drug_exposure ADD sig text, ADD quantity numeric;
        CREATE TABLE drug_exposure_2019 AS TABLE drug_exposure; CREATE TABLE note (words text);
        REVOKE SELECT ON drug_exposure FROM reader;
        GRANT SELECT (person_id, drug_concept_id, drug_exposure_start_date) ON drug_exposure TO reader;""")
    folder = copy(schema)
    sources = {source.name: source for source in list_sources(folder)}
    assert sources.keys() == {f"{schema}.{name}" for name in TABLES}
    assert {"sig", "quantity"}.isdisjoint(pq.read_schema(sources[f"{schema}.drug_exposure"].file.path).names)
    assert reading.read(folder).content == from_files.content
    assert not any(source.warnings for source in sources.values())
    assert not any(b"s3cr" in content for content in contents(folder).values())


def test_views_empty_tables_other_names_and_infinity(postgres, schema, copy):
    postgres.sql(f"""SET search_path = {schema}; TRUNCATE observation;
        UPDATE observation_period SET observation_period_end_date = 'infinity';
        ALTER TABLE drug_exposure RENAME TO raw; CREATE VIEW drug_exposure AS TABLE raw;
        ALTER TABLE condition_occurrence RENAME TO diagnoses; GRANT SELECT ON drug_exposure TO reader;""")
    tables = {"condition_occurrence": {"files": "diagnoses"}}
    folder = copy(schema, tables=tables)
    sources = {source.name: source for source in list_sources(folder)}
    periods = pq.read_table(sources[f"{schema}.observation_period"].file.path)
    assert set(map(str, periods["observation_period_end_date"].to_pylist())) == {"9999-12-31"}
    found = reading.read(folder, tables=tables)
    assert (found.prescriptions != [], "6" in {code for _, code in found.events}) == (True, False)


def test_a_table_keeps_its_identity_until_its_rows_change(postgres, schema, copy):
    folder = copy(schema)
    before = identities(folder)
    postgres.sql(f"SET search_path = {schema}; UPDATE drug_exposure SET person_id = person_id WHERE person_id < 9000")
    assert (last_read(copy(schema, now=TUESDAY)), identities(folder)) == (TUESDAY, before)

    postgres.sql(
        f"UPDATE {schema}.drug_exposure SET drug_concept_id = 103 - drug_concept_id WHERE drug_concept_id < 53"
    )
    after = identities(copy(schema))
    assert [name for name in before if before[name] != after[name]] == [f"{schema}.drug_exposure"]
    assert len(list(folder.glob("*.copied"))) == len(TABLES)


def test_a_copy_serves_only_while_it_is_whole_and_of_what_is_asked_for(postgres, schema, copy):
    before = identities(folder := copy(schema))
    assert is_current(postgres.address(), Settings(cdm_schema=schema), folder)
    assert not is_current(postgres.address(), Settings(cdm_schema=schema, vocabulary_schema="other"), folder)
    next(folder.glob("*.copied")).write_bytes(b"")
    assert not is_current(postgres.address(), Settings(cdm_schema=schema), folder)
    assert (last_read(copy(schema, now=TUESDAY)), identities(folder)) == (TUESDAY, before)


def test_a_copy_that_has_itself_been_copied_is_hashed_once(postgres, schema, copy, tmp_path, monkeypatch):
    monkeypatch.setattr("dress_assets.files._ALWAYS_HASHED_BYTES", 0)
    folder = shutil.copytree(copy(schema), tmp_path / "elsewhere", copy_function=shutil.copy)
    assert is_current(postgres.address(), Settings(cdm_schema=schema), folder)
    for module in ("files", "cache.identities"):
        monkeypatch.setattr(f"dress_assets.{module}.hash_file", None)
    assert is_current(postgres.address(), Settings(cdm_schema=schema), folder)
    assert identities(folder) == identities(tmp_path / "copy")


def test_all_tables_come_from_one_snapshot(postgres, schema, copy, from_files):
    truncations = []

    def meddle(work, done, total):
        if work.endswith(".person") and done == total:
            postgres.sql(f"DELETE FROM {schema}.drug_exposure")
            command = f"SET lock_timeout = 10; TRUNCATE {schema}.condition_occurrence"
            truncations.append(subprocess.run([*postgres.psql, "-c", command], capture_output=True, text=True).stderr)

    assert reading.read(copy(schema, progress=meddle)).content == from_files.content
    assert "lock timeout" in truncations[0]


def test_where_the_password_comes_from(postgres, schema, copy, monkeypatch, tmp_path):
    assert "no password supplied. Give the right password" in refusal(copy, schema, postgres.address())
    assert "password authentication failed" in refusal(copy, schema, postgres.address("s3cr-wrong"))
    with monkeypatch.context() as patch:
        patch.setenv("PGPASSWORD", PASSWORD)
        assert last_read(copy(schema, postgres.address())) == MONDAY
    (tmp_path / "pgpass").touch(0o600)
    (tmp_path / "pgpass").write_text("127.0.0.1:*:*:reader:" + PASSWORD.replace(":", "\\:"))
    assert last_read(copy(schema, postgres.address(), now=TUESDAY)) == TUESDAY


def test_service_files_and_sslmode(postgres, schema, copy, monkeypatch, tmp_path):
    service = f"[omop]\nhost=127.0.0.1\nport={postgres.port}\ndbname=postgres\nuser=reader\npassword={PASSWORD}\n"
    (tmp_path / "services").write_text(service)
    monkeypatch.setenv("PGSERVICEFILE", str(tmp_path / "services"))
    address = "postgresql://?service=omop&sslmode=verify-full&sslrootcert="
    assert last_read(copy(schema, address + str(postgres.folder / "server.crt"))) == MONDAY
    assert "Check sslmode and the certificates" in refusal(copy, schema, address + str(tmp_path / "absent.crt"))


FAULTS = {
    "REVOKE USAGE ON SCHEMA {0} FROM reader": "may not read {0}.person. Ask for USAGE",
    "REVOKE SELECT ON observation FROM reader": "may not read {0}.observation.",
    "ALTER SCHEMA {0} RENAME TO {0}_": "has no schema '{0}' with tables in it. Did you mean '{0}_'",
    "DROP TABLE concept": "has no table concept. Set vocabulary_schema",
    "ALTER TABLE drug_exposure DROP drug_concept_id": "{0}.drug_exposure has no column 'drug_concept_id'",
    "DROP TABLE person; CREATE VIEW person AS SELECT ('s3cr' || person_id)::int AS person_id FROM observation;"
    "GRANT SELECT ON person TO reader": "could not read {0}.person. Select from it",
}


@pytest.mark.parametrize("change", FAULTS, ids=range(len(FAULTS)))
def test_a_fault_is_named_and_the_earlier_copy_stays(postgres, schema, copy, change):
    before = contents(folder := copy(schema))
    postgres.sql(f"SET search_path = {schema}; {change.format(schema)}")
    assert FAULTS[change].format(schema) in refusal(copy, schema, now=TUESDAY)
    assert contents(folder) == before


def test_a_connection_lost_halfway(postgres, schema, copy, monkeypatch):
    before = contents(folder := copy(schema))
    postgres.sql(f"""SET search_path = {schema}; UPDATE person SET person_id = -person_id;
        ALTER TABLE drug_exposure RENAME TO raw;
        CREATE VIEW drug_exposure AS SELECT raw.* FROM raw, generate_series(1, 100000);
        GRANT SELECT ON drug_exposure TO reader""")
    monkeypatch.setattr(connection, "_BATCH_BYTES", 1 << 20)

    def cut(work, done, total):
        if work.endswith("drug_exposure") and not done:
            postgres.sql("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'reader'")

    assert f"connection was lost while reading {schema}.drug_exposure" in refusal(copy, schema, progress=cut)
    assert contents(folder) == before


def test_a_statement_that_runs_out_of_time(postgres, schema, copy):
    postgres.sql(f"""SET search_path = {schema}; DROP TABLE person;
        CREATE VIEW person AS SELECT person_id FROM observation, pg_sleep(60); GRANT SELECT ON person TO reader""")
    address = postgres.address(PASSWORD, "?options=-cstatement_timeout%3D1500")
    assert "ask for a longer statement_timeout" in refusal(copy, schema, address)


def test_the_schema_is_found_if_there_is_no_doubt(postgres, schema, copy):
    postgres.load(f"cdm{next(NUMBERS)}", TABLES)
    assert "Name one as cdm_schema" in refusal(copy, "")
    folder = copy("", postgres.address(PASSWORD, f"?options=-csearch_path%3D{schema}"))
    assert f"{schema}.person" in identities(folder)


@pytest.mark.parametrize("driver", ["adbc_driver_postgresql", "psycopg"])
def test_without_a_driver(copy, monkeypatch, driver):
    monkeypatch.setitem(sys.modules, driver, None)
    with pytest.raises(DressError, match=r"\.\[postgres\]"):
        copy("")
