"""From likelihoods to probabilities. The priors come from the drug's labels, and from its other conditions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dress_assets.methods.leads.evidence import Evidence, mostly
from dress_assets.methods.leads.explanations import EFFECTS
from dress_assets.methods.leads.likelihood import SIDE_EFFECT, USUAL_SIZES

EXPLANATIONS = ["drug", "class", "treatments", "illness", "earlier", "companion", "chance"]
TREATMENTS_SHARE = 0.5
"""An excess that all of an illness's treatments share may be their effect, or the treated may be more ill."""

# These multiply the prior that the drug is the cause.
_INDICATION, _NEAR_ILLNESS, _NEAR_SIDE_EFFECT, _NOISE, _DEATH = 0.01, 0.05, 3.0, 0.01, 0.3
_LISTED, _LISTED_WEIGHT = 0.1, 10
"""The share of listed side effects that show in the records, and how many conditions that guess counts for."""
_SIZES_WEIGHT = 10
_UNCOMPARED = 0.5
"""Of the odds for a condition that is too little raised to have been compared, the share that we leave to the drug."""


@dataclass(frozen=True)
class Weighed:
    evidence: Evidence
    conditions: pd.DataFrame
    """The evidence's, with `status`, `listed_as`, `near_indication`, `probability`, `explanation`, `cause` (the number
    of the likeliest other cause, or -1), and a column `chance_E` for each explanation E."""
    labelled: bool


def weigh(evidence: Evidence, listed: pd.DataFrame) -> Weighed:
    """`listed` has `code`, `label` and `phrase`, with a code's deciding row first."""
    labels = listed.drop_duplicates("code").set_index("code").reindex(evidence.codes["code"], fill_value="")
    label = labels["label"].to_numpy(object)
    evidence = evidence.with_controls(label == "noise")
    table = _with_labels(evidence, label, labels["phrase"].to_numpy(object))
    found, compared = evidence.likelihoods, len(evidence.likelihoods.chance)

    prior = table["prior"].to_numpy() * np.select(
        [
            table["status"] == "indication",
            mostly(evidence.cases_by_code, label == "noise"),
            table["near_marker"] | table["near_indication"],
            table["kind"] == "death",
            table["near_side_effect"],
        ],
        [_INDICATION, _NOISE, _NEAR_ILLNESS, _DEATH, _NEAR_SIDE_EFFECT],
        1.0,
    )
    known = (table["status"] == "known").to_numpy()
    listed_conditions = evidence.codes.loc[label == "side_effect", "level3"].nunique()
    caused = _caused(evidence, table.iloc[:compared], prior[:compared], listed_conditions)

    odds = pd.DataFrame(0.0, table.index, EXPLANATIONS)
    odds["chance"] = 1.0
    odds["drug"] = (
        np.exp(table["log_evidence"].clip(upper=50))
        * _UNCOMPARED
        * np.where(known, _LISTED, prior * EFFECTS.sum())
        * np.where(table["is_late"], SIDE_EFFECT.late_share, 1 - SIDE_EFFECT.late_share)
    )
    odds["drug"] = odds["drug"].clip(upper=0.25)
    weighed = {"drug": caused[:, 0], "class": caused[:, 1], "chance": found.chance}
    if not evidence.class_name:
        weighed |= {"drug": caused.sum(axis=1), "class": 0.0}
    kinds = np.array([explanation for explanation, _, _ in found.causes])
    for name in EXPLANATIONS:
        odds.loc[: compared - 1, name] = weighed.get(name, found.others[:, kinds == name].sum(axis=1))
    chances = odds.div(odds.sum(axis=1), axis=0)

    table["probability"] = chances["drug"] + chances["class"] + TREATMENTS_SHARE * chances["treatments"]
    table["explanation"] = explanation = _likeliest(chances)
    of_its_kind = np.where(kinds == explanation[:compared, None], found.others, 0)
    best = np.where(of_its_kind.any(axis=1), of_its_kind.argmax(axis=1), found.others.argmax(axis=1))
    table["cause"] = np.append(best, np.full(len(table) - compared, -1))
    return Weighed(evidence, table.join(chances.add_prefix("chance_")), bool((label == "side_effect").any()))


def _with_labels(evidence: Evidence, label: np.ndarray, phrase: np.ndarray) -> pd.DataFrame:
    cases, branch, table = evidence.cases_by_code, evidence.codes["level3"], evidence.conditions.copy()
    is_listed = {name: mostly(cases, label == name) for name in ("side_effect", "indication")}
    table["status"] = np.select([*is_listed.values(), table["is_test"]], ["known", "indication", "test"], "new")
    table["listed_as"] = ""
    for name, rows in is_listed.items():
        table[f"near_{name}"] = mostly(cases, branch.isin(branch[label == name]).to_numpy())
        if rows.any():
            table.loc[rows, "listed_as"] = phrase[(cases[rows] * (label == name)).argmax(axis=1)]
    return table


def _caused(evidence: Evidence, table: pd.DataFrame, prior: np.ndarray, listed_conditions: int) -> np.ndarray:
    """By condition, alone or with the class: the likelihood times the prior.

    The listed side effects are one pool and the rest another. For each, how many effects there are and how large is
    learned by expectation maximisation, from what was expected beforehand and what the pool is seen to hold.
    """
    found = evidence.likelihoods
    by_size, rest = found.caused.sum(axis=2), found.others.sum(axis=1) + found.chance
    known, ordinary = (table["status"] == "known").to_numpy(), ~(table["irrelevant"] | table["is_test"]).to_numpy()
    effects, share, sizes = EFFECTS, _LISTED, np.stack([USUAL_SIZES, USUAL_SIZES])
    for _ in range(6):
        priors = np.maximum(prior[:, None] * effects, known[:, None] * share / 2)
        caused = by_size * priors[..., None] * sizes[known.astype(int), None]
        shares = caused / (caused.sum(axis=(1, 2)) + rest)[:, None, None]
        new, listed = shares[ordinary & ~known].sum(axis=0), shares[known].sum(axis=0)
        effects = (EFFECTS + new.sum(axis=1)) / 1.7
        share = min((_LISTED * _LISTED_WEIGHT + listed.sum()) / (_LISTED_WEIGHT + listed_conditions), 0.5)
        sizes = _SIZES_WEIGHT * USUAL_SIZES + np.stack([new.sum(axis=0), listed.sum(axis=0)])
        sizes /= sizes.sum(axis=1, keepdims=True)
    return caused.sum(axis=2)


def _likeliest(chances: pd.DataFrame) -> np.ndarray:
    """`drug` and `class` stand together against the rest, since both say that the drug is the cause."""
    together = chances.copy()
    for name, other in (("drug", "class"), ("class", "drug")):
        together[name] += chances[other].where(chances[name] >= chances[other], 0)
    return np.array(EXPLANATIONS)[together.to_numpy().argmax(axis=1)]
