"""Text whose fields are told apart by their places in the line."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import accumulate, pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.text.batches import Batch, Span, column_of
from dress_assets.extracts.text.chunks import Chunk, TextFile
from dress_assets.extracts.text.encodings import decode
from dress_assets.study.errors import DressError


def read_fixed_width(file: TextFile, columns: Mapping[str, str], span: Span | None, ragged: bool) -> Iterator[Batch]:
    """Stream the columns, given as `{our name: field}`. If `ragged`, lines may have lost their trailing spaces."""
    fields = dict(zip(file.dialect.header, pairwise(accumulate(file.dialect.widths, initial=0)), strict=True))
    cuts, width = {ours: fields[name] for ours, name in columns.items()}, sum(file.dialect.widths)
    for chunk in file.chunks(span):
        batch = _read_even(chunk, width, cuts) or _read_any(chunk, width, cuts, ragged)
        if len(batch):
            yield batch


def _read_even(chunk: Chunk, width: int, cuts: Mapping[str, tuple[int, int]]) -> Batch | None:
    """The fast way, for ASCII lines that all have the full width: the chunk is a matrix of bytes."""
    newline = chunk.file.dialect.newline.encode()
    count, left_over = divmod(len(chunk.raw), width + len(newline))
    if left_over or not chunk.raw.isascii():
        return None
    matrix = np.frombuffer(chunk.raw, np.uint8).reshape(count, -1)
    if (matrix[:, width:] != list(newline)).any() or np.count_nonzero(matrix < 32) != count * len(newline):
        return None
    columns = {}
    for ours, (start, stop) in cuts.items():
        offsets = np.arange(count + 1, dtype=np.int32) * np.int32(stop - start)
        fields = np.ascontiguousarray(matrix[:, start:stop].view(f"V{stop - start}")).view(np.uint8)
        columns[ours] = column_of(offsets, fields.ravel())
    return Batch(columns, partial(_line_numbers, chunk, np.arange(count)))


def _read_any(chunk: Chunk, width: int, cuts: Mapping[str, tuple[int, int]], ragged: bool) -> Batch:
    text = chunk.as_utf8()
    lines = _lines(text.expandtabs() if chunk.file.dialect.is_ruled else text)  # SQL*Plus pads with tabs
    rows = np.flatnonzero(pc.binary_length(pc.utf8_trim_whitespace(lines)).to_numpy())
    lines = lines.take(rows)
    characters, size = pc.utf8_length(lines).to_numpy(), pc.binary_length(lines).to_numpy()
    fits = pc.utf8_length(pc.utf8_rtrim_whitespace(lines)).to_numpy() <= width
    fits &= characters > min(stop for _, stop in cuts.values()) if ragged else characters >= width
    if not fits.all():
        wrong = fits.argmin()
        raise DressError(
            f"{chunk.file.source.name}, line {chunk.first_line() + rows[wrong]}: the line has {characters[wrong]} "
            f"characters, but this table's fields add up to {width}. If the file is cut short or damaged, copy it "
            "again; if its layout differs, give its widths under [tables] in dress.toml."
        )
    if chunk.file.dialect.encoding != "cp1252" and (by_bytes := (size == width) & (characters < width)).any():
        lines = _padded_by_characters(lines, by_bytes, cuts)
    columns = {ours: pc.utf8_slice_codeunits(lines, start, stop) for ours, (start, stop) in cuts.items()}
    return Batch(columns, partial(_line_numbers, chunk, rows))


def _lines(text: bytes | bytearray) -> pa.StringArray:
    whole = bytes(text).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return pc.split_pattern(pa.array([whole]), b"\n").flatten().cast(pa.string())


def _padded_by_characters(
    lines: pa.StringArray, by_bytes: np.ndarray, cuts: Mapping[str, tuple[int, int]]
) -> pa.StringArray:
    """Some programs pad UTF-8 fields by bytes, which shifts all that follows an accent. Shift it back."""
    edges = sorted({0, *(edge for cut in cuts.values() for edge in cut)})
    mended = [
        "".join(decode(line.encode()[a:b]).ljust(b - a) for a, b in pairwise(edges))
        for line in lines.filter(by_bytes).to_pylist()
    ]
    return pc.replace_with_mask(lines, pa.array(by_bytes), pa.array(mended, pa.string()))


def _line_numbers(chunk: Chunk, rows: np.ndarray) -> list[int]:
    return (chunk.first_line() + rows).tolist()
