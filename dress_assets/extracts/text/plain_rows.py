"""Splitting the commonest kind of text, in a third of the time that Arrow's general parser takes.

Rows are *plain* if their quoting is simple or none, each has as many fields as the header, and all end in LF or all
in CR LF. Any other text is left to Arrow.
"""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa
from numba import njit
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy import uint64

from dress_assets.compiling import compiled
from dress_assets.extracts.text.interning import column_of
from dress_assets.extracts.text.simd import copy_bytes, matches

_QUOTE, _LF, _CR = b'"\n\r'
_ONE = uint64(1)


def split_plain(
    text: bytearray, delimiter: str, width: int, places: Iterable[int], quoted: bool
) -> dict[int, pa.StringArray] | None:
    """The columns at those places, or None if the rows are not plain."""
    if width < 2 or not text.endswith(b"\n"):
        return None
    raw, starts = np.frombuffer(text, np.uint8), np.empty(len(text) + 1, np.uint32)
    fields, rows, returns = _find_fields(raw, ord(delimiter), quoted, starts)
    if fields != rows * width or not _rows_end_evenly(raw, starts[width : fields + 1 : width].copy(), returns):
        return None
    columns = {}
    for place in places:
        offsets, data = np.empty(rows + 1, np.int32), np.empty(len(raw) + 8, np.uint8)
        _gather(raw, starts[place:], width, 2 if returns and place == width - 1 else 1, quoted, offsets, data)
        columns[place] = column_of(offsets, data)
    return columns


@compiled
def _find_fields(text: np.ndarray, delimiter: int, quoted: bool, starts: np.ndarray) -> tuple[int, int, int]:
    """Write where each field starts, and where the text ends. Returns the numbers of fields, LFs and CRs."""
    starts[0] = feeds = returns = 0
    count = inside = uint64(0)
    for block in range(0, len(text), 64):
        line_ends = matches(text, block, _LF)
        feeds, returns = feeds + _ones(line_ends), returns + _ones(matches(text, block, _CR))
        ends = (line_ends | matches(text, block, delimiter)) & ~inside
        while ends:
            count += _ONE
            starts[count] = block + trailing_zeros(ends) + 1
            ends &= ends - _ONE
    return int(count), feeds, returns


@njit(inline="always")
def _ones(bits: uint64) -> int:
    count = 0
    while bits:  # the compiler makes one instruction of this
        bits, count = bits & (bits - _ONE), count + 1
    return count


@compiled
def _rows_end_evenly(text: np.ndarray, row_ends: np.ndarray, returns: int) -> bool:
    even = returns == 0 or returns == len(row_ends)
    for end in row_ends:
        even &= (text[end - 1] == _LF) & ((text[end - 2] == _CR) == (returns > 0))
    return even


@compiled
def _gather(
    text: np.ndarray, starts: np.ndarray, width: int, ending: int, quoted: bool, offsets: np.ndarray, data: np.ndarray
) -> None:
    """Copy each row's first field."""
    offsets[0] = size = 0
    for row in range(len(offsets) - 1):
        field = uint64(row * width)
        marks = np.int64(quoted and text[starts[field]] == _QUOTE)
        start = starts[field] + marks
        length = starts[field + _ONE] - start - ending - marks
        copy_bytes(text, start, length, data, size)
        size += length
        offsets[uint64(row) + _ONE] = size
