"""Data frames as the sheets of an xlsx file, in which text is never a formula, a number or a date.

The cells are put together by Arrow, a column at a time, because every label edit redraws the workbook and the libraries
are too slow for that. CPU seconds for one drug's sheets, on an AMD EPYC:

    candidates               2,000   10,000
    this module               0.09     0.33
    rustpy-xlsxwriter 0.8     0.19     0.80
    xlsxturbo 1.12            0.22     1.0
    PyExcelerate 0.13         0.51     2.7
    XlsxWriter 3.3            0.68     3.5
    openpyxl 3.1, write-only  1.1      5.6

About half the time of the two Rust libraries goes on the work around them: cleaning the text, and packing the file
again without the time of day that they put in it. jetxl 0.3 is faster than this module, but takes Arrow tables, whose
columns cannot hold both numbers and an export's marker for a hidden count.
"""

import io
import zipfile
from collections.abc import Mapping
from html import escape

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.reports.escaping import for_terminal

_NARROWEST, _WIDEST = 10, 60
_LONGEST_CELL = 32_767
_TEXT, _HEADING = 1, 2
"""Rows of `cellXfs` in the styles. Both have the text format, so that a code stays text when someone edits it."""

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN, _LINKS = f"{_SCHEMAS}/spreadsheetml/2006/main", f"{_SCHEMAS}/officeDocument/2006/relationships"
_STYLES = (
    f'<styleSheet xmlns="{_MAIN}"><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2">'
    '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="3"><xf/>'
    '<xf numFmtId="49" applyNumberFormat="1"/><xf numFmtId="49" fontId="1" applyNumberFormat="1" applyFont="1"/>'
    '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


def as_xlsx(sheets: Mapping[str, pd.DataFrame], gaps: Mapping[str, str] | None = None) -> bytes:
    """The same tables give the same bytes. `gaps` has the text for a missing number, by the column's name."""
    parts = {f"worksheets/sheet{n}.xml": _sheet(table, gaps or {}) for n, table in enumerate(sheets.values(), 1)}
    kinds = dict.fromkeys(parts, "worksheet") | {"styles.xml": "styles"}
    titles = "".join(f'<sheet name="{title}" sheetId="{n}" r:id="rId{n}"/>' for n, title in enumerate(sheets, 1))
    files = {
        "[Content_Types].xml": _content_types(kinds | {"workbook.xml": "sheet.main"}),
        "_rels/.rels": _links({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}"><sheets>{titles}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": _links(kinds),
        "xl/styles.xml": _STYLES,
        **{f"xl/{name}": xml for name, xml in parts.items()},
    }
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, xml in files.items():
            declared = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{xml}'
            archive.writestr(zipfile.ZipInfo(name), declared, zipfile.ZIP_DEFLATED, compresslevel=1)
    return file.getvalue()


def _content_types(kinds: Mapping[str, str]) -> str:
    family = "application/vnd.openxmlformats"
    parts = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{family}-officedocument.spreadsheetml.{kind}+xml"/>'
        for name, kind in kinds.items()
    )
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="xml" ContentType="application/xml"/>'
        f'<Default Extension="rels" ContentType="{family}-package.relationships+xml"/>{parts}</Types>'
    )


def _links(kinds: Mapping[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{n}" Type="{_LINKS}/{kind}" Target="{name}"/>'
        for n, (name, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _sheet(table: pd.DataFrame, gaps: Mapping[str, str]) -> str:
    widths = "".join(
        f'<col min="{n}" max="{n}" width="{_width(column)}" customWidth="1"/>'
        for n, (_, column) in enumerate(table.items(), 1)
    )
    headings = "".join(_text_cell(name, _HEADING) for name in table)
    cells = [_cells(column, gaps.get(str(name), "")) for name, column in table.items()]
    rows = pc.binary_join_element_wise(_scalar("<row>"), *cells, _scalar("</row>"), _scalar("")).to_pylist()
    return (
        f'<worksheet xmlns="{_MAIN}"><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f"<cols>{widths}</cols><sheetData><row>{headings}</row>{''.join(rows)}</sheetData></worksheet>"
    )


def _width(column: pd.Series) -> int:
    longest = column.str.len().fillna(0).to_numpy().max(initial=0) if column.dtype == "str" else 0
    return int(max(_NARROWEST, len(str(column.name)), min(longest, _WIDEST))) + 2


def _cells(column: pd.Series, gap: str) -> pa.StringArray:
    """Each distinct value is written once, since most columns have few."""
    picks, values = pd.factorize(column)
    if pd.api.types.is_numeric_dtype(column):
        numbers, start = values.to_numpy(float), '<c t="b"><v>' if column.dtype.kind == "b" else "<c><v>"
        written = pa.array(numbers, mask=np.isinf(numbers)).cast(pa.string())
        cells = pc.binary_join_element_wise(_scalar(start), written, _scalar("</v></c>"), _scalar(""))
    else:
        cells = pa.array([_text_cell(str(text), _TEXT) for text in values.tolist()], pa.string())
    return cells.take(pa.array(picks, mask=picks < 0)).fill_null(_scalar(_text_cell(gap, _TEXT)))


def _scalar(text: str) -> pa.Scalar:
    """With its type, which Arrow is slow to infer."""
    return pa.scalar(text, pa.string())


def _text_cell(text: str, style: int) -> str:
    """XML cannot hold control characters."""
    safe = escape(for_terminal(text[:_LONGEST_CELL]), quote=False)
    return f'<c s="{style}" t="inlineStr"><is><t xml:space="preserve">{safe}</t></is></c>' if text else "<c/>"
