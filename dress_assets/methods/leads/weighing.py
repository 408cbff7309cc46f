"""From likelihoods to probabilities. The priors come from the drug's labels, and from its other conditions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dress_assets.methods.leads.causes import EFFECTS
from dress_assets.methods.leads.comparison import Comparison
from dress_assets.methods.leads.evidence import Evidence
from dress_assets.methods.leads.explanations import Likelihoods
from dress_assets.methods.leads.likelihood import USUAL_SIZES

EXPLANATIONS = ["drug", "class", "treatments", "illness", "earlier", "companion", "chance"]

# These multiply the prior that the drug is the cause.
_INDICATION, _NOISE, _NEAR_ILLNESS, _DEATH, _NEAR_SIDE_EFFECT = 0.01, 0.01, 0.05, 0.3, 3.0
_LISTED, _LISTED_WEIGHT = 0.1, 10
"""The share of listed side effects that show in the records, and how many conditions that guess counts for."""
_MISTAKEN = 0.015
"""The odds that the drug is a cause of an excess which something else seems to explain. No model is sure of that."""
_BEYOND_DOUBT = 0.9
_SEEN_SHARE = 0.4
"""The share of effects that are large enough to be beyond doubt."""
_MOST_LEARNED = 2
_SIZES_WEIGHT = 10
"""The usual sizes of excess count for as much as this many of the drug's own effects."""


@dataclass(frozen=True)
class Weighed:
    evidence: Evidence
    conditions: pd.DataFrame
    """The comparison's, with `status`, `listed_as`, `near_illness`, `is_raised`, `probability`, `explanation`, `cause`
    (the number of the likeliest other cause), and a column `chance_E` for each explanation E."""
    labelled: bool


def weigh(evidence: Evidence, listed: pd.DataFrame) -> Weighed:
    """`listed` has `code`, `term_id` (empty for all its terms), `label` and `phrase`, with the deciding rows first."""
    comparison, by_code = evidence.comparison, listed.drop_duplicates("code")
    place = pd.Index(by_code["code"]).get_indexer(comparison.codes["code"])
    label = np.append(by_code["label"].to_numpy(object), "")[place]
    evidence = evidence.with_controls(label == "noise")
    found, table = evidence.likelihoods, _with_labels(comparison, label, _of_terms(comparison, listed))
    listed_conditions = comparison.codes.loc[label == "side_effect", "level3"].nunique()
    alone, shared = _caused(found, table, listed_conditions).T

    kinds = np.array([cause.explanation for cause in found.causes])
    odds = {name: found.others[:, kinds == name].sum(axis=1) for name in EXPLANATIONS} | {"chance": found.chance}
    alone = alone + _MISTAKEN * found.others.sum(axis=1)
    odds |= {"drug": alone, "class": shared} if comparison.has_siblings else {"drug": alone + shared}
    total = sum(odds.values())
    cells = evidence.null.apply(comparison.cells).pick(0, table.index, table["window"])
    is_raised = cells.cases > cells.expected  # or there is no excess to explain
    chances = pd.DataFrame({name: np.where(is_raised, odds[name] / total, name == "chance") for name in EXPLANATIONS})
    explanation = _likeliest(chances)
    of_its_kind = np.where(kinds == explanation[:, None], found.others, 0)
    table = table.assign(
        probability=((alone + shared + found.others @ [cause.ours for cause in found.causes]) / total).clip(max=1)
        * is_raised,
        is_raised=is_raised,
        explanation=explanation,
        cause=np.where(of_its_kind.any(axis=1), of_its_kind.argmax(axis=1), found.others.argmax(axis=1)),
    )
    return Weighed(evidence, table.join(chances.add_prefix("chance_")), listed_conditions > 0)


def _of_terms(comparison: Comparison, listed: pd.DataFrame) -> pd.DataFrame:
    """The comparison's terms, each with the `label` and `phrase` of the first row that lists it."""
    terms = comparison.terms
    written = terms[["term_id"]].assign(code=comparison.codes["code"].to_numpy()[terms["code"]]).astype("str")
    pairs = written.reset_index(names="row").merge(listed.assign(place=range(len(listed))), on="code")
    pairs = pairs[(pairs["term_id_y"] == "") | (pairs["term_id_y"] == pairs["term_id_x"])]
    deciding = pairs.sort_values("place").drop_duplicates("row").set_index("row")[["label", "phrase"]]
    return terms.join(deciding.reindex(terms.index, fill_value=""))


