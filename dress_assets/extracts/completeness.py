"""Signs that a delivery lacks a file, or has one that is not read. Either would make every count too low."""

import re
from collections import defaultdict
from collections.abc import Iterator

from dress_assets.extracts.formats.layouts import Format, Layout
from dress_assets.extracts.formats.omop import OTHER_TABLES
from dress_assets.extracts.formats.thin import practice_in_name
from dress_assets.extracts.sources.folders import Source

Claims = list[tuple[Source, Layout]]

_NUMBERED = re.compile(r"(.*[-_. ](?:part)?)(\d{1,3})(\.[a-z]+)", re.IGNORECASE)


def missing_tables(format: Format, claims: Claims) -> list[Layout]:
    present = {layout.name for _, layout in claims}
    return [layout for layout in format.layouts if layout.needed and layout.name not in present]


def missing_practice_files(claims: Claims) -> list[str]:
    """Where every file of the records is one practice's, such as `medical.a9001`, each practice needs all three."""
    practices = defaultdict(set)
    for source, layout in claims:
        if layout.table in ("patients", "events", "prescriptions"):
            practices[layout.table].add(practice_in_name(source.plain_name))
    everywhere = set().union(*practices.values())
    if "" in everywhere:
        return []
    return [f"{table} of {name}" for table, names in practices.items() for name in sorted(everywhere - names)]


def doubts(format: Format, claims: Claims, ignored: list[Source]) -> Iterator[str]:
    if unread := _named_like_tables(format, claims, ignored):
        yield (
            f"{len(unread)} file(s) named like a table were not read, such as {unread[0]}. If they hold records, "
            "unpack or rename them, or give files under [tables] in dress.toml."
        )
    if empty := [source.name for source, _ in claims if not source.size]:
        yield f"{len(empty)} file(s) have no bytes at all, such as {empty[0]}. If they should, copy them again."
    if absent := _absent_parts(claims):
        yield (
            f"The numbering of the parts skips {len(absent)} file(s), such as {absent[0]}. "
            "If they exist, add them: without them the counts are too low."
        )


def _named_like_tables(format: Format, claims: Claims, ignored: list[Source]) -> list[str]:
    stems = tuple({source.plain_name.name.split(".")[0].rstrip("0123456789_- ") for source, _ in claims} - {""})
    if format.name == "omop":
        stems = tuple(layout.name for layout in format.layouts)

    def is_alike(source: Source) -> bool:
        name = source.plain_name.name
        if name.startswith(stems):
            return not (format.name == "omop" and name.startswith(OTHER_TABLES))
        as_text = [source.plain_name.with_name(name.split(".")[0] + ending) for ending in (".csv", ".txt")]
        return any(layout.claims(file) for layout in format.layouts for file in as_text)

    return [source.name for source in ignored if is_alike(source)]


def _absent_parts(claims: Claims) -> list[str]:
    series = defaultdict(set)
    for source, _ in claims:
        if found := _NUMBERED.fullmatch(source.plain_name.name):
            series[found[1], found[3]].add(found[2])
    absent = []
    for (stem, ending), written in series.items():
        numbers, digits = set(map(int, written)), min(map(len, written))
        first = 1 if digits == 3 else min(numbers)  # vendors count from 001; a shorter number may be a version
        absent += [f"{stem}{n:0{digits}}{ending}" for n in range(first, max(numbers)) if n not in numbers]
    return absent
