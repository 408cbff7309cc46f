"""A page as a flat run of headings, list items and paragraphs, each with its place if it stands in a table."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from typing import Literal, NamedTuple

from bs4 import Tag
from bs4.element import PreformattedString

from dress_assets.labels.sources.reading.faults import PageFault
from dress_assets.labels.sources.reading.tags import attribute
from dress_assets.labels.sources.reading.wrapping import PAGE_NUMBER, full_line, joined, runs_on, with_words_mended

BOLD_LINE = 7
"""The level of a line that only its bold type makes a heading."""
MOST_TEXT, MOST_TEXT_READ = 1_000_000, 300_000
HEADINGS = {f"h{level}": level for level in range(1, 7)}
BULLET_SIGNS = "•·‣\u2043∙■□▪▫▶►▸◆◇○●◦❖➢➤➔→✓✔\x95\uf000-\uf8ff"
"""For a character class. Symbol fonts put theirs in the range for private use."""
BULLET = re.compile(
    rf"\s*+(?:[{BULLET_SIGNS}]|[-–—−\u2010*+>o§Øü¨\ufffd](?=\s++[^\s\d]|\s*+$)|[-–*](?=\s|[^\W\d_]{{3}}))\s*+"
)

_LISTS = {"ul", "ol"}
_BLOCKS = {*HEADINGS, *_LISTS, "li", "p", "div", "section", "article", "blockquote", "center", "hr", "summary"}
_BLOCKS |= {"dl", "dt", "dd", "table", "caption", "tr", "td", "th", "pre", "main", "header", "aside", "details"}
_BLOCKS |= {"figure", "figcaption", "fieldset", "legend", "address", "button"}
_BOLD = {"b", "strong", "dt", "th", "summary"}
_NEVER_TEXT = {"head", "script", "style", "noscript", "template", "iframe", "svg", "select", "sup"}
_NEVER_TEXT |= {"nav", "footer", "dialog"}
_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1b\x7f\xad\u200b\ud800-\udfff]")
_MANY_MARKS = re.compile(r"[^\x00-\u02ff\w\s]{30,}")
"""Putting a long run of accents in order would take time that grows with its square."""
_FOOTNOTE_MARK = re.compile(r"[¹²³⁰⁴-⁹ᵃ-ᶻ]++(?:[,˒][¹²³⁰⁴-⁹]++)*+|(?<=[a-z]{4})(?<!type)\d(?:,\d)*+(?![\w/%]|\.\d)")
_LIGATURES = str.maketrans({"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl"})
_WIDEST_TABLE = 50

Kind = Literal["heading", "item", "paragraph"]


class Cell(NamedTuple):
    table: int
    row: int
    columns: range


class Block(NamedTuple):
    kind: Kind
    text: str
    level: int = 0
    """Of a heading."""
    link: str | None = None
    """Where it leads, if all of its words are a link."""
    list_id: int = 0
    """The same for all the items of one list."""
    anchor: str = ""
    """A heading's `id`."""
    cell: Cell | None = None
    depth: int = 0
    """How many lists it is in."""
    follows_a_break: bool = False
    """Whether it is a further line of an item."""


class _Style(NamedTuple):
    """What the enclosing tags make of a piece of text."""

    kind: Kind = "paragraph"
    level: int = 0
    link: str | None = None
    list_id: int = 0
    item_id: int = 0
    block_id: int = 0
    bold: bool = False
    anchor: str = ""
    cell: Cell | None = None
    depth: int = 0
    keeps_lines: bool = False


def outline(body: Tag, is_clutter: Callable[[Tag], bool] = lambda tag: False) -> list[Block]:
    return list(_unwrapped(within_limit(_blocks(_runs(body, is_clutter)))))


def within_limit(blocks: Iterable[Block], most: int = MOST_TEXT, where: str = "") -> list[Block]:
    kept, size = [], 0
    for block in blocks:
        if (size := size + len(block.text) + 10) > most:
            raise PageFault(f"the page has more than the limit of {most:,} characters of text{where}")
        kept.append(block)
    return kept


def short_enough_to_read(blocks: Iterable[Block]) -> list[Block]:
    """Sections of uses and side effects are read word by word, so they have a lower limit than the page."""
    return within_limit(blocks, MOST_TEXT_READ, " on uses and side effects")


def tidy(text: str) -> str:
    text = _MANY_MARKS.sub("", _INVISIBLE.sub("", with_words_mended(text.translate(_LIGATURES))))
    return " ".join(_FOOTNOTE_MARK.sub("", unicodedata.normalize("NFC", text)).split())


def _runs(body: Tag, is_clutter: Callable[[Tag], bool]) -> Iterator[list[tuple[str, _Style]]]:
    """The pieces of text between one break and the next. Clutter stays in the tree, which other layouts read too."""
    run: list[tuple[str, _Style]] = []
    cells: dict[int, Cell] = {}
    styles = {id(body): _Style()}
    for node in body.descendants:
        if (style := styles.get(id(node.parent))) is None:
            continue  # it is inside something that is not read
        if isinstance(node, str) and not isinstance(node, PreformattedString):
            if run and run[-1][1].block_id != style.block_id:
                yield run
                run = []
            first, *others = node.split("\n") if style.keeps_lines else [node]
            run.append((first, style))
            for line in others:
                yield run
                run = [(line, style)]
        elif isinstance(node, Tag) and node.name not in _NEVER_TEXT and not is_clutter(node):
            style = _style_inside(node, style)
            if node.name == "table":
                cells |= _cells_of(node)
            if node.name in _BLOCKS:
                style = style._replace(block_id=id(node), cell=cells.get(id(node), style.cell))
            if node.name in _BLOCKS or node.name == "br":
                yield run
                run = []
            styles[id(node)] = style
    yield run


