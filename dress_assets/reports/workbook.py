"""Data frames as the sheets of an xlsx file, in which text is never a formula, a number or a date."""

import io
from collections.abc import Mapping
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from dress_assets.reports.escaping import for_terminal
from dress_assets.reports.release import MARKER

_TEXT_FORMAT = "@"
_NARROWEST, _WIDEST = 10, 60


def as_xlsx(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    workbook, file = Workbook(write_only=True), io.BytesIO()
    for title, table in sheets.items():
        _fill(workbook.create_sheet(title), table)
    workbook.save(file)
    return file.getvalue()


def _fill(sheet: Any, table: pd.DataFrame) -> None:
    sheet.freeze_panes = "A2"
    for place, (name, column) in enumerate(table.items(), start=1):
        longest = max(map(len, column), default=0) if column.dtype == "str" else 0
        sheet.column_dimensions[get_column_letter(place)].width = max(_NARROWEST, len(name), min(longest, _WIDEST)) + 2
    heads = [_text_cell(sheet, name) for name in table]
    for head in heads:
        head.font = Font(bold=True)
    sheet.append(heads)
    for row in table.astype(object).where(table.notna(), None).itertuples(index=False):
        sheet.append([_cell(sheet, value) for value in row])


def _cell(sheet: Any, value: object) -> object:
    """Most cells are numbers or the marker, which are safe as they are, and far quicker to write."""
    if not isinstance(value, str) or value == MARKER:
        return value
    return _text_cell(sheet, value) if value else None


def _text_cell(sheet: Any, text: str) -> Any:
    """Formatted as text too, so that it stays so when someone edits it. XML cannot hold control characters."""
    cell = WriteOnlyCell(sheet, for_terminal(text))
    cell.data_type, cell.number_format = "s", _TEXT_FORMAT
    return cell
