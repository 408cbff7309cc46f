"""A source joined to the layout that claims it: batches whose columns are named by role, and places for messages."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.layouts import PATIENT_TABLES, TELLING_WORDS, Layout, is_of_use
from dress_assets.extracts.sources.source import Expected, Source, Table
from dress_assets.extracts.sources.unnamed import named
from dress_assets.extracts.text.batches import Batch, Span, bare
from dress_assets.extracts.text.headers import find_column, missing_columns, near_misses
from dress_assets.study.errors import DressError
from dress_assets.study.messages import Message


def columns_for(layout: Layout, source: str, header: list[str]) -> dict[str, str]:
    """For each role that the header has, the column's name. Refuses a header that lacks a needed one."""
    columns = {role: name for role in layout.columns if (name := find_column(layout.names(role), header))}
    needed = [role for role in layout.columns if not layout.is_optional(role)]
    if lacking := [layout.names(role)[0] for role in needed if role not in columns]:
        raise missing_columns(source, lacking, header)
    return columns


@dataclass(frozen=True)
class TableFile:
    source: Source
    layout: Layout
    columns: dict[str, str]
    """For each role that the file has, the column's name."""
    table: Table
    practice: str = ""
    """Where the file's name gives it."""
    practice_in_key: bool = True
    """False where only the patient table names practices, so that the identifier alone must tell patients apart."""

    @classmethod
    def open(cls, source: Source, layout: Layout) -> "TableFile":
        required = [layout.names(role) for role in layout.columns if not layout.is_optional(role)]
        table = named(source.open(Expected(required, layout.widths, layout.table in PATIENT_TABLES)), required)
        columns = columns_for(layout, source.name, list(table.header))
        if "flag" in columns and not layout.keep:
            raise DressError(
                f"{source.name} has a flag column. List its valid values as keep under [tables.{layout.name}] "
                "in dress.toml."
            )
        needs_practice = "practice" in layout.columns and "practice" not in columns
        practice = layout.practice_in_name(source.plain_name) if needs_practice else ""
        return cls(source, layout, columns, table, practice)

    @property
    def names_practices(self) -> bool:
        return bool(self.practice) or "practice" in self.columns

    @property
    def roles(self) -> list[str]:
        """Those that are read."""
        return [role for role in self.columns if is_of_use(role, self.columns)]

    @property
    def warnings(self) -> list[str]:
        """An optional column is absent, but one that is not read has nearly its name."""
        found = {*self.columns, *(["practice"] if self.practice else [])}
        lacking = [role for role in self.layout.columns if role not in found and is_of_use(role, found)]
        absent = {role: self.layout.names(role) for role in lacking}
        known = {*self.columns.values(), *self.layout.widths}  # the format's other columns are no slips
        unread = [name for name in self.table.header if name not in known]
        misses = near_misses(absent, unread, TELLING_WORDS)
        role_of = {misses[role]: role for role in reversed(lacking) if role in misses}  # each column is named once
        return [
            Message(
                f"{self.source.name} has no column {absent[role][0]!r}, and its column {near!r} was not read. If that "
                f'is the one, rename it, or set columns = {{ {role} = "{near}" }} under [tables.{self.layout.name}] in '
                "dress.toml.",
                kind=f"{near} for {role}",
            )
            for near, role in sorted(role_of.items())
        ]

    def spans(self, size: int) -> list[Span | None]:
        return self.table.spans(size)

    def batches(self, span: Span | None = None, typed: bool = False) -> Iterator[Batch]:
        """All columns are text, unless `typed`."""
        batches = self.table.batches({role: self.columns[role] for role in self.roles}, span)
        return batches if typed else map(Batch.as_text, batches)

    def place(self, line: int | None, role: str) -> str:
        row = "" if line is None else f", {self.table.row_word} {line}"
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


FilesOf = Callable[[str], list[TableFile]]
"""Opens the files of one of a delivery's tables."""


def first_and_more(files: Iterable[str]) -> str:
    """Their names, for messages."""
    first, *others = dict.fromkeys(files)
    return f"{first} and {len(others)} more" if others else first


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
