"""Which text is inside quotation marks, and so where a row ends."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

_QUOTE, _SPACE, _TAB, _LF, _CR = b'" \t\n\r'
_TOO_MANY_FOR_CHANCE = 3  # a note of two lines may well have a comma or two
_WORTH_COMPILING = 1 << 16  # a label file should not wait for the compiler to load


def lines_are_rows(text: bytearray, end: int, delimiter: str, width: int) -> bool:
    """Whether, if marks are ordinary characters, every line of `text[:end]` is blank or has `width` fields."""
    return _run(_lines_are_rows, text, end, ord(delimiter), width)


def scan_quotes(text: bytearray, delimiter: str, width: int) -> tuple[int, int, int]:
    """Return where the last whole row ends, where a field that is still open began, and where a stray mark stands.

    The last two are -1 if there is none. A mark is stray if its field goes on after the closing one, or if the
    two enclose whole rows of `width` fields, which would vanish into one cell.
    """
    return _run(_scan_quotes, text, ord(delimiter), width)


def _run(loop: Callable[..., Any], text: bytearray, *arguments: int) -> Any:
    if len(text) < _WORTH_COMPILING:
        return loop(text, *arguments)
    return _compiled(loop)(np.frombuffer(text, np.uint8), *arguments)


@cache
def _compiled(loop: Callable[..., Any]) -> Callable[..., Any]:
    from dress_assets.compiling import compiled

    return compiled(loop)


def _lines_are_rows(text: bytearray, end: int, delimiter: int, width: int) -> bool:
    fields, is_blank = 1, True
    for byte in text[:end]:
        if byte == _LF or byte == _CR:  # noqa: SIM109
            if fields != width and not is_blank:
                return False
            fields, is_blank = 1, True
        elif byte == delimiter:
            fields += 1
        elif byte != _SPACE:
            is_blank = False
    return fields == width or is_blank


def _scan_quotes(text: bytearray, delimiter: int, width: int) -> tuple[int, int, int]:
    row_end, i, size = 0, 0, len(text)
    while i < size:
        if text[i] == _QUOTE:
            opened, breaks, delimiters = i, 0, 0
            i += 1
            while i < size and (text[i] != _QUOTE or (i + 1 < size and text[i + 1] == _QUOTE)):
                breaks += text[i] == _LF or (text[i] == _CR and i + 1 < size and text[i + 1] != _LF)
                delimiters += text[i] == delimiter
                i += 2 if text[i] == _QUOTE else 1
            if i >= size:
                return row_end, opened, -1
            if (
                breaks
                and delimiters == breaks * (width - 1)
                and (delimiters >= _TOO_MANY_FOR_CHANCE or delimiter == _TAB)
            ):
                return row_end, -1, opened
            i += 1
            while i < size and text[i] == _SPACE and delimiter != _SPACE:
                i += 1
            if i < size and text[i] != delimiter and text[i] != _LF and text[i] != _CR:
                return row_end, -1, opened
        while i < size and text[i] != delimiter and text[i] != _LF and text[i] != _CR:
            i += 1
        if i < size and text[i] != delimiter:
            row_end = i + 1
        i += 1
    return row_end, -1, -1
