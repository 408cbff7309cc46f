"""Reading the study's `decisions.csv`, and adding to it. What a decision does to the leads is in `statuses`.

The file is the user's, and is only ever appended to. They may have sorted it or saved it from a spreadsheet.
"""

import csv
import errno
import getpass
import io
import math
import os
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from dress_assets.extracts.text.delimited import read_small_table, sniff_dialect
from dress_assets.extracts.text.encodings import is_wide
from dress_assets.files import hash_file
from dress_assets.reports.escaping import for_spreadsheet, for_terminal
from dress_assets.study.errors import DressError, did_you_mean
from dress_assets.study.folder import Study, slug_of

STATUSES = ("dismissed", "watch", "confirmed", "new")
"""`new` takes a decision back."""
LONGEST_NOTE = 5_000
LARGEST_FILE = 32 << 20

_REQUIRED = ("drug", "code", "status")
_MISREAD = re.compile(r"(?![1-9]\d{0,10}%?$)[\d.,]+(e\d+)?%?|#?n/?a|nan|null|none|\\n|'.*", re.IGNORECASE | re.DOTALL)
"""Text that would be taken for another number or for an empty cell, or that would lose its own apostrophe."""


class Decision(NamedTuple):
    """One row of the file."""

    drug: str
    code: str
    status: str
    note: str = ""
    by: str = ""
    when: str = ""
    description: str = ""
    cases: float = math.nan
    """With the next two, the evidence at the time. They are NaN in a row that was typed in."""
    expected: float = math.nan
    probability: float = math.nan
    number: int = 0
    """Gives the order, however the file is sorted and whatever the clocks say."""


class DecisionLog(NamedTuple):
    decisions: list[Decision]
    """The oldest first."""
    warnings: list[str]

    def of(self, drug: str) -> list[Decision]:
        return [decision for decision in self.decisions if decision.drug == drug]


def read_decisions(study: Study) -> DecisionLog:
    """An editor that saves an old copy of the file drops our newest rows. The copy in `history` shows that."""
    written = _read(_copy_of(study))  # first, since a row reaches the file before its copy
    log = _read(study.decisions_file)
    latest = {(each.drug, each.code): each for each in written.decisions}
    kept = {(each.drug, each.code, each.number) for each in log.decisions}
    if lost := [each for key, each in latest.items() if (*key, each.number) not in kept and each.status != "new"]:
        warning = (
            f"{study.decisions_file.name} has lost {len(lost)} decision(s), such as {lost[-1].drug} {lost[-1].code} "
            f"{lost[-1].status}. An editor may have saved over them. Copy their rows back from "
            f"{_copy_of(study).relative_to(study.root).as_posix()}, or delete them there too."
        )
        return DecisionLog(log.decisions, [*log.warnings, warning])
    return log


def add_decision(study: Study, decision: Decision) -> Decision:
    """Append it durably, and return it as written: numbered, dated, and signed with the login name if need be."""
    if decision.status not in STATUSES:
        raise DressError(_no_status(decision.status))
    if max(len(decision.note), len(decision.by)) > LONGEST_NOTE:
        raise DressError(f"A note can have at most {LONGEST_NOTE:,} characters. Shorten it, and try again.")
    study.history.mkdir(parents=True, exist_ok=True)
    with FileLock(study.history / "decisions.lock"):
        earlier = [*_read(study.decisions_file).decisions, *_read(_copy_of(study)).decisions]
        decision = decision._replace(
            note=_tidy(decision.note),
            by=_tidy(decision.by) or login_name(),
            when=f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}",
            number=max((each.number for each in earlier), default=0) + 1,
        )
        _append(study.decisions_file, decision)
        _append(_copy_of(study), decision)
    return decision


def login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "unknown"


def _copy_of(study: Study) -> Path:
    return study.history / study.decisions_file.name


def _read(path: Path) -> DecisionLog:
    return DecisionLog([], []) if _is_blank(path) else _parsed(path, hash_file(path))


