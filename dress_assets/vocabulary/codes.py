"""Event codes, their terms and their tree.

A code's *lineage* names the branches that hold it, the most specific first, joined by `|`. For a Read code
they are its prefixes (`J680.|J680|J68|J6|J`); for an OMOP concept, itself and then its ancestors. Rules about
branches are written once, against lineages, and so serve every coding system.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Literal, TypeVar

import numpy as np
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
    Counts refer to a code by its row number. A test's result has a code of its own, such as `44J3.:high`."""
    terms: pd.DataFrame
    """One row per term of the dictionary, a code's preferred term first: `code`, `term`, `term_id` (what a record
    with this term holds: the dictionary's key, or else the next) and `full_code` (the seven characters of a Read term).
    The last two are empty where a code's terms are not told apart.
    For OMOP, whose dictionary has millions, only the concepts in the records."""
    branches: pd.DataFrame = field(default_factory=partial(_no_rows, "branch", "description"))
    """One row per node of the tree above a recorded code: `branch`, `description` (empty if it has none).
    A lineage can hold further names, such as an OMOP concept's domain, which are not nodes."""
    aliases: pd.DataFrame = field(default_factory=partial(_no_rows, "kind", "alias", "code"))
    """The other identifiers under which users know a code: `kind` (such as `medcode`), `alias`, `code`, and the
    `term_id` of the term that it names, or empty for all."""
    recorded: pd.DataFrame = field(default_factory=partial(_no_rows, "code", "term_id", "result"))
    """One row per distinct thing that the records say, in byte order: `code`, `term_id`, `result`. Clean tables refer
    to it by its row number. By default there is one for each code."""

    def __post_init__(self) -> None:
        recorded = self.recorded if len(self.recorded) else self.codes[["code"]].reset_index(drop=True)
        for name, table, columns in (
            ("terms", self.terms, ["term_id", "full_code"]),
            ("aliases", self.aliases, ["term_id"]),
            ("recorded", recorded, ["term_id", "result"]),
        ):
            blanks = {column: pd.Series("", table.index, "str") for column in columns if column not in table}
            object.__setattr__(self, name, table.assign(**blanks))

    @property
    def has_concepts(self) -> bool:
        """Whether codes are concepts, whose tree lies in their ancestors and of which only the recorded are known."""
        return self.system == "omop"

    def describe(self, code_or_branch: str) -> str:
        """Of a code, or a branch written as `K04` or `K04%`. Empty if the dictionary has no words for it."""
        return self._descriptions.get(code_or_branch.removesuffix("%"), "")

    @cached_property
    def recorded_codes(self) -> np.ndarray:
        """For each row of `recorded`, the number of its code. They never fall."""
        return self._numbers(self.recorded["code"])

    @cached_property
    def recorded_results(self) -> np.ndarray:
        """For each row of `recorded`, the number of its result's code, or -1."""
        return self._numbers(
            (self.recorded["code"] + ":" + self.recorded["result"]).where(self.recorded["result"] != "")
        )

    def _numbers(self, codes: pd.Series) -> np.ndarray:
        return pd.Index(self.codes["code"]).get_indexer(codes).astype(np.int32)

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
