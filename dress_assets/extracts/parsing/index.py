"""Parsing all the large tables of a delivery, in parts, and the index of what that left on disk."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.feather

from dress_assets.extracts.delivery import Delivery
from dress_assets.extracts.layouts import PATIENT_TABLES
from dress_assets.extracts.parsing.date_order import DateColumn
from dress_assets.extracts.parsing.date_styles import settle_styles
from dress_assets.extracts.parsing.doubts import doubts_about
from dress_assets.extracts.parsing.parser import DATE_ROLES, Part
from dress_assets.extracts.parsing.parts import ParsedPart, days_file, parse_part, read_days
from dress_assets.extracts.parsing.patient_keys import keyed_alike
from dress_assets.extracts.parsing.pieces import Runs, read_piece
from dress_assets.extracts.sources.source import Source
from dress_assets.extracts.sources.table_files import TableFile, first_and_more
from dress_assets.extracts.text.batches import Span
from dress_assets.extracts.text.chunks import SplitInsideQuotes
from dress_assets.extracts.text.date_columns import DateStyle
from dress_assets.extracts.text.number_columns import decimal_mark
from dress_assets.files import hash_value
from dress_assets.study.errors import DressError
from dress_assets.study.settings import Settings
from dress_assets.workers import Workers

PART_BYTES = 128 << 20

Identity = Callable[[Source], str]
"""Gives a text that changes whenever the file, or the code that reads it, does."""
Parsed = list[tuple[Part, ParsedPart]]
Styles = dict[tuple[str, str], DateStyle]
"""For a file's name and a role, how its dates are written."""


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
    time_zone: str
    """The setting with which its dates were read, and with which the practices' will be."""
    shifted: bool
    """Likewise `shifted_dates`."""
    warnings: list[str]

    def of(self, *tables: str) -> list[IndexEntry]:
        return [entry for entry in self.entries if entry.table in tables]

    def rows(self, *tables: str) -> int:
        return sum(entry.rows for entry in self.of(*tables))

    def values(self, entry: IndexEntry) -> pa.Table:
        """The part's codes, or practices, in the order of their numbers: `value`, `rows`."""
        return pyarrow.feather.read_table(self.root / entry.folder / "values.feather", memory_map=False)

    def days(self, entries: Iterable[IndexEntry], role: str) -> tuple[np.ndarray, np.ndarray]:
        """The distinct days in these parts' column, as they are written, and how many rows have each."""
        folders = [self.root / each.folder for each in entries if days_file(self.root, role).name in each.seals]
        days, rows = np.hstack([np.empty((2, 0), np.int64), *(read_days(folder, role) for folder in folders)])
        days, places = np.unique(days, return_inverse=True)
        return days, np.bincount(places, rows).astype(np.int64)

    def runs(self, entry: IndexEntry, wanted: range, shards: int) -> Iterator[tuple[int, Runs]]:
        """Each with its shard."""
        for name in entry.seals:
            if name.endswith(".arrow"):
                yield from read_piece(self.root / entry.folder / name, wanted, shards).items()

    def files_of(self, table: str) -> str:
        """For messages."""
        return self.names_of(self.of(table))

    @staticmethod
    def names_of(entries: Iterable[IndexEntry]) -> str:
        return first_and_more(entry.file for entry in entries)

    def seals(self) -> dict[Path, Any]:
        return {self.root / e.folder / name: seal for e in self.entries for name, seal in e.seals.items()}

    def to_json(self) -> str:
        """Without the files' stamps, so that the same content gives the same text."""
        entries = [replace(e, seals={name: seal[0] for name, seal in e.seals.items()}) for e in self.entries]
        index = {"zone": self.time_zone, "shifted": self.shifted, "warnings": self.warnings}
        return json.dumps({"entries": [asdict(entry) for entry in entries], **index})

    @classmethod
    def from_json(cls, root: Path, text: str) -> "ParsedExtract":
        index = json.loads(text)
        entries = [IndexEntry(**entry) for entry in index["entries"]]
        return cls(root, entries, index["zone"], index.get("shifted", False), index["warnings"])


