"""Telling the user which rows of their label file were turned down or changed nothing, by line, and why."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property

from dress_assets.labels.known_codes import BY_ADVERSE, BY_BRANCH, BY_CODE, KnownCodes, Reason
from dress_assets.labels.label_file import LabelRow
from dress_assets.labels.listed import NONE
from dress_assets.labels.wording import plain
from dress_assets.study.messages import Message

_ROWS_IN_A_WARNING = 5

_DOUBTFUL_CODES, _WIDENED, _UNKNOWN_CODES = "doubtful codes", "widened terms", "unknown codes"
_UNKNOWN_TERMS, _IDLE_STRIKES, TURNED_DOWN = "unknown terms", "idle strikes", "rows turned down"
_HEADINGS = {
    _DOUBTFUL_CODES: "codes that were not taken as written",
    _WIDENED: "terms that stand for their whole code",
    _UNKNOWN_CODES: "codes that are in no dictionary",
    _UNKNOWN_TERMS: "terms that match nothing in the dictionary",
    _IDLE_STRIKES: "`none` terms that strike no phrase",
    TURNED_DOWN: "rows that label no candidate",
}
"""By the kind of warning."""


@dataclass(frozen=True)
class UnusedRows:
    rows: Sequence[LabelRow]
    label_file: str
    known: KnownCodes
    recorded: Set[str]
    candidates: Set[str]
    reasons: Mapping[str, Reason]
    """What decided each candidate that has a label, or `none`."""
    objections: Mapping[tuple[str, str], str]
    """By phrase and label: why the ratio test turned a match down."""
    nearest: Mapping[str, str]
    """By phrase: the nearest codes, in words."""

    def table(self) -> list[tuple]:
        return [(self.label_file, row.line, row.label, row.term, row.code, why) for row, _, why in self._found]

    def warnings(self) -> list[str]:
        """One for each kind, by reason. Of many rows it shows the last, since new rows are added at the end."""
        doubts = [
            (row, _DOUBTFUL_CODES, found.note.rstrip("."))
            for row, found in self.known.code_rows.resolved.items()
            if found.codes and found.note
        ]
        doubts += [(row, _WIDENED, "the records have no term codes") for row in self.known.code_rows.widened()]
        kinds: dict[str, list[tuple[LabelRow, str]]] = {}
        for row, kind, why in doubts + self._found:
            kinds.setdefault(kind, []).append((row, why))
        return [
            Message(f"{self.label_file}: {_HEADINGS[kind]}: {_by_reason(cases)}.", kind)
            for kind, cases in kinds.items()
        ]

    @cached_property
    def _found(self) -> list[tuple[LabelRow, str, str]]:
        rows = sorted(self.rows, key=lambda row: row.line)
        faults = ((row, self._code_row_fault(row) if row.code else self._term_row_fault(row)) for row in rows)
        return [(row, *fault) for row, fault in faults if fault]

    def _code_row_fault(self, row: LabelRow) -> tuple[str, str] | None:
        found = self.known.code_rows.resolved[row]
        if not found.codes:
            return _UNKNOWN_CODES, found.note.rstrip(".")
        decided = {code for key in found.codes for code in self._decided_by.get(key, ())}
        if not decided:
            return TURNED_DOWN, "no record has it, or more specific rows decide all that it covers"
        return None if decided & self.candidates else (TURNED_DOWN, self._too_rare(row))

    def _term_row_fault(self, row: LabelRow) -> tuple[str, str] | None:
        if row.label == NONE:
            return None if plain(row.term) in self.known.used_strikes else (_IDLE_STRIKES, "no source lists it")
        matched = self.known.matches.get(row.as_listed(self.label_file))
        if matched is None:
            return TURNED_DOWN, "a `none` row strikes it"
        if not matched:
            if row.term in self.recorded or row.term.endswith("%"):
                return _UNKNOWN_TERMS, "it is a code, so put it in the column `code`"
            if row.term not in self.nearest:
                return None  # another row gives its code
            near = self.nearest[row.term]
            return _UNKNOWN_TERMS, f"the nearest are {near}" if near else "try other words, or give a code"
        recorded = self.known.recorded[row.as_listed(self.label_file)].keys()
        reasons = [self.reasons.get(code) for code in sorted(recorded & self.candidates)]
        if any(reason and reason.label == row.label for reason in reasons):
            return None
        if why := self.objections.get((row.term, row.label)):
            return TURNED_DOWN, f"the records do not bear it out ({why}); a row with a code skips that test"
        if reasons:
            return TURNED_DOWN, self._overruled(min(recorded & self.candidates))
        unused = (
            "its codes are recorded only under other terms" if matched & self.recorded else "no record has its codes"
        )
        return TURNED_DOWN, self._too_rare(row) if recorded else unused

    def _overruled(self, code: str) -> str:
        reason = self.reasons[code]
        if reason.rule == BY_CODE:
            return f"line {self.known.by_row[code].line} labels {code} {reason.label}"
        if reason.rule == BY_BRANCH:
            return f"{code} is in an irrelevant branch, which only a row with a code overrules"
        if reason.rule == BY_ADVERSE:
            return f"{code} is an adverse reaction to the drug"
        return f"{reason.phrase!r} labels {code} {reason.label} first"

    @staticmethod
    def _too_rare(row: LabelRow) -> str:
        return "not a candidate" + ("" if row.label == NONE else ", so used for leads only")

    @cached_property
    def _decided_by(self) -> dict[str, list[str]]:
        """The recorded codes that each code or branch of the file decides."""
        decided: dict[str, list[str]] = {}
        for code, rows in self.known.rows.items():
            for row in rows.values():
                decided.setdefault(row.code, []).append(code)
        return decided


def _by_reason(cases: list[tuple[LabelRow, str]]) -> str:
    places: dict[str, list[str]] = {}
    for row, why in cases[-_ROWS_IN_A_WARNING:]:
        written = repr(row.code or row.term)
        places.setdefault(why, []).append(f"line {row.line}" if written in why else f"{written} (line {row.line})")
    parts = [f"{', '.join(rows)}: {why}" for why, rows in places.items()]
    more = len(cases) - _ROWS_IN_A_WARNING
    return "; ".join(parts + [f"and {more:,} more, which `dress labels` lists"] * (more > 0))
