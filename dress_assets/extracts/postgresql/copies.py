"""The folder that holds the columns last read from a server, and its tables as sources. No server is needed here."""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from pathlib import Path, PurePosixPath

from dress_assets.cache.identities import damaged
from dress_assets.extracts.postgresql.asking import FIRST_ASKED, Asked, not_asked, request_of
from dress_assets.extracts.sources.parquet import ParquetSource
from dress_assets.extracts.sources.source import Expected, Source, Table
from dress_assets.extracts.sources.typed_columns import header_of
from dress_assets.extracts.text.headers import find_column
from dress_assets.extracts.unpacking import File, plain_name
from dress_assets.files import FileStamp, write_whole
from dress_assets.study.addresses import without_password
from dress_assets.study.errors import DressError
from dress_assets.study.settings import Settings

RECORD = "postgresql_tables.json"
_REREAD = "Read the server again with `dress run --reread`."
_UNCHECKED = (
    "The server's tables were read by an earlier DRESS, which did not look for row security, or for tables in other "
    f"schemas. {_REREAD}"
)


@dataclass(frozen=True)
class CopiedTable:
    name: str
    """With its schema."""
    known_as: str
    """The name that its layout claims."""
    header: list[str]
    """All its columns on the server, but for needed ones that the user may not read."""
    file: str
    """Named after its rows, whatever their order."""
    stamp: FileStamp


@dataclass(frozen=True)
class Copy:
    request: str
    read_at: str
    tables: list[CopiedTable]
    asked: Asked
    warnings: list[str]

    @classmethod
    def in_folder(cls, folder: Path) -> "Copy | None":
        try:
            record = json.loads((folder / RECORD).read_bytes())
            tables = [CopiedTable(**table | {"stamp": FileStamp(*table["stamp"])}) for table in record["tables"]]
            asked, warnings = record.get("asked", FIRST_ASKED), record.get("warnings", [_UNCHECKED])
            return cls(record["request"], record["read_at"], tables, asked, warnings)
        except (OSError, ValueError, TypeError, KeyError):
            return None

    def whole_tables(self, folder: Path) -> list[CopiedTable]:
        lost = damaged({folder / table.file: table.stamp for table in self.tables}, folder)
        return [table for table in self.tables if folder / table.file not in lost]

    def is_of(self, address: str, settings: Settings) -> bool:
        return self.request == request_of(address, settings, self.asked)

    def save(self, folder: Path) -> None:
        write_whole(folder / RECORD, json.dumps(asdict(self), indent=1))


def last_read(folder: Path) -> datetime | None:
    """When the server's tables were last read."""
    copy = Copy.in_folder(folder)
    return datetime.fromisoformat(copy.read_at) if copy else None


def is_current(address: str, settings: Settings, folder: Path) -> bool:
    """Whether the folder holds a whole copy of what the user asks for. The server may have changed since."""
    copy = Copy.in_folder(folder)
    return bool(copy and copy.is_of(without_password(address), settings) and copy.whole_tables(folder) == copy.tables)


def drop_secrets(address: str, settings: Settings, folder: Path) -> None:
    """An earlier release left some kinds of secret in the address, and so knew its copy by a hash that has them."""
    public, copy = without_password(address), Copy.in_folder(folder)
    if copy and address != public and copy.is_of(address, settings):
        replace(copy, request=request_of(public, settings, copy.asked)).save(folder)


def take(files: list[File]) -> tuple[list[Source], list[File]]:
    for record in (file for file in files if file.name == RECORD):
        if not (copy := Copy.in_folder(folder := record.path.parent)):
            raise DressError(f"{record.path} is damaged. Read the server's tables again with --reread.")
        new = not_asked(copy.asked)
        unasked = [
            f"The server was not asked for the table {name}. {_REREAD}" for name in new if name not in copy.asked
        ]
        sources: list[Source] = []
        for table in copy.tables:
            file, layout = File.of(folder / table.file, table.name), table.known_as.lower().removesuffix(".parquet")
            is_renamed = not table.known_as.endswith(".parquet")  # by the user, so it may be any of the tables
            names = [name for each in new if is_renamed or each == layout for name in new[each]]
            sources.append(ServerTable(file.name, file.size, file, table, copy.warnings + unasked, names))
        return sources, []
    return [], files


@dataclass(frozen=True, eq=False)
class ServerTable(ParquetSource):
    copied: CopiedTable
    warnings_of_copy: list[str]
    unasked: list[str]
    """The names of columns that are needed now, but were not when it was read."""

    @property
    def plain_name(self) -> PurePosixPath:
        return plain_name(self.copied.known_as)

    @property
    def warnings(self) -> Sequence[str]:
        if not (lacking := ", ".join(self._lacking())):
            return self.warnings_of_copy
        own = f"The copy of {self.name} lacks {lacking}, which DRESS can now use, and which may change the results."
        return [*self.warnings_of_copy, f"{own} {_REREAD}"]

    @property
    def known_by(self) -> list[Path]:
        return []

    def identity(self, of_file: Callable[[Path], str]) -> str:
        return self.copied.stamp.content

    def open(self, expected: Expected) -> Table:
        lacking = self._lacking()
        header = [name for name in header_of(self.copied.header) if name not in lacking]
        return replace(super().open(expected), header=header)

    def _lacking(self) -> list[str]:
        """Columns that the server has, and that are needed, but that were not copied."""
        header = header_of(self.copied.header)
        found = {column for name in self.unasked if (column := find_column([name], header))}
        return sorted(found.difference(super().open(Expected([])).header)) if found else []
