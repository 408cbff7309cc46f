"""Changing a label file in its own form, without touching what the user wrote or losing what others save meanwhile."""

import codecs
import csv
import io
import shutil
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from filelock import FileLock, Timeout

from dress_assets.extracts.text.delimited import sniff_dialect
from dress_assets.files import replacing, write_whole
from dress_assets.labels.code_rows import resolve_rows
from dress_assets.labels.headers import ORIGIN, columns_of
from dress_assets.labels.label_file import LabelRow, checked_row, is_blank, read_label_file
from dress_assets.labels.wording import fold, plain
from dress_assets.labels.workbooks import edited_workbook, is_workbook, new_workbook
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.code_index import CodeIndex
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.read_codes import five_characters

_ATTEMPTS = 20
_SECONDS_TO_SETTLE = 0.05
"""An editor empties a file and then fills it. One that has not changed for this long is taken to be whole."""
_SECONDS_FOR_THE_LOCK = 20


class _Edit(NamedTuple):
    relabelled: dict[int, str]
    """The new label, by line."""
    added: list[dict[str, str]]


def add_terms(path: Path, terms: Sequence[tuple[str, ...]]) -> None:
    """Append a row for each label and term, with its source, section and frequency if it is a `ListedTerm`."""
    added = [dict(zip(("label", "term", *ORIGIN), term, strict=False)) for term in terms]
    _change(path, lambda rows: _Edit({}, added))


def set_row(path: Path, label: str, *, term: str = "", code: str = "", vocabulary: Vocabulary | None = None) -> None:
    """Give a code, or else a term, this label: in the rows that have it already, or in a new one.

    Both together accept the code as what the term means. `vocabulary` finds a row that writes the code otherwise,
    as a medcode for one. A row for one of the code's terms is relabelled too, and does not stand for the code.
    """
    label, term, code = checked_row(f"The new row for {path.name}", label, term, code)
    index = CodeIndex(vocabulary) if vocabulary else None

    def edit(rows: list[LabelRow]) -> _Edit:
        if code:
            whole, of_terms = _rows_of(code, rows, index)
        else:
            whole, of_terms = [row for row in rows if not row.code and plain(row.term) == plain(term)], []
        is_there = any(not term or plain(row.term) == plain(term) for row in whole)
        relabelled = {row.line: label for row in whole + of_terms if row.label != label}
        return _Edit(relabelled, [] if is_there else [{"label": label, "term": term, "code": code}])

    _change(path, edit)


def _rows_of(code: str, rows: list[LabelRow], index: CodeIndex | None) -> tuple[list[LabelRow], list[LabelRow]]:
    """The rows that name the whole code, and those that name only some of its terms."""
    resolved = resolve_rows(rows, index) if index else {}
    whole, of_terms = list[LabelRow](), list[LabelRow]()
    for row in rows:
        if (found := resolved.get(row)) and found.codes:
            if found.codes == (code,) or (row.code == code and code in found.codes):
                (of_terms if found.term_ids else whole).append(row)
            elif row.code == code and five_characters(code) in found.codes:
                whole.append(row)  # it is a term that is being labelled
        elif _is_written_as(code, row.code):
            (whole if row.code == code and not row.other_codes else of_terms).append(row)
    return whole, of_terms


def _is_written_as(code: str, written: str) -> bool:
    """Whether it is the code itself, or its Read code with the two characters that choose a term."""
    return written == code or (not code.isdigit() and len(code) == 5 and five_characters(written) == code)


