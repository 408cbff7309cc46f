"""The rows of a label file that have a code: which of the extract's codes they mean, and which row decides."""

from collections import defaultdict
from collections.abc import Sequence

from dress_assets.labels.label_file import LabelRow, refuse_conflicts
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import Vocabulary, most_specific
from dress_assets.vocabulary.terms import RecordedTerms
from dress_assets.vocabulary.written_codes import Resolved, resolve_codes


def resolve_rows(rows: Sequence[LabelRow], vocabulary: Vocabulary) -> dict[LabelRow, Resolved]:
    """What the code of each row that has one stands for. Each of the file's columns is judged as a whole."""
    found: dict[LabelRow, Resolved] = {}
    for column in {row.column for row in rows if row.code}:
        same = [row for row in rows if row.code and row.column == column]
        found |= zip(same, resolve_codes([row.code for row in same], vocabulary, column), strict=True)
    return dict(sorted(found.items(), key=lambda item: item[0].line))


class CodeRows:
    def __init__(self, rows: Sequence[LabelRow], vocabulary: Vocabulary, label_file: str) -> None:
        self.resolved = resolve_rows(rows, vocabulary)
        for row, found in self.resolved.items():
            if found.is_refused:
                raise DressError(f"{label_file}, line {row.line}: {found.note}")
        standard = sorted(
            (row._replace(code=code, column=""), term_id)
            for row, found in self.resolved.items()
            for code in found.codes
            for term_id in found.term_ids or [""]
        )
        refuse_conflicts([row._replace(column=term_id) for row, term_id in standard], label_file)
        self._exact: dict[str, dict[str, LabelRow]] = defaultdict(dict)
        for row, term_id in standard:
            self._exact[row.code][term_id] = row
        self._branches = {row.code[:-1]: row for row, _ in standard if row.code.endswith("%")}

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
