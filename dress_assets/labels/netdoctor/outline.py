"""A page's HTML as a flat run of headings, list items and paragraphs, without the clutter around them."""

import codecs
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Literal

from bs4 import BeautifulSoup, NavigableString, PageElement, Tag

from dress_assets.extracts.text.dialects import decode
from dress_assets.labels.netdoctor.faults import PageFault

BOLD_LINE = 7
"""The level of a line that only its bold type makes a heading."""

_HEADINGS = {f"h{level}": level for level in range(1, 7)}
_LISTS = {"ul", "ol"}
_BLOCKS = {*_HEADINGS, *_LISTS, "li", "p", "div", "section", "article", "blockquote", "center", "hr", "summary"}
_BLOCKS |= {"dl", "dt", "dd", "table", "tr", "td", "th"}
_BOLD = {"b", "strong", "dt", "th", "summary"}
_NEVER_TEXT = {"head", "script", "style", "noscript", "template", "iframe", "svg", "select", "sup"}
_NEVER_TEXT |= {"nav", "aside", "footer", "figure", "dialog"}
_CLUTTER_NAME = re.compile(
    r"(?<![a-z])(?:ads?|adsbygoogle|ad(?:slot|unit|box)|advert\w*|gpt|dfp|mpu|sponsor\w*|promo\w*"
    r"|banner|toc|contents|jump\w*|related\w*|recirc\w*|recommend\w*|editorial|newsletter|sidebar"
    r"|breadcrumbs?|share|social|cookies?|consent|footer|menu|nav\w*|outbrain|taboola)(?![a-z])"
)
_CLUTTER_ROLES = {"navigation", "complementary", "contentinfo", "dialog"}
_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1b\x7f\xad\u200b]")
_BULLET = re.compile(r"^(?:[•·▪●*]|[-–] )\s*")

_CLOSES_ITSELF = "a|area|base|br|col|dd|dt|hr|img|input|li|link|meta|option|p|param|path|source|td|th|tr|wbr"
_NESTING_TAG = re.compile(rf"<(/?)(?!(?:{_CLOSES_ITSELF})\b)[a-z]\w*[\s>]", re.IGNORECASE)
_SCRIPT = re.compile(r"<(script|style|svg)(?=[\s>]).*?(?:</\1\s*>|\Z)", re.IGNORECASE | re.DOTALL)
_DEEPEST = 1_500
_MOST_TAGS = 100_000


@dataclass(frozen=True)
class Block:
    kind: Literal["heading", "item", "paragraph"]
    text: str
    level: int = 0
    """Of a heading."""
    link: str | None = None
    """Where it leads, if all of its words are a link."""
    list_id: int = 0
    """The same for all the items of one list."""


@dataclass(frozen=True)
class _Style:
    """What the enclosing tags make of a piece of text."""

    kind: Literal["heading", "item", "paragraph"] = "paragraph"
    level: int = 0
    link: str | None = None
    list_id: int = 0
    item_id: int = 0
    block_id: int = 0
    bold: bool = False


def outline(content: bytes, opens_section: Callable[[str], bool]) -> list[Block]:
    """The page's title, then its article. `opens_section` tells the headings that must not be lost."""
    soup = _parse(content)
    wrappers = soup.select("div.article-body-content")
    bodies = [tag for tag in wrappers if not tag.find_parent("div", class_="article-body-content")] or [soup]
    title = soup.find("h1") if wrappers else None
    blocks = [Block("heading", " ".join(title.get_text().split()), 1)] if title else []
    for body in bodies:
        blocks += _blocks(_runs(body, _holders_of_sections(body, opens_section)))
    return blocks


def _parse(content: bytes) -> BeautifulSoup:
    # Saved pages often declare one encoding and have another, so the bytes decide.
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16", errors="replace") if wide else decode(content).lstrip("\ufeff")
    # The parser's time grows with the square of the depth.
    markup = _SCRIPT.sub("", text)
    depth = max(accumulate(-1 if closing else 1 for closing in _NESTING_TAG.findall(markup)), default=0)
    if depth > _DEEPEST or markup.count("<") > _MOST_TAGS:
        raise PageFault("the page has far more tags, or nests them far deeper, than an article does")
    with warnings.catch_warnings(action="ignore"):  # that it looks like XML, or like a file's name
        return BeautifulSoup(text, "html5lib")


