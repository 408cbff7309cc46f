"""Which recorded codes the label file and the leaflets name, and how. Nothing here looks at a count."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from dress_assets.labels.code_rows import CodeRows
from dress_assets.labels.label_file import LabelRow
from dress_assets.labels.listed import LABELS, NOISE, NONE, SIDE_EFFECT, ListedTerm
from dress_assets.labels.matching import Matcher
from dress_assets.labels.wording import holds, plain
from dress_assets.vocabulary.codes import Vocabulary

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
    by_row: dict[str, LabelRow]
    """The deciding row of each recorded code that the label file covers."""
    adverse: dict[str, str]
    """Each recorded code's term with both "adverse" and the drug's name, if it has one."""
    matches: dict[ListedTerm, frozenset[str]]
    """The dictionary's codes for each phrase that is not struck, in order of precedence."""
    loose: dict[ListedTerm, frozenset[str]]
    """Those of them that only a part of the phrase found."""
    used_strikes: frozenset[str]
    """The `none` terms that struck something, in plain form."""

    def reasons(self, recorded: frozenset[str], label_file: str) -> Iterator[tuple[str, Reason]]:
        """Every reason to call a recorded code listed. A row of the label file is its code's only one."""
        explained = {(term.label, plain(term.phrase)): term for term in reversed(self.matches)}
        for code, row in self.by_row.items():
            term = explained.get((row.label, plain(row.term))) or row.as_listed(label_file)
            yield code, Reason(row.label, BY_CODE, *term[1:])
        for code in self.adverse.keys() - self.by_row.keys():
            yield code, Reason(SIDE_EFFECT, BY_ADVERSE, self.adverse[code])
        for term, codes in self.matches.items():
            for code in codes & recorded:
                if code not in self.by_row:
                    yield code, Reason(term.label, BY_PHRASE, *term[1:])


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
    by_row = {code: row for code, row in zip(codes, code_rows.deciding(codes, lineages), strict=True) if row}

    term_rows = [row for row in rows if not row.code]
    struck = frozenset(plain(row.term) for row in term_rows if row.label == NONE)
    own = {row.as_listed(label_file) for row in term_rows if row.label != NONE}
    terms = sorted(own.union(listed), key=lambda term: (term not in own, LABELS.index(term.label), term))
    matches = {term: matcher.match(term.phrase, struck, any_kind=term.label == NOISE) for term in terms}
    return KnownCodes(
        code_rows,
        by_row,
        _adverse_reactions(vocabulary, drug),
        {term: match.codes for term, match in matches.items() if match.codes or not match.struck},
        {term: match.loose for term, match in matches.items() if match.loose},
        frozenset(wording for match in matches.values() for wording in match.struck),
    )


def _adverse_reactions(vocabulary: Vocabulary, drug: str) -> dict[str, str]:
    described = vocabulary.codes[["code", "description"]].rename(columns={"description": "term"})
    terms = pd.concat([described, vocabulary.terms[["code", "term"]]])
    terms = terms[terms["term"].astype("str").str.contains("adverse", case=False, regex=False)]
    recorded = set(described["code"].tolist())
    name, adverse = plain(drug), plain("adverse")
    found: dict[str, str] = {}
    for code, term in zip(terms["code"].tolist(), terms["term"].tolist(), strict=True):
        if code in recorded and holds(form := plain(term), adverse) and holds(form, name):
            found.setdefault(code, term)
    return found
