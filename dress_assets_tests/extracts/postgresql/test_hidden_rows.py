"""Rows, tables and columns that the server keeps from the user are never left out in silence."""

import subprocess
from contextlib import contextmanager

import pytest

from dress_assets.extracts.delivery import find_delivery
from dress_assets.extracts.postgresql import snapshot
from dress_assets.study.settings import Settings
from dress_assets_tests.extracts import reading
from dress_assets_tests.extracts.postgresql.helpers import TABLES, contents, identities, refusal
from dress_assets_tests.postgresql import PASSWORD

DEATH = {"death": f"person_id,death_date\n{TABLES['person'].splitlines()[1].split(',')[0]},2009-01-01"}
PROTECTED = "ALTER TABLE death ENABLE ROW LEVEL SECURITY;"
BEHIND_A_VIEW = PROTECTED + "ALTER TABLE death RENAME TO raw; CREATE VIEW death {}; GRANT SELECT ON death TO reader;"


@pytest.fixture
def with_death(postgres, schema):
    postgres.load(f"{schema}_b", DEATH)
    return lambda script: postgres.sql(
        f"SET search_path = {schema}; ALTER TABLE {schema}_b.death SET SCHEMA {schema}; {script}"
    )


def warnings_of(folder):
    return " ".join(find_delivery(folder, Settings()).warnings())


def deaths_in(folder):
    return [died for _, _, died in reading.read(folder).people if died]


def on_path(postgres, *schemas):
    return postgres.address(PASSWORD, f"?options=-csearch_path%3D{','.join(schemas)}")


@pytest.mark.parametrize(
    "script",
    [
        PROTECTED,
        PROTECTED + "CREATE POLICY p ON death USING (person_id < 0)",
        PROTECTED + "CREATE POLICY p ON death TO owner USING (true); CREATE POLICY q ON death FOR DELETE USING (true)",
        PROTECTED + "CREATE POLICY p ON death USING (true); CREATE POLICY q ON death AS RESTRICTIVE USING (false)",
        BEHIND_A_VIEW.format("WITH (security_invoker) AS TABLE raw"),
        BEHIND_A_VIEW.format("AS TABLE raw") + "ALTER VIEW death OWNER TO reader",
    ],
    ids=["no policy", "a condition", "for others", "restrictive", "the invoker's view", "the owner's view"],
)
def test_row_security_stops_the_reading_unless_it_is_accepted(postgres, schema, copy, with_death, script):
    with_death(script)
    assert f"row security may hide rows of {schema}.death from this user" in refusal(copy, schema)
    accepted = copy(schema, postgres.address(PASSWORD, "?options=-crow_security%3Don"))
    assert f"Row security may have hidden rows of {schema}.death." in warnings_of(accepted)


def test_the_cure_is_written_in_the_form_of_the_address(postgres, schema, copy, with_death):
    with_death(PROTECTED)
    assert "add options=-crow_security%3Don to" in refusal(copy, schema)
    address = f"host=127.0.0.1 port={postgres.port} dbname=postgres user=reader password={PASSWORD}"
    assert "add options=-crow_security=on to" in refusal(copy, schema, address)
    assert deaths_in(copy(schema, f"{address} options=-crow_security=on")) == []


def test_row_security_behind_a_function(schema, copy, with_death):
    with_death(f"""{PROTECTED} ALTER TABLE death RENAME TO raw;
        CREATE FUNCTION deaths() RETURNS SETOF raw LANGUAGE plpgsql AS 'BEGIN RETURN QUERY TABLE {schema}.raw; END';
        CREATE VIEW death AS SELECT * FROM deaths(); GRANT SELECT ON death TO reader""")
    assert f"may not read {schema}.death" in refusal(copy, schema)


@pytest.mark.parametrize(
    "script", [PROTECTED + "CREATE POLICY p ON death TO reader USING (true)", BEHIND_A_VIEW.format("AS TABLE raw")]
)
def test_row_security_that_hides_nothing(schema, copy, with_death, script):
    with_death(script)
    assert (deaths_in(folder := copy(schema)), warnings_of(folder)) == (["2009-01-01"], "")


def test_a_table_that_is_a_partition(schema, copy, with_death):
    with_death("""CREATE TABLE deaths (LIKE death) PARTITION BY LIST (person_id);
        ALTER TABLE deaths ATTACH PARTITION death DEFAULT""")
    assert deaths_in(copy(schema)) == ["2009-01-01"]


