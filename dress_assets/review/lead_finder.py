"""Finding the leads that a user means by a code, a branch such as `K04%`, or an outcome's name."""

import difflib
from collections import defaultdict

import pandas as pd

from dress_assets.study.errors import DressError
from dress_assets.vocabulary.read_codes import five_characters

_MOST_OFFERED = 3


class LeadFinder:
    """Rows are given by their position in `leads`.

    `codes` has the `code`, `description` and `lineage` of every code that is a candidate or is under a lead.
    """

    def __init__(self, leads: pd.DataFrame, codes: pd.DataFrame) -> None:
        self.leads, self._codes = leads, codes
        self._lineages = dict(zip(codes["code"].tolist(), codes["lineage"].tolist(), strict=True))
        self._wholly: dict[str, list[int]] = defaultdict(list)
        self._partly: dict[str, list[int]] = defaultdict(list)
        for row, (code, kind, under) in enumerate(leads[["code", "kind", "codes"]].to_numpy().tolist()):
            members = {"code": [code], "branch": under.split()}.get(kind, [])
            names = [self._names_of(member) for member in members] or [set()]
            whole = {code, *set.intersection(*names)}
            for name in whole:
                self._wholly[name].append(row)
            for name in set.union(*names) - whole:
                self._partly[name].append(row)

    def covered_by(self, code: str) -> list[int]:
        """The leads with this name, or all of whose codes lie in this branch."""
        return self._wholly.get(_spelt(code), [])

    def holding(self, code: str) -> list[int]:
        """The wider leads of which it is only a part."""
        return self._partly.get(_spelt(code), [])

    def knows(self, code: str) -> bool:
        if self.covered_by(code) or code in self._lineages:
            return True
        branch = f"|{_spelt(code).removesuffix('%')}|"
        return code.endswith("%") and any(branch in f"|{lineage}|" for lineage in self._lineages.values())

    def resolve(self, written: str, after: str = "the drug") -> str:
        """The code as decisions hold it. A code is never mended into another, but an outcome's case is free."""
        written = written.strip().replace("…", "...")
        outcomes = self.leads.loc[~self.leads["kind"].isin(["code", "branch"]), "code"]
        for code in (written, five_characters(written), *outcomes[outcomes.str.lower() == written.lower()]):
            if self.knows(code):
                return _spelt(code)
        raise DressError(self.no_such(written, after))

    def describe(self, code: str) -> str:
        """Empty for a branch that is no lead, and whose own code is not recorded."""
        named = self._named()
        own_code = code.removesuffix("%")
        return next((named[name] for name in (code, own_code, own_code.ljust(5, ".")) if name in named), "")

    def no_such(self, written: str, after: str = "the drug") -> str:
        """A message that offers the codes that are spelt or described most like it."""
        named, stem = self._named(), written.rstrip("%.").lower()
        near = [code for code in named if code.rstrip("%.").lower() == stem]
        near += [branch for branch in [f"{written.rstrip('%.')}%"] if self.knows(branch)]
        near += [code for code, description in named.items() if len(stem) > 3 and stem in description.lower()]
        near = near or difflib.get_close_matches(written[:100], self.leads["code"].tolist(), _MOST_OFFERED, 0.75)
        offers = [f"{code} ({named[code]})" if code in named else code for code in dict.fromkeys(near)]
        advice = f"Did you mean {' or '.join(offers[:_MOST_OFFERED])}?" if offers else "See the codes in leads.csv."
        return f"{written!r} is not a lead, nor a code or branch that is recorded after {after}. {advice}"

    def _names_of(self, code: str) -> set[str]:
        return {code, *(f"{branch}%" for branch in self._lineages.get(code, code).split("|"))}

    def _named(self) -> dict[str, str]:
        """The leads first."""
        both = pd.concat([table[["code", "description"]] for table in (self.leads, self._codes)])
        return dict(both.drop_duplicates("code").to_numpy().tolist())


def _spelt(code: str) -> str:
    """`K04..%` is the branch `K04%`."""
    return f"{code.rstrip('%.')}%" if code.endswith("%") else code
