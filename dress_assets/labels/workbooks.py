"""Label files kept as Excel workbooks. openpyxl is imported only when there is one."""

import io
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, time
from pathlib import Path
from typing import Any, NamedTuple

from dress_assets.extracts.text.delimited import EMPTY_WORDS
from dress_assets.study.errors import DressError

LARGEST_EXPANDED = 50 << 20

_COLUMNS = ("label", "term", "code")
_LAST_ROW = 1 << 20


class _Header(NamedTuple):
    sheet: Any
    line: int
    places: dict[str, int]
    """Counted from 0."""


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def read_workbook(path: Path) -> list[tuple[str, str, str, int]]:
    """Label, term, code and line, from the first sheet that has the header."""
    rows = []
    with _opened(path, read_only=True, data_only=True) as book:
        sheet, header_line, places = _find_header(book, path)
        sheet.reset_dimensions()  # some programs record them wrongly
        below = sheet.iter_rows(min_row=header_line + 1, max_row=_LAST_ROW, max_col=max(places.values()) + 1)
        for line, cells in enumerate(below, header_line + 1):
            label, term, code = (_text(cells[places[c]], path) if c in places else "" for c in _COLUMNS)
            if label or term or code:
                rows.append((label, term, code, line))
    return rows


def new_workbook(terms: Sequence[tuple[str, str]]) -> bytes:
    import openpyxl

    book = openpyxl.Workbook()
    for row in (_COLUMNS, *terms):
        book.active.append(row)
    return _saved(book)


def workbook_with(path: Path, terms: Sequence[tuple[str, str]]) -> bytes:
    """The workbook with a row added for each label and term."""
    with _opened(path, rich_text=True) as book:
        with zipfile.ZipFile(path) as archive:
            if any(name.startswith(("xl/media/", "xl/charts/", "xl/drawings/drawing")) for name in archive.namelist()):
                raise DressError(
                    f"{path.name} holds pictures or charts, which adding rows would lose. "
                    "Move them to another workbook, or save the labels as CSV."
                )
        sheet, header_line, places = _find_header(book, path)
        if "term" not in places:
            places["term"] = sheet.max_column
            sheet.cell(header_line, places["term"] + 1, "term")
        last = sheet.max_row
        while all(cell.value is None for cell in sheet[last]):
            last -= 1
        for line, (label, term) in enumerate(terms, last + 1):
            sheet.cell(line, places["label"] + 1, label)
            sheet.cell(line, places["term"] + 1, term).data_type = "s"  # never a formula
        return _saved(book)


@contextmanager
def _opened(path: Path, **options: bool) -> Iterator[Any]:
    import openpyxl

    content = io.BytesIO(path.read_bytes())
    try:
        if sum(part.file_size for part in zipfile.ZipFile(content).infolist()) > LARGEST_EXPANDED:
            raise DressError(
                f"{path.name} expands to more than {LARGEST_EXPANDED >> 20} MiB, the limit for a label "
                "workbook. Save the sheet with the labels as CSV."
            )
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that do not matter here
            yield openpyxl.load_workbook(content, **options)
    except DressError:
        raise
    except Exception as fault:  # a damaged workbook fails in zipfile, zlib, the XML parser or openpyxl itself
        raise DressError(
            f"{path.name} is damaged, has a password, or is no workbook. Save it again as .xlsx or as CSV."
        ) from fault


def _find_header(book: Any, path: Path) -> _Header:
    for sheet in book.worksheets:
        within = {"max_row": 100, "max_col": 256 if book.read_only else sheet.max_column}
        for line, values in enumerate(sheet.iter_rows(**within, values_only=True), 1):
            names = [str(value).strip().lower() for value in values]
            if "label" in names and ("term" in names or "code" in names):
                if twice := [name for name in _COLUMNS if names.count(name) > 1]:
                    raise DressError(f"{path.name} has two columns named {twice[0]!r}. Remove or rename one.")
                return _Header(sheet, line, {name: names.index(name) for name in _COLUMNS if name in names})
    raise DressError(f"{path.name} has no sheet with the header label, term, code. Add it above the rows.")


def _text(cell: Any, path: Path) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, date | time):
        raise DressError(
            f"{path.name}, line {cell.row}: the spreadsheet has turned cell {cell.coordinate} into a date. "
            "Format the column as text, and type the value again."
        )
    if isinstance(value, int | float):
        if "%" in cell.number_format:  # the branch 19%, typed into a cell, is kept as 0.19
            return f"{value * 100:.12g}%"
        return f"{value:.15g}"
    return "" if (text := str(value).strip()) in EMPTY_WORDS else text


def _saved(book: Any) -> bytes:
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
