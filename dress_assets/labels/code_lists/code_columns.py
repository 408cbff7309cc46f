"""Which columns of a code list hold codes, and which of each row's codes this extract can have."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from dress_assets.labels.code_lists.tables import LAST_RESORTS, Table, is_like_a_code
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.code_index import CodeIndex
from dress_assets.vocabulary.code_kinds import Kind, key_of, kind_of_header, kind_of_system
from dress_assets.vocabulary.placeholders import is_no_code
from dress_assets.vocabulary.written_codes import Column, bare
from dress_assets.vocabulary.written_rows import Cell

_SYSTEM = re.compile(r"cod(e|ing)system(name)?|vocabulary(id)?|terminology")
_MAYBE_SYSTEM = re.compile(r"system|coding|codingscheme|(code|coding)?type|dictionary")
_TERM_CODE = re.compile(r"(read|v2|readv2)?term(code|id)")
_OF_THE_HDR_UK = {"conceptversionid", "concepthistoryid", "phenotypeid"}
"""Beside these, a `concept_id` names the list itself."""
_SHORT_NUMBER = re.compile(r"\d{1,6}(\.0)?")


class CodeColumns:
    def __init__(self, table: Table, index: CodeIndex, file: str) -> None:
        self._table, self._index, self._file = table, index, file
        self._keys = list(map(key_of, table.header))
        self.warnings: list[str] = []
        self._system = next((place for place in range(len(self._keys)) if self._names_systems(place)), None)
        self._term_code = next((place for place, key in enumerate(self._keys) if _TERM_CODE.fullmatch(key)), None)
        self._named = self._by_header()
        suited = {place: index.kind_here(kind, table.columns[place]) for place, kind in self._named.items()}
        self._kinds: dict[int, Kind] = {place: kind for place, kind in suited.items() if kind}
        if not any(any(table.columns[place]) for place in self._kinds):
            self._kinds = self._by_values()

    @property
    def places(self) -> set[int]:
        """Of every column that is about codes, whether this extract has such codes or not."""
        return {*self._named, *self._kinds, *(place for place in (self._system, self._term_code) if place is not None)}

    def cells(self) -> list[list[Cell]]:
        """Each row's codes. The user is told of the rows that have none."""
        table, rows = self._table, [list[Cell]() for _ in self._table.lines]
        systems = table.columns[self._system] if self._system is not None else [""] * len(rows)
        for place, kind in self._kinds.items():
            values = (
                self._with_term_codes(table.columns[place]) if kind in ("code", "readcode") else table.columns[place]
            )
            kinds = {name: self._kind_in(name, kind, values, systems) for name in set(systems)}
            for cells, value, system in zip(rows, values, systems, strict=True):
                if (here := kinds[system]) and not self._is_blank(value):
                    cells.append(Cell(str(place), here, value))
        self._tell_left_out([row for row, cells in enumerate(rows) if not cells], systems, any(rows))
        return rows

    def _names_systems(self, place: int) -> bool:
        key, values = self._keys[place], self._table.columns[place]
        return bool(_SYSTEM.fullmatch(key) or (_MAYBE_SYSTEM.fullmatch(key) and _mostly_systems(values)))

    def _by_header(self) -> dict[int, Kind]:
        named = {place: kind for place, name in enumerate(self._table.header) if (kind := kind_of_header(name))}
        if not _OF_THE_HDR_UK.isdisjoint(self._keys):
            return {place: kind for place, kind in named.items() if kind != "conceptid"}
        if {"id", "vocabulary", "domain"} <= set(self._keys):  # a table of ATLAS or Athena
            return named | {self._keys.index("id"): "conceptid"}
        return named or {self._keys.index(key): "code" for key in LAST_RESORTS if key in self._keys}

    def _by_values(self) -> dict[int, Kind]:
        """Short numbers may be counts, or the rows' own, so they are taken for codes only if nothing else can be."""
        columns = {
            place: values
            for place, column in enumerate(self._table.columns)
            if place not in self._named and (values := [each.removeprefix("!") for each in column if each])
            if 2 * sum(map(is_like_a_code, values)) >= len(values)
        }
        short = {place for place, values in columns.items() if all(map(_SHORT_NUMBER.fullmatch, values))}
        if self._named or len(columns) > 1:
            columns = {place: values for place, values in columns.items() if place not in short}
        found: dict[int, Kind] = {place: "code" for place, values in columns.items() if self._are_known(values)}
        if names := [self._table.name(place) for place in found if self._table.header[place]]:
            self.warnings.append(f"no header names a kind of code, so the codes in {' and '.join(names)} were read.")
        return found

    def _are_known(self, values: Sequence[str]) -> bool:
        """OMOP's vocabulary has only the recorded concepts, so one is enough there."""
        resolved = map(Column(values, self._index, "code").resolve, values)
        known = sum(each.status not in ("unknown", "mended") for each in resolved)
        return known > 0 if self._index.vocabulary.has_concepts else 4 * known >= len(values)

    def _kind_in(self, system: str, kind: Kind, values: Sequence[str], systems: Sequence[str]) -> Kind | None:
        if kind != "code" or not system:
            return kind
        own = (value for value, its in zip(values, systems, strict=True) if its == system)
        return self._index.kind_here(kind_of_system(system) or "foreign", own)

    def _with_term_codes(self, codes: Sequence[str]) -> Sequence[str]:
        """Read's own releases give a term's two characters in a column of their own."""
        if self._term_code is None or self._index.vocabulary.system != "read":
            return codes
        terms = (re.fullmatch(r"(\d\w?)(?:\.0)?", bare(term)) for term in self._table.columns[self._term_code])
        return [
            code + term[1].zfill(2) if term and len(code) == 5 and not code.endswith("%") else code
            for code, term in zip(codes, terms, strict=True)
        ]

    def _is_blank(self, value: str) -> bool:
        return not value or (is_no_code(value) and value not in self._index.dictionary.codes)

    def _tell_left_out(self, rows: list[int], systems: Sequence[str], has_others: bool) -> None:
        reasons = dict(zip(rows, self._other_systems(rows, systems), strict=True))
        counts = Counter(filter(None, reasons.values())).most_common(10)
        named = ", ".join(f"{count:,} in {name[:40]}" for name, count in counts)
        if not has_others:
            raise DressError(f"{self._file}: {self._why_none(named)}, or move it away.")
        if named:
            lines = self._table.places([row for row, reason in reasons.items() if reason])
            self.warnings.append(f"codes of other coding systems were left out: {named} ({lines}).")
        if empty := [row for row, reason in reasons.items() if not reason]:
            self.warnings.append(f"{len(empty):,} row(s) have no code: {self._table.places(empty)}.")

    def _other_systems(self, rows: list[int], systems: Sequence[str]) -> Iterator[str]:
        """For each of these rows, the system or column of a code that this extract cannot have, if it has one."""
        for row in rows:
            filled = [
                place for place in (*self._kinds, *self._named) if not is_no_code(self._table.columns[place][row])
            ]
            yield (systems[row] or self._table.header[filled[0]]) if filled else ""

    def _why_none(self, named: str) -> str:
        if named and self._kinds:
            return f"its codes are in no coding system of this extract ({named}). List the extract's own codes in it"
        if named:
            columns = " or ".join(map(self._table.name, self._named))
            return (
                f"this extract has no codes of the kind in the column {columns}. Use a list in the extract's own codes"
            )
        if self._named:
            return "it lists no code. List the extract's own codes in it"
        return "no column can be told to hold this extract's codes. Put them in one of their own, headed 'code'"


def _mostly_systems(values: Sequence[str]) -> bool:
    filled = list(filter(None, values))
    return 2 * sum(kind_of_system(value) is not None for value in filled) > len(filled)
