"""Finding a truth file's codes in one extract, and the recorded codes that lie under them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from dress_assets.evaluation.truth import Truth, refuse_contradictions
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.tree import DEATH
from dress_assets.vocabulary.written_codes import resolve_codes

_MOST_NOTES = 5


class RecordedCodes:
    """The codes in an extract's records, by what they lie under."""

    def __init__(self, vocabulary: Vocabulary):
        self.lineages = dict(zip(vocabulary.codes["code"].tolist(), vocabulary.codes["lineage"].tolist(), strict=True))
        self._under: dict[str, list[str]] = defaultdict(list)
        for code, lineage in self.lineages.items():
            for branch in lineage.split("|"):
                self._under[branch].append(code)

    def under(self, codes: Iterable[str]) -> set[str]:
        """These codes and branches, as recorded codes. A concept brings its descendants."""
        return {each for code in codes for each in self._under.get(code.removesuffix("%"), [])}

    def named_by(self, codes: Iterable[str]) -> set[str]:
        """The same, but only a branch that is written with `%` brings what lies under it."""
        return {each for code in codes for each in (self.under([code]) if code.endswith("%") else [code])}


def in_codes_of(truth: Truth, vocabulary: Vocabulary) -> Truth:
    """The truth with each code as the extract writes it. An effect with no name takes its code's.

    A code that the extract lacks stays, with a warning: it is an effect that no method finds.
    """
    rows = truth.rows
    is_death = rows["code"].str.lower() == DEATH
    resolved = resolve_codes(rows.loc[~is_death, "code"].tolist(), vocabulary, truth.code_column)
    codes: dict[str, tuple[str, ...]] = dict.fromkeys(rows.loc[is_death, "code"], (DEATH,))
    notes: dict[str, str] = {}
    for line, each in zip(rows.loc[~is_death, "line"], resolved, strict=True):
        if each.is_refused:
            raise DressError(f"{truth.path}, line {line}: {each.note}")
        codes[each.written] = each.codes or (each.written,)
        if each.note:
            notes.setdefault(each.written, f"{truth.path}, line {line}: {each.note}")
    warnings = list(notes.values())[:_MOST_NOTES]
    if len(notes) > _MOST_NOTES:
        warnings.append(f"{truth.path}: {len(notes) - _MOST_NOTES:,} more code(s) are unknown or were mended.")

    found = rows["code"].map(codes)
    rows = rows.assign(code=found, effect=rows["effect"].where(rows["effect"] != "", found.str[0]))
    rows = rows.explode("code", ignore_index=True).astype({"code": "str"})
    refuse_contradictions(truth.path, rows)
    return replace(truth, rows=rows, warnings=truth.warnings + warnings)
