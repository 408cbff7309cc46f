"""Signs that a delivery lacks a file, or has one that is not read. Either would make every count too low."""

import re
from collections import defaultdict
from collections.abc import Iterator

from dress_assets.extracts.formats.base import Format
from dress_assets.extracts.layouts import Layout, fits_glob
from dress_assets.extracts.sources.source import Source
from dress_assets.extracts.unread import advice, lookalikes

Claims = list[tuple[Source, Layout]]

_NUMBERED = re.compile(r"(.*[-_. ](?:part)?)(\d{1,3})(?:_\d{8,14})?(\.[a-z]+)", re.IGNORECASE)
"""A part of a table, perhaps with a time stamp after its number."""
_SET = re.compile(r"(?<![a-z])set[-_ ]?\d+")
"""CPRD cuts a large cohort into sets. Each has every table, and numbers its parts from 001."""


def missing_tables(format: Format, claims: Claims) -> list[Layout]:
    present = {layout.name for _, layout in claims}
    return [layout for layout in format.layouts if layout.needed and layout.name not in present]


def missing_practice_files(claims: Claims) -> list[str]:
    """Where every file of the records is one practice's, such as `medical.a9001`, each practice needs all three."""
    practices = defaultdict(set)
    for source, layout in claims:
        if layout.table in ("patients", "events", "prescriptions"):
            practices[layout.table].add(layout.practice_in_name(source.plain_name))
    everywhere = set().union(*practices.values())
    if "" in everywhere:
        return []
    return [f"{table} of {name}" for table, names in practices.items() for name in sorted(everywhere - names)]


def doubts(format: Format, claims: Claims, ignored: list[Source]) -> Iterator[str]:
    yield from format.remarks([source.plain_name for source in ignored])
    if unread := [source for source, _ in lookalikes(format, ignored)]:
        yield (
            f"{len(unread)} file(s) that look like a table were not read, such as {unread[0].name}. If they hold "
            "records, unpack or rename them, or give files under [tables] in dress.toml."
            + (advice(unread) if len(unread) > 1 else f" {unread[0].why_unread}".rstrip())
        )
    for layout in format.layouts:
        for glob in layout.globs:
            if not any(fits_glob(source.plain_name, glob) for source, _ in claims):
                yield f"dress.toml: {glob!r} under [tables.{layout.name}] matches no file. Check its spelling."
    if empty := [source.name for source, _ in claims if not source.size]:
        yield f"{len(empty)} file(s) have no bytes at all, such as {empty[0]}. If they should, copy them again."
    if lacking := _tables_lacking_in_sets(claims):
        yield (
            f"The delivery comes in sets, but lacks the {', the '.join(lacking[:5])}. "
            "Add the files: without them the counts are too low."
        )
    if absent := _absent_parts(claims):
        yield (
            f"The numbering of the parts skips {len(absent)} file(s), such as {absent[0]}. "
            "If they exist, add them: without them the counts are too low."
        )


def _set_of(source: Source) -> str:
    return "".join(_SET.findall(str(source.plain_name))[-1:])


def _tables_lacking_in_sets(claims: Claims) -> list[str]:
    """Those that only some sets have. A table with a file outside the sets may hold the rows of them all."""
    sets = defaultdict(set)
    for source, layout in claims:
        if layout.table in ("patients", "events", "prescriptions"):
            sets[layout.name].add(_set_of(source))
    every = set().union(*sets.values()) - {""}
    return [f"{name} table of {each}" for name, own in sets.items() if "" not in own for each in sorted(every - own)]


def _absent_parts(claims: Claims) -> list[str]:
    series = defaultdict(set)
    for source, _ in claims:
        if found := _NUMBERED.fullmatch(source.plain_name.name):
            series[_set_of(source), found[1], found[3]].add(found[2])
    absent = []
    for (in_set, stem, ending), written in series.items():
        numbers, digits = set(map(int, written)), min(map(len, written))
        first = 1 if digits == 3 else min(numbers)  # vendors count from 001; a shorter number may be a version
        place = "" if in_set in stem else f" of {in_set}"
        absent += [f"{stem}{n:0{digits}}{ending}{place}" for n in range(first, max(numbers)) if n not in numbers]
    return absent
