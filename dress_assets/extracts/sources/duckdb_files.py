"""The tables and views of a DuckDB file, which is opened read-only and may reach no other file."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dress_assets.extracts.sources.source import Expected, FileSource, Source, Table
from dress_assets.extracts.sources.typed_columns import BATCH_ROWS, header_of, quoted, spellings, typed_batches
from dress_assets.extracts.text.batches import Batch, Span
from dress_assets.extracts.unpacking import File
from dress_assets.study.errors import DressError

_CONFIG: dict[str, Any] = {
    "enable_external_access": False,
    "autoinstall_known_extensions": False,
    "temp_directory": "",
    "memory_limit": "1GB",
}


def take(files: list[File]) -> tuple[list[Source], list[File]]:
    databases = {file for file in files if _is_duckdb(file)}
    return [table for file in databases for table in _tables(file)], [file for file in files if file not in databases]


@dataclass(frozen=True)
class DuckDBSource(FileSource):
    relation: str

    @property
    def known_by(self) -> list[Path]:
        return [self.file.path, *_logs(self.file.path)]

    def open(self, expected: Expected) -> Table:
        with _connect(self.file) as connection:
            return _DuckDBTable(header_of(connection.table(self.relation).columns), self)


@dataclass(frozen=True)
class _DuckDBTable(Table):
    source: DuckDBSource

    def batches(self, columns: Mapping[str, str], span: Span | None = None) -> Iterator[Batch]:
        with _connect(self.source.file) as connection:
            table = connection.table(self.source.relation)
            spelt = spellings(self.source.name, table.columns, columns)
            rows = table.project(", ".join(map(quoted, sorted(set(spelt.values()))))).to_arrow_reader(BATCH_ROWS)
            yield from typed_batches(self.source.name, rows, spelt)


def _is_duckdb(file: File) -> bool:
    if file.suffix not in (".db", ""):
        return file.suffix in (".duckdb", ".ddb")
    with file.open() as stream:
        return stream.read(12)[8:] == b"DUCK"


def _tables(file: File) -> list[Source]:
    """Each is named as if it were a file in a folder."""
    if not file.is_plain:
        raise DressError(f"{file.name} is a packed database, which cannot be read in place. Unpack it first.")
    with _connect(file) as connection:
        tables = connection.sql("SELECT table_schema, table_name FROM information_schema.tables").fetchall()
    return [
        DuckDBSource(f"{file.name}/{schema}/{table}.duckdb_table", file.size, file, quoted(schema, table))
        for schema, table in tables
    ]


def _logs(path: Path) -> list[Path]:
    """Changes that a writer has not yet folded into the file lie in its log, and are read from there."""
    log = path.with_name(f"{path.name}.wal")
    return [log] if log.is_file() else []


@contextmanager
def _connect(file: File) -> Iterator[Any]:
    import duckdb

    try:
        with (_attached if "?" in str(file.path) else _opened)(file.path) as connection:
            connection.execute("SET TimeZone = 'UTC'")  # or the day of a time would depend on the machine
            yield connection
    except (duckdb.Error, OSError):
        raise DressError(
            f"{file.name} cannot be read as DuckDB. Close any program that has it open for writing; "
            "if it is damaged, copy it again."
        ) from None


def _opened(path: Path) -> Any:
    import duckdb

    return duckdb.connect(path, read_only=True, config=_CONFIG)


@contextmanager
def _attached(path: Path) -> Iterator[Any]:
    """DuckDB takes a `?` for the start of an address's query, and looks for the file's logs in front of it.

    So it must be allowed to look there, and it would miss a log that lies beside the file.
    """
    import duckdb

    if logs := _logs(path):
        raise DressError(f"DuckDB cannot read the changes in {logs[0]}, since that path has a ?. Move the delivery.")
    endings = ("", ".wal", ".wal.checkpoint", ".wal.recovery")
    allowed = [str(path).replace("?", f"{ending}?", 1) for ending in endings]
    with duckdb.connect(config=_CONFIG | {"enable_external_access": True}) as connection:
        connection.execute("SET allowed_paths = ?", [allowed])
        connection.execute("SET enable_external_access = false")
        connection.execute("ATTACH '{}' (READ_ONLY)".format(str(path).replace("'", "''")))
        [(name,)] = connection.sql("SELECT database_name FROM duckdb_databases() WHERE path IS NOT NULL").fetchall()
        connection.execute(f"USE {quoted(name)}")
        yield connection
