"""Finding and reading a drug's label file: the user's own rows of label, term and code."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from dress_assets.extracts.text.delimited import read_small_table, sniff_dialect
from dress_assets.labels.listed import LABELS
from dress_assets.labels.workbooks import is_workbook, read_workbook
from dress_assets.study.errors import DressError, did_you_mean

LARGEST_FILE = 10 << 20
LONGEST_CELL = 1_000

_LABELS_BY_LETTERS = {label.replace("_", "") + plural: label for label in LABELS for plural in ("", "s")}
_FORMULA_GUARD = re.compile(r"^'(?=[=+\-@])")


class LabelRow(NamedTuple):
    """A row with a `code` labels that code or branch, and its `term` is only a note."""

    label: str
    term: str
    code: str
    line: int


def find_label_file(folder: Path, slug: str) -> Path | None:
    """`<slug>.csv` or `<slug>.xlsx`, in any letter case."""
    names = (f"{slug}.csv".lower(), f"{slug}.xlsx".lower())
    found = sorted(path for path in folder.glob("*") if path.name.lower() in names)
    if len(found) > 1:
        raise DressError(
            f"{folder} has more than one label file for {slug}: {' and '.join(path.name for path in found)}. "
            "Keep one, and move the other away."
        )
    return found[0] if found else None


def read_label_file(path: Path) -> list[LabelRow]:
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise DressError(
                f"{path.name} is larger than {LARGEST_FILE >> 20} MiB, the limit for a label file. "
                "Check that it is the right file; a branch such as J68% stands for many codes."
            )
        cells = read_workbook(path) if is_workbook(path) else _read_text(path)
    except OSError as fault:
        raise DressError(f"{path} cannot be read: {fault.strerror}. Mend or remove it.") from None
    rows = [_row(path.name, *row) for row in cells]
    refuse_conflicts(rows, path.name)
    return rows


def is_blank(path: Path) -> bool:
    """Whether a text file has nothing in it yet, not even a header."""
    return not path.read_bytes().strip(b" \t\r\n\0\xef\xbb\xbf\xfe\xff")


def refuse_conflicts(rows: Iterable[LabelRow], file_name: str) -> None:
    first: dict[str, LabelRow] = {}
    for row in sorted((row for row in rows if row.code), key=lambda row: row.line):
        if (other := first.setdefault(row.code, row)).label != row.label:
            raise DressError(
                f"{file_name}, line {row.line}: the code {row.code!r} is labelled {row.label} here, "
                f"but {other.label} on line {other.line}. Remove one of the two rows."
            )


def _read_text(path: Path) -> list[tuple[str, str, str, int]]:
    if is_blank(path):
        return []
    if not {"term", "code"} & set(sniff_dialect(path, ["label"]).header):
        raise DressError(f"{path.name} has no column 'term' or 'code'. Make its header label,term,code.")
    table = read_small_table(path, ["label"], ["term", "code"])
    return list(zip(*(table[name].tolist() for name in LabelRow._fields), strict=True))


def _row(file_name: str, written: str, term: str, code: str, line: int) -> LabelRow:
    place = f"{file_name}, line {line}"
    if max(len(written), len(term), len(code)) > LONGEST_CELL:
        raise DressError(
            f"{place}: a cell has more than {LONGEST_CELL:,} characters. "
            "Shorten it, or close the quotation mark that was left open."
        )
    label = _LABELS_BY_LETTERS.get(re.sub(r"[\W_]", "", written.lower()))
    if label is None:
        fault = f"{written!r} is not a label.{did_you_mean(written.lower(), LABELS)}"
        raise DressError(f"{place}: {fault if written else 'the label is missing.'} Use one of {', '.join(LABELS)}.")
    term, code = (_FORMULA_GUARD.sub("", " ".join(text.split())) for text in (term, code))
    if not term and not code:
        raise DressError(f"{place}: the row has neither a term nor a code. Fill in one, or remove the row.")
    if code and not code.strip("%. "):
        raise DressError(f"{place}: {code!r} is no code or branch. Write one such as J680. or J68%.")
    return LabelRow(label, term, code, line)