@lru_cache(maxsize=4)
def _parsed(path: Path, content: str) -> DecisionLog:
    """`content` only keys the cache: a run asks once for each drug."""
    rows = read_small_table(path, _REQUIRED, [name for name in Decision._fields if name not in _REQUIRED])
    decisions, warnings, highest = [], list(rows.attrs["warnings"]), 0
    for row in rows.to_dict("records"):
        line = row.pop("line")
        try:
            decisions.append(_decision({name: cell.removeprefix("'") for name, cell in row.items()}, highest))
            highest = max(highest, decisions[-1].number)
        except DressError as fault:
            warnings.append(f"{path.name}, line {line} is not applied: {fault}")
    return DecisionLog(sorted(decisions, key=lambda decision: decision.number), warnings)


def _decision(cells: dict[str, str], highest: int) -> Decision:
    """A row with no number comes after the rows above it."""
    if cells["status"].lower() not in STATUSES:
        raise DressError(_no_status(cells["status"]))
    if not cells["code"].strip("%. "):
        raise DressError("its code is missing.")
    number = _number(cells["number"])
    return Decision(
        drug=slug_of(cells["drug"]),
        code=cells["code"].replace("…", "..."),
        status=cells["status"].lower(),
        note=cells["note"],
        by=cells["by"],
        when=cells["when"],
        description=cells["description"],
        cases=_number(cells["cases"]),
        expected=_number(cells["expected"]),
        probability=_number(cells["probability"]),
        number=int(number) if math.isfinite(number) else highest,
    )


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan


def _no_status(written: str) -> str:
    return f"{written!r} is not a decision.{did_you_mean(written.lower(), STATUSES)} Use one of {', '.join(STATUSES)}."


def _is_blank(path: Path) -> bool:
    if not path.exists():
        return True
    if path.stat().st_size > LARGEST_FILE:
        raise DressError(f"{path} is over {LARGEST_FILE >> 20} MiB, the limit for decisions. Is it the right file?")
    return not path.read_bytes().strip(b" \t\r\n\0\xef\xbb\xbf\xfe\xff")


def _tidy(text: str) -> str:
    return for_terminal("\n".join(text.encode(errors="replace").decode().splitlines())).strip()


def _append(path: Path, decision: Decision) -> None:
    """One write at the end, so that neither a kill nor another writer can harm the rows that are there."""
    is_new = _is_blank(path)
    added = _first_rows(decision) if is_new else _next_row(path, decision)
    try:
        with path.open("wb" if is_new else "ab", buffering=0) as file:
            end = file.tell()
            if file.write(added) < len(added):
                file.truncate(end)
                raise OSError(errno.ENOSPC, "the disk is full", str(path))
            os.fsync(file.fileno())
    except PermissionError:
        raise DressError(f"{path} cannot be written. Close it in any spreadsheet, and try again.") from None


def _first_rows(decision: Decision) -> bytes:
    """With the byte-order mark by which a spreadsheet knows UTF-8."""
    return (_line(Decision._fields) + _line([_cell(value) for value in decision])).encode("utf-8-sig")


def _next_row(path: Path, decision: Decision) -> bytes:
    """In the file's own order of columns, delimiter and line ends."""
    dialect, content = sniff_dialect(path, _REQUIRED), path.read_bytes()
    if lacking := [name for name in ("note", "by", "when", "number") if name not in dialect.header]:
        raise DressError(f"{path} lacks the column(s) {', '.join(lacking)}. Add them, empty, and try again.")
    encoding = "utf-8"  # we read it amid Windows-1252 too, which lacks most characters
    if is_wide(dialect.encoding):
        encoding = f"{dialect.encoding[:6]}-{'be' if content[0] in (0, 0xFE) else 'le'}"
    gap = "" if content.endswith(("\n".encode(encoding), "\r".encode(encoding))) else dialect.newline
    cells = [_cell(decision._asdict().get(name, "")) for name in dialect.header]
    return (gap + _line(cells, dialect.delimiter, dialect.newline)).encode(encoding)


def _cell(value: object) -> str:
    """An apostrophe keeps a spreadsheet from running a note, or from turning the code `1737.` into 1737."""
    if not isinstance(value, str):
        return f"{value:.10g}".replace("nan", "")
    return f"'{value}" if _MISREAD.fullmatch(value) else for_spreadsheet(value)


def _line(cells: Sequence[str], delimiter: str = ",", end: str = "\n") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\r\n").writerow(cells)
    return text.getvalue().removesuffix("\r\n") + end
