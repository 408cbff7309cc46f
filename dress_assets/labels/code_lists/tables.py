"""Finding the table in a code list, whose header may have any names, stand under a title, or be missing."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from dress_assets.extracts.text.batches import EMPTY_WORDS
from dress_assets.extracts.text.chunks import Chunk, TextFile
from dress_assets.extracts.text.dialects import Dialect, sniff
from dress_assets.extracts.text.encodings import decode, open_narrow
from dress_assets.extracts.unpacking import File
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.code_kinds import key_of, kind_of_header

Line = tuple[int, list[str]]
"""A row's line in its file, and its cells."""

LAST_RESORTS = ("id", "codeid", "originalreadcode")
"""Headers that are read only if no other names a code. An `id` may number the rows, and EMIS has codes of its own."""

_TOP = 100
_MOST_NAMED = 10
_LIKE_A_CODE = re.compile(
    r"[!#'=\"]*(?:(?=\S*[\d.…%])[\w.…:+%]+|(?=[A-Z][a-zA-Z]{4}\b)(?:[XY]|.yu|.+[a-z][A-Z]|.+z\b)\w*)[#\"]*"
)
_NAMES_A_COLUMN = re.compile(r"[a-zA-Z_]{3}|^[vVxX]|^20\d\d$")
"""Though it is like a code, as `reviewer1`, `V1` and a year are."""
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_RULE = re.compile(r"[-+= ]*")


class Table(NamedTuple):
    header: list[str]
    """As written. A column without a name has an empty one."""
    lines: list[int]
    columns: list[Sequence[str]]
    """Trimmed, and without words for "empty"."""
    unit: str = "line"

    def name(self, place: int) -> str:
        return repr(self.header[place][:60]) if self.header[place] else str(place + 1)

    def places(self, rows: Sequence[int]) -> str:
        """Where these rows stand, in words."""
        more = f" and {len(rows) - _MOST_NAMED:,} more" if len(rows) > _MOST_NAMED else ""
        return f"{self.unit} {', '.join(str(self.lines[row]) for row in rows[:_MOST_NAMED])}{more}"


def is_like_a_code(cell: str) -> bool:
    return _LIKE_A_CODE.fullmatch(cell[:60]) is not None and not kind_of_header(cell)


def table_in(rows: Sequence[Line], file: str) -> Table:
    rows = [(line, cells) for line, raw in rows if not _RULE.fullmatch("".join(cells := list(map(_trimmed, raw))))]
    top = _named_header(rows)
    if top is None:
        first = next((n for n, (_, cells) in enumerate(rows) if any(map(is_like_a_code, cells))), len(rows))
        top = first - 1
        if top < 0 or len(list(filter(None, rows[top][1]))) < min(_width(rows[first : first + 1]), 2):
            return _without_header(rows[first:])  # what stands above is a title
    header = rows[top][1]
    body = [(line, cells) for line, cells in rows[top + 1 :] if cells != header]
    is_numbered = all(len(cells) == len(header) + 1 and cells[0].isdigit() for _, cells in body)
    if body and is_numbered and _have_row_names(body):
        header = ["", *header]  # R's write.table gives the column of row names no name
    for line, cells in body:
        if any(cells[len(header) :]):
            raise DressError(
                f"{file}, line {line}: the row has {len(cells)} fields, but the header has {len(header)}. "
                "Mend the line: a field that holds the delimiter needs quotation marks round it."
            )
    return _table(header, body)


def _named_header(rows: Sequence[Line]) -> int | None:
    """The last row that names a column of codes before any code stands in such a column. A title may name one too."""
    found, places = None, list[int]()
    for number, (_, cells) in enumerate(rows[:_TOP]):
        if any(len(cell) > 2 and is_like_a_code(cell) for place in places for cell in cells[place : place + 1]):
            break
        named = [place for place, cell in enumerate(cells) if _names_codes(cell)]
        if named and not any(is_like_a_code(cell) and not _NAMES_A_COLUMN.search(cell) for cell in cells):
            found, places = number, named
    return found


def _have_row_names(body: Sequence[Line]) -> bool:
    """Whether the cell too many is the first: the rows start at 1, or a code stands second in each."""
    return any(cells[-1] for _, cells in body) and (body[0][1][0] == "1" or all(is_like_a_code(c[1]) for _, c in body))


def _names_codes(cell: str) -> bool:
    return bool(kind_of_header(cell)) or key_of(cell) in LAST_RESORTS


def _without_header(rows: Sequence[Line]) -> Table:
    if len(rows) == 1 and all(map(is_like_a_code, filter(None, rows[0][1]))):
        rows = [(line, [cell]) for line, cells in rows for cell in cells if cell]  # codes in one line
    return _table([""] * _width(rows), rows)


def _width(rows: Sequence[Line]) -> int:
    return max((place + 1 for _, cells in rows for place, cell in enumerate(cells) if cell), default=0)


def _table(header: list[str], rows: Sequence[Line]) -> Table:
    padding = [""] * len(header)
    columns = list(zip(*([*cells, *padding][: len(header)] for _, cells in rows), strict=True))
    return Table(header, [line for line, _ in rows], [*columns] or [()] * len(header))


def _trimmed(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ").strip("\ufeff\u200b")
    return "" if (cell := cell.strip()) in EMPTY_WORDS else cell


def text_rows(path: Path) -> list[Line]:
    """Every row of a text file, from its first line."""
    dialect = sniff(file := File.of(path), [])
    with open_narrow(file, dialect.encoding) as stream:
        head = decode(stream.read(1 << 16)).lstrip("\ufeff").splitlines()[:_TOP]
    delimiter, width = _delimiter(head)
    start = 3 if dialect.encoding == "utf-8-sig" else 0
    whole = Dialect(dialect.encoding, dialect.newline, start, delimiter, header=[""] * width)
    return [row for chunk in TextFile(file, whole).chunks() for row in _rows(chunk)]


def _delimiter(lines: Sequence[str]) -> tuple[str, int]:
    """The one that sets a code or a header's name apart in the most lines, and how many cells it makes."""
    best = (0, ",", 1)
    for delimiter in "\t;|," + " " * any('" "' in line for line in lines):
        split = [next(csv.reader([line], delimiter=delimiter)) for line in lines if delimiter in line]
        rows = [cells for cells in split if len(cells) > 1 and any(_stands_out(cell.strip()) for cell in cells)]
        if len(rows) > best[0]:
            best = (len(rows), delimiter, max(map(len, rows)))
    return best[1:]


def _stands_out(cell: str) -> bool:
    return is_like_a_code(cell) or _names_codes(cell)


def _rows(chunk: Chunk) -> Iterator[Line]:
    first, has_lone_quotes = chunk.first_line(), chunk.quoting == "lone"
    reader = csv.reader(
        io.StringIO(decode(chunk.raw), newline=""),
        delimiter=chunk.file.dialect.delimiter,
        quoting=csv.QUOTE_NONE if has_lone_quotes else csv.QUOTE_MINIMAL,
        skipinitialspace=True,
    )
    line = first
    for cells in reader:
        if has_lone_quotes:
            cells = [found[1].replace('""', '"') if (found := _QUOTED.fullmatch(cell)) else cell for cell in cells]
        yield line, cells
        line = first + reader.line_num
