"""Numbering the distinct values of a column, so that each is worked on once and not once per row."""

from typing import Any

import numpy as np
import pyarrow as pa

from dress_assets.compiling import compiled, inlined
from dress_assets.extracts.text.batches import as_text, buffers_of, is_text

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_NO_NUMBER = -0x7A5C_3E91_D40B_86F7  # any will do, if it is no identifier and its bytes are no text
_NOTHING = pa.array([], pa.string())
_FIRST_BYTES = np.array([256**count - 1 for count in range(9)], np.uint64)


def mix(words: Any) -> Any:
    """SplitMix64's finaliser: scatters 64-bit words, and never maps two to one."""
    words = (words ^ (words >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ (words >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return words ^ (words >> np.uint64(31))


_mix = inlined(mix)


def words_of(column: pa.Array) -> np.ndarray:
    """One word per value. For text, its bytes if it has up to eight, and a hash of them otherwise. Empty is 0."""
    if not is_text(column):
        numbers = column.view(pa.int32() if column.type == pa.date32() else pa.int64())
        if numbers.null_count:
            numbers = numbers.cast(pa.int64()).fill_null(_NO_NUMBER)
        return (numbers.to_numpy() ^ np.int64(_NO_NUMBER)).view(np.uint64)
    words = np.empty(len(column), np.uint64)
    _pack(*buffers_of(column), words)
    return words


class Interner:
    """Numbers the distinct values of a column, batch after batch, in the order in which they appear."""

    def __init__(self) -> None:
        self._count = 0
        self._words = np.empty(0, np.uint64)
        self._grow(1 << 8)

    def number(self, column: pa.Array) -> tuple[np.ndarray, pa.StringArray]:
        """Each row's number, and the values that are new, as text."""
        words, known = words_of(column), self._count
        numbers, new_rows = np.empty(len(words), np.int32), np.empty(len(words), np.int64)
        done = 0
        while done < len(words):
            if self._count == len(self._words):
                self._grow(4 * self._count)
            unwritten = new_rows[self._count - known :]
            done, self._count = _look_up(words, done, numbers, unwritten, self._slots, self._words, self._count)
        return numbers, as_text(column.take(new_rows[: self._count - known])) if self._count > known else _NOTHING

    def _grow(self, capacity: int) -> None:
        old, self._words = self._words, np.empty(capacity, np.uint64)
        self._slots = np.full(4 * capacity, -1, np.int32)
        _look_up(old, 0, np.empty(len(old), np.int32), np.empty(len(old), np.int64), self._slots, self._words, 0)


@inlined
def _eight_bytes(text: np.ndarray, place: np.int64) -> np.uint64:
    word = np.uint64(0)
    for byte in range(8):  # the compiler makes one load of this
        word |= np.uint64(text[np.uint64(place) + np.uint64(byte)]) << np.uint64(8 * byte)
    return word


@compiled
def _pack(offsets: np.ndarray, text: np.ndarray, words: np.ndarray) -> None:
    for row in range(np.uint64(len(words))):
        start, stop = np.int64(offsets[row]), np.int64(offsets[row + np.uint64(1)])
        word = np.uint64(0)
        while stop - start > 8:
            word = _mix(word ^ _eight_bytes(text, start))
            start += 8
        if start + 8 <= len(text):
            word ^= _eight_bytes(text, start) & _FIRST_BYTES[np.uint64(stop - start)]
        else:
            for place in range(start, stop):
                word ^= np.uint64(text[place]) << np.uint64(8 * (place - start))
        words[row] = word


@compiled
def _look_up(
    words: np.ndarray,
    start: int,
    numbers: np.ndarray,
    new_rows: np.ndarray,
    slots: np.ndarray,
    known: np.ndarray,
    count: int,
) -> tuple[int, int]:
    """Open addressing. Stops early if `known` is full, and returns the next row and the new count."""
    mask, first_new = np.uint64(len(slots) - 1), count
    for row in range(np.uint64(start), np.uint64(len(words))):
        word = words[row]
        slot = (((word ^ (word >> np.uint64(29))) * _GOLDEN) >> np.uint64(36)) & mask
        number = slots[slot]
        while number >= 0 and known[np.uint32(number)] != word:
            slot = (slot + np.uint64(1)) & mask
            number = slots[slot]
        if number < 0:
            if count == len(known):
                return int(np.int64(row)), count
            number = slots[slot] = np.int32(count)
            known[count], new_rows[count - first_new] = word, row
            count += 1
        numbers[row] = number
    return len(words), count
