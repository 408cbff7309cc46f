"""Reading a drug's label file: the user's own rows of label, term and code."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from dress_assets.extracts.text.delimited import read_small_table, sniff_dialect
from dress_assets.labels.finding import find_label_file
from dress_assets.labels.headers import ORIGIN, Columns, columns_of
from dress_assets.labels.listed import LABELS, ListedTerm
from dress_assets.labels.workbooks import is_workbook, read_workbook
from dress_assets.study.errors import DressError, did_you_mean
from dress_assets.vocabulary.placeholders import is_no_code

LARGEST_FILE = 10 << 20
MOST_ROWS = 20_000
LONGEST_CELL = 1_000

_LABELS_BY_LETTERS = {label.replace("_", "") + plural: label for label in LABELS for plural in ("", "s")}
_FORMULA_GUARD = re.compile(r"^'(?=[=+\-@])")


class LabelRow(NamedTuple):
    """A row with a `code` labels that code or branch, and its `term` is only a note."""

    label: str
    term: str
    code: str
    line: int
    column: str = "code"
    """The header of the column that holds the code. It may say what kind of code that is."""
    source: str = ""
    section: str = ""
    frequency: str = ""
    other_codes: tuple[tuple[str, str], ...] = ()
    """The same code in other columns, each after its header."""

    def as_listed(self, label_file: str) -> ListedTerm:
        return ListedTerm(self.label, self.term or self.code, self.source or label_file, self.section, self.frequency)


def label_file_path(folder: Path, slug: str) -> Path:
    """The drug's label file, or where a new one belongs."""
    return find_label_file(folder, slug) or folder / f"{slug}.csv"


def read_label_file(path: Path) -> list[LabelRow]:
    columns, records = _read(path)
    if len(records) > MOST_ROWS:
        raise _too_large(path, f"has more than {MOST_ROWS:,} rows")
    rows = [_row(path.name, line, columns, record) for line, record in records]
    refuse_conflicts(rows, path.name)
    return rows


def unread_columns(path: Path) -> list[str]:
    """A warning for each column that looks meant for terms or codes, and is not read."""
    return [
        f"{path.parent.name}/{path.name}: the column {column!r} is not read. To have it read, name it code or term."
        for column in _read(path)[0].doubtful
    ]


def is_blank(content: bytes) -> bool:
    """Whether a text file has nothing in it yet, not even a header."""
    return not content.strip(b" \t\r\n\0\xef\xbb\xbf\xfe\xff")


def refuse_conflicts(rows: Iterable[LabelRow], file_name: str) -> None:
    first: dict[tuple[object, ...], LabelRow] = {}
    for row in sorted((row for row in rows if row.code), key=lambda row: row.line):
        if (other := first.setdefault((row.column, row.code, row.other_codes), row)).label != row.label:
            raise DressError(
                f"{file_name}, line {row.line}: the code {row.code!r} is labelled {row.label} here, "
                f"but {other.label} on line {other.line}. Remove one of the two rows."
            )


def checked_row(place: str, label: str, term: str, code: str) -> tuple[str, str, str]:
    """The three cells in their standard form, or an error that starts with `place`."""
    if max(len(label), len(term), len(code)) > LONGEST_CELL:
        raise DressError(
            f"{place}: a cell has more than {LONGEST_CELL:,} characters. "
            "Shorten it, or close the quotation mark that was left open."
        )
    if (known := _LABELS_BY_LETTERS.get(re.sub(r"[\W_]", "", label.lower()))) is None:
        fault = f"{label!r} is not a label.{did_you_mean(label.lower(), LABELS)}"
        raise DressError(f"{place}: {fault if label else 'the label is missing.'} Use one of {', '.join(LABELS)}.")
    term, code = (_FORMULA_GUARD.sub("", " ".join(text.split())) for text in (term, code))
    if term and is_no_code(code):
        code = ""
    if not term and not code:
        raise DressError(f"{place}: the row has neither a term nor a code. Fill in one, or remove the row.")
    if code and not code.strip("%. "):
        raise DressError(f"{place}: {code!r} is no code or branch. Write one such as J680. or J68%.")
    return known, term, code


def _row(file_name: str, line: int, columns: Columns, record: Mapping[str, str]) -> LabelRow:
    label, term, codes = columns.cells(record)
    (column, code), *others = [cell for cell in codes if not is_no_code(cell[1])] or codes[:1] or [("code", "")]
    source, section, frequency = (" ".join(record.get(name, "")[:LONGEST_CELL].split()) for name in ORIGIN)
    cells = checked_row(f"{file_name}, line {line}", label, term, code)
    return LabelRow(*cells, line, column, source, section, frequency, tuple(others))


def _read(path: Path) -> tuple[Columns, list[tuple[int, dict[str, str]]]]:
    """The file's columns, and each row's line and its cells by column."""
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise _too_large(path, f"is larger than {LARGEST_FILE >> 20} MiB")
        if is_workbook(path):
            return read_workbook(path)
        if is_blank(path.read_bytes()):
            return Columns("label"), []
        if (columns := columns_of(sniff_dialect(path, ["label"]).header, path.name)) is None:
            raise DressError(f"{path.name} has no column 'term' or 'code'. Make its header label,term,code.")
        table = read_small_table(path, columns.names).head(MOST_ROWS + 1)
    except OSError as fault:
        raise DressError(f"{path} cannot be read: {fault.strerror}. Mend or remove it.") from None
    return columns, list(zip(table["line"].tolist(), table.to_dict("records"), strict=True))


def _too_large(path: Path, fault: str) -> DressError:
    return DressError(
        f"{path.name} {fault}, the limit for a label file. "
        "Check that it is the right file; a branch such as J68% stands for many codes."
    )
