"""The values that stand in the code columns of the records' valid rows, and where they stand."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.formats.layouts import QUALIFIED
from dress_assets.extracts.text.batches import EMPTY_WORDS

if TYPE_CHECKING:
    from dress_assets.extracts.delivery import Delivery
    from dress_assets.extracts.parsing.index import IndexEntry, ParsedExtract


@dataclass(frozen=True)
class RecordedCodes:
    delivery: "Delivery"
    parsed: "ParsedExtract"

    def rows(self, table: str, layout: str = "") -> dict[str, int]:
        """How many rows of the table, or of one layout of it, have each value. Empty values are left out."""
        return self._rows([entry for entry in self.parsed.of(table) if layout in ("", entry.layout)])

    def qualified(self, table: str) -> dict[tuple[str, str], int]:
        """The same, by value and its result or route, which is empty where there is none."""
        return self._qualified(self.parsed.of(table))

    def _rows(self, entries: Collection["IndexEntry"]) -> dict[str, int]:
        found: Counter[str] = Counter()
        for (value, _), rows in self._qualified(entries).items():
            found[value] += rows
        return dict(found)

    def _qualified(self, entries: Collection["IndexEntry"]) -> dict[tuple[str, str], int]:
        if not entries:
            return {}
        sums = pa.concat_tables(map(self.parsed.values, entries)).group_by("value").aggregate([("rows", "sum")])
        sums = sums.sort_by("value")
        values = (value.partition(QUALIFIED)[::2] for value in sums["value"].to_pylist())
        pairs = zip(values, sums["rows_sum"].to_pylist(), strict=True)
        return {value: rows for value, rows in pairs if rows and value[0] not in EMPTY_WORDS}

    def events_by_file(self) -> Iterator[tuple[str, pa.ChunkedArray]]:
        for file, entries in groupby(self.parsed.of("events"), key=lambda entry: entry.file):
            values = pa.concat_tables(map(self.parsed.values, entries))
            used = values["value"].filter(pc.greater(values["rows"], 0))
            yield file, pc.list_element(pc.split_pattern(used, QUALIFIED), 0)

    def place_of(self, table: str, value: str, file: str = "") -> str:
        """Of the first row with this value; failing that, of the first that starts with it."""
        entries = [entry for entry in self.parsed.of(table) if file in ("", entry.file)]
        found = ((entry, each) for entry in entries for each in self._rows([entry]) if each.startswith(value))
        entry, written = min(found, key=lambda pair: pair[1] != value, default=(entries[0], value))
        return next(f for f in self.delivery.files(table) if f.source.name == entry.file).place_of("code", written)
