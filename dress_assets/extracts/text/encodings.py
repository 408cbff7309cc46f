"""Which encoding a file has, or which other kind of file it is, and turning its bytes into UTF-8."""

import codecs
import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from dress_assets.extracts.unpacking import File
from dress_assets.study.errors import DressError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_OTHER_KINDS = {
    ".dta": ("a Stata file", "Save it as CSV with `export delimited`, its dates formatted as %tdCCYY-NN-DD."),
    ".sas7bdat .xpt": ("a SAS file", "Save it as CSV with PROC EXPORT, its dates formatted as YYMMDD10."),
    ".sav .zsav .por": ("an SPSS file", "Save it as CSV, with years of four digits."),
    ".rds .rda .rdata .fst .qs": ("an R file", "Save it with write.csv or arrow::write_parquet."),
    ".xlsx .xlsm .xlsb .xls .ods": ("a workbook", "Export the table again as CSV, not by way of a spreadsheet."),
    ".sqlite .sqlite3 .mdb .accdb .bak .mdf .dmp .dump": ("a database or its backup", "Export its tables as CSV."),
    ".orc .avro .feather .arrow .pkl .h5": ("a kind of table", "Save it as Parquet or CSV."),
    ".7z .rar .tar .tgz .bz2 .xz .zst .lz4": ("a kind of archive", "Unpack it, or pack it with zip or gzip."),
}
_OTHER_KIND_OF = {suffix: kind for suffixes, kind in _OTHER_KINDS.items() for suffix in suffixes.split()}


def other_kind(file: File) -> str:
    """If its name says that it is a kind of file that we do not read, a sentence with the cure."""
    kind, cure = _OTHER_KIND_OF.get(file.suffix, ("", ""))
    return kind and f"{file.name} is {kind} that DRESS does not read. {cure}"


def encoding_of(file: File) -> str:
    with file.open() as stream:
        head = stream.read(1 << 16)
    if 0 in head and (refusal := other_kind(file)):
        raise DressError(refusal)
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"PAR1\x15", b"<stata_dta>")):
        raise DressError(
            f"{file.name} is a workbook, an archive or another program's file under a wrong name. "
            "Save it as CSV, or give it its true ending."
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


def is_wide(encoding: str) -> bool:
    return encoding.startswith(("utf-16", "utf-32"))


def _as_windows_1252(fault: UnicodeError) -> tuple[str, int]:
    assert isinstance(fault, UnicodeDecodeError)
    return fault.object[fault.start : fault.end].decode("cp1252", errors="replace"), fault.end


codecs.register_error("dress_windows_1252", _as_windows_1252)


def decode(raw: bytes | bytearray) -> str:
    """UTF-8, and Windows-1252 for any byte that is not. Accented 1252 text is all but never valid UTF-8."""
    return raw.decode("utf-8", errors="dress_windows_1252")


@contextmanager
def open_narrow(file: File, encoding: str) -> Iterator[IO[bytes]]:
    """The file as bytes in which a comma or a line end is one byte: UTF-16 and UTF-32 become UTF-8."""
    with file.open() as stream:
        try:
            yield io.BufferedReader(_Narrowed(stream, encoding)) if is_wide(encoding) else stream
        except UnicodeError:
            raise DressError(
                f"{file.name} is cut short or damaged: it starts as {encoding.upper()} text but does not "
                "go on so. Copy it again, or save it as UTF-8."
            ) from None


class _Narrowed(io.RawIOBase):
    def __init__(self, stream: IO[bytes], encoding: str) -> None:
        self._stream = stream
        self._decoder = codecs.getincrementaldecoder(encoding)()
        self._waiting = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._waiting:
            wide = self._stream.read(1 << 16)
            self._waiting = self._decoder.decode(wide, final=not wide).encode()
            if not wide:
                break
        size = min(len(buffer), len(self._waiting))
        buffer[:size], self._waiting = self._waiting[:size], self._waiting[size:]
        return size
