"""Reading the study's `decisions.csv`, and adding to it. What a decision does to the leads is in `statuses`.

The file is the user's, and is only ever appended to. They may have sorted it or saved it from a spreadsheet.
"""

import getpass
import math
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from filelock import BaseFileLock, FileLock

from dress_assets.extracts.text.delimited import read_small_table
from dress_assets.files import copy_permissions, hash_file
from dress_assets.reports.escaping import for_terminal
from dress_assets.review.appending import append_row, is_blank
from dress_assets.review.ordering import Seen, in_order
from dress_assets.study.errors import DressError, did_you_mean
from dress_assets.study.folder import Study, slug_of

STATUSES = ("dismissed", "watch", "confirmed", "new")
"""`new` takes a decision back."""
LONGEST_NOTE = 5_000

_REQUIRED = ("drug", "code", "status")
_PLAIN = {ord("…"): "...", **{wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}}
"""For what autocorrection and keyboards with full-width letters make of a code or a number."""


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
    log, written, _ = _ordered(study)
    warnings = [*_lost(study, log.decisions, written), *_strange(study, log.decisions, written)]
    return DecisionLog(log.decisions, log.warnings + warnings)


def remember_order(study: Study) -> None:
    """Note where the rows that were typed in stand, before a sort can move them."""
    if not is_blank(study.decisions_file):
        with _lock(study):
            _ordered(study)[2].save(_seen_file(study))


def add_decision(study: Study, decision: Decision) -> Decision:
    """Append it durably, and return it as written: numbered, dated, and signed with the login name if need be."""
    if decision.status not in STATUSES:
        raise DressError(_no_status(decision.status))
    if max(len(decision.note), len(decision.by)) > LONGEST_NOTE:
        raise DressError(f"A note can have at most {LONGEST_NOTE:,} characters. Shorten it, and try again.")
    with _lock(study):
        _, written, seen = _ordered(study)
        seen.save(_seen_file(study))
        decision = decision._replace(
            note=_tidy(decision.note),
            by=_tidy(decision.by) or login_name(),
            when=f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}",
            number=max([seen.highest, *(each.number for each in written)]) + 1,
        )
        for path in (study.decisions_file, _copy_of(study)):
            append_row(path, decision._asdict(), [*_REQUIRED, "note", "by", "when", "number"])
        copy_permissions(study.decisions_file, _copy_of(study))
        seen._replace(highest=decision.number).save(_seen_file(study))
    return decision


def login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "unknown"


def _lost(study: Study, decisions: list[Decision], written: list[Decision]) -> Iterator[str]:
    latest = {(each.drug, each.code): each for each in written}
    kept = {(each.drug, each.code, each.number) for each in decisions}
    if lost := [each for key, each in latest.items() if (*key, each.number) not in kept and each.status != "new"]:
        yield (
            f"{study.decisions_file.name} has lost {len(lost)} decision(s), such as {lost[-1].drug} {lost[-1].code} "
            f"{lost[-1].status}. An editor may have saved over them. Copy their rows back from "
            f"{_copy_of(study).relative_to(study.root).as_posix()}, or delete them there too."
        )


def _strange(study: Study, decisions: list[Decision], written: list[Decision]) -> Iterator[str]:
    """Only a name that was typed in can be misspelt. One that we wrote is of a drug that has since been removed."""
    if typed := {each.drug for each in decisions} - {each.drug for each in written}:
        drugs = study.settings().drugs
        for name in sorted(typed.difference(drugs)):
            advice = did_you_mean(name, drugs)
            yield f"{study.decisions_file.name} names {name!r}, which is no drug of the study.{advice}"


def _copy_of(study: Study) -> Path:
    return study.history / study.decisions_file.name


def _seen_file(study: Study) -> Path:
    return study.history / "typed_decisions.json"


def _lock(study: Study) -> BaseFileLock:
    study.history.mkdir(parents=True, exist_ok=True)
    return FileLock(study.history / "decisions.lock")


def _ordered(study: Study) -> tuple[DecisionLog, list[Decision], Seen]:
    """The file's decisions in their order, those that we wrote, and what to remember of the file."""
    written = sorted(_read(_copy_of(study)).decisions, key=lambda decision: decision.number)
    log = _read(study.decisions_file)  # after the copy, since a row reaches the file first
    decisions, seen = in_order(log.decisions, written, Seen.read(_seen_file(study)))
    return DecisionLog(decisions, log.warnings), written, seen


def _read(path: Path) -> DecisionLog:
    return DecisionLog([], []) if is_blank(path) else _parsed(path, hash_file(path))


@lru_cache(maxsize=4)
def _parsed(path: Path, content: str) -> DecisionLog:
    """`content` only keys the cache: a run asks once for each drug."""
    rows = read_small_table(path, _REQUIRED, [name for name in Decision._fields if name not in _REQUIRED])
    decisions, warnings = [], list(rows.attrs["warnings"])
    for row in rows.to_dict("records"):
        line = row.pop("line")
        try:
            decisions.append(_decision({name: cell.removeprefix("'") for name, cell in row.items()}))
        except DressError as fault:
            warnings.append(f"{path.name}, line {line} is not applied: {fault}")
    return DecisionLog(decisions, warnings)


def _decision(cells: dict[str, str]) -> Decision:
    cells |= {name: cell.translate(_PLAIN) for name, cell in cells.items() if name not in ("note", "by", "description")}
    if (status := cells["status"].lower().rstrip(".")) not in STATUSES:
        raise DressError(_no_status(cells["status"]))
    if not cells["code"].strip("%. "):
        raise DressError("its code is missing.")
    number = _count(cells["number"])
    return Decision(
        drug=slug_of(cells["drug"].rstrip(".")),
        code=cells["code"],
        status=status,
        note=cells["note"],
        by=cells["by"],
        when=cells["when"],
        description=cells["description"],
        cases=_count(cells["cases"]),
        expected=_number(cells["expected"]),
        probability=_number(cells["probability"]),
        number=int(number) if math.isfinite(number) else 0,
    )


def _count(text: str) -> float:
    return _number(re.sub(r"(?<=\d)[.,](?=\d{3}\b)", "", text))


def _number(text: str) -> float:
    """In any country's form: the last point or comma is the decimal one."""
    digits = re.sub(r"[\s'’%]|[.,](?=.*[.,])", "", text).replace(",", ".")
    try:
        return float(digits) / (100 if text.endswith("%") else 1)
    except ValueError:
        return math.nan


def _no_status(written: str) -> str:
    return f"{written!r} is not a decision.{did_you_mean(written.lower(), STATUSES)} Use one of {', '.join(STATUSES)}."


def _tidy(text: str) -> str:
    return for_terminal("\n".join(text.encode(errors="replace").decode().splitlines())).strip()
