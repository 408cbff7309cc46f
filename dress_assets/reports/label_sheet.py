"""The user's label file as the report carries it, so that "Download labels" gives back all that they wrote."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dress_assets.extracts.text.delimited import sniff_dialect
from dress_assets.extracts.text.encodings import decode, is_wide
from dress_assets.labels.code_rows import resolve_rows
from dress_assets.labels.headers import columns_of
from dress_assets.labels.label_file import LabelRow, is_blank
from dress_assets.labels.workbooks import is_workbook, read_sheets
from dress_assets.reports.escaping import for_spreadsheet
from dress_assets.vocabulary.code_index import CodeIndex
from dress_assets.vocabulary.codes import Vocabulary

_NEW_ROW = {"label": "label", "term": "term", "code": "code"}


def label_sheet(path: Path | None, rows: Sequence[LabelRow], vocabulary: Vocabulary) -> dict[str, Any]:
    """`rows` are the file's, as they were read. The result is for `web/marks.js`, and is empty if there is no file.

    - `lines` are the file's own, with any column that a new row needs added to the header.
    - `roles` says which cell of a new row is its label, term and code.
    - `coded` has each row that names one code, and says whether it names all of that code's terms.
    """
    if path is None or is_blank(path.read_bytes()):
        return {}
    lines, top, header, delimiter = _of_workbook(path) if is_workbook(path) else _of_text(path)
    columns = columns_of(header, path.name)
    assert columns, "the file has just been read"
    lacking, roles = columns.lacking([_NEW_ROW]), columns.record(_NEW_ROW)
    lines[top] = delimiter.join([text := lines[top].rstrip("\r\n"), *lacking]) + lines[top].removeprefix(text)
    coded = []
    for row, found in (resolve_rows(rows, CodeIndex(vocabulary)) if any(row.code for row in rows) else {}).items():
        if len(found.codes) == 1:
            reader = csv.reader(map(lines.__getitem__, range(row.line - 1, len(lines))), delimiter=delimiter)
            place = {"cells": next(reader), "line": row.line - 1, "length": reader.line_num}
            coded.append({"code": found.codes[0], "isWhole": not found.term_ids, **place})
    return {
        "name": path.name,
        "lines": lines,
        "delimiter": delimiter,
        "roles": [roles.get(name, "") for name in (*header, *lacking)],
        "coded": coded,
    }


def _of_text(path: Path) -> tuple[list[str], int, Sequence[str], str]:
    """Its lines, which of them is the header, the names in that, and its delimiter."""
    dialect, content = sniff_dialect(path, ["label"]), path.read_bytes()
    text = content.decode(dialect.encoding) if is_wide(dialect.encoding) else decode(content)
    lines = io.StringIO(text.removeprefix("\ufeff"), newline="").readlines()
    top = [line.strip() for line in lines].index(decode(dialect.header_line).removeprefix("\ufeff").strip())
    return lines, top, dialect.header, dialect.delimiter


def _of_workbook(path: Path) -> tuple[list[str], int, Sequence[str], str]:
    """The same for its sheet of labels, as CSV. Each row is one item of the lines, at its own place."""
    for rows in read_sheets(path).values():
        for top, names in rows:
            if columns_of(header := [name.lower() for name in names], path.name):
                lines = [""] * rows[-1][0]
                for line, cells in rows:
                    csv.writer(text := io.StringIO()).writerow(map(for_spreadsheet, cells))
                    lines[line - 1] = text.getvalue()
                return lines, top - 1, header, ","
    raise AssertionError("the file has just been read")
