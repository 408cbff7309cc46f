"""Talking to the server through ADBC: its catalogue, and its rows as Arrow batches. Nothing is created there."""

import re
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from typing import Any, NamedTuple, TypeVar

import pyarrow as pa

from dress_assets.extracts.sources.typed_columns import quoted
from dress_assets.study.addresses import connection_string, scrubbed, without_password
from dress_assets.study.errors import DressError

Result = TypeVar("Result")

_BATCH_BYTES = 4 << 20
_SENT_AS_THEY_ARE = ("int2", "int4", "int8", "float4", "float8", "text", "varchar")
_RELATIONS = """
    SELECT c.oid::int8, n.nspname::text, c.relname::text, greatest(c.reltuples, 0)::int8, pg_table_is_visible(c.oid),
        c.relkind IN ('r', 'p', 'v') AND has_table_privilege(c.oid, 'SELECT')
    FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT c.relispartition AND c.relpersistence <> 't'
        AND n.nspname NOT IN ('pg_catalog', 'information_schema')
    ORDER BY 2, 3"""
_COLUMNS = """
    SELECT a.attname::text, t.typname::text
    FROM pg_catalog.pg_attribute a JOIN pg_catalog.pg_type t ON t.oid = a.atttypid
    WHERE a.attrelid = {oid:d} AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum"""
_CURES_ON_CONNECTING = {
    "password": "Give the right password in PGPASSWORD or ~/.pgpass. One in the address is used once, and not kept.",
    "ssl|certificate": "Check sslmode and the certificates in the address.",
    "does not exist": "Check the names of the user and the database in the address.",
    "": "Check the address, and that the server is running and lets this machine in.",
}
_STATES_IN_WORDS = {"canceling statement": "57014", "permission denied": "42501", "ERROR:": "XX000"}
"""A fault in the middle of a stream comes without its SQLSTATE."""


class Relation(NamedTuple):
    """A table or a view."""

    oid: int
    schema: str
    name: str
    rows: int
    """The server's estimate; 0 if it has none."""
    is_on_search_path: bool
    can_be_locked: bool

    def __str__(self) -> str:
        return f"{self.schema}.{self.name}"


@contextmanager
def connect(address: str) -> Iterator["Server"]:
    try:
        from adbc_driver_postgresql import dbapi  # type: ignore[import-untyped]
    except ImportError:
        raise DressError(
            "The extract is in PostgreSQL, whose driver is not installed. "
            'Run pip install ".[postgres]" in the DRESS folder.'
        ) from None
    connection, reason = None, ""
    try:
        connection = dbapi.connect(connection_string(address), autocommit=True)
    except dbapi.Error as fault:
        reason = scrubbed(str(fault)).split("Failed to connect: ")[-1].strip().splitlines()[0].rstrip(".")
    if connection is None:  # raised out here, so that the driver's own error is not chained to ours
        cure = next(cure for sign, cure in _CURES_ON_CONNECTING.items() if re.search(sign, reason, re.IGNORECASE))
        raise DressError(f"Could not connect to {without_password(address)}: {reason}. {cure}")
    try:
        yield Server(connection, without_password(address))
    finally:
        with suppress(dbapi.Error):
            connection.close()


class Server:
    def __init__(self, connection: Any, name: str) -> None:
        self.name, self._connection = name, connection

    def relations(self) -> list[Relation]:
        """All of them, even those that the user may not read: a table must not be left out for lack of a right."""
        return [Relation(*row) for row in self._fetch(_RELATIONS, "the list of tables")]

    def columns(self, relation: Relation) -> dict[str, str]:
        """Each one's type."""
        return dict(self._fetch(_COLUMNS.format(oid=relation.oid), str(relation)))

    def check_right(self, relation: Relation, columns: dict[str, str]) -> None:
        self._fetch(f"{_select(relation, columns)} LIMIT 0", str(relation))

    def take_snapshot(self, relations: Sequence[Relation]) -> None:
        """From here on, all tables are seen as they were at one moment.

        TRUNCATE would show through a snapshot, so the tables are first locked against that, as a SELECT locks them.
        """
        commands = ["BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"]
        if locked := ", ".join(quoted(each.schema, each.name) for each in relations if each.can_be_locked):
            commands.append(f"LOCK TABLE {locked} IN ACCESS SHARE MODE")
        with closing(self._connection.cursor()) as cursor:
            for command in (*commands, "SELECT 1"):
                cursor.adbc_statement.set_sql_query(command)
                self._explained(cursor.adbc_statement.execute_update, "the tables")

    def rows(self, relation: Relation, columns: dict[str, str]) -> Generator[pa.RecordBatch, None, None]:
        """Streamed by binary COPY, in whatever order the server finds them."""
        return self._stream(_select(relation, columns), str(relation))

    def _fetch(self, query: str, what: str) -> list[Any]:
        return [row for rows in self._stream(query, what) for row in zip(*rows.to_pydict().values(), strict=True)]

    def _stream(self, query: str, what: str) -> Generator[pa.RecordBatch, None, None]:
        with closing(self._connection.cursor()) as cursor:
            cursor.adbc_statement.set_options(**{"adbc.postgresql.batch_size_hint_bytes": str(_BATCH_BYTES)})
            reader = self._explained(lambda: cursor.execute(query).fetch_record_batch(), what)
            while (rows := self._explained(lambda: next(reader, None), what)) is not None:
                yield rows

    def _explained(self, step: Callable[[], Result], what: str) -> Result:
        """The server's own words can quote a patient's row, so only the kind of fault is passed on."""
        from adbc_driver_manager import Error

        try:
            return step()
        except (Error, pa.ArrowException, OSError) as fault:
            guesses = (state for sign, state in _STATES_IN_WORDS.items() if sign in str(fault))
            state = getattr(fault, "sqlstate", None) or next(guesses, "")
        raise DressError(f"{self.name}: {_in_words(state, what)} The earlier results are untouched.")


def _in_words(state: str, what: str) -> str:
    if state == "42501":
        return f"this user may not read {what}. Ask for USAGE on its schema and SELECT on it."
    if state in ("57014", "55P03", "40001", "40P01"):
        return (
            f"the reading of {what} was cancelled. If you did not stop it yourself, run again when the tables are "
            "not being loaded, or ask for a longer statement_timeout."
        )
    if not state or state.startswith(("08", "57P", "25P03")):
        return f"the connection was lost while reading {what}. Run again."
    return f"the server could not read {what}. Select from it in psql to see why."


def _select(relation: Relation, columns: dict[str, str]) -> str:
    values = (f"{_value(quoted(name), kind)} AS {quoted(name)}" for name, kind in columns.items())
    return f"SELECT {', '.join(values)} FROM {quoted(relation.schema, relation.name)}"


def _value(column: str, kind: str) -> str:
    if kind in ("date", "timestamp", "timestamptz"):  # Arrow has no infinity
        return f"CASE WHEN isfinite({column}) THEN {column} WHEN {column} = 'infinity' THEN '9999-12-31' END"
    return column if kind in _SENT_AS_THEY_ARE else f"{column}::text"
