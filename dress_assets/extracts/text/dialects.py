"""How a text table was saved: its line ends, its delimiter or widths, and where its header is."""

import codecs
import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from dress_assets.extracts.text.encodings import decode, encoding_of, open_narrow
from dress_assets.extracts.text.headers import find_column, missing_columns
from dress_assets.extracts.text.printouts import is_rule
from dress_assets.extracts.unpacking import File
from dress_assets.study.errors import DressError

LONGEST_LINE = 1 << 20
_MOST_COLUMNS = 5000
_DELIMITERS = ",\t;|"
_MOST_LINES_ABOVE_HEADER = 100
_DASHES = re.compile(rb"-+")
_QUOTED_WORDS = re.compile(rb'"[^"]*"( "[^"]*")+\s*')  # R's write.table

Required = Sequence[Sequence[str]]
"""For each column that must be there, the names that it may have."""


@dataclass(frozen=True)
class Dialect:
    encoding: str
    newline: str
    data_start: int
    """Where the rows begin, in the bytes that `open_narrow` gives."""
    delimiter: str = ""
    header: Sequence[str] = ()
    """Trimmed, in lower case."""
    widths: Sequence[int] = ()
    """Of each field, where there is no delimiter."""
    header_line: bytes = b""
    is_ruled: bool = False
    """Whether a line of dashes follows the header, as database consoles print it."""

    @property
    def may_have_lone_quotes(self) -> bool:
        """Vendors' tab-separated files, and consoles, use the quotation mark as an ordinary character."""
        return (self.delimiter == "\t" or self.is_ruled) and b'"' not in self.header_line


def sniff(file: File, required: Required, widths: Mapping[str, int] | None = None) -> Dialect:
    """Look at the top of a file. If it has no header and no delimiter, it is text of these fixed `widths`."""
    encoding = encoding_of(file)
    with open_narrow(file, encoding) as stream:
        head = stream.read(1 << 16)
        if not head.strip() or max(map(len, head.splitlines())) > 1 << 14:
            head += stream.read(LONGEST_LINE)
    if head and max(map(len, head.splitlines())) > LONGEST_LINE:
        raise too_long(f"{file.name}, near the top")
    newline = "\r\n" if b"\r\n" in head else "\r" if b"\r" in head and b"\n" not in head else "\n"
    top = Dialect(encoding, newline, len(codecs.BOM_UTF8) if head.startswith(codecs.BOM_UTF8) else 0)
    lines = head[top.data_start :].splitlines(keepends=True)[:_MOST_LINES_ABOVE_HEADER]
    nearest: Sequence[str] = []
    for dialect in _readings(top, lines):
        if len(dialect.header) > _MOST_COLUMNS:
            raise DressError(f"{file.name} has more than {_MOST_COLUMNS:,} columns. Export only those that are needed.")
        if not _lacking(dialect.header, required):
            return dialect
        nearest = min(nearest, dialect.header, key=lambda header: len(_lacking(header, required)))
    if widths and not nearest and not _are_delimited(lines):
        return replace(top, header=list(widths), widths=list(widths.values()))
    raise _no_header(file, head, nearest, required)


def too_long(place: str) -> DressError:
    return DressError(
        f"{place}: a line is longer than {LONGEST_LINE >> 20} MiB. The file is damaged, a quotation mark is "
        "never closed, or it is no table. Mend the line, or export the file again."
    )


def _readings(top: Dialect, lines: list[bytes]) -> Iterator[Dialect]:
    """Each line as the header, in each way that it could be divided."""
    start = top.data_start
    for line, below in pairwise([*lines, b""]):
        start += len(line)
        dialect = replace(top, data_start=start, header_line=line.rstrip(), is_ruled=is_rule(below))
        if dialect.is_ruled and below.replace(b"-", b"").isspace() and len(rules := [*_DASHES.finditer(below)]) > 1:
            edges = list(pairwise([0, *(rule.start() for rule in rules[1:]), rules[-1].end()]))
            names = [decode(line).expandtabs()[a:b].strip().lower() for a, b in edges]
            yield replace(dialect, header=names, widths=[b - a for a, b in edges])
        found = sorted((d for d in _DELIMITERS if ord(d) in line), key=lambda d: -line.count(ord(d)))
        for delimiter in found or (" " if _QUOTED_WORDS.fullmatch(line) else ","):
            header, first = _fields(line, delimiter), _fields(below.replace(b'\\"', b""), delimiter)
            is_numbered = len(first) == len(header) + 1 and first[0].isdigit() and first[-1]
            if is_numbered and (first[0] == "1" or below.startswith(b'"')):
                header = ["", *header]  # R's write.table gives the column of row names no name
            yield replace(dialect, delimiter=delimiter, header=header)


def _fields(line: bytes, delimiter: str) -> list[str]:
    try:
        fields = next(csv.reader([decode(line).rstrip("\r\n")], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [field.strip().strip("\ufeff").lower() for field in fields]


def _are_delimited(lines: list[bytes]) -> bool:
    """Whether nearly every line has the same delimiter. A few terms in fixed widths may have a comma, but not most."""
    lines = [line.rstrip(b"\r\n") for line in lines if line.strip()]
    if len(set(map(len, lines))) <= 1 and not any(b"\t" in line for line in lines):
        return False
    return any(sum(ord(delimiter) in line for line in lines) >= 0.9 * len(lines) for delimiter in _DELIMITERS)


def _lacking(header: Sequence[str], required: Required) -> list[str]:
    return [names[0] for names in required if not find_column(names, header)]


def _no_header(file: File, head: bytes, nearest: Sequence[str], required: Required) -> DressError:
    lacking = _lacking(nearest, required)
    if not head.removeprefix(codecs.BOM_UTF8).strip():
        return DressError(f"{file.name} is empty. It needs a header with {', '.join(lacking)}.")
    if nearest:
        taken = {find_column(names, nearest) for names in required}
        return missing_columns(file.name, lacking, [name for name in nearest if name not in taken])
    # What stands there instead may be a patient's row, so it is not shown.
    return DressError(
        f"{file.name} has no header with the columns {', '.join(lacking)} in its first lines. "
        "Add one; for a delivery, you can instead give the columns' names under [tables] in dress.toml."
    )
