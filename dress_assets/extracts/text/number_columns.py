"""Reading a column of measured numbers, such as results or quantities, and noting which decimal mark it has."""

from collections.abc import Collection

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.text.batches import EMPTY_WORDS, bare, is_text
from dress_assets.extracts.text.interning import Interner

_NOTHING = pa.array(sorted({*map(str.lower, EMPTY_WORDS), "none", "-"}))
_SPACE_IN_THOUSANDS = r"[ '\x{2019}\x{a0}\x{202f}](\d\d\d)"


def _form(mark: str, other: str) -> str:
    whole = rf"\d+|[1-9]\d?\d?([{other}]\d\d\d)+"
    return rf"^[-+]?(({whole})([{mark}]\d*)?|[{mark}]\d+)(e[-+]?\d\d?\d?)?$"


_WITH_POINT, _WITH_COMMA = _form(".", ","), _form(",", ".")


class NumberReader:
    """Numbers are rounded to 32 bits, so that a column's type cannot put a value beyond a limit that it equals."""

    def __init__(self, decimal_mark: str) -> None:
        self.decimal_mark = decimal_mark
        """For the numbers that read both ways, such as `1,250`. With none, those with a comma are unreadable."""
        self.evidence: set[str] = set()
        """The marks that some number proves; and `?.` or `?,` if one with that mark reads both ways."""
        self.unreadable = 0
        self._texts, self._numbers = Interner(), np.empty(0, np.float32)

    def read(self, column: pa.Array) -> np.ndarray:
        """NaN where a row has no number, or none that can be read."""
        numbers = self._of_text(column) if is_text(column) else _rounded(column)
        is_unreadable = np.isinf(numbers)
        self.unreadable += int(np.count_nonzero(is_unreadable))
        numbers[is_unreadable] = np.nan
        return numbers

    def _of_text(self, column: pa.StringArray) -> np.ndarray:
        rows, new = self._texts.number(column)
        if len(new):
            self._numbers = np.append(self._numbers, self._of_distinct(pc.ascii_lower(bare(new))))
        return self._numbers.take(rows)

    def _of_distinct(self, texts: pa.StringArray) -> np.ndarray:
        """Infinite where one is unreadable."""
        texts = pc.replace_substring(pc.replace_substring_regex(texts, _SPACE_IN_THOUSANDS, r"\1"), "\u2212", "-")
        point, comma, has_point, has_comma = (
            pc.match_substring_regex(texts, form).to_numpy(False) for form in (_WITH_POINT, _WITH_COMMA, r"\.", ",")
        )
        both = point & comma
        signs = {".": point & ~comma, ",": comma & ~point, "?.": both & has_point, "?,": both & has_comma}
        self.evidence |= {sign for sign, found in signs.items() if found.any()}
        comma &= ~both | (self.decimal_mark == ",")
        point &= ~comma & (~signs["?,"] | (self.decimal_mark == "."))
        numbers = np.where(pc.is_in(texts, _NOTHING).to_numpy(False), np.nan, np.inf).astype(np.float32)
        for rows, thousands in ((point, ","), (comma, ".")):
            plain = pc.replace_substring(pc.replace_substring(texts.filter(rows), thousands, ""), ",", ".")
            numbers[rows] = _rounded(plain)
        return numbers


def _rounded(column: pa.Array) -> np.ndarray:
    return column.cast(pa.float64(), safe=False).cast(pa.float32(), safe=False).to_numpy(False, writable=True)


def decimal_mark(evidence: Collection[str]) -> str:
    """That of a file, from all its columns of numbers. It is a point wherever the mark makes no difference."""
    proven = {".", ","}.intersection(evidence)
    if proven == {","} and ("?." in evidence or "?," in evidence):
        return ","
    return "" if "?," in evidence and proven != {"."} else "."
