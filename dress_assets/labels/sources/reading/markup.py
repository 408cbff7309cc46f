"""Parsing HTML and XML into one kind of tree, within limits that keep a malformed file from taking long."""

import io
import re
import time
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from dress_assets.labels.sources.reading.faults import PageFault

DEEPEST = 1_500
MOST_TAGS = 100_000
_SECONDS, _TAGS_A_SECOND = 2, 20_000
"""The processor time that mending a page may take: so many seconds, and one more for so many tags."""

_TOO_DEEP = f"the page nests its tags deeper than the limit of {DEEPEST:,}"
_TOO_MANY = f"the page has more than the limit of {MOST_TAGS:,} tags"
_SCRIPT = re.compile(r"<(script|style|svg)(?=[\s>]).*?(?:</\1\s*+>|\Z)", re.IGNORECASE | re.DOTALL)


class _Watched(io.StringIO):
    """Text that is handed over a little at a time, with a check before each piece."""

    def __init__(self, text: str, check: Callable[[], None]) -> None:
        super().__init__(text, newline="")
        self._check = check

    def read(self, size: int | None = -1) -> str:
        self._check()
        return super().read(size and 512)


def parse_html(text: str) -> Element:
    """Mend the page as a browser does.

    That can take time that grows with the square of the depth, or of a tag's attributes. Only the parser knows how
    deep a page with unclosed tags goes, so we watch it at work.
    """
    import html5lib

    if (tags := _SCRIPT.sub("", text).count("<")) > MOST_TAGS:
        raise PageFault(_TOO_MANY)
    parser = html5lib.HTMLParser(namespaceHTMLElements=False)
    deadline = time.thread_time() + _SECONDS + tags / _TAGS_A_SECOND

    def check() -> None:
        if len(parser.tree.openElements) > DEEPEST:
            raise PageFault(_TOO_DEEP)
        if time.thread_time() > deadline:
            raise PageFault("the page's markup is too tangled to be mended within the time limit")

    try:
        return parser.parse(_Watched(text, check))
    except (AssertionError, ValueError, RecursionError):
        raise PageFault("the page's markup cannot be mended") from None


def parse_xml(text: str) -> Element:
    """Tags lose their namespace. No entity is expanded, and nothing outside the text is opened."""
    builder, parser, depth = TreeBuilder(), expat.ParserCreate("utf-8"), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > DEEPEST:
            raise PageFault(_TOO_DEEP)
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def doctype(name: str, system: Any, public: Any, has_declarations: int) -> None:
        if has_declarations:
            raise PageFault("its XML declares entities or other markup of its own, which no label does")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, doctype
    try:
        parser.Parse(text.encode(errors="replace"), True)
    except expat.ExpatError as fault:
        raise PageFault(f"its XML is damaged or cut short at line {fault.lineno}. Save it again") from None
    return builder.close()


def outermost(root: Element, is_wanted: Callable[[Element], bool]) -> Iterator[Element]:
    """The wanted elements that are inside no other, in the page's order."""
    pending = [root]
    while pending:
        if is_wanted(element := pending.pop()):
            yield element
        else:
            pending += reversed(element)


def short_text(element: Element, between: str = "") -> str:
    """The words of a heading or the like. One that was left unclosed is cut short."""
    return " ".join(between.join(piece[:1_000] for piece in islice(element.itertext(), 100)).split())


def classes(element: Element) -> list[str]:
    return element.get("class", "").split()
