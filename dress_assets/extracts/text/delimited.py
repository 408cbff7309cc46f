"""The one reader of delimited text: deliveries, label files and truth files all come through here."""

import csv
import io
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from dress_assets.extracts.sources.folders import Source
from dress_assets.extracts.text.chunks import Chunk, Span, TextFile
from dress_assets.extracts.text.dialects import LONGEST_LINE, Dialect, decode, find_column, sniff
from dress_assets.study.errors import DressError

EMPTY_WORDS = ("", "NA", "N/A", "#N/A", "NULL", "null", "Null", "\\N", "NaN", "nan")
_MOST_LINES_NAMED = 10
_WORTH_COMPILED_BYTES = 1 << 20

csv.field_size_limit(max(csv.field_size_limit(), 4 * LONGEST_LINE))


@dataclass(frozen=True)
class Batch:
    """Some rows of a table, as text without nulls."""

    columns: dict[str, pa.StringArray]
    lines: Callable[[], Sequence[int]]
    """Each row's line in its file. Slow: for messages and small tables."""

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def trimmed(self) -> "Batch":
        """Without padding, words for "empty", or rows that hold nothing else."""
        columns = {name: pc.utf8_trim_whitespace(_normalised(column)) for name, column in self.columns.items()}
        nothing = pa.array(EMPTY_WORDS)
        columns = {name: pc.if_else(pc.is_in(text, nothing), "", text) for name, text in columns.items()}
        return Batch(columns, self.lines).without_empty_rows()

    def without_empty_rows(self) -> "Batch":
        filled = reduce(pc.or_, (pc.not_equal(pc.utf8_trim_whitespace(c), "") for c in self.columns.values()))
        rows = np.flatnonzero(filled.to_numpy(zero_copy_only=False))
        if len(rows) == len(self):
            return self
        columns = {name: column.take(rows) for name, column in self.columns.items()}
        return Batch(columns, lambda: np.asarray(self.lines())[rows].tolist())


def _normalised(column: pa.StringArray) -> pa.StringArray:
    """Text that looks the same is the same: accents are composed, and a no-break space is a space."""
    foreign = pc.invert(pc.string_is_ascii(column))
    texts = [unicodedata.normalize("NFC", text).replace("\xa0", " ") for text in column.filter(foreign).to_pylist()]
    return pc.replace_with_mask(column, foreign, pa.array(texts, pa.string())) if texts else column


def read_delimited(
    file: TextFile, columns: Mapping[str, str], span: Span | None = None, uniform_ends: bool = False
) -> Iterator[Batch]:
    """Stream the columns, given as `{our name: header name}`.

    With `uniform_ends`, a last line that stops inside a field of otherwise even length counts as cut short.
    """
    header = list(file.dialect.header)
    for name in columns.values():
        if header.count(name) > 1:
            raise DressError(f"{file.source.name} has two columns named {name!r}. Remove or rename one.")
    places = {ours: header.index(name) for ours, name in columns.items()}
    for chunk in file.chunks(span):
        found = _split(chunk, sorted(set(places.values())))
        if uniform_ends and not chunk.raw.endswith((b"\n", b"\r")):
            _check_last_field(chunk)
        if len(batch := Batch({ours: found[place] for ours, place in places.items()}, partial(_row_lines, chunk))):
            yield batch


def _split(chunk: Chunk, places: list[int]) -> dict[int, pa.StringArray]:
    dialect, text = chunk.file.dialect, chunk.as_utf8()
    if len(text) >= _WORTH_COMPILED_BYTES and chunk.quoting != "any":
        from dress_assets.extracts.text.plain_rows import split_plain

        if found := split_plain(text, dialect.delimiter, len(dialect.header), places, chunk.quoted):
            return found
    table = _parse(chunk, text, list(map(str, places)))
    return {place: one_array(table[str(place)]) for place in places}


