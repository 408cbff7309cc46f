"""An address opens what it opens in psql, and text arrives the same from a database of any encoding."""

import subprocess
from dataclasses import replace
from urllib.parse import quote

import pytest

from dress_assets.extracts.postgresql.connection import connect, connection_string
from dress_assets.study import libpq
from dress_assets.study.addresses import read_address, without_password
from dress_assets_tests.extracts import reading
from dress_assets_tests.extracts.postgresql.helpers import TABLES, refusal
from dress_assets_tests.postgresql import PASSWORD, program

WHERE_AM_I = """SELECT concat_ws('|', current_user, current_database(), current_setting('search_path'),
    current_setting('application_name'))"""


@pytest.fixture(scope="module")
def odd_database(postgres):
    postgres.sql('CREATE DATABASE "o@ü d"; CREATE DATABASE "a@b"')


@pytest.mark.parametrize(
    "address",
    [
        "postgresql://reader:{encoded}@{at}/postgres?application_name=me@{at}/template1",
        "postgresql://reader:{encoded}@{at}?dbname=a@b",
        "postgres://reader:{encoded}@{at}/a@b",
        "postgresql://{at}/postgres?password={encoded}&user=reader&dbname=template1&application_name=a+b%26c",
        "postgresql://%72eader:{encoded}@{at},{at}/o%40%C3%BC%20d?target_session_attrs=prefer-standby",
        "postgresql://reader:{encoded}@/postgres?host=127.0.0.1,127.0.0.1&port={port}&options=-csearch_path%3Dcdm",
        "postgresql://reader:s3cr-wrong@{at}/postgres?pass%77ord={encoded}&ssl=true",
        "password='{raw}' host=127.0.0.1 port = {port} user=reader dbname='o@ü d' application_name=it\\'s",
        "service=omop",
        "postgresql:///a%40b?service=omop",
    ],
)
def test_an_address_opens_what_psql_opens(postgres, odd_database, address, monkeypatch, tmp_path):
    service = f"[omop]\nhost=127.0.0.1\nport={postgres.port}\ndbname=postgres\nuser=reader\npassword={PASSWORD}\n"
    (tmp_path / "services").write_text(service)
    monkeypatch.setenv("PGSERVICEFILE", str(tmp_path / "services"))
    monkeypatch.setenv("PGAPPNAME", "tests")
    at = f"127.0.0.1:{postgres.port}"
    address = address.format(at=at, port=postgres.port, raw=PASSWORD, encoded=quote(PASSWORD, safe=""))
    command = [program("psql"), "--no-psqlrc", "--no-password", "-Atc", WHERE_AM_I, address]
    in_psql = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout.strip()
    with connect(address) as server:
        assert server.fetch(WHERE_AM_I, "") == [(in_psql,)]
    monkeypatch.setenv("PGPASSWORD", PASSWORD)
    remembered = without_password(address)
    assert "s3cr" not in remembered
    with connect(remembered) as server:
        assert server.fetch(WHERE_AM_I, "") == [(in_psql,)]


def test_libpq_is_given_the_address_and_only_the_defaults_that_it_lacks():
    def given(address):
        return libpq.parse(connection_string(read_address(address)))

    options = given("postgresql://u:%E9%26@[::1]:1,b/db?keepalives_idle=7&application_name=connect_timeout%3D")
    wanted = {"password": b"\xe9&", "host": b"::1,b", "port": b"1,", "keepalives_idle": b"7", "connect_timeout": b"15"}
    assert options.items() >= wanted.items()
    assert "connect_timeout" not in given("service=omop")


def test_a_failure_to_connect_gives_no_secret_away(postgres, copy):
    secrets = "?sslpassword=s3cr1&oauth_client_secret=s3cr2&scram_client_key=s3cr3"
    assert f"Could not connect to {postgres.address()}: invalid SCRAM" in refusal(
        copy, "", postgres.address(PASSWORD, secrets)
    )
    assert "is not shown" in refusal(copy, "", postgres.address("wrong") + "s3cr@name")


@pytest.mark.parametrize(
    ("encoding", "stored", "term"),
    [
        ("WIN1252", b"M\xe9ni\xe8re\x92s \x81", "Ménière’s \ufffd"),
        ("LATIN1", b"M\xe9ni\xe8re", "Ménière"),
        ("LATIN2", b"\xa3\xf3d\xbc", "Łódź"),
        ("SQL_ASCII", "Ménière’s".encode(), "Ménière’s"),
        ("SQL_ASCII", b"M\xe9ni\xe8re\x92s", "Ménière’s"),
    ],
)
def test_a_database_of_another_encoding(postgres, copy, monkeypatch, encoding, stored, term):
    database = replace(postgres, database=f"{encoding}_{stored.hex()}".lower())
    postgres.sql(f"CREATE DATABASE {database.database} TEMPLATE template0 ENCODING '{encoding}'")
    database.load("dépôt", {name: text.replace("è", "e") for name, text in TABLES.items()}, {"person_id": "text"})
    text = f"convert_from('\\x{stored.hex()}', '{encoding}')"
    database.sql(f"""UPDATE dépôt.concept SET concept_name = {text} WHERE concept_id = 2;
        DO $$ BEGIN EXECUTE format('CREATE TABLE %I (%1$I int)', left({text}, 3)); END $$""")
    monkeypatch.setenv("PGCLIENTENCODING", "LATIN9")
    found = reading.read(copy("dépôt", database.address(PASSWORD)))
    assert found.dictionaries.vocabulary.codes.set_index("code").loc["2", "description"] == term
    assert found.prescriptions
