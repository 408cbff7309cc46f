"""Data frames as CSV and as Markdown."""

from collections.abc import Mapping

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.reports.escaping import for_markdown, for_spreadsheet


def as_csv(table: pd.DataFrame, gaps: Mapping[str, str] | None = None) -> bytes:
    """UTF-8, with numbers at full precision and the same bytes on every system. `gaps` is as for `fillna`."""
    cells = (_cells(column).fill_null((gaps or {}).get(str(name), "")) for name, column in table.items())
    rows = pc.binary_join_element_wise(*cells, ",")
    return "\n".join([",".join(table.columns), *rows.to_pylist(), ""]).encode()


def _cells(column: pd.Series) -> pa.StringArray:
    """Arrow writes numbers faster than Python does, but its own CSV writer would quote every text."""
    if pd.api.types.is_numeric_dtype(column):
        texts = pa.array(column).cast(pa.string())
        is_bare = pc.and_(pc.ascii_is_decimal(pc.ascii_ltrim(texts, "-")), column.dtype.kind == "f")
        return pc.if_else(is_bare, pc.binary_join_element_wise(texts, ".0", ""), texts)
    texts = pa.array(map(for_spreadsheet, column.to_numpy(object, na_value="")), pa.string())
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(texts, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(texts, '[",\r\n]'), quoted, texts)


def as_markdown(table: pd.DataFrame) -> str:
    rows = [
        [str(name) for name in table.columns],
        ["---"] * table.shape[1],
        *(
            [for_markdown(v) if isinstance(v, str) else as_text(v) for v in row]
            for row in table.itertuples(index=False)
        ),
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def as_text(value: object) -> str:
    """A cell for people to read."""
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.2f}"
    return f"{value:,}" if pd.api.types.is_integer(value) else str(value)
