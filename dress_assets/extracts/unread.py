"""Files that no table claims, but that look as if one should: by their names, or by their columns."""

import difflib
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from dress_assets.extracts.formats.base import Format
from dress_assets.extracts.layouts import TEXT, Layout
from dress_assets.extracts.sources.source import Source
from dress_assets.extracts.sources.table_files import TableFile
from dress_assets.study.errors import DressError

_MOST_OPENED = 20
_MOST_NAMED = 5
_NO_TABLES = (".pdf", ".doc", ".docx", ".html", ".md", ".sql", ".py", ".r", ".do", ".sas", ".toml", ".md5", ".png")


def lookalikes(format: Format, sources: Iterable[Source]) -> Iterator[tuple[Source, Layout]]:
    """Each with the table that it resembles."""
    opened = 0
    for source in sources:
        name = source.plain_name
        if format.is_other_file(name) or name.suffix in _NO_TABLES:
            continue
        layout = next((each for each in format.layouts if _is_named_like(source, each)), None)
        if not layout and opened < _MOST_OPENED and re.fullmatch(TEXT, name.suffix):
            opened += 1
            layout = next((each for each in format.layouts if _has_columns_of(source, each)), None)
        if layout:
            yield source, layout


def advice(sources: Sequence[Source]) -> str:
    """Sentences, with a leading space, that name the files and say why any cannot be read."""
    sources = list(dict.fromkeys(sources))
    if not sources:
        return ""
    more = f" and {len(sources) - _MOST_NAMED} more" if len(sources) > _MOST_NAMED else ""
    reason = next(filter(None, (source.why_unread for source in sources)), "")
    return f" Not read: {', '.join(source.name for source in sources[:_MOST_NAMED])}{more}. {reason}".rstrip()


def _is_named_like(source: Source, layout: Layout) -> bool:
    """With another ending, with words added, or with a slip in its spelling."""
    file = source.plain_name
    stem = file.name.split(".")[0]
    if any(layout.claims(file.with_name(stem + ending)) for ending in (".csv", ".txt")):
        return True
    for example in layout.example.lower().split(" or "):
        expected, found = (re.sub("[^a-z]", "", each) for each in (example.split(".")[0], stem))
        if example.startswith("*"):
            if re.search(rf"[-_ ]{expected}(?![a-z])", stem) or (len(expected) > 4 and expected in found):
                return True
        elif expected and (found.startswith(expected) or found.endswith(expected) or _are_near(expected, found)):
            return True
    return False


def _are_near(expected: str, found: str) -> bool:
    return difflib.SequenceMatcher(None, expected, found).ratio() > 0.85


def _has_columns_of(source: Source, layout: Layout) -> bool:
    if sum(not layout.is_optional(role) for role in layout.columns) < 2 or not source.size:
        return False
    with suppress(DressError):
        TableFile.open(source, replace(layout, widths={}))
        return True
    return False
