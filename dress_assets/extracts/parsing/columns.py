"""Columns with few distinct values, such as codes and flags. Each value is worked on once, not once per row."""

from collections.abc import Callable, Sequence

import numpy as np
import pyarrow as pa

from dress_assets.extracts.text.batches import EMPTY_WORDS, bare
from dress_assets.extracts.text.dates import UNREADABLE
from dress_assets.extracts.text.interning import Interner


class NumberedValues:
    """A column's distinct values, numbered."""

    def __init__(self) -> None:
        self.texts: list[str] = []
        self._interner = Interner()

    def number(self, column: pa.Array) -> np.ndarray:
        numbers, new = self._interner.number(column)
        if len(new):
            self.texts += bare(new).to_pylist()
        return numbers


class JoinedValues:
    """The distinct values of a column, each joined to a second column's value where that is not empty, numbered."""

    def __init__(self, separator: str) -> None:
        self.texts: list[str] = []
        self._separator, self.seconds, self._pairs = separator, NumberedValues(), Interner()

    def number(self, firsts: np.ndarray, texts: Sequence[str], seconds: np.ndarray | int) -> np.ndarray:
        """`firsts` are the first column's numbers into `texts`, and `seconds` are numbered by `self.seconds`."""
        numbers, new = self._pairs.number(pa.array(firsts.astype(np.int64) << 32 | seconds))
        for first, second in (divmod(int(pair), 1 << 32) for pair in new.to_pylist()):
            joined = "" if (text := self.seconds.texts[second]) in EMPTY_WORDS else self._separator + text
            self.texts.append(texts[first] + joined)
        return numbers


class ValueMeanings(NumberedValues):
    """A column with few distinct values, each of which stands for a number. None stands for `UNREADABLE`."""

    def __init__(self, meaning: Callable[[str], int | None]) -> None:
        super().__init__()
        self._meaning, self._numbers = meaning, np.empty(0, np.int32)

    def read(self, column: pa.Array) -> np.ndarray:
        numbers = self.number(column)
        if new := [self._meaning("" if text in EMPTY_WORDS else text) for text in self.texts[len(self._numbers) :]]:
            self._numbers = np.append(self._numbers, [UNREADABLE if n is None else n for n in new]).astype(np.int32)
        return self._numbers.take(numbers)
