"""Splitting the time of day from dates. A regular expression would take longer than all the rest of the reading."""

import numpy as np
import pyarrow as pa

from dress_assets.compiling import compiled, inlined
from dress_assets.extracts.text.batches import buffers_of, column_of

NO_TIME = -1

_SPACE, _T, _COLON, _UNDERSCORE, _STOP, _COMMA, _ZERO, _NINE = b" T:_.,09"
_SHORTEST_DATE = 6


def split_times(column: pa.StringArray) -> tuple[pa.StringArray, np.ndarray, pa.StringArray]:
    """The dates, the times in whole seconds, and what follows each time, such as `PM` or `+01:00`.

    A time follows a space, `T`, `:` or `_`. It begins as `h:mm`, Oracle's `hh.mm.ss`, or after a `T` as `hhmmss`.
    """
    offsets, text = buffers_of(column)
    date_offsets, end_offsets, seconds = np.zeros_like(offsets), np.zeros_like(offsets), np.empty(len(column), np.int32)
    dates, ends = np.empty_like(text), np.empty_like(text)
    _split(offsets, text, date_offsets, dates, seconds, end_offsets, ends)
    return column_of(date_offsets, dates), seconds, column_of(end_offsets, ends)


@compiled
def _split(
    offsets: np.ndarray,
    text: np.ndarray,
    date_offsets: np.ndarray,
    dates: np.ndarray,
    seconds: np.ndarray,
    end_offsets: np.ndarray,
    ends: np.ndarray,
) -> None:
    for row in range(len(seconds)):
        start, stop = int(np.int64(offsets[row])), int(np.int64(offsets[row + 1]))
        gap, time, end = stop, NO_TIME, stop
        for place in range(start + _SHORTEST_DATE, stop - 4):
            byte = text[np.uint64(place)]
            if byte == _SPACE or byte == _T or byte == _COLON or byte == _UNDERSCORE:  # noqa: SIM109
                time, end = _time(text, place + 1, stop)
                if time != NO_TIME:
                    gap = place
                    break
        seconds[row] = time
        date_offsets[row + 1] = _copy(text, start, gap, dates, date_offsets[row])
        end_offsets[row + 1] = _copy(text, end, stop, ends, end_offsets[row])


@inlined
def _time(text: np.ndarray, start: int, stop: int) -> tuple[int, int]:
    """The seconds of a time that begins here, and where it ends. At least four bytes are left."""
    first, place = _number(text, start, stop)
    if place - start == 6 and text[start - 1] == _T:
        hours, minutes, seconds = first // 10000, first // 100 % 100, first % 100
    elif 1 <= place - start <= 2 and place < stop and (text[place] == _COLON or text[place] == _STOP):
        mark, hours, seconds = text[place], first, 0
        minutes, end = _number(text, place + 1, stop)
        digits = end - place - 1
        if end < stop and text[end] == mark:
            seconds, end = _number(text, end + 1, stop)
        if digits != 2 or (mark == _STOP and end - place != 6):
            return NO_TIME, stop
        place = end
    else:
        return NO_TIME, stop
    if place < stop and (text[place] == _STOP or text[place] == _COMMA or text[place] == _COLON):
        place = _number(text, place + 1, stop)[1]
    return min(hours * 3600 + minutes * 60 + min(seconds, 59), 86399), place


@inlined
def _number(text: np.ndarray, place: int, stop: int) -> tuple[int, int]:
    value = 0
    while place < stop and _ZERO <= text[np.uint64(place)] <= _NINE:
        value = (10 * value + text[np.uint64(place)] - _ZERO) & 0xFFFFFFF
        place += 1
    return value, place


@inlined
def _copy(text: np.ndarray, start: int, stop: int, target: np.ndarray, size: int) -> int:
    for done in range(stop - start):
        target[np.uint64(size + done)] = text[np.uint64(start + done)]
    return size + stop - start
