"""Parsing one part of one file into pieces: the only pass over the delivery's large tables.

A part depends on nothing but its own bytes. So it can run on any worker, and once finished it is never read
again, whatever happens to the run or to the other files.
"""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.feather

from dress_assets.cache.identities import damaged
from dress_assets.extracts.cleaning.placeholder_dates import FAR_FUTURE, LAST_PLACEHOLDER
from dress_assets.extracts.formats.base import Format
from dress_assets.extracts.formats.layouts import QUALIFIED
from dress_assets.extracts.parsing.columns import JoinedValues, NumberedValues, ValueMeanings
from dress_assets.extracts.parsing.pieces import Runs, write_piece
from dress_assets.extracts.sources.table_files import TableFile
from dress_assets.extracts.text.batches import Batch, Span
from dress_assets.extracts.text.date_columns import DateReader, DateStyle
from dress_assets.extracts.text.dates import Rounding
from dress_assets.extracts.text.identifiers import (
    NO_PATIENT,
    count_letters,
    patient_keys,
    practices_of,
    run_starts,
    tidy,
)
from dress_assets.files import FileStamp, replacing, write_whole
from dress_assets.vocabulary.numbers import whole_number

FLAGGED, RELATIVE = -4, -5
"""Stand in a row's first date if its flag marks it invalid, or if it is about a relative."""
DAYS_FILE = "days.int32"
"""The distinct days of a part."""

DATE_ROLES: dict[str, Rounding] = {
    "date": None,
    # A partial date in the patient table is placed so that follow-up is never overstated.
    "registered": "latest",
    "transferred": "earliest",
    "died": "earliest",
}
_JOINED = {"value": ":", "result": QUALIFIED, "route": QUALIFIED}
"""The roles that are joined to a row's code, and by what."""
_PIECE_ROWS = 1 << 22
_SAMPLE_ROWS = 256


@dataclass(frozen=True)
class Part:
    format: Format
    file: TableFile
    span: Span | None
    folder: Path
    styles: dict[str, DateStyle]
    """How the dates of each role are read."""
    practice_from: tuple[int, int | None] = (0, 0)
    """The slice of the identifier that may name the practice, where no column does."""


@dataclass
class ParsedPart:
    """What a finished part leaves beside its pieces."""

    rows: int = 0
    first_day: int | None = None
    last_day: int | None = None
    evidence: dict[str, dict[str, str]] = field(default_factory=dict)
    letters: list[int] = field(default_factory=list)
    """The upper-case and the lower-case letters in its runs' identifiers."""
    unreadable: list[str] = field(default_factory=list)
    """The roles that have a date which cannot be read."""
    valid_rows: int = 0
    seals: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def finished(cls, folder: Path) -> "ParsedPart | None":
        """None if it was never finished, or has been damaged since."""
        try:
            parsed = cls(**json.loads((folder / "part.json").read_bytes()))
            written = {folder / name: FileStamp(*seal) for name, seal in parsed.seals.items()}
            return None if damaged(written, folder) else parsed
        except (OSError, ValueError, TypeError):
            return None


def parse_part(part: Part) -> ParsedPart:
    if parsed := ParsedPart.finished(part.folder):
        return parsed
    parser, parsed, written = _Parser(part), ParsedPart(), []
    for number, batches in enumerate(parser.pieces()):
        written.append(part.folder / f"{number:05}.arrow")
        write_piece(batches, written[-1])
        parsed.rows += sum(int(runs.lengths.sum()) for runs in batches)
    written.append(part.folder / "values.feather")
    with replacing(written[-1]) as scratch:
        pyarrow.feather.write_feather(parser.values(), scratch, compression="uncompressed")
    days = np.unique(np.concatenate([[-1], *(dates.days for dates in parser.dates.values())])).astype("<i4")
    written.append(part.folder / DAYS_FILE)
    with replacing(written[-1]) as scratch:
        scratch.write_bytes(days[days >= 0].tobytes())
    parsed.valid_rows = parser.valid_rows
    if (days := days[(days > LAST_PLACEHOLDER) & (days < FAR_FUTURE)]).size:
        parsed.first_day, parsed.last_day = int(days.min()), int(days.max())
    parsed.evidence = {role: dates.evidence for role, dates in parser.dates.items()}
    parsed.letters = parser.letters.tolist()
    parsed.unreadable = [role for role, dates in parser.dates.items() if dates.has_unreadable]
    parsed.seals = {path.name: FileStamp.of(path) for path in written}
    write_whole(part.folder / "part.json", json.dumps(asdict(parsed)))
    return parsed


