"""Which text is inside quotation marks, and so where a row ends."""

import numpy as np
from numba import njit
from numpy import uint64

from dress_assets.compiling import compiled
from dress_assets.extracts.text.simd import matches

_QUOTE, _SPACE, _TAB, _LF, _CR = b'" \t\n\r'
_TOO_MANY_FOR_CHANCE = 3  # a note of two lines may well have a comma or two
_FIRST, _LAST = uint64(1), uint64(63)


@njit(inline="always")
def enclosed(marks: uint64, before: uint64) -> uint64:
    """The bits from each opening mark up to its closing one. `before` is the answer for the 64 bytes before."""
    marks ^= before >> _LAST
    for power in range(6):
        marks ^= marks << uint64(1 << power)
    return marks


@njit(inline="always")
def _after(bits: uint64, before: uint64) -> uint64:
    return (bits << _FIRST) | (before >> _LAST)


@compiled
def quotes_are_simple(text: np.ndarray, delimiter: int) -> bool:
    """Whether every mark opens or closes a whole field, on one line. Then each line is a row."""
    faults = inside = closed_before = uint64(0)
    ends_before = _FIRST << _LAST
    for block in range(0, len(text), 64):
        marks, breaks = matches(text, block, _QUOTE), matches(text, block, _LF) | matches(text, block, _CR)
        ends, inside = breaks | matches(text, block, delimiter), enclosed(marks, inside)
        opening, closing = marks & inside, marks & ~inside
        faults |= (breaks & inside) | (opening & ~_after(ends, ends_before)) | (_after(closing, closed_before) & ~ends)
        ends_before, closed_before = ends, closing
    return not faults and not inside >> _LAST


@compiled
def scan_quotes(text: np.ndarray, delimiter: int, width: int) -> tuple[int, int, int]:
    """Return where the last whole row ends, where a field that is still open began, and where a stray mark stands.

    The last two are -1 if there is none. A mark is stray if its field goes on after the closing one, or if the
    two enclose whole rows of `width` fields, which would vanish into one cell.
    """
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
            while i < size and text[i] == _SPACE:
                i += 1
            if i < size and text[i] != delimiter and text[i] != _LF and text[i] != _CR:
                return row_end, -1, opened
        while i < size and text[i] != delimiter and text[i] != _LF and text[i] != _CR:
            i += 1
        if i < size and text[i] != delimiter:
            row_end = i + 1
        i += 1
    return row_end, -1, -1
