"""Which leads are which known effects. It gives the rows that `lead_figures` sums up.

A lead stands for the one code under it that has the most cases. So a broad branch is credited with one condition,
and not with all that it holds.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dress_assets.vocabulary.tree import DEATH

WithoutLabel = Callable[[str, Sequence[str]], pd.DataFrame]
"""From a drug and some codes to the drug's leads, were those codes not labelled."""

_EFFECT_COLUMNS = ["drug", "effect", "is_side_effect", "kind", "class_effect", "lead", "rank_new", "probability"]
_LEAD_COLUMNS = ["drug", "code", "window", "probability", "right", "has_effects"]


@dataclass(frozen=True)
class LeadScores:
    effects: pd.DataFrame
    """One row per effect or negative control, with the best `rank_new` and `probability` of its leads."""
    leads: pd.DataFrame
    """One row per new lead, with whether it is `right`, and whether its drug `has_effects` at all."""
    drugs: pd.DataFrame
    """One row per `drug`, with whether it `has_effects`."""


def score_leads(
    leads: Mapping[str, pd.DataFrame],
    truth: pd.DataFrame,
    without_label: WithoutLabel | None = None,
    ancestry: Mapping[str, str] | None = None,
    scored: pd.Series | None = None,
) -> LeadScores:
    """Score each drug's leads against the rows of a `Truth`.

    A lead is an effect if they share a three-character branch or, given each code's lineage as `ancestry`, if it
    lies under the effect's code. `scored` picks the rows to look for; a lead that is one of the others is still right.
    """
    truth = truth.assign(scored=True if scored is None else scored)
    effects, new_leads, drugs = [], [], []
    for drug, table in leads.items():
        rows, as_labelled = truth[truth["slug"] == drug], _LeadIndex(table, ancestry)
        caused = rows[rows["is_side_effect"]]
        right = as_labelled.places([*caused["code"], *([DEATH] if (caused["kind"] == "fatal").any() else [])])
        judged = table.assign(drug=drug, right=np.isin(np.arange(len(table)), list(right)), has_effects=len(caused) > 0)
        new_leads.append(judged.loc[table["status"] == "new", _LEAD_COLUMNS])
        drugs.append((drug, len(caused) > 0))

        taken = {_branch(code, ancestry) for code in caused["code"]}
        for (effect, is_true), own in rows[rows["scored"]].groupby(["effect", "is_side_effect"], sort=False):
            codes, first = own["code"].tolist(), own.iloc[0]
            if not is_true and taken.intersection(_branch(code, ancestry) for code in codes):
                continue  # a control in a side effect's branch cannot be told from it
            held_out = without_label(drug, codes) if without_label else table
            index = as_labelled if held_out is table else _LeadIndex(held_out, ancestry)
            best = index.best(codes, first.get("outcome", ""))
            effects.append((drug, effect, is_true, first["kind"], first["class_effect"], *best))
    types = {"is_side_effect": bool, "class_effect": bool, "rank_new": "Int64", "probability": float}
    return LeadScores(
        pd.DataFrame(effects, columns=_EFFECT_COLUMNS).astype(types),
        pd.concat(new_leads, ignore_index=True),
        pd.DataFrame(drugs, columns=["drug", "has_effects"]),
    )


def pool(scores: Sequence[LeadScores]) -> LeadScores:
    """The scores of several extracts as one."""
    tables = zip(*((each.effects, each.leads, each.drugs) for each in scores), strict=True)
    return LeadScores(*(pd.concat(parts, ignore_index=True) for parts in tables))


class _LeadIndex:
    """One table of leads, by the branches that each lies in."""

    def __init__(self, table: pd.DataFrame, ancestry: Mapping[str, str] | None):
        self._ancestry = ancestry
        self._codes = table["code"].tolist()
        self._ranks = table["rank_new"].tolist()
        self._probabilities = table["probability"].tolist()
        self._places: dict[str, list[int]] = defaultdict(list)
        for place, (code, under) in enumerate(zip(self._codes, table["codes"].fillna("").tolist(), strict=True)):
            for branch in _branches_above(under.split(" ")[0] or code, ancestry):
                self._places[branch].append(place)

    def places(self, codes: Iterable[str]) -> set[int]:
        return {place for code in codes for place in self._places.get(_branch(code, self._ancestry), [])}

    def best(self, codes: Iterable[str], outcome: str) -> tuple[str, int | None, float]:
        """The likeliest lead, the best `rank_new` and that lead's probability. A user's outcome has its own rows."""
        places = [place for place, code in enumerate(self._codes) if code == outcome] if outcome else []
        places = places or sorted(self.places(codes))
        if not places:
            return "", None, 0.0
        likeliest = max(places, key=self._probabilities.__getitem__)
        ranks = [self._ranks[place] for place in places if pd.notna(self._ranks[place])]
        return self._codes[likeliest], min(ranks, default=None), self._probabilities[likeliest]


def _branch(code: str, ancestry: Mapping[str, str] | None) -> str:
    """The branch in which a lead must lie to be this code's."""
    code = code.removesuffix("%")
    return code[:3] if ancestry is None and _has_prefixes(code) else code


def _branches_above(code: str, ancestry: Mapping[str, str] | None) -> set[str]:
    code = code.removesuffix("%")
    if ancestry is not None:
        return {code, *ancestry.get(code, code).split("|")}
    return {code[:1], code[:2], code[:3]} if _has_prefixes(code) else {code}


def _has_prefixes(code: str) -> bool:
    """Death has no place in the tree, nor has a SNOMED identifier or `medcode:17` among Read codes."""
    return code != DEATH and ":" not in code and not (code.isdigit() and len(code) > 5)
