"""Branches of the code tree that the methods treat apart. The lists are model-labelled."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from dress_assets.vocabulary.codes import System, Vocabulary, most_specific

IRRELEVANT: dict[System, list[str]] = {
    "read": [
        *("0", "9", "Z", "1z"),  # occupations, administration, contact with health services
        *("12", "13", "14", "1I", "1R", "1X", "1a", "1b"),  # family, social and past history; excluded
        *("3", "5", "6", "7", "8"),  # procedures, operations, referrals
        *("B", "P", "Q"),  # cancer, congenital, perinatal
        *("T0", "T1", "T2", "T3", "T4", "T5", "T6", "T7"),  # transport accidents
        *("TD", "TE", "TF", "TG", "TH", "TL", "TM", "TP"),  # other accidents, assault, war
        *("U0", "U1", "U3", "U5", "U7", "U8"),  # the same, as ICD-10 has them
        *("!8I7", "!9G4", "!U10"),  # but not: treatment not tolerated, a reaction notified, falls
        *("history", "social", "administration"),  # Aurum's codes that have no Read code, by their wording
        *("procedure", "neoplasm", "congenital"),
    ],
    "omop": [
        *("procedure", "drug", "device", "specimen", "visit"),  # domains that hold no conditions
        *("SNOMED:55342001", "SNOMED:66091009", "SNOMED:416471007"),  # neoplasm, congenital disease, family history
        *("history", "social", "administration"),  # kinds of observation, which formats/omop tells apart
    ],
    "plain": [],
}

EXAMINATIONS_AND_TESTS: dict[System, list[str]] = {"read": ["2", "4", "test"], "omop": ["measurement"], "plain": []}


def in_branches(lineages: Iterable[str], branches: Sequence[str]) -> np.ndarray:
    """Which codes lie in the branches. `!` makes a branch an exception, and the most specific decides."""
    rules = {_name(branch): not branch.startswith("!") for branch in branches}
    return np.array([bool(rule) for rule in most_specific(lineages, rules)], dtype=bool)


def unmatched_branches(irrelevant: Sequence[str] | None, vocabulary: Vocabulary) -> list[str]:
    """A warning for each of the user's irrelevant branches that holds no recorded code, with the likely cure."""
    if not irrelevant:
        return []
    names = set("|".join(vocabulary.codes["lineage"].tolist()).split("|"))
    return [
        f"dress.toml: the irrelevant branch {branch!r} matches no code in the records. {_cure(branch, names)}"
        for branch in irrelevant
        if _name(branch) not in names
    ]


def _name(branch: str) -> str:
    return branch.strip().removeprefix("!").rstrip("%.")


def _cure(branch: str, names: set[str]) -> str:
    if len(parts := re.split(r"[,;|\s]+", branch.strip())) > 1:
        return "Give each branch its own quotation marks: " + ", ".join(f'"{part}"' for part in parts) + "."
    name, mark = _name(branch), "!" * branch.startswith("!")
    if "*" in name:
        start = name.strip("^").rstrip(".*")
        return f'A branch is the start of its codes, with no wildcard: write "{mark}{start}".'
    guesses = (name.lower(), name.upper(), f"SNOMED:{name}", name[:5].rstrip(".") if len(name) == 7 else name)
    if near := next((guess for guess in guesses if guess in names), None):
        return f'Did you mean "{mark}{near}"?'
    return "Check how it is written, or remove it."
