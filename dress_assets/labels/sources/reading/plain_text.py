"""The outline of plain text, as it is pasted from a browser, saved from Word or taken out of a PDF."""

import re
from collections.abc import Iterator

from dress_assets.labels.sources.reading.outline import MOST_TEXT, Block, Cell, tidy, within_limit

_BULLET = re.compile(r"\s*+(?:[•·▪●\uf0b7]|[-–*o](?=\s))\s*+")
_SPACED_CELL = re.compile(r"\S++(?: {1,2}\S++)*+")
_LEFT_OPEN = re.compile(r"(?:\b(?:and|or|of|in|with|the|to|as|no|not|see|sections?|been|were|was)|[(/])$")
_SHORTEST_WRAPPED_LINE = 55


def text_outline(text: str) -> list[Block]:
    within_limit([Block("paragraph", " ".join(text.split(maxsplit=MOST_TEXT)))])
    return within_limit(_blocks(text))


def _blocks(text: str) -> Iterator[Block]:
    for number, line in enumerate(_unwrapped(text)):
        if bullet := _BULLET.match(line):
            yield Block("item", tidy(line[bullet.end() :]))
        elif cells := _cells(line):
            yield from (Block("paragraph", tidy(cell), cell=Cell(0, number, range(at, at + 1))) for at, cell in cells)
        else:
            yield Block("paragraph", tidy(line).strip("#*_ "))


def _cells(line: str) -> list[tuple[int, str]]:
    """A row's cells by column; none if the line is no row. Rows share columns only if they are divided alike."""
    if "\t" in line or "|" in line:
        parts = re.split(r"[\t|]", line)
        cells = [(1_000 * len(parts) + column, cell) for column, cell in enumerate(parts) if cell.strip()]
        return cells if len(parts) > 2 or len(cells) > 1 else []
    cells = [(found.start(), found[0]) for found in _SPACED_CELL.finditer(line)]
    is_prose = any(cell.endswith(":") or cell[0] in ":[.,)" for _, cell in cells) or line.rstrip().endswith(".")
    return cells if len(cells) > 1 and not is_prose else []


def _unwrapped(text: str) -> Iterator[str]:
    """The lines that hold something, with those that only the page's width broke joined again."""
    parts: list[str] = []
    for line in text.splitlines():
        if parts and _runs_on(parts[-1], line):
            parts.append(line.strip())
            continue
        if parts:
            yield " ".join(parts)
        parts = [line] if line.strip() else []
    if parts:
        yield " ".join(parts)


def _runs_on(line: str, following: str) -> bool:
    end, start = line.rstrip(), following.lstrip()
    if not start or _BULLET.match(following) or _cells(following) or (len(_cells(line)) > 1 and end[-1] != ","):
        return False
    is_full = len(end) >= _SHORTEST_WRAPPED_LINE and end[-1] not in ".:"
    return bool(_LEFT_OPEN.search(end[-12:])) or (is_full and (start[0].islower() or start[0] in "(["))
