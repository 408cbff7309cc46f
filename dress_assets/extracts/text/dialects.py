"""How a text table was saved: its encoding, line ends, delimiter, and where its header is."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO, Any

from dress_assets.extracts.sources.folders import Source
from dress_assets.study.errors import DressError, did_you_mean

LONGEST_LINE = 1 << 20
_DELIMITERS = ",\t;|"
_SEPARATORS = re.compile("[ _-]")
_MOST_LINES_ABOVE_HEADER = 100
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


@dataclass(frozen=True)
class Dialect:
    encoding: str
    newline: str
    data_start: int
    """Where the rows begin, in the bytes that `open_narrow` gives."""
    delimiter: str = ""
    header: Sequence[str] = ()
    """Trimmed, in lower case."""
    quoted_header: bool = False

    @property
    def is_wide(self) -> bool:
        return _is_wide(self.encoding)


def _is_wide(encoding: str) -> bool:
    return encoding.startswith(("utf-16", "utf-32"))


def _as_windows_1252(fault: UnicodeError) -> tuple[str, int]:
    assert isinstance(fault, UnicodeDecodeError)
    return fault.object[fault.start : fault.end].decode("cp1252", errors="replace"), fault.end


codecs.register_error("dress_windows_1252", _as_windows_1252)


def decode(raw: bytes | bytearray) -> str:
    """UTF-8, and Windows-1252 for any byte that is not. Accented 1252 text is all but never valid UTF-8."""
    return raw.decode("utf-8", errors="dress_windows_1252")


@contextmanager
def open_narrow(source: Source, encoding: str) -> Iterator[IO[bytes]]:
    """The file as bytes in which a comma or a line end is one byte: UTF-16 and UTF-32 become UTF-8."""
    with source.open() as stream:
        try:
            yield io.BufferedReader(_Narrowed(stream, encoding)) if _is_wide(encoding) else stream
        except UnicodeError:
            raise DressError(
                f"{source.name} is cut short or damaged: it starts as {encoding.upper()} text but does not "
                "go on so. Copy it again, or save it as UTF-8."
            ) from None


class _Narrowed(io.RawIOBase):
    def __init__(self, stream: IO[bytes], encoding: str) -> None:
        self._stream = stream
        self._decoder = codecs.getincrementaldecoder(encoding)()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while True:
            wide = self._stream.read(len(buffer) // 2)  # two bytes never become more than three
            narrow = self._decoder.decode(wide, final=not wide).encode()
            if narrow or not wide:
                buffer[: len(narrow)] = narrow
                return len(narrow)


def sniff(source: Source, required: Sequence[Sequence[str]], may_be_fixed: bool = False) -> Dialect:
    """Look at the top of a file. `required` lists the names that each column may have.

    If it `may_be_fixed` and no line names any of them, it is fixed-width text, which has no delimiter.
    """
    encoding = _encoding(source)
    with open_narrow(source, encoding) as stream:
        head = stream.read(1 << 16)
        if not head.strip() or max(map(len, head.splitlines())) > 1 << 14:
            head += stream.read(LONGEST_LINE)
    if head and max(map(len, head.splitlines())) > LONGEST_LINE:
        raise too_long(f"{source.name}, near the top")
    newline = "\r\n" if b"\r\n" in head else "\r" if b"\r" in head and b"\n" not in head else "\n"
    top = start = len(codecs.BOM_UTF8) if head.startswith(codecs.BOM_UTF8) else 0
    nearest: list[str] = []
    for line in head[start:].splitlines(keepends=True)[:_MOST_LINES_ABOVE_HEADER]:
        start += len(line)
        for delimiter in sorted((d for d in _DELIMITERS if ord(d) in line), key=lambda d: -line.count(ord(d))) or ",":
            header = _fields(decode(line), delimiter)
            if not _lacking(header, required):
                return Dialect(encoding, newline, start, delimiter, header, b'"' in line)
            nearest = min(nearest, header, key=lambda names: len(_lacking(names, required)))
    if may_be_fixed and not nearest:
        return Dialect(encoding, newline, top)
    raise _no_header(source, head, nearest, required)


def find_column(names: Sequence[str], header: Sequence[str]) -> str | None:
    """The header's spelling of the first name that it has. Failing all, `med_flag` will do for `medflag`."""
    if exact := [name for name in names if name in header]:
        return exact[0]
    squeezed = {_SEPARATORS.sub("", name): name for name in header}
    return next((squeezed[key] for name in names if (key := _SEPARATORS.sub("", name)) in squeezed), None)


def too_long(place: str) -> DressError:
    return DressError(
        f"{place}: a line is longer than {LONGEST_LINE >> 20} MiB. The file is damaged, a quotation mark is "
        "never closed, or it is no table. Mend the line, or export the file again."
    )


def _encoding(source: Source) -> str:
    with source.open() as stream:
        head = stream.read(1 << 16)
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise DressError(
            f"{source.name} is a workbook or an archive under another name. Save it as CSV, or give it its true ending."
        )
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(odd - even) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def _fields(line: str, delimiter: str) -> list[str]:
    try:
        fields = next(csv.reader([line.rstrip("\r\n")], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [field.strip().strip("\ufeff").lower() for field in fields]


def _lacking(header: Sequence[str], required: Sequence[Sequence[str]]) -> list[str]:
    return [names[0] for names in required if not find_column(names, header)]


def _no_header(source: Source, head: bytes, nearest: list[str], required: Sequence[Sequence[str]]) -> DressError:
    lacking = _lacking(nearest, required)
    if not head.removeprefix(codecs.BOM_UTF8).strip():
        return DressError(f"{source.name} is empty. It needs a header with {', '.join(lacking)}.")
    if nearest:
        return missing_columns(source.name, lacking, nearest)
    # What stands there instead may be a patient's row, so it is not shown.
    return DressError(
        f"{source.name} has no header with the columns {', '.join(lacking)} in its first lines. "
        "Add one; for a delivery, you can instead give the columns' names under [tables] in dress.toml."
    )


def missing_columns(name: str, columns: Sequence[str], header: Sequence[str]) -> DressError:
    guesses = "".join(did_you_mean(column, header) for column in columns)
    return DressError(
        f"{name} has no column {' and no '.join(map(repr, columns))}.{guesses} Add it or rename it; "
        "for a delivery, you can instead give its name under [tables] in dress.toml."
    )
