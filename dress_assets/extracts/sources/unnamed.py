"""A table that was loaded from text as if that had no header: its names are made up, and its first row has the real."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from dress_assets.extracts.sources.source import Table
from dress_assets.extracts.sources.typed_columns import header_of
from dress_assets.extracts.text.batches import Batch, Span
from dress_assets.extracts.text.headers import find_column

_MADE_UP = re.compile(r"(column_?|_c|v|x|f|var)\d+")  # by DuckDB, Polars, Spark, R, Arrow and SAS


def named(table: Table, required: Sequence[Sequence[str]]) -> Table:
    """The table itself, unless it is such a one."""

    def fits(header: Sequence[str]) -> bool:
        return any(find_column(names, header) for names in required)

    if table.header and all(map(_MADE_UP.fullmatch, table.header)) and not fits(table.header):
        first = next(table.batches({name: name for name in table.header}), None)
        if first and fits(header := header_of(column[0].as_py() for column in first.as_text().columns.values())):
            return _BelowFirstRow(header, table)
    return table


@dataclass(frozen=True)
class _BelowFirstRow(Table):
    whole: Table

    def batches(self, columns: Mapping[str, str], span: Span | None = None) -> Iterator[Batch]:
        batches = self.whole.batches({ours: self.whole.header[self.header.index(n)] for ours, n in columns.items()})
        if len(first := next(batches)) > 1:
            yield Batch({name: column[1:] for name, column in first.columns.items()}, lambda: first.lines()[1:])
        yield from batches
