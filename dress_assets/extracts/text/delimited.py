"""The one reader of delimited text: deliveries, label files and truth files all come through here."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from dress_assets.extracts.text.batches import EMPTY_WORDS, Batch, Span
from dress_assets.extracts.text.chunks import Chunk, TextFile
from dress_assets.extracts.text.dialects import LONGEST_LINE, Dialect, sniff
from dress_assets.extracts.text.encodings import decode
from dress_assets.extracts.text.headers import find_column, near_misses
from dress_assets.extracts.unpacking import File
from dress_assets.study.errors import DressError
from dress_assets.study.messages import Message

LARGEST_SMALL_TABLE = 32 << 20
_MOST_LINES_NAMED = 10

csv.field_size_limit(max(csv.field_size_limit(), 4 * LONGEST_LINE))


def read_delimited(
    file: TextFile, columns: Mapping[str, str], span: Span | None = None, uniform_ends: bool = False
) -> Iterator[Batch]:
    """Stream the columns, given as `{our name: header name}`.

    With `uniform_ends`, a last line that stops inside a field of otherwise even length counts as cut short.
    """
    places = _places(file, columns)
    for chunk in file.chunks(span):
        found = _split(chunk, sorted(set(places.values())))
        if uniform_ends and not chunk.raw.endswith((b"\n", b"\r")):
            _check_last_field(chunk)
        if len(batch := Batch({ours: found[place] for ours, place in places.items()}, partial(_row_lines, chunk))):
            yield batch


def _places(file: TextFile, columns: Mapping[str, str]) -> dict[str, int]:
    header = list(file.dialect.header)
    for name in columns.values():
        if header.count(name) > 1:
            raise DressError(f"{file.source.name} has two columns named {name!r}. Remove or rename one.")
    return {ours: header.index(name) for ours, name in columns.items()}


def _split(chunk: Chunk, places: list[int]) -> dict[int, pa.StringArray]:
    table = _parse(chunk, list(map(str, places)))
    return {place: _unquoted(chunk, _one_array(table[str(place)])) for place in places}


def _one_array(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _unquoted(chunk: Chunk, fields: pa.StringArray) -> pa.StringArray:
    """Where marks may stand alone, a field loses them only if it is quoted exactly as CSV would have it."""
    if chunk.quoting != "lone" or not pc.any(pc.starts_with(fields, '"')).as_py():
        return fields
    is_quoted = pc.match_substring_regex(fields, '^"([^"]|"")*"$')
    inside = pc.replace_substring(pc.utf8_slice_codeunits(fields.filter(is_quoted), 1, -1), '""', '"')
    return pc.replace_with_mask(fields, is_quoted, inside)


def _parse(chunk: Chunk, wanted: list[str]) -> pa.Table:
    dialect, text = chunk.file.dialect, chunk.as_utf8()
    convert = pyarrow.csv.ConvertOptions(
        include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string()), check_utf8=False
    )
    names = [str(place) for place in range(len(dialect.header))]
    read = pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(text) + 1)
    parse = pyarrow.csv.ParseOptions(
        delimiter=dialect.delimiter,
        quote_char='"' if chunk.quoting == "csv" else False,
        newlines_in_values=chunk.quoting == "csv",
        invalid_row_handler=lambda row: "error" if row.text.strip(f'{dialect.delimiter} \t"') else "skip",
    )
    try:
        return pyarrow.csv.read_csv(pa.BufferReader(pa.py_buffer(text)), read, parse, convert)
    except pa.ArrowInvalid:
        pass  # Arrow's message quotes the row, so it must not travel with ours
    rows = list(_rows(chunk))
    wrong = [row for row in rows if len(row[1]) != len(dialect.header)] or [(0, [])]
    raise _wrong_width(chunk, wrong, is_last=wrong == rows[-1:])


def _rows(chunk: Chunk) -> Iterator[tuple[int, list[str]]]:
    """The slow way: each row that Arrow would not skip, with its line counted from the chunk's first."""
    dialect = chunk.file.dialect
    reader = csv.reader(
        io.StringIO(decode(chunk.raw), newline=""),
        delimiter=dialect.delimiter,
        quoting=csv.QUOTE_MINIMAL if chunk.quoting == "csv" else csv.QUOTE_NONE,
    )
    line = 0
    for fields in reader:
        if len(fields) == len(dialect.header) or "".join(fields).strip(' \t"'):
            yield line, fields
        line = reader.line_num


def _row_lines(chunk: Chunk) -> list[int]:
    first = chunk.first_line()
    return [first + line for line, _ in _rows(chunk)]


def _wrong_width(chunk: Chunk, rows: list[tuple[int, list[str]]], is_last: bool = False) -> DressError:
    (line, fields), *others = rows
    width, first = len(chunk.file.dialect.header), chunk.first_line()
    if is_last and len(fields) < width and not chunk.raw.endswith((b"\n", b"\r")):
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
    return sniff(File.of(path), [name.split("|") for name in required])


def read_small_table(path: Path, required: Sequence[str], optional: Sequence[str] = ()) -> pd.DataFrame:
    """A table that a person wrote, as trimmed text, with each row's `line`. A row may lack its last empty cells.

    A name may list alternatives, as in `code|readcode`; the column gets the first. An absent optional column is empty.
    `attrs["columns"]` gives the header's name for each column, and `attrs["warnings"]` names near misses. The kind of
    each is the name of the absent column.
    """
    file = TextFile(File.of(path), sniff_dialect(path, required))
    header, names = file.dialect.header, {name.split("|")[0]: name.split("|") for name in (*required, *optional)}
    columns = {ours: found for ours, choices in names.items() if (found := find_column(choices, header))}
    batches = [_typed_rows(chunk, _places(file, columns)).trimmed() for chunk in _small_chunks(file)]
    table = pd.DataFrame({"line": np.array([line for batch in batches for line in batch.lines()], dtype=int)})
    for name in names:
        values = [text for batch in batches for text in batch.columns[name].to_pylist()] if name in columns else ""
        table[name] = pd.Series(values, index=table.index, dtype="str")
    absent = {ours: choices for ours, choices in names.items() if ours not in columns}
    cure = "If that is the one, rename it."
    warnings = [
        Message(f"{path.name} has no column {ours!r}, and its column {near!r} was not read. {cure}", kind=ours)
        for ours, near in near_misses(absent, [name for name in header if name not in columns.values()]).items()
    ]
    table.attrs = {"columns": columns, "warnings": warnings}
    return table[[*names, "line"]]


def _small_chunks(file: TextFile) -> Iterator[Chunk]:
    for chunk in file.chunks():
        if max(file.source.size, chunk.offset + len(chunk.raw)) > LARGEST_SMALL_TABLE:
            raise DressError(f"{file.source.name} is over {LARGEST_SMALL_TABLE >> 20} MiB. Is it the right file?")
        if not file.dialect.delimiter:
            raise DressError(f"{file.source.name} has columns that are lined up with spaces. Save it as CSV.")
        yield chunk


def _typed_rows(chunk: Chunk, places: Mapping[str, int]) -> Batch:
    width, rows, first = len(chunk.file.dialect.header), list(_rows(chunk)), chunk.first_line()
    if wide := [(line, fields) for line, fields in rows if "".join(fields[width:]).strip()]:
        raise _wrong_width(chunk, wide)
    cells = {ours: ["".join(fields[place : place + 1]) for _, fields in rows] for ours, place in places.items()}
    columns = {ours: _unquoted(chunk, pa.array(texts, pa.string())) for ours, texts in cells.items()}
    return Batch(columns, lambda: [first + line for line, _ in rows])
