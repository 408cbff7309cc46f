"""Finding the drugs and outcomes of one of OHDSI's reference sets in an extract. What it lacks is skipped.

An outcome is the user's code list of that name; else a concept and its descendants; else it is found by name.
The published sets' identifiers, such as 500000301, number cohorts and not conditions. Where a vocabulary gives one
descendants, they are not its cases (gallstones lie under acute liver failure), so they are never used.
"""

import re
import tomllib
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from dress_assets.evaluation.known_codes import RecordedCodes
from dress_assets.evaluation.truth import Truth
from dress_assets.labels.wording import holds, plain, plain_lines
from dress_assets.study.errors import DressError
from dress_assets.study.folder import slug_of
from dress_assets.study.settings import DrugSettings
from dress_assets.vocabulary.branches import IRRELEVANT, in_branches
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.drugs import DrugDictionary
from dress_assets.vocabulary.ingredients import ingredient_key

_COHORT = re.compile(r"50000\d{4}")


def with_outcomes_of(
    truth: Truth, vocabulary: Vocabulary, own: Mapping[str, Collection[str]]
) -> tuple[Truth, pd.DataFrame]:
    """The truth with a row for each code of each outcome, and those codes once each, for the user to check.

    `own` has the codes of the user's outcomes, by name. Where one is used, its name is the rows' `outcome`.
    """
    finder, found, warnings = _OutcomeFinder(vocabulary, own), [], []
    rows = truth.rows.rename(columns={"code": "outcome_id"})
    rows["effect"] = rows["effect"].where(rows["effect"] != "", rows["outcome_id"])
    for number, name in rows[["outcome_id", "effect"]].drop_duplicates().itertuples(index=False):
        how, outcome, codes = finder.find(number, name)
        found += [(number, name, how, outcome, code, vocabulary.describe(code)) for code in sorted(codes)]
        if not codes:
            warnings.append(
                f"{truth.path.name}: the outcome {name!r} has no record in this extract, and is skipped. "
                f"To give its codes, save them as outcomes/{number}.csv."
            )
    columns = ["outcome_id", "effect", "found_by", "outcome", "code", "description"]
    matched = pd.DataFrame(found, columns=columns, dtype="str")
    rows = rows.merge(matched[["outcome_id", "effect", "outcome", "code"]])
    return replace(truth, rows=rows, warnings=truth.warnings + warnings), matched.drop(columns="outcome")


def with_drugs_of(truth: Truth, dictionary: DrugDictionary, has_concepts: bool, studied: Iterable[str] = ()) -> Truth:
    """Only the drugs that are prescribed in the extract, found by concept where it has concepts, or else by name.

    One that is `studied` already under another name keeps that name, and so its labels.
    """
    own_names = {ingredient_key(name): name for name in studied}
    products = dictionary.products
    concepts = dict(zip(products["code"].tolist(), products["name"].tolist(), strict=True)) if has_concepts else {}
    names, lacking = {}, []
    for name, number in truth.rows.drop_duplicates("drug")[["drug", "drug_id"]].itertuples(index=False):
        choices = [choice.lower() for choice in (concepts.get(number), name) if choice]
        if found := next((choice for choice in choices if _is_prescribed(choice, dictionary)), None):
            names[name] = own_names.get(ingredient_key(found), found)
        else:
            lacking.append(name)
    truth = skipping(truth, lacking, "are not in this extract")
    drugs = truth.rows["drug"].map(names)
    return replace(truth, rows=truth.rows.assign(drug=drugs, slug=drugs.map(slug_of)))


def skipping(truth: Truth, drugs: Sequence[str], why: str) -> Truth:
    """The truth without these drugs, and with a warning that names them."""
    names = "; ".join(sorted(drugs, key=str.lower))
    warnings = [f"{truth.path.name}: {len(drugs):,} drug(s) {why}, and are skipped: {names}."] if drugs else []
    return replace(truth, rows=truth.rows[~truth.rows["drug"].isin(drugs)], warnings=truth.warnings + warnings)


def _is_prescribed(name: str, dictionary: DrugDictionary) -> bool:
    try:
        return bool(dictionary.find(DrugSettings(name=name)).products["prescriptions"].sum())
    except DressError:
        return False


class _OutcomeFinder:
    def __init__(self, vocabulary: Vocabulary, own: Mapping[str, Collection[str]]):
        self._vocabulary, self._own = vocabulary, own
        self._recorded = RecordedCodes(vocabulary)

    def find(self, number: str, name: str) -> tuple[str, str, Collection[str]]:
        """How it was found, the user's name for it if it is theirs, and its recorded codes."""
        number = number.removesuffix(".0")
        for outcome, codes in self._own.items():
            if _bare_name(outcome) == _bare_name(name) or outcome == number:
                return f"outcomes/{outcome}", outcome, codes
        if (
            self._vocabulary.has_concepts
            and not _COHORT.fullmatch(number)
            and (codes := self._recorded.under([number]))
        ):
            return "concept", "", codes
        return "name", "", self._by_name(_bare_name(name))

    def _by_name(self, name: str) -> set[str]:
        known = _wordings()["outcomes"].get(name, {"terms": [name]})
        terms = [plain(term) for term in known["terms"]]
        barred = [plain(word) for word in [*_wordings()["except"], *known.get("except", [])] if not holds(name, word)]
        described = self._descriptions
        named = [node for node, words in described.items() if any(holds(words, term) for term in terms)]
        allowed = [node for node in named if not any(holds(described[node], word) for word in barred)]
        codes = sorted(self._recorded.under(allowed))
        irrelevant = in_branches(map(self._recorded.lineages.__getitem__, codes), IRRELEVANT[self._vocabulary.system])
        return {
            code
            for code, left_out in zip(codes, irrelevant, strict=True)
            if not left_out and not any(holds(described[code], word) for word in barred)
        }

    @cached_property
    def _descriptions(self) -> dict[str, str]:
        nodes = [*self._vocabulary.branches["branch"].tolist(), *self._recorded.lineages]
        lines = (self._vocabulary.describe(node).replace("\n", " ") for node in nodes)
        return dict(zip(nodes, plain_lines("\n".join(lines)), strict=False))


def _bare_name(name: str) -> str:
    """`upper gi` for `HOI Upper GI #3`, and for `upper_gi`."""
    words = " ".join(re.findall(r"[^\W_]+", name.lower()))
    return re.sub(r"^(omop|hoi) | \d+$", "", words)


@cache
def _wordings() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("reference_outcomes.toml").read_text("utf-8"))