def parse_extract(
    delivery: Delivery, root: Path, identity: Identity, settings: Settings, workers: Workers
) -> ParsedExtract:
    """Parse into folders under `root`. Parts that are already there, and whole, are not read again."""
    parser = FileParser(delivery, root, identity, workers, settings.time_zone, settings.shifted_dates)
    files = keyed_alike(delivery.files(*PATIENT_TABLES))
    parsed = parser.parse(files)
    styles, warnings = date_styles(parsed, settings.date_order, settings.time_zone)
    if styles:
        parsed = parser.parse(files, styles)
    for table in PATIENT_TABLES:
        check_table(table, parsed)
    return parser.index(parsed, warnings)


@dataclass(frozen=True)
class FileParser:
    delivery: Delivery
    root: Path
    identity: Identity
    workers: Workers
    time_zone: str
    shifted: bool

    def parse(self, files: Sequence[TableFile], styles: Styles | None = None) -> Parsed:
        """Only a file whose dates or numbers have another style than the usual is read a second time."""
        work = "Reading dates in their own style" if styles else "Reading the delivery"
        read_whole: set[str] = set()
        marks: dict[str, str] = {}
        while True:
            parts = [
                self._part(file, span, styles or {}, marks.get(file.source.name, "."))
                for file in files
                for span in ([None] if file.source.name in read_whole else file.spans(PART_BYTES))
            ]
            try:
                parsed = list(zip(parts, self.workers.map(work, parse_part, parts), strict=True))
            except SplitInsideQuotes as split:
                read_whole.add(split.args[0])
                continue
            if marks or not (marks := _other_decimal_marks(parsed)):
                return parsed
            work = "Reading numbers in their own style"

    def index(self, parsed: Parsed, warnings: list[str]) -> ParsedExtract:
        entries = [_entry(*pair) for pair in parsed]
        return ParsedExtract(self.root, entries, self.time_zone, self.shifted, [*warnings, *doubts_about(parsed)])

    def _part(self, file: TableFile, span: Span | None, styles: Styles, mark: str) -> Part:
        usual = DateStyle(zone=self.time_zone)
        own = {role: styles.get((file.source.name, role), usual) for role in DATE_ROLES if role in file.columns}
        format, layout = self.delivery.format, file.layout
        practice_from = format.practice_in_identifier(self.delivery.has("practices"))
        how = [format.name, file.columns, layout.keep, layout.keep_is_given, list(layout.widths.items())]
        how += [file.practice_in_key, own, practice_from, self.shifted, mark]
        name = hash_value([self.identity(file.source), file.source.name, span, how])
        return Part(format, file, span, self.root / name, own, practice_from, self.shifted, mark)


def _other_decimal_marks(parsed: Parsed) -> dict[str, str]:
    """By name, for the files whose mark is not the point."""
    evidence = defaultdict(set)
    for part, result in parsed:
        evidence[part.file.source.name].update(result.decimal_marks)
    return {name: mark for name, signs in evidence.items() if (mark := decimal_mark(signs)) != "."}


def _entry(part: Part, parsed: ParsedPart) -> IndexEntry:
    layout, file = part.file.layout, part.file.source.name
    dates = (
        parsed.first_day,
        parsed.last_day,
        any(style.month_first for style in part.styles.values()),
        part.file.names_practices,
    )
    return IndexEntry(layout.table, layout.name, file, part.folder.name, parsed.seals, parsed.rows, *dates)


def date_styles(parsed: Parsed, date_order: str, time_zone: str) -> tuple[Styles, list[str]]:
    """Those that differ from the usual, and warnings."""
    columns: dict[tuple[str, str], DateColumn] = {}
    for part, result in parsed:
        for role, evidence in result.evidence.items():
            earlier = columns.get((part.file.source.name, role))
            merged = {**evidence, **earlier.evidence} if earlier else evidence
            columns[part.file.source.name, role] = DateColumn(part.file, role, merged)
    styles, warnings = settle_styles(list(columns.values()), date_order, time_zone)
    return {key: each for key, each in zip(columns, styles, strict=True) if each != DateStyle(zone=time_zone)}, warnings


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
