"""Parsing all the large tables of a delivery, in parts, and the index of what that left on disk."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.feather

from dress_assets.extracts.delivery import Delivery
from dress_assets.extracts.formats.layouts import PATIENT_TABLES
from dress_assets.extracts.parsing.doubts import doubts_about
from dress_assets.extracts.parsing.parts import DAYS_FILE, ParsedPart, Part, parse_part
from dress_assets.extracts.parsing.pieces import Runs, read_piece
from dress_assets.extracts.sources.folders import Source
from dress_assets.extracts.sources.table_files import TableFile
from dress_assets.extracts.text.chunks import Span, SplitInsideQuotes
from dress_assets.extracts.text.date_order import DateColumn, is_month_first
from dress_assets.extracts.text.identifiers import keyed_alike
from dress_assets.files import hash_value
from dress_assets.study.errors import DressError
from dress_assets.workers import Workers

PART_BYTES = 128 << 20

Identity = Callable[[Source], str]
"""Gives a text that changes whenever the file, or the code that reads it, does."""
Parsed = list[tuple[Part, ParsedPart]]
MonthFirst = dict[str, tuple[str, ...]]
"""For a file's name, the roles whose dates have their month first."""


@dataclass(frozen=True)
class IndexEntry:
    table: str
    layout: str
    file: str
    folder: str
    seals: dict[str, Any]
    rows: int
    first_day: int | None
    last_day: int | None
    month_first: bool
    names_practices: bool


@dataclass(frozen=True)
class ParsedExtract:
    root: Path
    entries: list[IndexEntry]
    warnings: list[str] = field(default_factory=list)

    def of(self, *tables: str) -> list[IndexEntry]:
        return [entry for entry in self.entries if entry.table in tables]

    def rows(self, *tables: str) -> int:
        return sum(entry.rows for entry in self.of(*tables))

    def values(self, entry: IndexEntry) -> pa.Table:
        """The part's codes, or practices, in the order of their numbers: `value`, `rows`."""
        return pyarrow.feather.read_table(self.root / entry.folder / "values.feather", memory_map=False)

    def days(self, entry: IndexEntry) -> np.ndarray:
        """The part's distinct days, in order."""
        return np.fromfile(self.root / entry.folder / DAYS_FILE, "<i4")

    def runs(self, entry: IndexEntry, wanted: range, shards: int) -> Iterator[tuple[int, Runs]]:
        """Each with its shard."""
        for name in entry.seals:
            if name.endswith(".arrow"):
                yield from read_piece(self.root / entry.folder / name, wanted, shards).items()

    def files_of(self, table: str) -> str:
        """For messages."""
        first, *others = dict.fromkeys(entry.file for entry in self.of(table))
        return f"{first} and {len(others)} more" if others else first

    def seals(self) -> dict[Path, Any]:
        return {self.root / e.folder / name: seal for e in self.entries for name, seal in e.seals.items()}

    def to_json(self) -> str:
        """Without the files' stamps, so that the same content gives the same text."""
        entries = [replace(e, seals={name: seal[0] for name, seal in e.seals.items()}) for e in self.entries]
        return json.dumps({"entries": [asdict(entry) for entry in entries], "warnings": self.warnings})

    @classmethod
    def from_json(cls, root: Path, text: str) -> "ParsedExtract":
        index = json.loads(text)
        return cls(root, [IndexEntry(**entry) for entry in index["entries"]], index["warnings"])


def parse_extract(
    delivery: Delivery, root: Path, identity: Identity, date_order: str, workers: Workers
) -> ParsedExtract:
    """Parse into folders under `root`. Parts that are already there, and whole, are not read again."""
    parser = FileParser(delivery, root, identity, workers)
    files = keyed_alike(delivery.files(*PATIENT_TABLES))
    parsed = parser.parse(files)
    if month_first := month_first_roles(parsed, date_order):
        parsed = parser.parse(files, month_first)
    for table in PATIENT_TABLES:
        check_table(table, parsed)
    return index_of(root, parsed)


@dataclass(frozen=True)
class FileParser:
    delivery: Delivery
    root: Path
    identity: Identity
    workers: Workers

    def parse(self, files: Sequence[TableFile], month_first: MonthFirst | None = None) -> Parsed:
        work = "Reading dates with the month first" if month_first else "Reading the delivery"
        read_whole: set[str] = set()
        while True:
            parts = [
                self._part(file, span, (month_first or {}).get(file.source.name, ()))
                for file in files
                for span in ([None] if file.source.name in read_whole else file.spans(PART_BYTES))
            ]
            try:
                return list(zip(parts, self.workers.map(work, parse_part, parts), strict=True))
            except SplitInsideQuotes as split:
                read_whole.add(split.args[0])

    def _part(self, file: TableFile, span: Span | None, month_first: tuple[str, ...]) -> Part:
        format, layout = self.delivery.format, file.layout
        practice_from = format.practice_in_identifier(self.delivery.has("practices"))
        how = [
            format.name,
            format.version,
            file.columns,
            layout.keep,
            layout.keep_is_given,
            list(layout.widths.items()),
        ]
        how += [file.practice_in_key, month_first, practice_from]
        name = hash_value([self.identity(file.source), file.source.name, span, how])
        return Part(format, file, span, self.root / name, month_first, practice_from)


def index_of(root: Path, parsed: Parsed) -> ParsedExtract:
    return ParsedExtract(root, [_entry(*pair) for pair in parsed], list(doubts_about(parsed)))


def _entry(part: Part, parsed: ParsedPart) -> IndexEntry:
    layout, file = part.file.layout, part.file.source.name
    dates = (parsed.first_day, parsed.last_day, bool(part.month_first), part.file.names_practices)
    return IndexEntry(layout.table, layout.name, file, part.folder.name, parsed.seals, parsed.rows, *dates)


def month_first_roles(parsed: Parsed, setting: str) -> MonthFirst:
    columns: dict[tuple[str, str], DateColumn] = {}
    for part, result in parsed:
        for role, evidence in result.evidence.items():
            earlier = columns.get((part.file.source.name, role))
            merged = {**evidence, **earlier.evidence} if earlier else evidence
            columns[part.file.source.name, role] = DateColumn(part.file, role, merged)
    tables = defaultdict(list)
    for column in columns.values():
        tables[column.file.layout.table].append(column)
    roles: MonthFirst = {}
    for (name, role), column in columns.items():
        if column.evidence and is_month_first(column, tables[column.file.layout.table], setting):
            roles[name] = (*roles.get(name, ()), role)
    return roles


def check_table(table: str, parsed: Parsed) -> None:
    """Refuse a table that is empty, or whose identifiers have been folded to one case, which merges patients."""
    files = [part.file for part, _ in parsed if part.file.layout.table == table]
    if not files:
        return
    (rows, letters), (patients, patients_letters) = _totals(table, parsed), _totals("patients", parsed)
    if not rows and table != "deaths":
        raise DressError(f"{files[0].source.name} has no rows, so there are no {table}. Export it again.")
    if 0 in letters and any(letters) and rows >= patients and min(patients_letters) >= max(20, patients / 10):
        raise DressError(
            f"{files[0].place(None, 'patient')}: the identifiers have letters of one case only, but those of the "
            "patient table have both, so a spreadsheet has merged different patients. Export it again, as text."
        )


def _totals(table: str, parsed: Parsed) -> tuple[int, list[int]]:
    results = [result for part, result in parsed if part.file.layout.table == table]
    return sum(each.rows for each in results), [sum(each.letters[case] for each in results) for case in (0, 1)]
