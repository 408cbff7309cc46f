"""Questions about Beautiful Soup's tags.

Keep tags in sets and dictionaries by their `id`. Tags that look alike are equal, and hashing one writes out all of it.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

from bs4 import Tag


def outermost(tags: Iterable[Tag]) -> Iterator[Tag]:
    """Of tags in the page's order, those that are inside none of the others."""
    inside: set[int] = set()
    for tag in tags:
        if id(tag) not in inside:
            inside.update(map(id, tag.descendants))
            yield tag


def short_text(tag: Tag, between: str = "") -> str:
    """The words of a heading or the like. One that was left unclosed is cut short."""
    return " ".join(between.join(piece[:1_000] for piece in islice(tag.strings, 100)).split())


def attribute(tag: Tag, name: str) -> str:
    """Its value as one string, even for `class`. It is empty if the tag has none, and a huge one is cut short."""
    return " ".join(value[:2_000] for value in tag.get_attribute_list(name)[:100])
