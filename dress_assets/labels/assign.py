"""The four rules that give candidates their labels, and the record of why. No files are read here."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from dress_assets.labels.code_rows import CodeRows
from dress_assets.labels.label_file import LabelRow
from dress_assets.labels.listed import INDICATION, LABELS, NOISE, NONE, SIDE_EFFECT, ListedTerm
from dress_assets.labels.matching import Matching, make_matcher
from dress_assets.labels.wording import holds, plain
from dress_assets.vocabulary.codes import Vocabulary

BY_CODE = "code"
BY_ADVERSE = "adverse"
BY_BRANCH = "irrelevant"
BY_PHRASE = "phrase"

NO_TERM = "no term in the dictionary"
NO_CANDIDATE = "no candidate"

_EXAMPLES_IN_A_WARNING = 10


@dataclass(frozen=True)
class LabelSet:
    labels: pd.DataFrame
    """One row per labelled candidate, in byte order: `code`, `description`, `label`, `rule`, `phrase`,
    `source`. `phrase` is the code as the row has it, the "adverse" term, or the phrase as listed."""
    rejected: pd.DataFrame
    """One row per match that validation turned down: `code`, `description`, `label`, `phrase`, `source`,
    `ab_ratio_30`, `why`."""
    unmatched: pd.DataFrame
    """One row per phrase that matched nothing: `label`, `phrase`, `source`, `why`."""
    warnings: list[str]


class _Reason(NamedTuple):
    label: str
    rule: str
    phrase: str = ""
    source: str = ""


def assign_labels(
    candidates: pd.DataFrame,
    vocabulary: Vocabulary,
    drug: str,
    rows: Sequence[LabelRow],
    listed: Sequence[ListedTerm],
    *,
    label_file: str,
    matching: Matching = "words",
    side_effect_ratio: float = 1.5,
    indication_ratio: float = 1.0,
) -> LabelSet:
    """Label each candidate by the first rule that applies: code row, "adverse", irrelevant branch, phrase.

    `candidates` has `code`, `description`, `lineage`, `irrelevant` and `ab_ratio_30`.
    """
    codes = candidates["code"].tolist()
    descriptions = dict(zip(codes, candidates["description"].tolist(), strict=True))
    ratios = dict(zip(codes, candidates["ab_ratio_30"].tolist(), strict=True))

    code_rows = CodeRows(rows, vocabulary, label_file)
    reasons = {
        code: _Reason(row.label, BY_CODE, row.code, label_file)
        for code, row in zip(codes, code_rows.deciding(codes, candidates["lineage"].tolist()), strict=True)
        if row
    }
    for code, wording in _adverse_reactions(candidates, vocabulary, drug):
        reasons.setdefault(code, _Reason(SIDE_EFFECT, BY_ADVERSE, wording))
    for code in candidates.loc[candidates["irrelevant"].astype(bool), "code"].tolist():
        reasons.setdefault(code, _Reason(NOISE, BY_BRANCH))

    open_codes = descriptions.keys() - reasons.keys()
    matches, idle_strikes = _match_phrases(vocabulary, rows, listed, label_file, matching)
    rejected, unmatched = [], []
    for term, matched in matches.items():
        if descriptions.keys().isdisjoint(matched):
            unmatched.append((*term[:3], NO_CANDIDATE if matched else NO_TERM))
        for code in open_codes & matched:
            if why := _objection(term.label, ratios[code], side_effect_ratio, indication_ratio):
                rejected.append((code, descriptions[code], *term[:3], ratios[code], why))
            else:
                reasons.setdefault(code, _Reason(term.label, BY_PHRASE, term.phrase, term.source))

    labels = [(code, descriptions[code], *reason) for code, reason in reasons.items() if reason.label != NONE]
    unknown_terms = [repr(t.phrase) for t, matched in matches.items() if t.source == label_file and not matched]
    doubts = {
        "codes that look damaged were mended": code_rows.mended,
        "codes that are in no dictionary": code_rows.unknown,
        "terms that match nothing in the dictionary": unknown_terms,
        "`none` terms that strike no phrase": [repr(term) for term in idle_strikes],
    }
    return LabelSet(
        labels=_table(labels, "code description label rule phrase source"),
        rejected=_table(rejected, "code description label phrase source ab_ratio_30 why"),
        unmatched=_table(unmatched, "label phrase source why"),
        warnings=[f"{label_file}: {what}: {_some(cases)}." for what, cases in doubts.items() if cases],
    )


def _adverse_reactions(candidates: pd.DataFrame, vocabulary: Vocabulary, drug: str) -> list[tuple[str, str]]:
    """Each candidate's terms that have both "adverse" and the drug's name."""
    terms = pd.concat([candidates[["code", "description"]].rename(columns={"description": "term"}), vocabulary.terms])
    terms = terms[terms["term"].astype("str").str.contains("adverse", case=False, regex=False)]
    wanted = set(candidates["code"].tolist())
    name, adverse = plain(drug), plain("adverse")
    return [
        (code, term)
        for code, term in zip(terms["code"].tolist(), terms["term"].tolist(), strict=True)
        if code in wanted and holds(form := plain(term), adverse) and holds(form, name)
    ]


def _match_phrases(
    vocabulary: Vocabulary, rows: Sequence[LabelRow], listed: Sequence[ListedTerm], label_file: str, matching: Matching
) -> tuple[dict[ListedTerm, frozenset[str]], list[str]]:
    """The codes of each phrase not struck, the label file's first; and the strikes that hit nothing."""
    term_rows = [row for row in rows if not row.code]
    strikes = {row.term: plain(row.term) for row in term_rows if row.label == NONE}
    own = {ListedTerm(row.label, row.term, label_file) for row in term_rows if row.label != NONE}
    terms = sorted(own.union(listed), key=lambda term: (term not in own, LABELS.index(term.label), term))
    if not terms:
        return {}, sorted(strikes)

    matcher = make_matcher(vocabulary.terms, matching)
    struck = frozenset(strikes.values())
    matches = {term: matcher.match(term.phrase, struck) for term in terms}
    used = {wording for match in matches.values() for wording in match.struck}
    return (
        {term: match.codes for term, match in matches.items() if match.codes or not match.struck},
        sorted(term for term, wording in strikes.items() if wording not in used),
    )


def _objection(label: str, ratio: float, side_effect_ratio: float, indication_ratio: float) -> str | None:
    """Why the records do not bear a phrase's label out, if they do not."""
    if label == SIDE_EFFECT and not ratio >= side_effect_ratio:
        return f"ab_ratio_30 is below {side_effect_ratio:g}"
    if label == INDICATION and not ratio < indication_ratio:
        return f"ab_ratio_30 is not below {indication_ratio:g}"
    return None


def _table(rows: Sequence[tuple], columns: str) -> pd.DataFrame:
    types = {name: "float64" if name == "ab_ratio_30" else "str" for name in columns.split()}
    return pd.DataFrame(sorted(rows), columns=list(types)).astype(types)


def _some(cases: list[str]) -> str:
    cases = sorted(set(cases))
    more = len(cases) - _EXAMPLES_IN_A_WARNING
    return ", ".join(cases[:_EXAMPLES_IN_A_WARNING]) + (f" and {more:,} more" if more > 0 else "")