def _with_labels(comparison: Comparison, label: np.ndarray, terms: pd.DataFrame) -> pd.DataFrame:
    """The conditions with their status, and with the prior moved by their terms' labels and their neighbours'."""
    table, branch, of_term = comparison.conditions, comparison.codes["level3"], terms["label"].to_numpy(object)
    known, indication, noise = (
        comparison.mostly_terms(of_term == name) for name in ("side_effect", "indication", "noise")
    )
    near_known, near_indication = (branch.isin(branch[label == name]) for name in ("side_effect", "indication"))
    near_illness = comparison.mostly(near_indication | comparison.codes["near_marker"])
    is_test = comparison.mostly(comparison.codes["is_test"]) & (table["kind"] != "outcome")
    status = np.select([known, indication, is_test], ["known", "indication", "test"], "new")
    deciding = np.select([known, indication], ["side_effect", "indication"], "none of them")
    naming = terms[of_term == deciding[terms["condition"]]].drop_duplicates("condition")
    listed_as = np.full(len(table), "", object)
    listed_as[naming["condition"]] = naming["phrase"]
    moves = np.select(
        [status == "indication", noise, near_illness, table["kind"] == "death", comparison.mostly(near_known)],
        [_INDICATION, _NOISE, _NEAR_ILLNESS, _DEATH, _NEAR_SIDE_EFFECT],
        1.0,
    )
    return table.assign(prior=table["prior"] * moves, status=status, listed_as=listed_as, near_illness=near_illness)


def _caused(found: Likelihoods, table: pd.DataFrame, listed_conditions: int) -> np.ndarray:
    """By condition, alone or with the class: the likelihood times the prior.

    The listed side effects are one pool and the new conditions another. How many effects each holds, and how large
    they are, is learned from those that are beyond doubt anyway. Were weak ones to count, they would vouch for each
    other; and no condition vouches for itself.
    """
    rest, prior = found.others.sum(axis=1) + found.chance, table["prior"].to_numpy()[:, None]
    known, new = ((table["status"] == status).to_numpy() for status in ("known", "new"))

    def given(effects: np.ndarray, showing: np.ndarray | float, sizes: np.ndarray) -> np.ndarray:
        priors = np.maximum(prior * effects, (known * showing / 2)[:, None])
        return found.caused * priors[..., None] * (sizes / sizes.sum(axis=-1, keepdims=True))[..., None, :]

    caused = given(EFFECTS, _LISTED, USUAL_SIZES)
    shares = caused / (caused.sum(axis=(1, 2)) + rest)[:, None, None]
    shares *= shares.sum(axis=(1, 2), keepdims=True) > _BEYOND_DOUBT
    shares[table["superseded"].to_numpy()] = 0
    of_new, of_known = (shares[pool].sum(axis=0) - shares * pool[:, None, None] for pool in (new, known))
    effects = np.minimum((EFFECTS + of_new.sum(axis=2)) / (1 + _SEEN_SHARE), _MOST_LEARNED * EFFECTS)
    showing = (_LISTED * _LISTED_WEIGHT + of_known.sum(axis=(1, 2))) / (_LISTED_WEIGHT + listed_conditions)
    sizes = _SIZES_WEIGHT * USUAL_SIZES + np.where(known[:, None, None], of_known, of_new).sum(axis=1)
    return given(effects, showing.clip(max=0.5), sizes).sum(axis=2)


def _likeliest(chances: pd.DataFrame) -> np.ndarray:
    """`drug` and `class` stand together against the rest, since both say that the drug is the cause."""
    together = chances.copy()
    for name, other in (("drug", "class"), ("class", "drug")):
        together[name] += chances[other].where(chances[name] >= chances[other], 0)
    return np.array(EXPLANATIONS)[together.to_numpy().argmax(axis=1)]
