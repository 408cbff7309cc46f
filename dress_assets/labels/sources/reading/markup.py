"""Parsing HTML and XML into Beautiful Soup's trees, within limits that keep a malformed file from taking long."""

import io
import re
import warnings
from itertools import count
from typing import Any
from xml.parsers import expat

import html5lib
from bs4 import BeautifulSoup, PageElement, Tag, UnusualUsageWarning
from html5lib.serializer import HTMLSerializer

from dress_assets.labels.sources.reading.faults import DEEPEST, LARGEST_PAGE, TOO_DEEP, PageFault
from dress_assets.labels.sources.reading.watching import Watch, WatchedSoup, WatchedText

MOST_TAGS = 100_000
_SECONDS, _TAGS_A_SECOND = 2, 20_000
"""The processor time that mending a page may take: so many seconds, and one more for so many tags."""

_TOO_MANY = f"the page has more than the limit of {MOST_TAGS:,} tags"
_BEYOND_MENDING = "the page's markup cannot be mended"
_SCRIPT = re.compile(r"<(script|style|svg)(?=[\s>]).*?(?:</\1\s*+>|\Z)", re.IGNORECASE | re.DOTALL)
_FORMATTING = re.compile(r"<(/?)(?:b|big|code|em|font|i|s|small|strike|strong|tt|u)[\s/>]", re.IGNORECASE)
_MOST_LEFT_OPEN = 20


def parse_html(text: str) -> BeautifulSoup:
    """Mend the page as a browser does."""
    if (tags := _SCRIPT.sub("", text).count("<")) > MOST_TAGS:
        raise PageFault(_TOO_MANY)
    watch = Watch(_SECONDS + tags / _TAGS_A_SECOND)
    try:
        with warnings.catch_warnings(action="ignore", category=UnusualUsageWarning):
            soup = WatchedSoup(_with_formatting_closed(text, watch), watch)
    except (AssertionError, ValueError, RecursionError):
        raise PageFault(_BEYOND_MENDING) from None
    _link_in_order(soup)
    return soup


def _with_formatting_closed(text: str, watch: Watch) -> str:
    """Old pages leave a `<font>` open in every paragraph. A browser opens at most three alike again in the next.

    Beautiful Soup opens them all, which for 400 paragraphs makes 80,000 tags. So html5lib alone closes them first.
    """
    if sum(-1 if slash else 1 for slash in _FORMATTING.findall(text)) <= _MOST_LEFT_OPEN:
        return text
    parser = html5lib.HTMLParser()
    tokens = html5lib.getTreeWalker("etree")(parser.parse(WatchedText(text, watch, parser)))
    closed = io.StringIO()
    for piece in HTMLSerializer(omit_optional_tags=False, quote_attr_values="always").serialize(tokens):
        watch.check_time()
        closed.write(piece)
        if closed.tell() > 4 * LARGEST_PAGE:  # each tag that is opened again repeats its attributes
            raise PageFault(_BEYOND_MENDING)
    return closed.getvalue()


def _link_in_order(soup: BeautifulSoup) -> None:
    """Searches follow `next_element`, which can skip text once html5lib has moved misplaced tags out of a table."""
    pending: list[PageElement] = list(reversed(soup.contents))
    previous: PageElement = soup
    while pending:
        node = pending.pop()
        previous.next_element, node.previous_element = node, previous
        if isinstance(node, Tag):
            pending += reversed(node.contents)
        previous = node
    previous.next_element = None


def parse_xml(text: str) -> Tag:
    """Tags lose their namespace. No entity is expanded, and nothing outside the text is opened.

    Beautiful Soup's own parser of XML needs lxml, and would pass over the damage that we must report.
    """
    parser, opened, tags = expat.ParserCreate("utf-8"), [Tag(name="root")], count(1)

    def start(name: str, attributes: dict[str, str]) -> None:
        if len(opened) > DEEPEST:
            raise PageFault(TOO_DEEP)
        if next(tags) > MOST_TAGS:
            raise PageFault(_TOO_MANY)
        opened.append(Tag(name=name.rpartition(":")[2], attrs=attributes, is_xml=True))

    def end(name: str) -> None:
        closed = opened.pop()
        opened[-1].append(closed)

    def doctype(name: str, system: Any, public: Any, has_declarations: int) -> None:
        if has_declarations:
            raise PageFault("its XML declares entities or other markup of its own, which no label does")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = lambda piece: opened[-1].append(piece), doctype
    parser.buffer_text = True
    try:
        parser.Parse(text.encode(errors="replace"), True)
    except expat.ExpatError as fault:
        raise PageFault(f"its XML is damaged or cut short at line {fault.lineno}. Save it again") from None
    return opened[0].find_all(recursive=False)[0]
