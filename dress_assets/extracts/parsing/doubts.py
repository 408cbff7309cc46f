"""Signs, seen while parsing, that a file's flags, columns or dates do not do what the user expects."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from dress_assets.extracts.parsing.parts import ParsedPart, Part
from dress_assets.extracts.text.batches import Batch
from dress_assets.extracts.text.date_columns import DateReader
from dress_assets.extracts.text.dates import UNREADABLE

_TOO_MANY_FOR_CHANCE = 20


def doubts_about(parsed: list[tuple[Part, ParsedPart]]) -> Iterator[str]:
    """Each kind once for a table, naming the first file that shows it."""
    rows: Counter[str] = Counter()
    valid_rows: Counter[str] = Counter()
    for part, result in parsed:
        rows[part.file.source.name] += result.rows
        valid_rows[part.file.source.name] += result.valid_rows
    found: dict[tuple[str, str], str] = {}
    for part, _ in parsed:
        file, layout, name = part.file, part.file.layout, part.file.source.name
        doubts = []
        if "flag" in file.columns and rows[name] >= _TOO_MANY_FOR_CHANCE and not valid_rows[name]:
            doubts.append(
                f"no row has the flag {' or '.join(layout.keep)} in {file.columns['flag']}, so all were dropped. "
                f"If valid rows are marked otherwise, list those values as keep under [tables.{layout.name}]."
            )
        if layout.keep_is_given and "flag" not in file.columns:
            doubts.append(
                f"dress.toml lists flags to keep, but there is no flag column. Name it in columns under "
                f"[tables.{layout.name}]."
            )
        if layout.relatives and "subject" not in file.columns:
            doubts.append(
                f"there is no column {layout.names('subject')[0]}, so observations about relatives count as the "
                "patient's own. Export it too."
            )
        for warning in file.warnings:
            found.setdefault((layout.name, warning.replace(name, "")), warning)
        for doubt in doubts:
            found.setdefault((layout.name, doubt), f"{name}: {doubt}")
    yield from found.values()


def unreadable_dates(parsed: list[tuple[Part, ParsedPart]]) -> list[str]:
    """Where the first stands in each column of each table. A run only counts them, as finding one takes a pass."""
    firsts = {(part.file.layout.name, role): part for part, result in reversed(parsed) for role in result.unreadable}
    return [f"{_first_unreadable(part, role)}: this is no date that we can read." for (_, role), part in firsts.items()]


def _first_unreadable(part: Part, role: str) -> str:
    def is_unreadable(batch: Batch) -> np.ndarray:
        return DateReader(part.styles[role]).read(batch.columns[role]) == UNREADABLE

    return part.file.place(next(part.file.lines_where(is_unreadable, part.span), None), role)
