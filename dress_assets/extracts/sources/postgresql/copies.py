"""The folder that holds the columns last read from a server, and its tables as sources. No server is needed here."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from pathlib import Path, PurePosixPath

from dress_assets.cache.identities import damaged
from dress_assets.extracts.formats.layouts import Layout
from dress_assets.extracts.sources.files import File, plain_name
from dress_assets.extracts.sources.parquet import ParquetSource
from dress_assets.extracts.sources.source import Expected, Source, Table
from dress_assets.extracts.sources.typed_columns import header_of
from dress_assets.files import FileStamp, hash_value, write_whole
from dress_assets.study.addresses import without_password
from dress_assets.study.errors import DressError
from dress_assets.study.settings import Settings

RECORD = "postgresql_tables.json"


@dataclass(frozen=True)
class CopiedTable:
    name: str
    """With its schema."""
    known_as: str
    """The name that its layout claims."""
    header: list[str]
    """All its columns on the server."""
    file: str
    """Named after its rows, whatever their order."""
    stamp: FileStamp


@dataclass(frozen=True)
class Copy:
    request: str
    read_at: str
    tables: list[CopiedTable]

    @classmethod
    def in_folder(cls, folder: Path) -> "Copy | None":
        try:
            record = json.loads((folder / RECORD).read_bytes())
            tables = [CopiedTable(**table | {"stamp": FileStamp(*table["stamp"])}) for table in record["tables"]]
            return cls(record["request"], record["read_at"], tables)
        except (OSError, ValueError, TypeError, KeyError):
            return None

    def whole_tables(self, folder: Path) -> list[CopiedTable]:
        lost = damaged({folder / table.file: table.stamp for table in self.tables}, folder)
        return [table for table in self.tables if folder / table.file not in lost]

    def save(self, folder: Path) -> None:
        write_whole(folder / RECORD, json.dumps(asdict(self), indent=1))


def last_read(folder: Path) -> datetime | None:
    """When the server's tables were last read."""
    copy = Copy.in_folder(folder)
    return datetime.fromisoformat(copy.read_at) if copy else None


def wanted_layouts(settings: Settings) -> list[Layout]:
    from dress_assets.extracts.formats.omop import OMOP  # which builds on the sources

    tables = settings.tables
    return [each.overridden(tables[each.name]) if each.name in tables else each for each in OMOP.layouts]


def request_of(address: str, settings: Settings) -> str:
    """A hash of the address, the schemas and the columns that are asked for."""
    columns = [(layout.name, layout.globs, dict(layout.columns)) for layout in wanted_layouts(settings)]
    return hash_value([without_password(address), settings.cdm_schema, settings.vocabulary_schema, columns])


def is_current(address: str, settings: Settings, folder: Path) -> bool:
    """Whether the folder holds a whole copy of what is asked for. The server may have changed since."""
    copy = Copy.in_folder(folder)
    return bool(copy and copy.request == request_of(address, settings) and copy.whole_tables(folder) == copy.tables)


def take(files: list[File]) -> tuple[list[Source], list[File]]:
    for record in (file for file in files if file.name == RECORD):
        if not (copy := Copy.in_folder(folder := record.path.parent)):
            raise DressError(f"{record.path} is damaged. Read the server's tables again with --reread.")
        copies = [(File.of(folder / table.file, table.name), table) for table in copy.tables]
        return [ServerTable(file.name, file.size, file, table) for file, table in copies], []
    return [], files


@dataclass(frozen=True, eq=False)
class ServerTable(ParquetSource):
    copied: CopiedTable

    @property
    def plain_name(self) -> PurePosixPath:
        return plain_name(self.copied.known_as)

    @property
    def known_by(self) -> list[Path]:
        return []

    def identity(self, of_file: Callable[[Path], str]) -> str:
        return self.copied.stamp.content

    def open(self, expected: Expected) -> Table:
        return replace(super().open(expected), header=header_of(self.copied.header))
