"""Adding a row to a CSV file that users also open in editors and spreadsheets, in whatever form they left it."""

import csv
import errno
import io
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from dress_assets.extracts.text.delimited import sniff_dialect
from dress_assets.extracts.text.encodings import is_wide
from dress_assets.reports.escaping import for_spreadsheet
from dress_assets.study.errors import DressError

LARGEST_FILE = 32 << 20
_MISREAD = re.compile(r"(?![1-9]\d{0,10}%?$)[\d.,]+(e\d+)?%?|#?n/?a|nan|null|none|\\n|'.*", re.IGNORECASE | re.DOTALL)
"""Text that would be taken for another number or for an empty cell, or that would lose its own apostrophe."""


def is_blank(path: Path) -> bool:
    if not path.exists():
        return True
    if path.stat().st_size > LARGEST_FILE:
        raise DressError(f"{path} is over {LARGEST_FILE >> 20} MiB, the limit for decisions. Is it the right file?")
    return not path.read_bytes().strip(b" \t\r\n\0\xef\xbb\xbf\xfe\xff")


def append_row(path: Path, row: Mapping[str, object], needed: Sequence[str]) -> None:
    """One write at the end, so that neither a kill nor another writer can harm the rows that are there."""
    is_new = is_blank(path)
    added = _first_rows(row) if is_new else _next_row(path, row, needed)
    try:
        with path.open("wb" if is_new else "ab", buffering=0) as file:
            end = file.tell()
            if file.write(added) < len(added):
                file.truncate(end)
                raise OSError(errno.ENOSPC, "the disk is full", str(path))
            os.fsync(file.fileno())
    except PermissionError:
        raise DressError(f"{path} cannot be written. Close it in any spreadsheet, and try again.") from None


def _first_rows(row: Mapping[str, object]) -> bytes:
    """With the byte-order mark by which a spreadsheet knows UTF-8."""
    return (_line(list(row)) + _line([_cell(value) for value in row.values()])).encode("utf-8-sig")


def _next_row(path: Path, row: Mapping[str, object], needed: Sequence[str]) -> bytes:
    """In the file's own order of columns, delimiter and line ends."""
    dialect, content = sniff_dialect(path, needed[:1]), path.read_bytes()
    if lacking := [name for name in needed if name not in dialect.header]:
        raise DressError(f"{path} lacks the column(s) {', '.join(lacking)}. Add them, empty, and try again.")
    encoding = "utf-8"  # we read it amid Windows-1252 too, which lacks most characters
    if is_wide(dialect.encoding):
        encoding = f"{dialect.encoding[:6]}-{'be' if content[0] in (0, 0xFE) else 'le'}"
    gap = "" if content.endswith(("\n".encode(encoding), "\r".encode(encoding))) else dialect.newline
    cells = [_cell(row.get(name, "")) for name in dialect.header]
    return (gap + _line(cells, dialect.delimiter, dialect.newline)).encode(encoding)


def _cell(value: object) -> str:
    """An apostrophe keeps a spreadsheet from running a note, or from turning the code `1737.` into 1737."""
    if not isinstance(value, str):
        return f"{value:.10g}".replace("nan", "")
    return f"'{value}" if _MISREAD.fullmatch(value) else for_spreadsheet(value)


def _line(cells: Sequence[str], delimiter: str = ",", end: str = "\n") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\r\n").writerow(cells)
    return text.getvalue().removesuffix("\r\n") + end
