"""The rows of a label file that have a code: which of the extract's codes they mean, and which row decides."""

from collections import defaultdict
from collections.abc import Sequence

from dress_assets.labels.label_file import LabelRow, refuse_conflicts
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.code_index import CodeIndex
from dress_assets.vocabulary.code_kinds import kind_of_header
from dress_assets.vocabulary.codes import Vocabulary, most_specific
from dress_assets.vocabulary.terms import RecordedTerms
from dress_assets.vocabulary.written_codes import Resolved
from dress_assets.vocabulary.written_rows import Cell, resolve_cells


def resolve_rows(rows: Sequence[LabelRow], index: CodeIndex) -> dict[LabelRow, Resolved]:
    """What the code of each row that has one stands for."""
    rows = sorted((row for row in rows if row.code), key=lambda row: row.line)
    written, values = [[(row.column, row.code), *row.other_codes] for row in rows], defaultdict(list)
    for column, code in (cell for cells in written for cell in cells):
        values[column].append(code)
    kinds = {column: index.kind_here(kind_of_header(column) or "code", codes) for column, codes in values.items()}
    if len(kinds) == 1 and not index.alias_kinds & {"medcode", "medcodeid"}:  # THIN's medcode can be all digits
        kinds = {column: kind or "code" for column, kind in kinds.items()}
    cells = [
        [Cell(column, kind, code) for column, code in each if (kind := kinds[column])]
        or [Cell(row.column, "foreign", row.code)]
        for row, each in zip(rows, written, strict=True)
    ]
    return dict(zip(rows, resolve_cells(cells, index), strict=True))


class CodeRows:
    def __init__(self, rows: Sequence[LabelRow], vocabulary: Vocabulary, label_file: str) -> None:
        self._index = CodeIndex(vocabulary)
        self.resolved = resolve_rows(rows, self._index)
        for row, found in self.resolved.items():
            if found.is_refused:
                raise DressError(f"{label_file}, line {row.line}: {found.note}")
        # A row for one whole code is more specific than one, such as a SNOMED concept's, that spans several.
        alone = {found.codes[0] for found in self.resolved.values() if len(found.codes) == 1 and not found.term_ids}
        standard = sorted(
            (row._replace(code=code, column="", other_codes=()), term_id)
            for row, found in self.resolved.items()
            for code in found.codes
            if len(found.codes) == 1 or code not in alone
            for term_id in found.term_ids or [""]
        )
        refuse_conflicts([row._replace(column=term_id) for row, term_id in standard], label_file)
        self._exact: dict[str, dict[str, LabelRow]] = defaultdict(dict)
        for row, term_id in standard:
            self._exact[row.code][term_id] = row
        self._branches = {row.code[:-1]: row for row, _ in standard if row.code.endswith("%")}

    def widened(self) -> list[LabelRow]:
        """The rows that name only some terms of a code whose records have none, and so label it whole."""
        return [
            row
            for row, found in self.resolved.items()
            if found.term_ids
            and any(
                "" not in (named := self._exact[code]) and self._index.is_widened(code, named) for code in found.codes
            )
        ]

    def deciding(self, codes: list[str], lineages: list[str], terms: RecordedTerms) -> dict[str, dict[str, LabelRow]]:
        """For each recorded code that a row covers: the rows of single terms, and then under "" that for the rest.

        That is the code's own row, or else its most specific branch's. Their codes are in standard form.
        """
        branches = most_specific(lineages, self._branches) if self._branches else [None] * len(codes)
        found = {code: {"": branch} for code, branch in zip(codes, branches, strict=True) if branch}
        for code in filter(self._exact.__contains__, codes):
            rows, recorded = self._exact[code], terms.of_code(code)
            named = {term_id: rows[term_id] for term_id in recorded if term_id in rows}
            rest = rows.get("") or (min(rows.values()) if recorded == [""] else found.get(code, {}).get(""))
            if decided := named | ({"": rest} if rest and (len(named) < len(recorded) or "" in named) else {}):
                found[code] = decided
        return found
