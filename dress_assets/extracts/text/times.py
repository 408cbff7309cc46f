"""Cutting the time of day off dates. A regular expression would take longer than all the rest of the reading."""

import numpy as np
import pyarrow as pa
from numba import njit

from dress_assets.compiling import compiled
from dress_assets.extracts.text.interning import buffers_of, column_of
from dress_assets.extracts.text.simd import copy_bytes

_SPACE, _T, _COLON, _UNDERSCORE, _ZERO, _NINE = b" T:_09"


def without_times(column: pa.StringArray) -> pa.StringArray:
    """A time starts with `h:mm` after spaces, `T`, `:` or `_`, or is `Thhmmss`. All from there on is cut off."""
    offsets, text = buffers_of(column)
    new_offsets, dates = np.zeros_like(offsets), np.empty(len(text) + 8, np.uint8)
    _cut(offsets, text, new_offsets, dates)
    return column_of(new_offsets, dates)


@compiled
def _cut(offsets: np.ndarray, text: np.ndarray, new_offsets: np.ndarray, dates: np.ndarray) -> None:
    size = 0
    for row in range(len(offsets) - 1):
        start = np.int64(offsets[row])
        length = _end_of_date(text, start, np.int64(offsets[row + 1])) - start
        copy_bytes(text, start, length, dates, size)
        size += length
        new_offsets[row + 1] = size


@njit(inline="always")
def _end_of_date(text: np.ndarray, start: int, stop: int) -> int:
    gap = start  # where the separators before `place` begin
    for place in range(start, stop):
        byte = text[np.uint64(place)]
        if byte == _SPACE or byte == _T or byte == _COLON or byte == _UNDERSCORE:  # noqa: SIM109
            continue
        if gap < place:
            digits = _digits(text, place, stop)
            colon = place + digits
            if 1 <= digits <= 2 and _digits(text, colon + 1, stop) >= 2 and text[colon] == _COLON:
                return gap
            if digits >= 6 and text[place - 1] == _T:
                return place - 1
        gap = place + 1
    return stop


@njit(inline="always")
def _digits(text: np.ndarray, start: int, stop: int) -> int:
    place = start
    while place < stop and _ZERO <= text[np.uint64(place)] <= _NINE:
        place += 1
    return place - start
