"""Reading a server's address and hiding its secrets. Nothing here connects."""

import sys
from pathlib import Path
from urllib.parse import quote

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from psycopg.conninfo import conninfo_to_dict, make_conninfo

import dress_assets
from dress_assets.study import libpq
from dress_assets.study.addresses import HIDDEN, is_address, path_or_address, read_address, without_password
from dress_assets.study.errors import DressError
from dress_assets_tests.commands import dress

SECRETS = ["password", "sslpassword", "oauth_client_secret", "scram_client_key", "scram_server_key"]


def without_libpq(address):
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "psycopg", None)
        return without_password(address)


@pytest.mark.parametrize(
    ("address", "public"),
    [
        ("postgresql://u:s3cr%40t@h:5432/db?sslmode=require", "postgresql://u@h:5432/db?sslmode=require"),
        ("postgresql://u:s3cr@h/db?application_name=me@site/x", "postgresql://u@h/db?application_name=me@site/x"),
        ("postgresql://u:s3cr@[::1]:1,b,[fe80::1%25en0]/db", "postgresql://u@[::1]:1,b,[fe80::1%25en0]/db"),
        ("postgresql://:s3cr?#:@%2Frun%2Fpg/a@b", "postgresql://@%2Frun%2Fpg/a@b"),
        ("postgresql://h/db?pass%77ord=s3cr&user=u&password=s3cr@t", "postgresql://h/db?user=u"),
        *((f"postgresql://h/db?{name}=s3cr&port=1", "postgresql://h/db?port=1") for name in SECRETS),
        *(
            (f"{name} = 's3cr \\' host=x' sslmode=require dbname='a b'", "sslmode=require dbname='a b'")
            for name in SECRETS
        ),
        ("password=s3cr\\ t", "postgresql://"),
    ],
)
def test_an_address_is_parted_from_its_secrets(address, public):
    assert {name: value.decode() for name, value in read_address(address).options.items()} == conninfo_to_dict(address)
    assert (is_address(address), without_password(address), without_libpq(address)) == (True, public, public)
    assert "s3cr" not in repr(read_address(address))


@pytest.mark.parametrize(
    "address",
    [
        "postgresql://me%40site@h/db?sslrootcert=/etc/a.crt&sslmode=verify-full",
        "postgresql://h:5432/db?user=me@site",
        "postgresql://[::1]:5432,b:5433/db?application_name=a@b",
        "postgresql://?service=omop",
        "postgresql://h/db?passfile=/a&oauth_issuer=https://id.example.org:8443/x&user=a@b",
        "service=omop",
    ],
)
def test_an_address_with_no_secret_stays_as_it_is_written(address):
    assert without_password(address) == without_libpq(address) == address


@pytest.mark.parametrize(
    ("address", "public", "password"),
    [
        ("postgres://u:s3cr@/s:s?#@h/db", "postgresql://u@h/db", b"s3cr@/s:s?#"),
        ("postgresql://u:s3cr@t@h/db?user=me@site", "postgresql://u@h/db?user=me@site", b"s3cr@t"),
        ("postgresql://u:s3cr/t 100%@[::1]/db", "postgresql://u@[::1]/db", b"s3cr/t 100%"),
        ("postgresql+psycopg2://me@site:s3cr@h/db", "postgresql://me%40site@h/db", b"s3cr"),
        ("jdbc:postgresql://h/db?Password=s3cr==&user=u", "postgresql://h/db?user=u", b"s3cr=="),
    ],
)
def test_a_password_that_lacks_the_encoding_that_psql_needs(address, public, password):
    assert (without_password(address), read_address(address).options["password"]) == (public, password)
    assert without_libpq(address) in (public, HIDDEN)


