"""Label files and code lists kept as Excel workbooks. openpyxl is imported only when there is one."""

import io
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, time
from pathlib import Path
from typing import Any, NamedTuple

from dress_assets.extracts.text.delimited import EMPTY_WORDS
from dress_assets.labels.headers import Columns, columns_of
from dress_assets.study.errors import DressError

LARGEST_EXPANDED = 50 << 20

_LAST_ROW, _LAST_COLUMN = 1 << 20, 256


class _Header(NamedTuple):
    sheet: Any
    line: int
    columns: Columns
    places: dict[str, int]
    """Of each column that is read, counted from 0."""


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def read_workbook(path: Path) -> tuple[Columns, list[tuple[int, dict[str, str]]]]:
    """The columns of the first sheet that has the header, and each row's line and its cells by column."""
    records = []
    with _opened(path, read_only=True, data_only=True) as book:
        sheet, header_line, columns, places = _find_header(book, path)
        sheet.reset_dimensions()  # some programs record them wrongly
        below = sheet.iter_rows(min_row=header_line + 1, max_row=_LAST_ROW, max_col=max(places.values()) + 1)
        for line, cells in enumerate(below, header_line + 1):
            if any((record := {name: _undated(cells[place], path) for name, place in places.items()}).values()):
                records.append((line, record))
    return columns, records


def read_sheets(path: Path) -> dict[str, list[tuple[int, list[str]]]]:
    """By title, each sheet that holds anything: each row's line and its cells."""
    sheets = {}
    with _opened(path, read_only=True, data_only=True) as book:
        for sheet in book.worksheets:
            sheet.reset_dimensions()
            lines = enumerate(sheet.iter_rows(max_row=_LAST_ROW), 1)
            rows = [(line, texts) for line, cells in lines if any(texts := list(map(_text, cells[:_LAST_COLUMN])))]
            width = max((len(texts) for _, texts in rows), default=0)
            sheets[sheet.title] = [(line, texts + [""] * (width - len(texts))) for line, texts in rows]
    return {title: rows for title, rows in sheets.items() if rows}


def new_workbook() -> bytes:
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append(["label", "term", "code"])
    return _saved(book)


def edited_workbook(path: Path, relabelled: Mapping[int, str], added: Sequence[Mapping[str, str]]) -> bytes:
    """The workbook with new labels on some lines, and with rows added. A row gives its label, term or code."""
    with _opened(path, rich_text=True) as book:
        with zipfile.ZipFile(path) as archive:
            if any(name.startswith(("xl/media/", "xl/charts/", "xl/drawings/drawing")) for name in archive.namelist()):
                raise DressError(
                    f"{path.name} holds pictures or charts, which changing it would lose. "
                    "Move them to another workbook, or save the labels as CSV."
                )
        sheet, header_line, columns, places = _find_header(book, path)
        for name in columns.lacking(added):
            places[name] = sheet.max_column
            sheet.cell(header_line, places[name] + 1, name)
        last = sheet.max_row
        while all(cell.value is None for cell in sheet[last]):
            last -= 1
        changes = {line: {"label": label} for line, label in relabelled.items()}
        for line, row in [*changes.items(), *enumerate(added, last + 1)]:
            for name, text in columns.record(row).items():
                cell = sheet.cell(line, places[name] + 1, text)
                cell.data_type, cell.number_format = "s", "@"  # never a formula or a number
        return _saved(book)


@contextmanager
def _opened(path: Path, **options: bool) -> Iterator[Any]:
    import openpyxl

    content = io.BytesIO(path.read_bytes())
    try:
        if sum(part.file_size for part in zipfile.ZipFile(content).infolist()) > LARGEST_EXPANDED:
            raise DressError(
                f"{path.name} expands to more than {LARGEST_EXPANDED >> 20} MiB, the limit for a workbook. "
                "Save the sheet as CSV."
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
        within = {"max_row": 100, "max_col": _LAST_COLUMN if book.read_only else sheet.max_column}
        for line, values in enumerate(sheet.iter_rows(**within, values_only=True), 1):
            names = [str(value or "").strip().lower() for value in values]
            if columns := columns_of(names, path.name):
                return _Header(sheet, line, columns, {name: names.index(name) for name in columns.names})
    raise DressError(f"{path.name} has no sheet with the header label, term, code. Add it above the rows.")


def _undated(cell: Any, path: Path) -> str:
    if isinstance(cell.value, date | time):
        raise DressError(
            f"{path.name}, line {cell.row}: the spreadsheet has turned cell {cell.coordinate} into a date. "
            "Format the column as text, and type the value again."
        )
    return _text(cell)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in cell.number_format:  # the branch 19%, typed into a cell, is kept as 0.19
            return f"{value * 100:.12g}%"
        return f"{value:.15g}"  # all the digits that a spreadsheet keeps: a longer identifier shows as rounded
    return "" if (text := str(value).strip()) in EMPTY_WORDS else text


def _saved(book: Any) -> bytes:
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