class _Parser:
    """Turns batches into runs. The one coded column is a record's code, or a patient's practice."""

    def __init__(self, part: Part) -> None:
        self.part, self.file = part, part.file
        self.dates = {role: DateReader(style, DATE_ROLES[role]) for role, style in part.styles.items()}
        self.letters = np.zeros(2, np.int64)
        self.valid_rows = 0
        layout, hooks = self.file.layout, {"born": part.format.birth_year, "sex": part.format.sex}
        self._details = {role: ValueMeanings(hook) for role, hook in hooks.items() if role in self.file.columns}
        marks = {
            "subject": ValueMeanings(lambda text: RELATIVE * (whole_number(text) in layout.relatives)),
            "flag": ValueMeanings(lambda text: FLAGGED * (not layout.keeps(text))),
        }
        self._marks = {role: each for role, each in marks.items() if role in self.file.columns}
        self._codes, self._rows_of_values = NumberedValues(), np.zeros(0, np.int64)
        self._joined = {role: JoinedValues(sign) for role, sign in _JOINED.items() if role in self.file.columns}
        self._texts = [self._codes.texts, *(each.texts for each in self._joined.values())][-1]

    def pieces(self) -> Iterator[list[Runs]]:
        waiting: list[Runs] = []
        rows = 0
        for batch in self.file.batches(self.part.span, typed=True):
            if runs := self._runs(batch):
                waiting.append(runs)
                rows += len(batch)
            if rows >= _PIECE_ROWS:
                yield waiting
                waiting, rows = [], 0
        if waiting:
            yield waiting

    def values(self) -> pa.Table:
        """The coded column's values by number, and how many valid rows have each."""
        return pa.table({"value": pa.array(self._texts, pa.string()), "rows": self._rows_of_values})

    def _runs(self, batch: Batch) -> Runs | None:
        lengths, keys = self._patients(batch)
        if (keys == NO_PATIENT).any():
            batch = batch.trimmed()
            if not len(batch):
                return None
            lengths, keys = self._patients(batch)
        columns = {role: reader.read(batch.columns[role]) for role, reader in self.dates.items()}
        columns |= {role: meanings.read(batch.columns[role]) for role, meanings in self._details.items()}
        values = self._values(batch)
        dropped = self._mark(batch, columns)
        self.valid_rows += len(batch) - len(dropped)
        rows = np.bincount(values, minlength=len(self._texts))
        np.subtract.at(rows, values[dropped], 1)
        rows[: len(self._rows_of_values)] += self._rows_of_values
        self._rows_of_values = rows
        return Runs(keys, lengths, {**columns, "value": values})

    def _patients(self, batch: Batch) -> tuple[np.ndarray, np.ndarray]:
        """The length and the key of each run. Where rows are not grouped by patient, each is a run of its own."""
        firsts = {role: batch.columns[role] for role in batch.columns.keys() & {"practice", "patient"}}
        sample = Batch({role: column[:_SAMPLE_ROWS] for role, column in firsts.items()}, list)
        if len(run_starts(sample)) > 0.75 * len(sample):
            lengths = np.ones(len(batch), np.int32)
        else:
            starts = run_starts(batch)
            firsts = {role: column.take(starts) for role, column in firsts.items()}
            lengths = np.diff(starts, append=len(batch)).astype(np.int32)
        self.letters += count_letters(firsts["patient"])
        return lengths, patient_keys(self.file, Batch(firsts, list))

    def _practices(self, batch: Batch) -> pa.StringArray:
        if (practices := practices_of(self.file, batch)) is not None:
            return practices
        start, stop = self.part.practice_from
        return pc.ascii_lower(pc.utf8_slice_codeunits(tidy(batch.columns["patient"]), start, stop))

    def _values(self, batch: Batch) -> np.ndarray:
        numbers = self._codes.number(batch.columns["code"] if "code" in batch.columns else self._practices(batch))
        texts = self._codes.texts
        for role, joined in self._joined.items():
            numbers, texts = joined.number(numbers, texts, batch.columns[role]), joined.texts
        return numbers

    def _mark(self, batch: Batch, columns: dict[str, np.ndarray]) -> np.ndarray:
        """Put a mark in place of the first date of each row that is dropped, and return those rows."""
        dropped = np.empty(0, np.intp)
        for role, meanings in self._marks.items():
            marks = meanings.read(batch.columns[role])
            rows = np.flatnonzero(marks)
            columns["date" if "date" in columns else "registered"][rows] = marks[rows]
            dropped = np.union1d(dropped, rows) if dropped.size else rows
        return dropped
