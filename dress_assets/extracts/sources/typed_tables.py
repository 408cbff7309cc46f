"""Parquet files and DuckDB tables, streamed as text so that they meet the same rules as any other table."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from dress_assets.extracts.sources.folders import Source
from dress_assets.extracts.text.delimited import Batch
from dress_assets.study.errors import DressError

_BATCH_ROWS = 1 << 17
_DUCKDB_TABLE = ".duckdb_table"
_DUCKDB_CONFIG: dict[str, Any] = {
    "enable_external_access": False,
    "autoinstall_known_extensions": False,
    "temp_directory": "",
    "memory_limit": "1GB",
}


def is_typed(source: Source) -> bool:
    return source.plain_name.suffix in (".parquet", _DUCKDB_TABLE)


def is_duckdb(source: Source) -> bool:
    if source.plain_name.suffix in (".duckdb", ".ddb"):
        return True
    if source.plain_name.suffix not in (".db", ""):
        return False
    with source.open() as stream:
        return stream.read(12)[8:] == b"DUCK"


def duckdb_tables(database: Source) -> list[Source]:
    """A source for each table or view, named as if it were a file in a folder."""
    if not database.is_plain:
        raise DressError(f"{database.name} is a packed database, which cannot be read in place. Unpack it first.")
    with _connect(database) as connection:
        tables = connection.sql("SELECT table_schema, table_name FROM information_schema.tables ORDER BY ALL")
        return [
            replace(database, name=f"{database.name}/{schema}/{table}{_DUCKDB_TABLE}", members=(schema, table))
            for schema, table in tables.fetchall()
        ]


def typed_header(source: Source) -> list[str]:
    if source.name.endswith(_DUCKDB_TABLE):
        with _connect(source) as connection:
            return list(connection.table(".".join(map(_quoted, source.members))).columns)
    with _parquet(source) as file:
        return list(file.schema_arrow.names)


def read_typed(source: Source, columns: Mapping[str, str]) -> Iterator[Batch]:
    """Stream the columns, given as `{our name: their name in lower case}`."""
    spelling = {name.strip().lower(): name for name in typed_header(source)}
    first = 1
    for rows in _record_batches(source, sorted({spelling[name] for name in columns.values()})):
        texts = {ours: _as_text(rows[spelling[name]], source, name) for ours, name in columns.items()}
        if len(rows):
            yield Batch(texts, partial(range, first, first + len(rows)))
        first += len(rows)


def _record_batches(source: Source, names: list[str]) -> Iterator[pa.RecordBatch]:
    if source.name.endswith(_DUCKDB_TABLE):
        with _connect(source) as connection:
            table = connection.table(".".join(map(_quoted, source.members)))
            yield from table.project(", ".join(map(_quoted, names))).to_arrow_reader(_BATCH_ROWS)
    else:
        with _parquet(source) as file:
            yield from file.iter_batches(_BATCH_ROWS, columns=names, use_threads=False)


def _as_text(column: pa.Array, source: Source, name: str) -> pa.StringArray:
    try:
        if pa.types.is_floating(column.type):
            column = _whole_numbers(column)
        elif pa.types.is_timestamp(column.type):
            column = column.cast(pa.date32(), safe=False)
        text = column.cast(pa.string()).fill_null("")
        text.validate(full=True)
        return text
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        raise DressError(
            f"{source.name}, column {name}: its values are neither text, dates nor exact whole numbers. "
            "Export the column as text."
        ) from None


def _whole_numbers(floats: pa.Array) -> pa.Array:
    """Refuses fractions, and numbers so large that the float may have rounded them."""
    numbers = pc.if_else(pc.is_nan(floats), None, floats).cast(pa.int64())
    numbers.cast(floats.type)  # Arrow refuses this beyond the range in which floats are exact
    return numbers


@contextmanager
def _parquet(source: Source) -> Iterator[pq.ParquetFile]:
    with source.open() as stream:
        try:
            yield pq.ParquetFile(stream, pre_buffer=False, buffer_size=1 << 20, page_checksum_verification=True)
        except (pa.ArrowException, OSError, UnicodeError):
            raise DressError(f"{source.name} is cut short, damaged or not Parquet. Copy it again.") from None


@contextmanager
def _connect(source: Source) -> Iterator[Any]:
    import duckdb

    try:
        with duckdb.connect(source.path, read_only=True, config=_DUCKDB_CONFIG) as connection:
            yield connection
    except (duckdb.Error, OSError):
        raise DressError(
            f"{source.name} cannot be read as DuckDB. Close any program that has it open for writing; "
            "if it is damaged, copy it again."
        ) from None


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
