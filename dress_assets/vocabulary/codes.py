"""Event codes, their terms and their tree.

A code's *lineage* names the branches that hold it, the most specific first, joined by `|`. For a Read code
they are its prefixes (`J680.|J680|J68|J6|J`); for an OMOP concept, itself and then its ancestors. Rules about
branches are written once, against lineages, and so serve every coding system.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Literal, TypeVar

import pandas as pd

Rule = TypeVar("Rule")
System = Literal["read", "omop", "plain"]

NO_DESCRIPTION = "(not in the dictionary)"


def _no_rows(*columns: str) -> pd.DataFrame:
    return pd.DataFrame(columns=list(columns), dtype="str")


@dataclass(frozen=True)
class Vocabulary:
    """The event codes of one extract."""

    system: System
    codes: pd.DataFrame
    """One row per code in the records, in byte order: `code`, `description`, `level3`, `level2`, `lineage`.
    Clean tables and counts refer to a code by its row number."""
    terms: pd.DataFrame
    """One row per term of the dictionary, a code's preferred term first: `code`, `term`.
    For OMOP, whose dictionary has millions, only the concepts in the records."""
    branches: pd.DataFrame = field(default_factory=partial(_no_rows, "branch", "description"))
    """One row per node of the tree above a recorded code: `branch`, `description` (empty if it has none).
    A lineage can hold further names, such as an OMOP concept's domain, which are not nodes."""
    aliases: pd.DataFrame = field(default_factory=partial(_no_rows, "kind", "alias", "code"))
    """The other identifiers under which users know a code: `kind` (such as `medcode`), `alias`, `code`."""

    @property
    def has_concepts(self) -> bool:
        """Whether codes are concepts, whose tree lies in their ancestors and of which only the recorded are known."""
        return self.system == "omop"

    def describe(self, code_or_branch: str) -> str:
        """Of a code, or a branch written as `K04` or `K04%`. Empty if the dictionary has no words for it."""
        return self._descriptions.get(code_or_branch.removesuffix("%"), "")

    @cached_property
    def _descriptions(self) -> dict[str, str]:
        branches = zip(self.branches["branch"].tolist(), self.branches["description"].tolist(), strict=True)
        return dict(branches) | preferred_terms(self.terms)


def preferred_terms(terms: pd.DataFrame) -> dict[str, str]:
    preferred = terms.drop_duplicates("code")
    return dict(zip(preferred["code"].tolist(), preferred["term"].tolist(), strict=True))


def prefix_vocabulary(
    system: System, recorded: Iterable[str], terms: pd.DataFrame, outside_tree: Collection[str] = ()
) -> Vocabulary:
    """The vocabulary of a system whose tree lies in the codes' own characters, but for those `outside_tree`."""
    codes, described = sorted(set(recorded)), preferred_terms(terms)
    lineages = [[code] if code in outside_tree or ":" in code else prefixes(code) for code in codes]
    table = {
        "code": codes,
        "description": [described.get(code, NO_DESCRIPTION) for code in codes],
        "level3": [lineage[-3:][0] for lineage in lineages],
        "level2": [lineage[-2:][0] for lineage in lineages],
        "lineage": ["|".join(lineage) for lineage in lineages],
    }
    branches = sorted({branch for lineage in lineages for branch in lineage[1:]})
    headings = [described.get(branch) or described.get(branch.ljust(5, "."), "") for branch in branches]
    tree = pd.DataFrame({"branch": branches, "description": headings}, dtype="str")
    return Vocabulary(system, pd.DataFrame(table, dtype="str"), terms, tree)


def prefixes(code: str) -> list[str]:
    """The longest first."""
    return [code[:length] for length in range(len(code), 0, -1)]


def most_specific(lineages: Iterable[str], rules: Mapping[str, Rule]) -> list[Rule | None]:
    """For each lineage, the rule of its most specific branch that has one."""
    return [next((rules[branch] for branch in lineage.split("|") if branch in rules), None) for lineage in lineages]