@pytest.mark.parametrize(
    ("address", "reason"),
    [
        ("mysql://u:s3cr@h/db", "No other server can be read"),
        ("postgresql:/u:s3cr@h/db", "not as postgresql://user@host/database"),
        ("u:s3cr@h/db", "not as postgresql://"),
        ("'postgresql://u:s3cr@h/db'", "not as postgresql://"),
        ("postgresql://u:s3cr@[::1/db", 'looking for matching "]"'),
        ("postgresql://u:s3cr@h/db?sslmod=me@site/db", "Did you mean 'sslmode'?"),
        ("postgresql://u:s3cr@h:port/a@b", "host or port is not valid"),
        ("postgresql://h/db?password=a&s3cr", 'separator "="'),
        ("postgresql://h/db?pasword=s3cr", "Did you mean 'password'?"),
        ("postgresql://h?password=s3cr@s3cr", "part of another name"),
        ("postgresql://h:5432?user=me@site", "part of another name"),
        ("postgresql://u:p@s3cr/s3cr@h/db", "part of another name"),
        ("postgresql://u:123/s3cr@h/db", "part of another name"),
        ("postgresql://h/db;password=s3cr", "part of another name"),
        ("postgresql://h/password%3Ds3cr", "part of another name"),
        ("host=h user= password=s3cr", "part of another name"),
        ("dbname=postgresql://u:s3cr@h/db", "part of another name"),
        ("host=h password=my s3cr", 'missing "="'),
        ("host=h password='s3cr", "unterminated quoted string"),
        ("Driver={PostgreSQL};Server=h;Pwd=s3cr", "invalid connection option"),
    ],
)
def test_an_address_in_doubt_is_refused_and_never_shown(address, reason):
    with pytest.raises(DressError) as caught:
        read_address(address)
    assert reason in str(caught.value)
    assert ("s3cr" in str(caught.value), caught.value.__context__) == (False, None)
    assert (is_address(address), without_password(address), without_libpq(address)) == (True, HIDDEN, HIDDEN)


def test_every_keyword_of_libpq_is_known_without_it():
    for name, is_shown in libpq.keywords().items():
        assert is_shown or "s3cr" not in without_password(f"host=h {name}=s3cr") + without_libpq(f"host=h {name}=s3cr")
        assert not is_shown or (is_address(f"{name}=1") and without_libpq(f"{name}=1") == f"{name}=1")


VALUES = st.text("a1 @:/?&=%'\\,[]#é", min_size=1, max_size=6)


@settings(derandomize=True, deadline=None)
@given(
    st.dictionaries(st.sampled_from(["user", "dbname", "application_name"]), VALUES),
    st.dictionaries(st.sampled_from(SECRETS), VALUES.map("s3cr{}s3cr".format), min_size=1),
)
def test_any_values_come_through_and_no_secret_does(shown, secrets):
    options = secrets | shown
    encoded = {name: quote(value, safe="") for name, value in options.items()}
    login, database = f"{encoded.pop('user', '')}:{encoded.pop('password', '')}", encoded.pop("dbname", "")
    uri = f"postgresql://{login}@/{database}?" + "&".join(map("=".join, encoded.items()))
    for address in (uri, make_conninfo(**options)):
        assert read_address(address).options == {name: value.encode() for name, value in options.items()}
        assert conninfo_to_dict(public := without_password(address)) == shown
        assert without_password(public) == without_libpq(address) == public


def test_a_path_is_no_address():
    paths = ["/data/postgresql", "C://data", "C:\\me@site\\omop", "site=1/omop", "/data/user=1", "me@site/10:30"]
    assert list(map(path_or_address, paths)) == list(map(Path, paths))


@pytest.mark.parametrize(
    "words",
    [
        "run naproxen --extract host=h password=s3cr",
        "run --extract host=h password=s3cr",
        "check host=h password=s3cr",
        "run postgresql://u:s3cr@h/db",
        "postgresql://u:s3cr@h/db",
        "status --extract=postgresql://u:s3cr@h/db",
        "status --study postgresql://u:s3cr@h/db",
    ],
)
def test_an_address_in_the_wrong_place_is_not_quoted(words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "adbc_driver_postgresql", None)
    done = dress(*words.split())
    assert "in quotation marks" in done.stderr
    assert ("s3cr" in done.stdout + done.stderr, list(tmp_path.iterdir())) == (False, [])


def test_an_address_given_as_a_path_is_not_quoted(tmp_path):
    with pytest.raises(DressError, match=r"^The extract names a server, but not as"):
        dress_assets.run("naproxen", study=tmp_path, extract=Path("postgresql://u:s3cr@h/db"))
