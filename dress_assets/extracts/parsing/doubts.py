"""Signs, seen while parsing, that a file's flags, columns, numbers or dates do not do what the user expects."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from dress_assets.extracts.parsing.parser import Part
from dress_assets.extracts.parsing.parts import ParsedPart
from dress_assets.extracts.text.batches import Batch
from dress_assets.extracts.text.date_columns import DateReader
from dress_assets.extracts.text.dates import UNREADABLE
from dress_assets.study.messages import kind_of

_TOO_MANY_FOR_CHANCE = 20
_UNREADABLE = "value(s) in this table cannot be read, and count as empty. Their rows are kept."
_DOUBTFUL_COMMA = " A comma, as in 1,250, could mark decimals or thousands here: export the numbers without one."
_REVERSED = (
    "range(s) in this table end below their start, so their numbers are neither high nor low. Their rows are kept."
)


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
            found.setdefault((layout.name, kind_of(warning)), warning)
        for doubt in doubts:
            found.setdefault((layout.name, doubt), f"{name}: {doubt}")
    yield from found.values()
    yield from _unused_values(parsed)


def _unused_values(parsed: list[tuple[Part, ParsedPart]]) -> Iterator[str]:
    """Counted for each column of each table, naming the first file that has one."""
    counts: Counter[tuple[str, str, str]] = Counter()
    places: dict[tuple[str, str, str], str] = {}
    for part, result in parsed:
        sentence = _UNREADABLE if part.decimal_mark else _UNREADABLE + _DOUBTFUL_COMMA
        faults = [(role, sentence, count) for role, count in result.unreadable_values.items()]
        for role, sentence, count in [*faults, ("range_low", _REVERSED, result.reversed_ranges)]:
            if count:
                counts[key := (part.file.layout.name, role, sentence)] += count
                places.setdefault(key, part.file.place(None, role))
    yield from (f"{places[key]}: {count:,} {key[2]}" for key, count in counts.items())


def unreadable_dates(parsed: list[tuple[Part, ParsedPart]]) -> list[str]:
    """Where the first stands in each column of each table. A run only counts them, as finding one takes a pass."""
    firsts = {(part.file.layout.name, role): part for part, result in reversed(parsed) for role in result.unreadable}
    return [f"{_first_unreadable(part, role)}: this is no date that we can read." for (_, role), part in firsts.items()]


def _first_unreadable(part: Part, role: str) -> str:
    def is_unreadable(batch: Batch) -> np.ndarray:
        return DateReader(part.styles[role]).read(batch.columns[role]) == UNREADABLE

    return part.file.place(next(part.file.lines_where(is_unreadable, part.span), None), role)
