"""Adding terms to a label file, in the file's own form and without touching what the user wrote."""

import codecs
import csv
import io
import shutil
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from dress_assets.extracts.text.delimited import sniff_dialect
from dress_assets.files import replacing, write_whole
from dress_assets.labels.label_file import is_blank, read_label_file
from dress_assets.labels.wording import fold
from dress_assets.labels.workbooks import is_workbook, new_workbook, workbook_with
from dress_assets.study.errors import DressError


def add_terms(path: Path, terms: Sequence[tuple[str, str]]) -> None:
    """Append a row for each label and term. The file is made if need be, and replaced whole or not at all."""
    before = read_label_file(path) if path.exists() else []
    if is_workbook(path):
        content = workbook_with(path, terms) if path.exists() else new_workbook(terms)
    else:
        content = _text_with(path, terms)
    if not _reads_back(path.name, content, before):
        raise DressError(
            f"Adding rows to {path.name} would change how its present rows are read, so it was left alone. "
            "Replace any formulas in it by their values, or save it as CSV."
        )
    try:
        with replacing(path.resolve()) as scratch:
            write_whole(scratch, content)
            if path.exists():
                shutil.copymode(path, scratch)
    except OSError as fault:
        raise DressError(
            f"{path} cannot be written: {fault.strerror}. Close it in any spreadsheet, and try again."
        ) from None


def _reads_back(name: str, content: bytes, before: Sequence[object]) -> bool:
    with TemporaryDirectory() as folder:
        (trial := Path(folder, name)).write_bytes(content)
        try:
            return read_label_file(trial)[: len(before)] == before
        except DressError:
            return False


def _text_with(path: Path, terms: Sequence[tuple[str, str]]) -> bytes:
    if not path.exists() or is_blank(path):
        return f"label,term,code\n{_lines(terms, ['label', 'term', 'code'])}".encode()
    dialect, content = sniff_dialect(path, ["label"]), path.read_bytes()
    if "term" not in dialect.header:
        raise DressError(f"{path.name} has no column 'term' to add terms to. Add an empty one, and try again.")
    encoding = _without_mark(dialect.encoding, content)
    if encoding == "cp1252":
        terms = [(label, term if term.isascii() else fold(term)) for label, term in terms]
    gap = "" if content.endswith(("\n".encode(encoding), "\r".encode(encoding))) else dialect.newline
    added = gap + _lines(terms, dialect.header, dialect.delimiter, dialect.newline)
    return content + added.encode(encoding, errors="replace")


def _lines(terms: Sequence[tuple[str, str]], header: Sequence[str], delimiter: str = ",", end: str = "\n") -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=end)
    for label, term in terms:
        cells = {"label": label, "term": f"'{term}" if term.startswith(tuple("=+-@")) else term}
        writer.writerow([cells.get(name, "") for name in header])
    return text.getvalue()


def _without_mark(encoding: str, content: bytes) -> str:
    """The codec that continues the file without writing a second byte-order mark."""
    if encoding in ("utf-16", "utf-32"):
        return f"{encoding}-{'le' if content.startswith(codecs.BOM_LE) else 'be'}"
    return encoding.removesuffix("-sig")