def _cells_of(table: Tag) -> dict[int, Cell]:
    """Where each cell lies, when those that span rows and columns are allowed for."""
    parts = table.find_all(recursive=False)
    rows = [row for part in parts for row in ([part] if part.name == "tr" else part.find_all("tr", recursive=False))]
    cells, taken_until = {}, dict[int, int]()
    for number, row in enumerate(rows):
        column = 0
        for cell in row.find_all(["td", "th"], recursive=False):
            while taken_until.get(column, 0) > number:
                column += 1
            columns = range(column, column + min(_span(cell, "colspan"), _WIDEST_TABLE))
            if column < _WIDEST_TABLE:
                taken_until |= dict.fromkeys(columns, number + _span(cell, "rowspan"))
            cells[id(cell)], column = Cell(id(table), number, columns), columns.stop
    return cells


def _span(cell: Tag, name: str) -> int:
    given = attribute(cell, name).strip()[:4]
    return max(int(given), 1) if given.isdecimal() else 1


def _style_inside(tag: Tag, style: _Style) -> _Style:
    if tag.name in HEADINGS:
        shown_as = re.search(r"\bbody-h([2-6])\b", attribute(tag, "class"))
        level = int(shown_as[1]) if shown_as else HEADINGS[tag.name]
        return style._replace(kind="heading", level=level, anchor=attribute(tag, "id"))
    if tag.name in _LISTS:
        return style._replace(kind="item", list_id=id(tag), depth=style.depth + 1)
    if tag.name == "li":
        return style._replace(kind="item", item_id=id(tag))
    if tag.name == "p" and style.kind == "heading":
        return style._replace(kind="paragraph")  # the heading was left unclosed
    if tag.name == "pre":
        return style._replace(keeps_lines=True)
    if tag.name == "a" and tag.has_attr("href"):
        return style._replace(link=attribute(tag, "href"))
    return style._replace(bold=True) if tag.name in _BOLD else style


def _blocks(runs: Iterable[list[tuple[str, _Style]]]) -> Iterator[Block]:
    openings: dict[int, int] = {}
    for run in runs:
        if not (styles := [style for piece, style in run if any(map(str.isalnum, piece))]):
            continue
        if not (text := tidy(_with_heading_set_off(run))) or PAGE_NUMBER.fullmatch(text):
            continue
        first, kind = styles[0], styles[0].kind
        link = first.link if all(style.link is not None for style in styles) else None
        # Where a list was left unclosed, its last item holds all that follows. Only its opening is the item.
        follows_a_break = kind == "item" and first.item_id in openings
        if kind == "item" and openings.setdefault(first.item_id, first.block_id) != first.block_id:
            kind = "paragraph"
        if kind != "heading" and (bullet := BULLET.match(text)) and bullet.end() < len(text):
            depth = first.depth + (kind == "paragraph")
            yield Block("item", text[bullet.end() :], 0, link, first.list_id, cell=first.cell, depth=depth)
        elif kind == "paragraph" and all(style.bold for style in styles) and _could_be_heading(text):
            yield Block("heading", text, BOLD_LINE, link, cell=first.cell)
        else:
            yield Block(
                kind, text, first.level, link, first.list_id, first.anchor, first.cell, first.depth, follows_a_break
            )


def _with_heading_set_off(run: list[tuple[str, _Style]]) -> str:
    """Bold words that open a line are a heading if a capital follows, and only their type may say where they end."""
    pieces = [piece for piece, _ in run]
    end = next((at for at, (piece, style) in enumerate(run) if piece.strip() and not style.bold), 0)
    heading, rest = "".join(pieces[:end]), "".join(pieces[end:])
    is_heading = re.search(r"[a-z]{3}\)?$", heading.rstrip()[-4:], re.IGNORECASE) and rest.lstrip()[:2].istitle()
    return f"{heading.rstrip()}: {rest}" if is_heading else heading + rest


def _unwrapped(blocks: list[Block]) -> Iterator[Block]:
    """A page that was made from a PDF has a paragraph or a break for each printed line."""
    full = full_line([block.text for block in blocks])
    lines: list[Block] = []
    for block in [*blocks, Block("heading", "")]:
        may_go_on = block.kind == "paragraph" or block.follows_a_break
        is_alike = lines and lines[0].kind != "heading" and may_go_on and block.cell == lines[0].cell
        if lines and not (is_alike and runs_on(lines[-1].text, block.text, full, lines[0].kind == "item")):
            yield lines[0]._replace(text=joined(line.text for line in lines)) if lines[1:] else lines[0]
            lines = []
        lines.append(block)


def _could_be_heading(text: str) -> bool:
    return len(text.split()) <= 14 and not text.endswith(".")