def _change(path: Path, edit: Callable[[list[LabelRow]], _Edit]) -> None:
    """The file is made if need be, and replaced whole or not at all. Editors take no lock, so we watch for them."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(path.with_name(f".{path.name}.lock"), timeout=_SECONDS_FOR_THE_LOCK):
            for _ in range(_ATTEMPTS):
                before = _content(path)
                time.sleep(_SECONDS_TO_SETTLE)
                if _content(path) == before and _replace(path, before, _edited(path.name, before, edit)):
                    return
    except Timeout:
        pass
    except OSError as fault:
        raise DressError(
            f"{path} cannot be written: {fault.strerror}. Close it in any spreadsheet, and try again."
        ) from None
    raise DressError(f"Another program keeps writing {path}, so it was left alone. Try again.")


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return b""


def _replace(path: Path, before: bytes, after: bytes) -> bool:
    """False if the file no longer holds `before`."""
    if after == before:
        return True
    try:
        with replacing(path.resolve()) as scratch:
            write_whole(scratch, after)
            if path.exists():
                shutil.copymode(path, scratch)
            if _content(path) != before:
                raise InterruptedError
    except InterruptedError:
        return False
    return True


def _edited(name: str, content: bytes, edit: Callable[[list[LabelRow]], _Edit]) -> bytes:
    """The content after the edit, which is made on a copy and read back before it is trusted."""
    with TemporaryDirectory() as folder:
        copy = Path(folder, name)
        if is_blank(content):
            content = new_workbook() if is_workbook(copy) else b"label,term,code\n"
        copy.write_bytes(content)
        try:
            rows = read_label_file(copy)
        except DressError as fault:
            raise DressError(str(fault).replace(str(copy), name)) from None
        relabelled, added = edit(rows)
        if not relabelled and not added:
            return content
        copy.write_bytes(content := (edited_workbook if is_workbook(copy) else _edited_text)(copy, relabelled, added))
        expected = [row._replace(label=relabelled.get(row.line, row.label)) for row in rows]
        try:
            found = read_label_file(copy)
        except DressError as fault:
            raise DressError(f"{name} was left alone, since it could not be read after the change. {fault}") from None
    if found[: len(rows)] != expected or len(found) != len(rows) + len(added):
        raise DressError(
            f"Changing {name} would change how its other rows are read, so it was left alone. "
            "Replace any formulas in it by their values, or save it as CSV."
        )
    return content


def _edited_text(path: Path, relabelled: Mapping[int, str], added: Sequence[Mapping[str, str]]) -> bytes:
    dialect, content = sniff_dialect(path, ["label"]), path.read_bytes()
    header, columns = list(dialect.header), columns_of(dialect.header, path.name)
    assert columns, "the file has just been read"
    encoding = _keeping_the_mark(dialect.encoding, content)
    lines = io.StringIO(content.decode(encoding, "surrogateescape"), newline="").readlines()

    def cells_at(line: int) -> tuple[list[str], int]:
        """The row that starts on this line, and how many lines it takes."""
        reader = csv.reader(lines[line - 1 :], delimiter=dialect.delimiter)
        return next(reader), reader.line_num

    def as_text(cells: Sequence[str]) -> str:
        csv.writer(text := io.StringIO(), delimiter=dialect.delimiter).writerow(cells)
        return text.getvalue().removesuffix("\r\n") + dialect.newline

    for line, label in sorted(relabelled.items(), reverse=True):
        cells, length = cells_at(line)
        cells[header.index(columns.label)] = label
        lines[line - 1 : line - 1 + length] = [as_text(cells)]
    if lacking := columns.lacking(added):  # the rows above stay short, which is allowed
        top = next(n for n, line in enumerate(lines) if _is_header(line, dialect.delimiter))
        lines[top] = lines[top].rstrip("\r\n") + as_text(["", *lacking])
        header += lacking
    if added and not lines[-1].endswith(("\n", "\r")):
        lines[-1] += dialect.newline
    for record in map(columns.record, added):
        lines.append(as_text([_storable(record.get(name, ""), encoding) for name in header]))
    return "".join(lines).encode(encoding, "surrogateescape")


def _is_header(line: str, delimiter: str) -> bool:
    return "label" in [cell.strip('\ufeff" \t\r\n').lower() for cell in line.split(delimiter)]


def _storable(text: str, encoding: str) -> str:
    """Text that no spreadsheet takes for a formula, in characters that the file's encoding has."""
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        text = fold(text).encode(encoding, "replace").decode(encoding)
    return f"'{text}" if text.startswith(tuple("=+-@")) else text


def _keeping_the_mark(encoding: str, content: bytes) -> str:
    """The codec that treats a byte-order mark as text, and so writes the file back as it was."""
    if encoding in ("utf-16", "utf-32"):
        return f"{encoding}-{'le' if content.startswith(codecs.BOM_LE) else 'be'}"
    return encoding.removesuffix("-sig")
