"""Signs, seen while parsing, that a file's flags or columns do not do what the user expects."""

from collections import Counter
from collections.abc import Iterator

from dress_assets.extracts.parsing.parts import ParsedPart, Part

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
