"""The values that stand in the code columns of the records' valid rows, and where they stand."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.layouts import QUALIFIED
from dress_assets.extracts.sources.table_files import FilesOf, first_and_more
from dress_assets.extracts.text.batches import EMPTY_WORDS


class PartCodes(NamedTuple):
    """Those of one part of a file."""

    layout: str
    file: str
    read: Callable[[], pa.Table]
    """Gives each `value` with its number of `rows`."""


@dataclass(frozen=True)
class RecordedCodes:
    parts: Mapping[str, list[PartCodes]]
    """By table."""
    files: FilesOf

    def files_of(self, table: str) -> str:
        """For messages."""
        return first_and_more(part.file for part in self.parts[table])

    def rows(self, table: str, layout: str = "") -> dict[str, int]:
        """How many rows of the table, or of one layout of it, have each value. Empty values are left out."""
        return self._rows([part for part in self.parts[table] if layout in ("", part.layout)])

    def qualified(self, table: str) -> dict[tuple[str, str], int]:
        """The same, by value and its result or route, which is empty where there is none."""
        return self._qualified(self.parts[table])

    def _rows(self, parts: Collection[PartCodes]) -> dict[str, int]:
        found: Counter[str] = Counter()
        for (value, _), rows in self._qualified(parts).items():
            found[value] += rows
        return dict(found)

    def _qualified(self, parts: Collection[PartCodes]) -> dict[tuple[str, str], int]:
        if not parts:
            return {}
        sums = pa.concat_tables(part.read() for part in parts).group_by("value").aggregate([("rows", "sum")])
        sums = sums.sort_by("value")
        values = (value.partition(QUALIFIED)[::2] for value in sums["value"].to_pylist())
        pairs = zip(values, sums["rows_sum"].to_pylist(), strict=True)
        return {value: rows for value, rows in pairs if rows and value[0] not in EMPTY_WORDS}

    def events_by_file(self) -> Iterator[tuple[str, pa.ChunkedArray]]:
        for file, parts in groupby(self.parts["events"], key=lambda part: part.file):
            values = pa.concat_tables(part.read() for part in parts)
            used = values["value"].filter(pc.greater(values["rows"], 0))
            yield file, pc.list_element(pc.split_pattern(used, QUALIFIED), 0)

    def place_of(self, table: str, value: str, file: str = "") -> str:
        """Of the first row with this value; failing that, of the first that starts with it."""
        parts = [part for part in self.parts[table] if file in ("", part.file)]
        found = ((part, each) for part in parts for each in self._rows([part]) if each.startswith(value))
        part, written = min(found, key=lambda pair: pair[1] != value, default=(parts[0], value))
        return next(f for f in self.files(table) if f.source.name == part.file).place_of("code", written)
