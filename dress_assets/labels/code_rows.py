"""The rows of a label file that have a code: mending what a spreadsheet did to them, and applying them."""

import re
from collections.abc import Iterable
from functools import cached_property

from dress_assets.labels.label_file import LabelRow, refuse_conflicts
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import Vocabulary, most_specific
from dress_assets.vocabulary.read_codes import ReadDictionary, five_characters

_NEEDLESS_DECIMALS = re.compile(r"^(\d+)[.,]0+$")


class CodeRows:
    """Each row's code as the vocabulary writes it. `mended` and `unknown` are worth a warning."""

    def __init__(self, rows: Iterable[LabelRow], vocabulary: Vocabulary, label_file: str) -> None:
        self._vocabulary = vocabulary
        self._label_file = label_file
        self.mended: list[str] = []
        self.unknown: list[str] = []
        resolved = [
            row._replace(code=self._branch(row) if row.code.endswith("%") else self._code(row))
            for row in sorted(rows)
            if row.code
        ]
        refuse_conflicts(resolved, label_file)
        self._exact = {row.code: row for row in resolved if not row.code.endswith("%")}
        self._branches = {row.code[:-1]: row for row in resolved if row.code.endswith("%")}

    def deciding(self, codes: list[str], lineages: list[str]) -> list[LabelRow | None]:
        """For each code, its own row, or else that of its most specific branch."""
        branches = most_specific(lineages, self._branches) if self._branches else [None] * len(codes)
        return [self._exact.get(code, branch) for code, branch in zip(codes, branches, strict=True)]

    def _code(self, row: LabelRow) -> str:
        code = row.code
        if self._vocabulary.system == "omop":
            code = _NEEDLESS_DECIMALS.sub(r"\1", code)
        elif self._vocabulary.system == "read":
            code = self._read_code(row)
        if code not in self._dictionary.codes:
            self.unknown.append(f"{row.code!r} (line {row.line})")
        return code

    def _read_code(self, row: LabelRow) -> str:
        code = five_characters(row.code)
        readings = self._dictionary.readings(row.code) or self._dictionary.case_readings(code)
        if len(readings) > 1:
            raise DressError(
                f"{self._label_file}, line {row.line}: the code {row.code!r} could be "
                f"{' or '.join(map(repr, readings))}; a spreadsheet may have changed it. "
                "Format the column as text, and type the code again."
            )
        if readings and readings != [code]:
            self.mended.append(f"{row.code!r} as {readings[0]!r} (line {row.line})")
        return readings[0] if readings else code

    def _branch(self, row: LabelRow) -> str:
        branch = row.code.rstrip("% ")
        if self._vocabulary.system != "plain":
            branch = _NEEDLESS_DECIMALS.sub(r"\1", branch)
        if self._vocabulary.system == "read":
            branch = five_characters(branch).rstrip(".")
        if not self._is_branch(branch):
            self.unknown.append(f"{row.code!r} (line {row.line})")
        return f"{branch}%"

    def _is_branch(self, branch: str) -> bool:
        if self._vocabulary.system == "omop":
            return f"|{branch}|" in self._all_lineages
        return f"|{branch}" in self._all_codes

    @cached_property
    def _dictionary(self) -> ReadDictionary:
        vocabulary = self._vocabulary
        return ReadDictionary(vocabulary.terms["code"].tolist() + vocabulary.codes["code"].tolist())

    @cached_property
    def _all_codes(self) -> str:
        return "|" + "|".join(self._dictionary.codes)

    @cached_property
    def _all_lineages(self) -> str:
        return "|" + "|".join(self._vocabulary.codes["lineage"].tolist()) + "|"
