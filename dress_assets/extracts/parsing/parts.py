"""Parsing one part of one file into pieces: the only pass over the delivery's large tables.

A part depends on nothing but its own bytes. So it can run on any worker, and once finished it is never read
again, whatever happens to the run or to the other files.
"""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.feather

from dress_assets.cache.identities import damaged
from dress_assets.extracts.parsing.parser import Parser, Part
from dress_assets.extracts.parsing.pieces import write_piece
from dress_assets.extracts.text.dates import UNREADABLE
from dress_assets.extracts.text.placeholder_dates import LAST_PLACEHOLDER, is_never
from dress_assets.files import FileStamp, replacing, write_whole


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
    decimal_marks: list[str] = field(default_factory=list)
    """The evidence of its columns of numbers."""
    unreadable_values: dict[str, int] = field(default_factory=dict)
    """By role, for the columns that a row can do without."""
    reversed_ranges: int = 0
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
    parser, parsed, written = Parser(part), ParsedPart(), []
    for number, batches in enumerate(parser.pieces()):
        written.append(part.folder / f"{number:05}.arrow")
        write_piece(batches, written[-1])
        parsed.rows += sum(int(runs.lengths.sum()) for runs in batches)
    written.append(part.folder / "values.feather")
    with replacing(written[-1]) as scratch:
        pyarrow.feather.write_feather(parser.values(), scratch, compression="uncompressed")
    for role, dates in parser.dates.items():
        written.append(days_file(part.folder, role))
        with replacing(written[-1]) as scratch:
            scratch.write_bytes(np.array([dates.days, dates.rows[dates.days]], "<i8").tobytes())
    days = np.concatenate([[-1], *(dates.days for role, dates in parser.dates.items() if role != "end_date")])
    if (days := days[(days > LAST_PLACEHOLDER) & ~is_never(days, part.shifted)]).size:
        parsed.first_day, parsed.last_day = int(days.min()), int(days.max())
    parsed.valid_rows, parsed.reversed_ranges = parser.valid_rows, parser.reversed_ranges
    parsed.decimal_marks = sorted({sign for numbers in parser.numbers.values() for sign in numbers.evidence})
    parsed.unreadable_values = {role: numbers.unreadable for role, numbers in parser.numbers.items()}
    if "end_date" in parser.dates:
        parsed.unreadable_values["end_date"] = int(parser.dates["end_date"].rows[UNREADABLE])
    parsed.evidence = {role: dates.evidence for role, dates in parser.dates.items()}
    parsed.letters = parser.letters.tolist()
    parsed.unreadable = [role for role, dates in parser.dates.items() if dates.has_unreadable]
    parsed.seals = {path.name: FileStamp.of(path) for path in written}
    write_whole(part.folder / "part.json", json.dumps(asdict(parsed)))
    return parsed


def days_file(folder: Path, role: str) -> Path:
    return folder / f"{role}.days"


def read_days(folder: Path, role: str) -> np.ndarray:
    """Two rows: the distinct days in a part's column as they are written, in order, and how many rows have each."""
    return np.fromfile(days_file(folder, role), "<i8").reshape(2, -1)
