"""One file of one table, read as batches whose columns are named by role, whatever kind of file it is."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.formats.layouts import Layout
from dress_assets.extracts.formats.thin import practice_in_name
from dress_assets.extracts.sources.folders import Source
from dress_assets.extracts.sources.typed_tables import is_typed, read_typed, typed_header
from dress_assets.extracts.text.chunks import Span, TextFile
from dress_assets.extracts.text.delimited import Batch, read_delimited
from dress_assets.extracts.text.dialects import find_column, missing_columns, sniff
from dress_assets.extracts.text.fixed_width import read_fixed_width
from dress_assets.study.errors import DressError

PATIENT_TABLES = ("patients", "persons", "events", "prescriptions")
"""The large tables, whose rows are about patients."""


@dataclass(frozen=True)
class TableFile:
    source: Source
    layout: Layout
    columns: dict[str, str]
    """For each role that the file has, the column's name."""
    text: TextFile | None
    practice: str = ""
    """Where the file's name gives it."""
    practice_in_key: bool = True
    """False where only the patient table names practices, so that the identifier alone must tell patients apart."""

    @classmethod
    def open(cls, source: Source, layout: Layout) -> "TableFile":
        required = [layout.names(role) for role in layout.columns if not layout.is_optional(role)]
        if is_typed(source):
            text, header = None, [name.strip().lower() for name in typed_header(source)]
        else:
            may_be_fixed = bool(layout.widths) and source.plain_name.suffix not in (".csv", ".tsv")
            text = TextFile(source, sniff(source, required, may_be_fixed))
            header = list(text.dialect.header or layout.widths)
        columns = {role: name for role in layout.columns if (name := find_column(layout.names(role), header))}
        if lacking := [names[0] for names in required if not find_column(names, header)]:
            raise missing_columns(source.name, lacking, header)
        if "flag" in columns and not layout.keep:
            raise DressError(
                f"{source.name} has a flag column. List its valid values as keep under [tables.{layout.name}] "
                "in dress.toml."
            )
        needs_practice = "practice" in layout.columns and "practice" not in columns
        return cls(source, layout, columns, text, practice_in_name(source.plain_name) if needs_practice else "")

    @property
    def names_practices(self) -> bool:
        return bool(self.practice) or "practice" in self.columns

    def spans(self, size: int) -> list[Span | None]:
        return self.text.spans(size) if self.text else [None]

    def batches(self, span: Span | None = None) -> Iterator[Batch]:
        about_patients = self.layout.table in PATIENT_TABLES
        if self.text is None:
            return read_typed(self.source, self.columns)
        if self.text.dialect.delimiter:
            return read_delimited(self.text, self.columns, span, uniform_ends=about_patients)
        return read_fixed_width(self.text, self.layout.widths, self.columns, span, ragged=not about_patients)

    def place(self, line: int | None, role: str) -> str:
        row = "" if line is None else f", {'line' if self.text else 'row'} {line}"
        return f"{self.source.name}{row}, column {self.columns[role]}"

    def lines_where(self, test: Callable[[Batch], np.ndarray], span: Span | None = None) -> Iterator[int]:
        """Reads the file again, so it is for errors only."""
        for batch in self.batches(span):
            if (found := np.flatnonzero(test(batch))).size:
                yield from np.asarray(batch.lines())[found].tolist()

    def place_of(self, role: str, value: str) -> str:
        """Where a value first stands."""

        def has_value(batch: Batch) -> np.ndarray:
            return pc.equal(bare(batch.columns[role]), value).to_numpy(zero_copy_only=False)

        return self.place(next(self.lines_where(has_value), None), role)


def bare(column: pa.StringArray) -> pa.StringArray:
    """Codes and identifiers without padding, or the marks with which people keep spreadsheets off them."""
    return pc.utf8_trim(pc.utf8_trim_whitespace(column), "\"'= ")


def read_lookup(files: Iterable[TableFile], roles: Iterable[str]) -> pd.DataFrame:
    """A dictionary or the practice table, whole, as trimmed text. `file` holds each row's `TableFile`."""
    frames = [
        pa.table(batch.trimmed().columns).to_pandas().assign(file=file) for file in files for batch in file.batches()
    ]
    table = pd.concat(frames, ignore_index=True) if frames else pd.DataFrame({"file": []})
    for role in roles:
        table[role] = table[role].fillna("") if role in table else pd.Series("", table.index, dtype="str")
        if role in ("code", "key", "practice"):
            table[role] = bare(pa.array(table[role], pa.string())).to_pandas().astype("str")
    return table
