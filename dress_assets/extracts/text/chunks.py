"""Cutting a text file into chunks of whole rows, and naming the line on which something stands."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from dress_assets.extracts.sources.folders import Source
from dress_assets.extracts.text.dialects import LONGEST_LINE, Dialect, decode, open_narrow, too_long
from dress_assets.study.errors import DressError

Span = tuple[int, int]
"""The bytes of some whole rows: the first, and one past the last."""
Quoting = Literal["none", "simple", "any"]
"""Whether quotation marks enclose fields. Simple ones enclose no line break and no other mark."""

CHUNK_BYTES = 2 << 20


class SplitInsideQuotes(Exception):
    """A span ended at a line break inside a quoted field. The file, whose name this holds, must be read whole."""


@dataclass(frozen=True)
class TextFile:
    source: Source
    dialect: Dialect

    def spans(self, size: int) -> list[Span | None]:
        """Stretches of about `size` bytes that can be read apart; `[None]` stands for the whole file."""
        if not self.source.is_plain or self.dialect.is_wide or self.source.size < 1.5 * size:
            return [None]
        cuts = {self.dialect.data_start, self.source.size}
        with self.source.open() as stream:
            for guess in range(self.dialect.data_start + size, self.source.size - size // 2, size):
                stream.seek(guess)
                if (found := stream.read(LONGEST_LINE).find(self._line_end)) >= 0:
                    cuts.add(guess + found + 1)
        return list(pairwise(sorted(cuts)))

    def chunks(self, span: Span | None = None) -> Iterator["Chunk"]:
        offset, end = span or (self.dialect.data_start, np.iinfo(np.int64).max)
        with open_narrow(self.source, self.dialect.encoding) as stream:
            stream.seek(offset) if span else stream.read(offset)
            rest = bytearray()
            while True:
                wanted = min(CHUNK_BYTES, end - offset - len(rest))
                text = bytearray(len(rest) + wanted)
                text[: len(rest)] = rest
                del text[len(rest) + stream.readinto(memoryview(text)[len(rest) :]) :]  # type: ignore[attr-defined]
                is_last = len(text) - len(rest) < CHUNK_BYTES
                more_follows = span is not None and end < self.source.size
                cut, quoting = self._cut(text, offset, is_last, more_follows)
                rest = text[cut:]
                del text[cut:]
                self._check(text, rest, offset)
                if is_last and text.endswith(b"\x1a"):  # DOS ends a file so
                    del text[-1]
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
        plain_cut = len(text) if is_last else (text.rfind(b"\n") + 1 or text.rfind(b"\r") + 1)
        if not self.dialect.delimiter or b'"' not in text:
            return plain_cut, "none"
        from dress_assets.extracts.text.quotes import quotes_are_simple, scan_quotes

        delimiter, width = ord(self.dialect.delimiter), len(self.dialect.header)
        if quotes_are_simple(np.frombuffer(text, np.uint8, plain_cut), delimiter):
            return plain_cut, "simple"
        row_end, still_open, stray = scan_quotes(np.frombuffer(text, np.uint8), delimiter, width)
        if stray < 0 and not (is_last and still_open >= 0):
            return (len(text) if is_last else row_end), "any"
        if stray < 0 and more_follows:
            raise SplitInsideQuotes(self.source.name)
        if self.dialect.delimiter == "\t" and not self.dialect.quoted_header:
            return plain_cut, "none"  # vendors' tab-separated files use the mark as an ordinary character
        raise DressError(
            f"{self.place(offset + max(stray, still_open))}: a quoted field is not closed where it should be. "
            "The file is cut short or has a stray quotation mark. Mend the line, or export the file again."
        )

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


@dataclass(frozen=True)
class Chunk:
    file: TextFile
    raw: bytearray
    offset: int
    quoting: Quoting

    @property
    def quoted(self) -> bool:
        return self.quoting != "none"

    def as_utf8(self) -> bytearray:
        return self.raw if self.raw.isascii() else bytearray(decode(self.raw), "utf-8")

    def first_line(self) -> int:
        return self.file.line_at(self.offset)