def test_tables_are_found_along_the_search_path(postgres, schema, copy):
    postgres.load(other := f"{schema} B", DEATH)
    postgres.load(words := f"{schema}_words", {})
    postgres.sql(
        f"ALTER TABLE {schema}.concept SET SCHEMA {words}; ALTER TABLE {schema}.concept_ancestor SET SCHEMA {words}"
    )
    address = on_path(postgres, "$user", schema.upper(), f'"{schema}%5C%20B"', words)
    assert deaths_in(folder := copy("", address)) == ["2009-01-01"]
    assert f"so {other}.death was read" in warnings_of(folder)
    assert f"{words}.concept_ancestor" in identities(folder)

    postgres.sql(f'REVOKE USAGE ON SCHEMA "{other}" FROM reader')
    assert f"may not read {other}.death" in refusal(copy, "", address)


def test_a_table_that_is_passed_over_is_named(postgres, schema, copy):
    postgres.load(other := f"{schema}_b", DEATH)
    both, named = on_path(postgres, other, schema), f"{other}.death was not read"
    assert named in warnings_of(copy("", on_path(postgres, schema)))
    assert named in warnings_of(copy(schema, both))

    postgres.sql(f"CREATE TABLE {other}.observation_period ()")  # so its deaths are of other people
    assert named in warnings_of(copy("", on_path(postgres, schema, other)))
    assert warnings_of(copy("", on_path(postgres, schema))) == ""

    postgres.sql(f"ALTER TABLE {other}.observation_period RENAME TO person")
    assert f"{schema}.person was read, but psql would first find" in warnings_of(copy("", both))


@pytest.mark.parametrize("name", ["deaths", "cdm_death"])
def test_a_table_with_nearly_the_name(schema, copy, with_death, name):
    with_death(f"ALTER TABLE death RENAME TO {name}")
    assert f"{schema}.{name} was not read. If that is the one" in warnings_of(copy(schema))
    assert deaths_in(copy(schema)) == []


def test_a_column_that_the_user_may_not_read(postgres, schema, copy):
    postgres.sql(f"REVOKE SELECT ON {schema}.person FROM reader; GRANT SELECT (person_id) ON {schema}.person TO reader")
    assert f"may not read year_of_birth in {schema}.person" in " ".join(reading.read(copy(schema)).warnings)


@contextmanager
def loading(postgres, script):
    """Another session, in the middle of a transaction. Yields what commits it."""
    with subprocess.Popen(postgres.psql, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as other:
        print(f"BEGIN; {script}; SELECT 'begun';", file=other.stdin, flush=True)
        assert other.stdout.readline() == "begun\n"
        yield lambda: other.communicate("COMMIT;")


@pytest.mark.parametrize(
    "change",
    [
        "",
        "REVOKE SELECT ON person FROM reader; GRANT SELECT (person_id, year_of_birth) ON person TO reader",
        "ALTER TABLE person RENAME TO raw; CREATE VIEW person AS TABLE raw; GRANT SELECT ON person TO reader",
    ],
    ids=["a table", "rights to columns", "behind a view"],
)
def test_a_table_that_is_being_loaded_is_told_of_and_waited_for(postgres, schema, copy, change):
    postgres.sql(f"SET search_path = {schema}; {change}")
    before, told, table = identities(copy(schema)), [], f"{schema}.{'raw' if 'raw' in change else 'person'}"
    reload = f"CREATE TEMP TABLE t AS TABLE {table}; TRUNCATE {table}; INSERT INTO {table} TABLE t"
    with loading(postgres, reload) as commit:
        assert identities(copy(schema, say=lambda news: (told.append(news), commit()))) == before
    assert told == [
        f"{postgres.address()}: another session has locked {schema}.person. Waiting for it, for up to 30 s."
    ]


@pytest.mark.parametrize(("options", "seconds"), [("", "0.2"), ("?options=-clock_timeout%3D100", "0.1")])
def test_a_lock_is_not_waited_for_for_ever(postgres, schema, copy, monkeypatch, options, seconds):
    monkeypatch.setattr(snapshot, "_PATIENCE_MS", 200)
    before = contents(folder := copy(schema))
    with loading(postgres, f"LOCK {schema}.observation"):
        refused = refusal(copy, schema, postgres.address(PASSWORD, options), say=print)
    assert f"has locked {schema}.observation, and has not freed it in {seconds} s" in refused
    assert contents(folder) == before
