"""A connection through ADBC: opening it, and queries whose rows come as Arrow batches with their text in UTF-8."""

import os
import re
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any, TypeVar
from urllib.parse import quote, urlencode

import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.text.encodings import decode
from dress_assets.study.addresses import Address, read_address
from dress_assets.study.errors import DressError
from dress_assets.study.libpq import NotInstalledError

Result = TypeVar("Result")

NO_RIGHT, LOCKED = "42501", "55P03"
"""SQLSTATEs."""

_BATCH_BYTES = 4 << 20
_KEEPALIVES = {"keepalives_idle": b"30", "keepalives_interval": b"10", "keepalives_count": b"6"}
_CURES_ON_CONNECTING = {
    "password": "Give the right password in PGPASSWORD or ~/.pgpass. One in the address is used once, and not kept.",
    "ssl|certificate": "Check sslmode and the certificates in the address.",
    "does not exist": "Check the names of the user and the database in the address.",
    "": "Check the address, and that the server is running and lets this machine in.",
}
_STATES_IN_WORDS = {
    "canceling statement": "57014",
    "permission denied": NO_RIGHT,
    "row-level security": NO_RIGHT,
    "ERROR:": "XX000",
}
"""A fault in the middle of a stream comes without its SQLSTATE."""


class QueryError(DressError):
    """The server's own words can quote a patient's row, so only the kind of fault is passed on."""

    def __init__(self, server: str, what: str, state: str) -> None:
        super().__init__(f"{server}: {_in_words(state, what)} The earlier results are untouched.")
        self.state = state


@contextmanager
def connect(written: str) -> Iterator["Connection"]:
    address = read_address(written)
    try:
        from adbc_driver_postgresql import dbapi  # type: ignore[import-untyped]
    except ImportError:
        raise NotInstalledError from None
    driver, fault = None, ""
    try:
        driver = dbapi.connect(connection_string(address), autocommit=True)
    except dbapi.Error as error:
        fault = str(error)
    if driver is None:  # raised out here, so that the driver's own error is not chained to ours
        raise _not_connected(address, fault)
    try:
        yield Connection(driver, address.public)
    finally:
        with suppress(dbapi.Error):
            driver.close()


def connection_string(address: Address) -> str:
    """For libpq, which finds all else by itself: PGPASSWORD, .pgpass, service files and certificates."""
    options = _KEEPALIVES | address.options | {"client_encoding": b"SQL_ASCII"}  # which every database can send
    if "service" not in options and not {"PGCONNECT_TIMEOUT", "PGSERVICE"} & os.environ.keys():
        options.setdefault("connect_timeout", b"15")
    return f"postgresql:///?{urlencode(options, quote_via=quote)}"


def _not_connected(address: Address, fault: str) -> DressError:
    lines = fault.split("Failed to connect: ")[-1].strip().splitlines()  # one for each host, and hints below it
    reason = "; ".join(dict.fromkeys(line.rstrip(".") for line in lines if line[:1].strip()))
    cure = next(cure for sign, cure in _CURES_ON_CONNECTING.items() if re.search(sign, reason, re.IGNORECASE))
    if re.match("postgresql://[^?/]*/[^?]*@", address.public):
        return DressError(
            "Could not connect to the server. Its address is not shown, since the @ in the database's name may end a "
            f"password: write %40 for an @ in either, and %2F for a /. {cure}"
        )
    return DressError(f"Could not connect to {address.public}: {reason}. {cure}")


class Connection:
    """`what` is always what a message is to say was being read."""

    def __init__(self, driver: Any, name: str) -> None:
        self.name, self._driver, self.encoding = name, driver, ""
        [(self.encoding,)] = self.fetch("SELECT current_setting('server_encoding')", "its settings")
        if self.encoding != "SQL_ASCII":
            self.execute("SET client_encoding = 'UTF8'", "its settings")

    def execute(self, command: str, what: str) -> None:
        with closing(self._driver.cursor()) as cursor:
            cursor.adbc_statement.set_sql_query(command)
            self._explained(cursor.adbc_statement.execute_update, what)

    def fetch(self, query: str, what: str) -> list[Any]:
        batches = self.stream(query, what)
        return [row for rows in batches for row in zip(*(column.to_pylist() for column in rows.columns), strict=True)]

    def stream(self, query: str, what: str) -> Generator[pa.RecordBatch, None, None]:
        """By binary COPY."""
        with closing(self._driver.cursor()) as cursor:
            cursor.adbc_statement.set_options(**{"adbc.postgresql.batch_size_hint_bytes": str(_BATCH_BYTES)})
            reader = self._explained(lambda: cursor.execute(query).fetch_record_batch(), what)
            while (rows := self._explained(lambda: next(reader, None), what)) is not None:
                yield pa.record_batch([self._in_utf8(column) for column in rows.columns], rows.schema.names)

    def as_text(self, value: str) -> str:
        """In SQL. WIN1252 has five bytes that the server stores but refuses to convert, so it is sent as it is."""
        return f"convert_to({value}::text, 'WIN1252')" if self.encoding == "WIN1252" else f"{value}::text"

    def _in_utf8(self, column: pa.Array) -> pa.Array:
        if self.encoding == "WIN1252" and column.type == pa.binary():
            return _decoded(column, lambda raw: raw.decode("cp1252", errors="replace"))
        if self.encoding == "SQL_ASCII" and column.type == pa.string():  # any bytes at all, as in a file
            return _decoded(column, decode)
        return column

    def _explained(self, step: Callable[[], Result], what: str) -> Result:
        from adbc_driver_manager import Error

        try:
            return step()
        except (Error, pa.ArrowException, OSError, UnicodeError) as fault:
            guesses = (state for sign, state in _STATES_IN_WORDS.items() if sign in str(fault))
            state = getattr(fault, "sqlstate", None) or next(guesses, "")
        raise QueryError(self.name, what, state)


def _decoded(column: pa.Array, decoder: Callable[[bytes], str]) -> pa.Array:
    text = column.view(pa.string())
    is_beyond_ascii = pc.invert(pc.string_is_ascii(text)).fill_null(False)
    raw = column.view(pa.binary()).filter(is_beyond_ascii).to_pylist()
    return pc.replace_with_mask(text, is_beyond_ascii, pa.array(map(decoder, raw), pa.string())) if raw else text


def _in_words(state: str, what: str) -> str:
    if state == NO_RIGHT:
        return (
            f"this user may not read {what}. Ask for USAGE on its schema, and SELECT on it and on all rows of what it "
            "draws on."
        )
    if state in ("57014", LOCKED, "40001", "40P01"):
        return (
            f"the reading of {what} was cancelled. If you did not stop it yourself, run again when the tables are "
            "not locked for loading, or ask for a longer statement_timeout."
        )
    if not state or state.startswith(("08", "57P", "25P03")):
        return f"the connection was lost while reading {what}. Run again."
    return f"the server could not read {what}. Select from it in psql to see why."
