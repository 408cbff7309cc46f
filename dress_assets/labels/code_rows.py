"""The rows of a label file that have a code: which of the extract's codes they mean, and which row decides."""

from collections.abc import Sequence

from dress_assets.labels.label_file import LabelRow, refuse_conflicts
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import Vocabulary, most_specific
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
            row._replace(code=code, column="") for row, found in self.resolved.items() for code in found.codes
        )
        refuse_conflicts(standard, label_file)
        self._exact = {row.code: row for row in standard if not row.code.endswith("%")}
        self._branches = {row.code[:-1]: row for row in standard if row.code.endswith("%")}

    def deciding(self, codes: list[str], lineages: list[str]) -> list[LabelRow | None]:
        """For each code, its own row, or else that of its most specific branch; with the code in standard form."""
        branches = most_specific(lineages, self._branches) if self._branches else [None] * len(codes)
        return [self._exact.get(code, branch) for code, branch in zip(codes, branches, strict=True)]
