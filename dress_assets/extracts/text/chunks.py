"""Cutting a text file into chunks of whole rows, and naming the line on which something stands."""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from dress_assets.extracts.text.batches import Span
from dress_assets.extracts.text.dialects import LONGEST_LINE, Dialect, too_long
from dress_assets.extracts.text.encodings import decode, is_wide, open_narrow
from dress_assets.extracts.text.printouts import blank_out
from dress_assets.extracts.text.quotes import lines_are_rows, scan_quotes
from dress_assets.extracts.unpacking import File
from dress_assets.study.errors import DressError

Quoting = Literal["none", "lone", "csv"]
"""`lone`: each line is a row, and marks count only where a pair encloses a whole field. `csv`: as in RFC 4180."""

CHUNK_BYTES = 4 << 20
_BACKSLASH_ESCAPE = re.compile(rb'\\[\\"]')


class SplitInsideQuotes(Exception):
    """A span ended at a line break inside a quoted field. The file, whose name this holds, must be read whole."""


@dataclass(frozen=True)
class TextFile:
    source: File
    dialect: Dialect

    def spans(self, size: int) -> list[Span | None]:
        """Stretches of about `size` bytes that can be read apart; `[None]` stands for the whole file."""
        if not self.source.is_plain or is_wide(self.dialect.encoding) or self.source.size < 1.5 * size:
            return [None]
        cuts = {self.dialect.data_start, self.source.size}
        with self.source.open() as stream:
            for guess in range(self.dialect.data_start + size, self.source.size - size // 2, size):
                stream.seek(guess)
                if (found := stream.read(LONGEST_LINE).find(self._line_end)) >= 0:
                    cuts.add(guess + found + 1)
        return list(pairwise(sorted(cuts)))

    def chunks(self, span: Span | None = None) -> Iterator["Chunk"]:
        offset, end = span or (self.dialect.data_start, sys.maxsize)
        more_follows = span is not None and end < self.source.size
        with open_narrow(self.source, self.dialect.encoding) as stream:
            stream.seek(offset) if span else stream.read(offset)
            rest = bytearray()
            while True:
                wanted = min(CHUNK_BYTES, end - offset - len(rest))
                text = bytearray(len(rest) + wanted)
                text[: len(rest)] = rest
                del text[len(rest) + stream.readinto(memoryview(text)[len(rest) :]) :]  # type: ignore[attr-defined]
                is_last = len(text) - len(rest) < CHUNK_BYTES
                if is_last and text.endswith(b"\x1a"):  # DOS ends a file so
                    del text[-1]
                cut, quoting = self._cut(text, offset, is_last, more_follows)
                rest = text[cut:]
                del text[cut:]
                self._check(text, rest, offset)
                if text:
                    yield Chunk(self, text, offset, quoting)
                if is_last:
                    return
                offset += cut

    def line_at(self, offset: int) -> int:
        """Counted only when there is something to report, since it reads the file up to there."""
        lines = 1
        with open_narrow(self.source, self.dialect.encoding) as stream:
            while offset > 0 and (block := stream.read(min(offset, CHUNK_BYTES))):
                lines += block.count(self._line_end)
                offset -= len(block)
        return lines

    def place(self, offset: int) -> str:
        return f"{self.source.name}, line {self.line_at(offset)}"

    @property
    def _line_end(self) -> bytes:
        return self.dialect.newline[-1].encode()

    def _cut(self, text: bytearray, offset: int, is_last: bool, more_follows: bool) -> tuple[int, Quoting]:
        """Where the last whole row ends, and how the rows are quoted."""
        dialect = self.dialect
        end = len(text) if is_last else _line_start(text, len(text))
        blank_out(text, end, dialect.header_line, dialect.is_ruled)
        if not dialect.delimiter or b'"' not in text:
            return end, "none"
        if dialect.may_have_lone_quotes and lines_are_rows(text, end, dialect.delimiter, len(dialect.header)):
            # Only the line after it can tell whether the last one opens a field that holds a line break.
            last = _line_start(text, max(end - 2, 0))
            if text.count(b'"', last, end) % 2 == 0 or (is_last and not more_follows):
                return end, "lone"
            if is_last:
                raise SplitInsideQuotes(self.source.name)
            return last, "lone"
        row_end, still_open, stray = self._scan(text)
        if stray < 0 and not (is_last and still_open >= 0):
            return (len(text) if is_last else row_end), "csv"
        if stray < 0 and more_follows:
            raise SplitInsideQuotes(self.source.name)
        if dialect.may_have_lone_quotes:
            return end, "lone"
        raise DressError(
            f"{self.place(offset + max(stray, still_open))}: a quoted field is not closed where it should be. "
            "The file is cut short or has a stray quotation mark. Mend the line, or export the file again."
        )

    def _scan(self, text: bytearray) -> tuple[int, int, int]:
        r"""Spark and R's write.table write a mark as `\"`. If the text reads further so, it is changed to `""`."""
        how = (self.dialect.delimiter, len(self.dialect.header))
        found = scan_quotes(text, *how)
        if max(found[1:]) >= 0 and b'\\"' in text:
            doubled = bytearray(_BACKSLASH_ESCAPE.sub(lambda escape: bytes(escape[0][1:]) * 2, text))
            if (other := scan_quotes(doubled, *how))[2] < 0 and (other[1] < 0 or other[0] > found[0]):
                whole_rows = len(text) if other[1] < 0 else other[0]
                text[:whole_rows] = doubled[:whole_rows]
                return other
        return found

    def _check(self, text: bytearray, rest: bytearray, offset: int) -> None:
        if (nul := text.find(0)) >= 0:
            raise DressError(
                f"{self.place(offset + nul)}: there are zero bytes in place of text. "
                "The file is damaged: copy or export it again."
            )
        if len(rest) > LONGEST_LINE:
            raise too_long(self.place(offset + len(text)))
        # A longer line must cover one of these stretches whole.
        for start in range(0, len(text) - LONGEST_LINE // 2, LONGEST_LINE // 2):
            stop = start + LONGEST_LINE // 2
            is_unbroken = text.find(b"\n", start, stop) < 0 and text.find(b"\r", start, stop) < 0
            if is_unbroken and max(map(len, text.splitlines())) > LONGEST_LINE:
                raise too_long(self.place(offset + start))


def _line_start(text: bytearray, end: int) -> int:
    """Where the last line that begins at or before `end` does so."""
    return text.rfind(b"\n", 0, end) + 1 or text.rfind(b"\r", 0, end) + 1


@dataclass(frozen=True)
class Chunk:
    file: TextFile
    raw: bytearray
    offset: int
    quoting: Quoting

    def as_utf8(self) -> bytearray:
        return self.raw if self.raw.isascii() else bytearray(decode(self.raw), "utf-8")

    def first_line(self) -> int:
        return self.file.line_at(self.offset)
