"""A batch: some rows of a table as Arrow columns, which is what every source yields."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

EMPTY_WORDS = (
    *("", "NA", "N/A", "#N/A", "NULL", "null", "Null", "\\N", "NaN", "nan"),
    *(".", "<NA>", "(null)", "[NULL]"),
)

Span = tuple[int, int]
"""Some whole rows of a source, in its own units: the first, and one past the last."""


@dataclass(frozen=True)
class Batch:
    columns: dict[str, pa.Array]
    """Text without nulls. A source that has types may also give int64, float64, date32 and timestamps, with nulls."""
    lines: Callable[[], Sequence[int]]
    """Each row's line in its file. Slow: for messages and small tables."""

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def as_text(self) -> "Batch":
        return Batch({name: as_text(column) for name, column in self.columns.items()}, self.lines)

    def trimmed(self) -> "Batch":
        """Without padding, words for "empty", or rows that hold nothing else."""
        columns = {name: _trimmed(column) if is_text(column) else column for name, column in self.columns.items()}
        return Batch(columns, self.lines).without_empty_rows()

    def without_empty_rows(self) -> "Batch":
        rows = np.flatnonzero(reduce(pc.or_, map(_is_filled, self.columns.values())).to_numpy(zero_copy_only=False))
        if len(rows) == len(self):
            return self
        columns = {name: column.take(rows) for name, column in self.columns.items()}
        return Batch(columns, lambda: np.asarray(self.lines())[rows].tolist())


def is_text(column: pa.Array) -> bool:
    return pa.types.is_string(column.type)


def as_text(column: pa.Array) -> pa.StringArray:
    text = column if is_text(column) else column.cast(pa.string())
    return text.fill_null("") if text.null_count else text


def bare(column: pa.Array) -> pa.StringArray:
    """Codes and identifiers without padding, or the marks with which people keep spreadsheets off them."""
    return pc.utf8_trim(pc.utf8_trim_whitespace(as_text(column)), "\"'= ")


def buffers_of(column: pa.StringArray) -> tuple[np.ndarray, np.ndarray]:
    """Where each text starts, and where the last one ends; and the bytes."""
    offsets = np.frombuffer(column.buffers()[1], np.int32, len(column) + 1, 4 * column.offset)
    text = np.frombuffer(column.buffers()[2] or b"", np.uint8)
    offsets.flags.writeable = text.flags.writeable = False  # one compiled version serves all callers
    return offsets, text


def column_of(offsets: np.ndarray, text: np.ndarray) -> pa.StringArray:
    """The reverse of `buffers_of`. Bytes after the last text are left out."""
    return pa.StringArray.from_buffers(len(offsets) - 1, pa.py_buffer(offsets), pa.py_buffer(text[: offsets[-1]]))


def _is_filled(column: pa.Array) -> pa.BooleanArray:
    return pc.not_equal(pc.utf8_trim_whitespace(column), "") if is_text(column) else column.is_valid()


def _trimmed(column: pa.StringArray) -> pa.StringArray:
    text = pc.utf8_trim_whitespace(_normalised(column))
    return pc.if_else(pc.is_in(text, pa.array(EMPTY_WORDS)), "", text)


def _normalised(column: pa.StringArray) -> pa.StringArray:
    """Text that looks the same is the same: accents are composed, and a no-break space is a space."""
    foreign = pc.invert(pc.string_is_ascii(column))
    texts = [unicodedata.normalize("NFC", text).replace("\xa0", " ") for text in column.filter(foreign).to_pylist()]
    return pc.replace_with_mask(column, foreign, pa.array(texts, pa.string())) if texts else column