def one_array(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _parse(chunk: Chunk, text: bytearray, wanted: list[str]) -> pa.Table:
    dialect = chunk.file.dialect
    convert = pyarrow.csv.ConvertOptions(
        include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string()), check_utf8=False
    )
    names = [str(place) for place in range(len(dialect.header))]
    read = pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(text) + 1)
    parse = pyarrow.csv.ParseOptions(
        delimiter=dialect.delimiter,
        quote_char='"' if chunk.quoted else False,
        newlines_in_values=chunk.quoted,
        invalid_row_handler=lambda row: "error" if row.text.strip(f'{dialect.delimiter} \t"') else "skip",
    )
    try:
        return pyarrow.csv.read_csv(pa.BufferReader(pa.py_buffer(text)), read, parse, convert)
    except pa.ArrowInvalid:
        pass  # Arrow's message quotes the row, so it must not travel with ours
    raise _wrong_width(chunk)


def _rows(chunk: Chunk) -> Iterator[tuple[int, list[str]]]:
    """The slow way: each row that Arrow would not skip, with its line counted from the chunk's first."""
    dialect = chunk.file.dialect
    reader = csv.reader(
        io.StringIO(decode(chunk.raw), newline=""),
        delimiter=dialect.delimiter,
        quoting=csv.QUOTE_MINIMAL if chunk.quoted else csv.QUOTE_NONE,
    )
    line = 0
    for fields in reader:
        if len(fields) == len(dialect.header) or "".join(fields).strip(' \t"'):
            yield line, fields
        line = reader.line_num


def _row_lines(chunk: Chunk) -> list[int]:
    first = chunk.first_line()
    return [first + line for line, _ in _rows(chunk)]


def _wrong_width(chunk: Chunk) -> DressError:
    width, rows = len(chunk.file.dialect.header), list(_rows(chunk))
    (line, fields), *others = [row for row in rows if len(row[1]) != width] or [(0, [])]
    first = chunk.first_line()
    if not others and len(fields) < width and rows[-1:] == [(line, fields)] and not chunk.raw.endswith((b"\n", b"\r")):
        cure = "The file seems cut short: copy or export it again."
    else:
        cure = f"Mend the line: a field that holds {chunk.file.dialect.delimiter!r} needs quotation marks round it."
    if others:
        cure += f" See also line {', '.join(str(first + other) for other, _ in others[:_MOST_LINES_NAMED])}."
    return DressError(
        f"{chunk.file.source.name}, line {first + line}: the row has {len(fields)} fields, "
        f"but the header has {width}. {cure}"
    )


def _check_last_field(chunk: Chunk) -> None:
    delimiter = chunk.file.dialect.delimiter.encode()
    *others, last = [line.rpartition(delimiter) for line in chunk.raw[-(1 << 16) :].splitlines()]
    lengths = [len(field) for _, _, field in others[1:] if field or not last[2]]
    is_row = bool(last[0].strip(delimiter + b" ")) and decode(last[2]) not in EMPTY_WORDS[1:]
    if is_row and len(others) > 10 and len(lengths) > 4 and len(last[2]) < min(lengths) == max(lengths):
        raise DressError(
            f"{chunk.file.place(chunk.offset + len(chunk.raw))}: the last field stops early, so the file seems "
            "cut short. Copy or export it again; if the line is right, end it with a line break."
        )


def sniff_dialect(path: Path, required: Sequence[str]) -> Dialect:
    return sniff(Source.of(path), [[name] for name in required])


def read_small_table(path: Path, required: Sequence[str], optional: Sequence[str] = ()) -> pd.DataFrame:
    """A table that a person wrote, as trimmed text, with each row's `line`. An absent optional column is empty."""
    dialect, names = sniff_dialect(path, required), [*required, *optional]
    columns = {name: found for name in names if (found := find_column([name], dialect.header))}
    batches = [batch.trimmed() for batch in read_delimited(TextFile(Source.of(path), dialect), columns)]
    table = pd.DataFrame({"line": np.array([line for batch in batches for line in batch.lines()], dtype=int)})
    for name in names:
        values = [text for batch in batches for text in batch.columns[name].to_pylist()] if name in columns else ""
        table[name] = pd.Series(values, index=table.index, dtype="str")
    return table[[*names, "line"]]