def _holders_of_sections(body: Tag, opens_section: Callable[[str], bool]) -> set[int]:
    """Tags that hold the article whatever their names say: a "has-sidebar", or an unclosed advertisement."""
    headings = [tag for tag in body.find_all(list(_HEADINGS)) if opens_section(tag.get_text(" ").strip())]
    headings = [tag for tag in headings if not tag.find("a", href=True) and not tag.find_parent("a")]
    top = min((tag.name for tag in headings if tag.name != "h1"), default=None)
    return {id(parent) for tag in headings if tag.name in ("h1", top) for parent in (tag, *tag.parents)}


def _is_clutter(tag: Tag) -> bool:
    if tag.name in ("html", "body", "main"):
        return False
    names = " ".join([*tag.get_attribute_list("class"), *tag.get_attribute_list("id"), *tag.attrs])
    names = re.sub(r"(?<=[a-z])(?=[A-Z])", "-", names).lower()
    return tag.get("role") in _CLUTTER_ROLES or _CLUTTER_NAME.search(names) is not None


def _runs(body: Tag, holders: set[int]) -> Iterator[list[tuple[str, _Style]]]:
    """The pieces of text between one break and the next. Unclosed tags nest too deep for recursion."""
    run: list[tuple[str, _Style]] = []
    pending: list[tuple[PageElement | None, _Style]] = [(child, _Style()) for child in reversed(body.contents)]
    while pending:
        node, style = pending.pop()
        if type(node) is NavigableString:
            run.append((str(node), style))
            continue
        if isinstance(node, Tag):
            if node.name in _NEVER_TEXT or (id(node) not in holders and _is_clutter(node)):
                continue
            inner = _style_inside(node, style)
            if node.name in _BLOCKS:
                inner = replace(inner, block_id=id(node))
                pending.append((None, style))  # the break at its end
            pending += [(child, inner) for child in reversed(node.contents)]
        if node is None or (isinstance(node, Tag) and (node.name in _BLOCKS or node.name == "br")):
            yield run
            run = []
    yield run


def _style_inside(tag: Tag, style: _Style) -> _Style:
    if tag.name in _HEADINGS:
        classes = " ".join(tag.get_attribute_list("class"))
        shown_as = re.search(r"\bbody-h([2-6])\b", classes)
        return replace(style, kind="heading", level=int(shown_as[1]) if shown_as else _HEADINGS[tag.name])
    if tag.name in _LISTS:
        return replace(style, kind="item", list_id=id(tag))
    if tag.name == "li":
        return replace(style, kind="item", item_id=id(tag))
    if tag.name == "p" and style.kind == "heading":
        return replace(style, kind="paragraph")  # the heading was left unclosed
    if tag.name == "a" and tag.has_attr("href"):
        return replace(style, link=str(tag["href"]))
    return replace(style, bold=True) if tag.name in _BOLD else style


def _blocks(runs: Iterable[list[tuple[str, _Style]]]) -> Iterator[Block]:
    openings: dict[int, int] = {}
    for run in runs:
        if not (styles := [style for piece, style in run if any(map(str.isalnum, piece))]):
            continue
        text = " ".join(_INVISIBLE.sub("", "".join(piece for piece, _ in run)).split())
        first, kind = styles[0], styles[0].kind
        link = first.link if all(style.link is not None for style in styles) else None
        # Where a list was left unclosed, its last item holds all that follows. Only its opening is the item.
        if kind == "item" and openings.setdefault(first.item_id, first.block_id) != first.block_id:
            kind = "paragraph"
        if kind == "paragraph" and _BULLET.match(text):
            yield Block("item", _BULLET.sub("", text), link=link)
        elif kind == "paragraph" and all(style.bold for style in styles) and _could_be_heading(text):
            yield Block("heading", text, BOLD_LINE, link)
        else:
            yield Block(kind, text, first.level, link, first.list_id)


def _could_be_heading(text: str) -> bool:
    return len(text.split()) <= 14 and not text.endswith(".")
