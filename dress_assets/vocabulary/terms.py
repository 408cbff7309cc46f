"""What a record says beyond its code: the term that was chosen, and a test's result.

A Read code's terms are not always one condition: `K584.00` is premenstrual tension, and `K584.11` menstrual migraine.
A result that is high, low or abnormal is an event of its own, with a code such as `44J3.:high`.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from dress_assets.vocabulary.codes import Vocabulary

_NOT_ABNORMAL = re.compile(r"\b(no|not|non|nothing|without|normal (high|low)|(high|low) normal|risk|dose|grade)\b")
_RESULTS = {  # model-labelled
    "high": r"high|^hh?$|elevated|raised|increased|above (the )?(\w+ )*(range|limit|normal|average)",
    "low": r"low|^ll?$|reduced|decreased|below (the )?(\w+ )*(range|limit|normal|average)",
    "abnormal": r"abnormal(ity)?|(outside|out of) (the )?(\w+ )*range",
}


class Recorded(NamedTuple):
    code: str
    term_id: str = ""
    """Empty where the records do not tell a code's terms apart."""
    result: str = ""
    """As `result_in` gives it."""


def result_in(wording: str) -> str:
    """`high`, `low` or `abnormal`, where a result's wording or its laboratory flag says so, and else empty."""
    wording = re.sub(r"\s*\((qualifier value|finding)\)$", "", wording.strip().lower())
    if _NOT_ABNORMAL.search(wording):
        return ""
    return next((result for result, words in _RESULTS.items() if re.search(rf"\b({words})\b", wording)), "")


def with_records(vocabulary: Vocabulary, records: Iterable[Recorded]) -> Vocabulary:
    """With `recorded` filled in, and a code for each result. A code is described by a term that is recorded."""
    recorded = pd.DataFrame(sorted(set(records)), columns=list(Recorded._fields), dtype="str")
    codes, terms = vocabulary.codes, vocabulary.terms
    used = terms.merge(recorded[["code", "term_id"]].drop_duplicates()).drop_duplicates("code").set_index("code")
    codes = codes.assign(description=codes["code"].map(used["term"]).astype("str").fillna(codes["description"]))

    tests = codes.merge(recorded.loc[recorded["result"] != "", ["code", "result"]].drop_duplicates())
    code, description = tests["code"] + ":" + tests["result"], tests["description"] + ": " + tests["result"]
    results = tests.assign(code=code, description=description, lineage=code + "|" + tests["lineage"])[codes.columns]
    named = pd.DataFrame({"code": code, "term": description}).reindex(columns=terms.columns, fill_value="")
    return replace(
        vocabulary,
        codes=pd.concat([codes, results]).sort_values("code", ignore_index=True),
        terms=pd.concat([terms, named.astype("str")], ignore_index=True),
        recorded=recorded,
    )


def recorded_terms(vocabulary: Vocabulary) -> pd.DataFrame:
    """One row per term in the records, by code and in the dictionary's order. A result's code has one term.

    It has `code` (its number), `term_id`, `description`, and `full_code`, which is empty if the dictionary lacks it.
    """
    codes = vocabulary.codes[["code", "description"]].assign(number=np.arange(len(vocabulary.codes)))
    used = codes.merge(vocabulary.recorded[["code", "term_id"]].drop_duplicates(), how="left").fillna({"term_id": ""})
    listed = vocabulary.terms.reset_index(drop=True).reset_index(names="place")
    listed = listed[listed["term_id"] != ""].drop_duplicates(["code", "term_id"])
    used = used.merge(listed, how="left", on=["code", "term_id"]).sort_values(["number", "place", "term_id"])
    texts = {
        "term_id": used["term_id"],
        "description": used["term"].fillna(used["description"]),
        "full_code": used["full_code"].fillna(""),
    }
    return pd.DataFrame(texts, dtype="str").assign(code=used["number"]).reset_index(drop=True)


def terms_by_name(vocabulary: Vocabulary) -> dict[str, tuple[int, ...]]:
    """The rows of `recorded_terms` under each code, and under each name in the lineages, written as `K04%`.

    Of two branches with the same terms, the narrower comes first. A result lies in no branch: its test does.
    """
    codes, lineages = (vocabulary.codes[name].tolist() for name in ("code", "lineage"))
    results, held = set(vocabulary.recorded_results.tolist()), defaultdict(list)
    for term, code in enumerate(recorded_terms(vocabulary)["code"].tolist()):
        held[codes[code]].append(term)
        for branch in () if code in results else dict.fromkeys(lineages[code].split("|")):
            held[f"{branch}%"].append(term)
    return {name: tuple(terms) for name, terms in held.items()}


class RecordedTerms:
    """Which of a code's terms are in the records, and which of those mean what some terms of the dictionary do."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        terms, codes = recorded_terms(vocabulary), vocabulary.codes["code"].tolist()
        self._full_codes: dict[str, dict[str, str]] = defaultdict(dict)
        for code, term_id, full_code in zip(
            *(terms[n].tolist() for n in ("code", "term_id", "full_code")), strict=True
        ):
            self._full_codes[codes[code]][term_id] = full_code
        self._dictionary = [vocabulary.terms[name].tolist() for name in ("code", "full_code")]

    def of_code(self, code: str) -> list[str]:
        """Their `term_id`s, the preferred first."""
        return list(self._full_codes.get(code, ()))

    def meant_by(self, rows: Iterable[int]) -> dict[str, list[str]]:
        """By recorded code, the `term_id`s that these rows of the dictionary mean, or [""] if they mean them all.

        Terms with one full code are one term. A term without one means whatever its code does.
        """
        wanted = defaultdict(set)
        for row in rows:
            wanted[self._dictionary[0][row]].add(self._dictionary[1][row])
        found = {}
        for code in wanted.keys() & self._full_codes.keys():
            terms = self._full_codes[code]
            if meant := [each for each, full in terms.items() if not full or wanted[code] & {full, ""}]:
                found[code] = [""] if len(meant) == len(terms) else meant
        return found
