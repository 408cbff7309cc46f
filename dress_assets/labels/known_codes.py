"""Which recorded codes the label file and the leaflets name, and how. Nothing here looks at a count."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dress_assets.labels.code_rows import CodeRows
from dress_assets.labels.label_file import LabelRow
from dress_assets.labels.listed import LABELS, NOISE, NONE, SIDE_EFFECT, ListedTerm
from dress_assets.labels.matching.match import Match, Matcher
from dress_assets.labels.wording import holds, plain
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.terms import RecordedTerms

BY_CODE = "code"
BY_ADVERSE = "adverse"
BY_BRANCH = "irrelevant"
BY_PHRASE = "phrase"


class Reason(NamedTuple):
    """Why a code has a label."""

    label: str
    rule: str
    phrase: str = ""
    source: str = ""
    section: str = ""
    frequency: str = ""


@dataclass(frozen=True)
class KnownCodes:
    code_rows: CodeRows
    rows: dict[str, dict[str, LabelRow]]
    """By recorded code and term, the label file's deciding rows. Here and below, the term "" stands for all."""
    adverse: dict[str, tuple[str, list[str]]]
    """By recorded code: a term with both "adverse" and the drug's name, and the recorded terms that mean it."""
    matches: dict[ListedTerm, frozenset[str]]
    """The dictionary's codes for each phrase that is not struck, in order of precedence."""
    recorded: dict[ListedTerm, dict[str, list[str]]]
    """Those of them that are recorded under a term which matches, with those terms."""
    loose: dict[ListedTerm, frozenset[str]]
    """The codes that only a part of the phrase found."""
    used_strikes: frozenset[str]
    """The `none` terms that struck something, in plain form."""

    @cached_property
    def by_row(self) -> dict[str, LabelRow]:
        """One row for each code, as the paper's method needs: that of its first term."""
        return {code: next(iter(rows.values())) for code, rows in self.rows.items()}

    def reasons(self, label_file: str) -> Iterator[tuple[str, str, Reason]]:
        """Every reason to call a recorded code's term listed. A row for the whole code is its last one."""
        explained = {(term.label, plain(term.phrase)): term for term in reversed(self.matches)}
        for code, rows in self.rows.items():
            for term_id, row in rows.items():
                term = explained.get((row.label, plain(row.term))) or row.as_listed(label_file)
                yield code, term_id, Reason(row.label, BY_CODE, *term[1:])
        for code, (wording, term_ids) in self.adverse.items():
            yield from self._undecided(code, term_ids, Reason(SIDE_EFFECT, BY_ADVERSE, wording))
        for term, codes in self.recorded.items():
            for code, term_ids in codes.items():
                yield from self._undecided(code, term_ids, Reason(term.label, BY_PHRASE, *term[1:]))

    def _undecided(self, code: str, term_ids: Iterable[str], reason: Reason) -> list[tuple[str, str, Reason]]:
        decided = self.rows.get(code, {})
        return [(code, term_id, reason) for term_id in term_ids if "" not in decided and term_id not in decided]


def find_known_codes(
    vocabulary: Vocabulary,
    drug: str,
    rows: Sequence[LabelRow],
    listed: Sequence[ListedTerm],
    label_file: str,
    matcher: Matcher,
) -> KnownCodes:
    code_rows = CodeRows(rows, vocabulary, label_file)
    codes, lineages = vocabulary.codes["code"].tolist(), vocabulary.codes["lineage"].tolist()
    in_records = RecordedTerms(vocabulary)

    def recorded(match: Match) -> dict[str, list[str]]:
        if match.rows is None:
            return {code: [""] for code in match.codes if in_records.of_code(code)}
        return in_records.meant_by(match.rows)

    term_rows = [row for row in rows if not row.code]
    struck = frozenset(plain(row.term) for row in term_rows if row.label == NONE)
    own = {row.as_listed(label_file) for row in term_rows if row.label != NONE}
    terms = sorted(own.union(listed), key=lambda term: (term not in own, LABELS.index(term.label), term))
    matches = {term: matcher.match(term.phrase, struck, any_kind=term.label == NOISE) for term in terms}
    return KnownCodes(
        code_rows,
        code_rows.deciding(codes, lineages, in_records),
        _adverse_reactions(vocabulary, drug, in_records),
        {term: match.codes for term, match in matches.items() if match.codes or not match.struck},
        {term: recorded(match) for term, match in matches.items()},
        {term: match.loose for term, match in matches.items() if match.loose},
        frozenset(wording for match in matches.values() for wording in match.struck),
    )


def _adverse_reactions(
    vocabulary: Vocabulary, drug: str, in_records: RecordedTerms
) -> dict[str, tuple[str, list[str]]]:
    terms, name, adverse = vocabulary.terms["term"].astype("str"), plain(drug), plain("adverse")
    rows = np.flatnonzero(terms.str.contains("adverse", case=False, regex=False)).tolist()
    rows = [row for row in rows if holds(form := plain(terms.iat[row]), adverse) and holds(form, name)]
    wordings = {vocabulary.terms["code"].iat[row]: terms.iat[row] for row in reversed(rows)}
    return {code: (wordings[code], term_ids) for code, term_ids in in_records.meant_by(rows).items()}
