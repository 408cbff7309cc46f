"""The four rules that give candidates their labels, and the record of why. No files are read here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import pandas as pd

from dress_assets.labels.feedback import UnusedRows
from dress_assets.labels.known_codes import BY_ADVERSE, BY_BRANCH, BY_CODE, BY_PHRASE, Reason, find_known_codes
from dress_assets.labels.label_file import LabelRow
from dress_assets.labels.listed import INDICATION, NOISE, NONE, SIDE_EFFECT, ListedTerm
from dress_assets.labels.matching import Matching, make_matcher
from dress_assets.labels.matching.index import TermIndex
from dress_assets.labels.wording import plain
from dress_assets.vocabulary.codes import Vocabulary

NO_TERM = "no term in the dictionary"
NO_CANDIDATE = "no candidate"

_MOST_SUGGESTED_FOR = 1_000
_NUMBERS = {"ab_ratio_30": "float64", "line": "int64"}


@dataclass(frozen=True)
class LabelSet:
    labels: pd.DataFrame
    """The paper's label set. One row per labelled candidate, in byte order: `code`, `description`, `label`, `rule`,
    `phrase`, `source`. `phrase` is the code as the row has it, the "adverse" term, or the phrase as listed."""
    listed: pd.DataFrame
    """What is listed for the drug, on every recorded code and whatever its ratio. One row per code, term and reason,
    the deciding row first: `code`, `term_id` (empty for all), `label` (`none` too), `rule`, `phrase`, `source`,
    `section`, `frequency`."""
    loose: pd.DataFrame
    """One row per recorded code that a phrase matched only by a near or a broader name, and so is worth a look:
    `code`, `description`, `label`, `phrase`, `source`."""
    rejected: pd.DataFrame
    """One row per match that the ratio test turned down: `code`, `description`, `label`, `phrase`, `source`,
    `ab_ratio_30`, `why`."""
    unmatched: pd.DataFrame
    """One row per phrase that matched no candidate: `label`, `phrase`, `source`, `why`, `nearest`."""
    suggestions: pd.DataFrame
    """One row per code near a phrase that matched no term, the nearest first: `label`, `phrase`, `source`, `code`,
    `description`."""
    unused: pd.DataFrame
    """One row per row of the label file that labels no candidate: `file`, `line`, `label`, `term`, `code`, `why`."""
    warnings: list[str]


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
    index: TermIndex | None = None,
) -> LabelSet:
    """Label each candidate by the first rule that applies: code row, "adverse", irrelevant branch, phrase.

    `candidates` has `code`, `description`, `irrelevant` and `ab_ratio_30`. `index` is that of the vocabulary's terms,
    and is built if it is needed and not given.
    """
    codes = candidates["code"].tolist()
    descriptions = dict(zip(codes, candidates["description"].tolist(), strict=True))
    ratios = dict(zip(codes, candidates["ab_ratio_30"].tolist(), strict=True))
    matcher = make_matcher(vocabulary.terms, matching, vocabulary.system, index)
    known = find_known_codes(vocabulary, drug, rows, listed, label_file, matcher)

    reasons = {code: Reason(NOISE, BY_BRANCH) for code in candidates.loc[candidates["irrelevant"].astype(bool), "code"]}
    reasons |= {
        code: Reason(SIDE_EFFECT, BY_ADVERSE, term) for code, (term, _) in known.adverse.items() if code in ratios
    }
    reasons |= {
        code: Reason(row.label, BY_CODE, row.code, label_file) for code, row in known.by_row.items() if code in ratios
    }
    open_codes, rejected = frozenset(codes) - reasons.keys(), set()
    for term, recorded in known.recorded.items():
        for code in recorded.keys() & open_codes:
            if why := _objection(term.label, ratios[code], side_effect_ratio, indication_ratio):
                rejected.add((code, descriptions[code], *term[:3], ratios[code], why))
            else:
                reasons.setdefault(code, Reason(term.label, BY_PHRASE, term.phrase, term.source))

    accepted = {(row.label, plain(row.term)) for row in rows if row.code and row.term}
    unmatched = {
        term[:3]: NO_CANDIDATE if matched else NO_TERM
        for term, matched in known.matches.items()
        if ratios.keys().isdisjoint(known.recorded[term]) and (term.label, plain(term.phrase)) not in accepted
    }
    unknown = dict.fromkeys(phrase for (_, phrase, _), why in unmatched.items() if why == NO_TERM)
    nearest = {phrase: matcher.nearest(phrase) if n < _MOST_SUGGESTED_FOR else [] for n, phrase in enumerate(unknown)}
    in_words = {phrase: "; ".join(" ".join(code) for code in near) for phrase, near in nearest.items()}

    described = dict(zip(*(vocabulary.codes[name].tolist() for name in ("code", "description")), strict=True))
    loose = {
        (code, described[code], *term[:3])
        for term, found in known.loose.items()
        for code in found & known.recorded[term].keys()
    }
    objections = {(phrase, label): why for _, _, label, phrase, _, _, why in rejected}
    unused = UnusedRows(rows, label_file, known, described.keys(), frozenset(codes), reasons, objections, in_words)
    labels = [(code, descriptions[code], *reason[:4]) for code, reason in reasons.items() if reason.label != NONE]
    return LabelSet(
        labels=_table(sorted(labels), "code description label rule phrase source"),
        listed=_table(
            [(*term, *why) for *term, why in sorted(known.reasons(label_file), key=lambda row: row[0])],
            "code term_id label rule phrase source section frequency",
        ),
        loose=_table(sorted(loose), "code description label phrase source"),
        rejected=_table(sorted(rejected), "code description label phrase source ab_ratio_30 why"),
        unmatched=_table(
            [(*term, why, in_words.get(term[1], "")) for term, why in sorted(unmatched.items())],
            "label phrase source why nearest",
        ),
        suggestions=_table(
            [(*term, *code) for term in sorted(unmatched) for code in nearest.get(term[1], ())],
            "label phrase source code description",
        ),
        unused=_table(unused.table(), "file line label term code why"),
        warnings=unused.warnings(),
    )


def _objection(label: str, ratio: float, side_effect_ratio: float, indication_ratio: float) -> str | None:
    """Why the records do not bear a phrase's label out, if they do not."""
    if label == SIDE_EFFECT and not ratio >= side_effect_ratio:
        return f"ab_ratio_30 is below {side_effect_ratio:g}"
    if label == INDICATION and not ratio < indication_ratio:
        return f"ab_ratio_30 is not below {indication_ratio:g}"
    return None


def _table(rows: Iterable[tuple], columns: str) -> pd.DataFrame:
    types = {name: _NUMBERS.get(name, "str") for name in columns.split()}
    return pd.DataFrame(list(rows), columns=list(types)).astype(types)
