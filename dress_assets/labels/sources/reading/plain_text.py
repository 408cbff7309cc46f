"""The outline of plain text, as it is pasted from a browser, saved from Word or taken out of a PDF."""

import re
from collections.abc import Iterator

from dress_assets.labels.sources.reading.outline import BULLET, MOST_TEXT, Block, Cell, tidy, within_limit
from dress_assets.labels.sources.reading.wrapping import PAGE_NUMBER, full_line, is_unfinished, joined, runs_on

_SPACED_CELL = re.compile(r"\S++(?: {1,2}\S++)*+")
_EMPHASIS = re.compile(r"\*\*(?=\w)([^*]{1,200})\*\*")


def text_outline(text: str) -> list[Block]:
    within_limit([Block("paragraph", " ".join(text.split(maxsplit=MOST_TEXT)))])
    return within_limit(block for block in _blocks(text) if block.text)


def _blocks(text: str) -> Iterator[Block]:
    markers: list[tuple[str, int]] = []  # of the lists that are open: a bullet and its indent
    for number, line in enumerate(_unwrapped(_EMPHASIS.sub(r"\1", text))):
        if bullet := BULLET.match(line):
            marker = bullet[0].strip(), (len(line) - len(line.lstrip())) // 2
            markers = markers[: markers.index(marker) + 1] if marker in markers else [*markers[:8], marker]
            yield Block("item", tidy(line[bullet.end() :]), depth=len(markers))
            continue
        markers = []
        if cells := _cells(line):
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
    lines = text.splitlines()
    full = full_line([line.strip() for line in lines])
    parts: list[str] = []
    is_blank = is_a_new_page = False  # of what has stood since the last line
    for line in lines:
        if not line.strip() or PAGE_NUMBER.fullmatch(line.strip()):
            is_blank, is_a_new_page = True, is_a_new_page or bool(line.strip())
            continue
        if parts and not _goes_on(parts, line, full, is_blank and not is_a_new_page):
            yield joined(parts)
            parts = []
        parts.append(line.strip() if parts else line)
        is_blank = is_a_new_page = False
    if parts:
        yield joined(parts)


def _goes_on(parts: list[str], following: str, full: float | None, after_a_gap: bool) -> bool:
    line, start = parts[-1].strip(), following.strip()
    if BULLET.match(following):
        return False
    if BULLET.fullmatch(line):
        return True
    in_an_item = BULLET.match(parts[0]) is not None
    if _cells(following.lstrip() if in_an_item else following):
        return False
    if not in_an_item and len(_cells(parts[-1])) > 1 and line[-1] != ",":
        return False
    if after_a_gap:
        return start[0].islower() and is_unfinished(line, start)
    hangs = in_an_item and following[0].isspace()
    return runs_on(line, start, 0 if hangs else full, in_an_item)
