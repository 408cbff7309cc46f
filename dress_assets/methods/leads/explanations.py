"""The likelihood of each explanation of each condition: the drug, another cause, both, or none. It needs no label."""

from dataclasses import dataclass

import numpy as np

from dress_assets.counting.windows import EARLY
from dress_assets.methods.leads.calibration import Null
from dress_assets.methods.leads.causes import EFFECTS, Cause, Fit, competing_causes
from dress_assets.methods.leads.comparison import Comparison
from dress_assets.methods.leads.groups import OF_A_SIBLING, SPARED, Groups
from dress_assets.methods.leads.likelihood import RISKS, SIDE_EFFECT, USUAL_SIZES
from dress_assets.methods.leads.rivals import Rival

_SEEN_SHARE = 0.65
"""The share of a cause's conditions that are raised far enough to be seen."""
_IN_EARNEST = 20
"""A cause can be a second one if its comparators favour an excess by these odds, or the odds against it are no more."""
_LEAST_ADDED = 0.3
"""The drug is not blamed for adding less than this share to another cause's excess: that is within its error."""
_LEAST_LEFT = 0.1
"""Nor is it blamed unless the count itself exceeds the other cause's excess by this share."""
_TINY = 1e-300


@dataclass(frozen=True)
class Likelihoods:
    """By condition first. All but `caused` have their priors in them."""

    caused: np.ndarray
    """By alone or with the class, and by size. A second cause may add to the excess."""
    second_cause: np.ndarray
    """By window: the excess risk that is a second cause's, if the drug is a cause."""
    others: np.ndarray
    """By cause."""
    chance: np.ndarray
    causes: list[Cause]


def likelihoods(comparison: Comparison, null: Null) -> Likelihoods:
    groups = Groups.of(comparison, null)
    fits, prior = competing_causes(comparison, groups), groups.prior
    caused, chance = _by_the_drug(groups), _by_chance(groups, comparison.switchers)
    each = np.stack([fit.likelihood() for fit in fits], axis=1) * prior[:, None]
    rest, clinical = chance + prior * (caused @ USUAL_SIZES @ EFFECTS), ~comparison.mostly(comparison.codes["is_test"])
    clinical &= ~comparison.conditions["superseded"].to_numpy()
    conditions = _learned(fits, each[clinical], rest[clinical])
    others, second_cause = each * conditions, np.zeros((len(prior), 2))

    in_earnest = others > rest[:, None] / _IN_EARNEST
    for number, fit in enumerate(fits):
        in_earnest[:, number] |= np.broadcast_to(fit.comparators, fit.inside.shape).max(axis=(1, 2)) > _IN_EARNEST
        in_earnest[:, number] &= fit.cause.rival is not None
    second, window = np.where(in_earnest, others + _TINY, 0).argmax(axis=1), comparison.conditions["window"].to_numpy()
    for number, fit in enumerate(fits):
        rows = np.flatnonzero((second == number) & in_earnest[:, number])
        if len(rows) and fit.cause.rival is not None:
            both, risks = _by_both(groups, fit, comparison.rivals[fit.cause.rival], rows)
            its_risk = risks[np.arange(len(rows)), window[rows] - EARLY] / ((both @ USUAL_SIZES).sum(axis=1) + _TINY)
            cases, expected, _, episodes = groups.cells.pick(0, rows, window[rows])
            weight = prior[rows] * conditions[number] * (cases - expected > (1 + _LEAST_LEFT) * episodes * its_risk)
            caused[rows] += both * weight[:, None, None]
            second_cause[rows] = risks * weight[:, None]
    second_cause /= (caused @ USUAL_SIZES).sum(axis=1, keepdims=True) + _TINY
    return Likelihoods(caused, second_cause, others, chance, [fit.cause for fit in fits])


def _by_the_drug(groups: Groups) -> np.ndarray:
    own, before = groups.own(RISKS), groups.before(np.array([1, 0]), SIDE_EFFECT)
    kinds = np.stack([own, own * groups.siblings(RISKS)], axis=1)
    return SIDE_EFFECT.by_size(before[:, None, :, None] * kinds[:, :, 0, :, None] * kinds[:, :, 1, None, :])


def _by_chance(groups: Groups, switchers: float) -> np.ndarray:
    """No excess; or the little that switchers have of a sibling's effect, or of a class's that spares this drug."""
    theirs = [(OF_A_SIBLING, member.given(RISKS)) for member in groups.members]
    theirs += [(EFFECTS[1] * SPARED, groups.siblings(RISKS))]
    own = groups.own(switchers * RISKS)
    leaked = sum(conditions * SIDE_EFFECT.average(own * seen) for conditions, seen in theirs)
    return own[:, :, 0].prod(axis=1) + groups.prior * leaked


def _by_both(groups: Groups, fit: Fit, rival: Rival, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The drug adding to another cause. Second comes the other's risk in each window, times the likelihood."""
    risks, added = (grid.ravel() for grid in np.meshgrid(RISKS, RISKS, indexing="ij"))
    own, siblings = groups.only(rows).with_rival(rival, risks, added)
    own *= (added == 0) | (added >= _LEAST_ADDED * rival.shares[0] * risks)
    own, siblings = (table.reshape(len(rows), 2, len(RISKS), len(RISKS)) for table in (own, siblings))
    kinds = np.stack([own * siblings[..., :1], own * siblings], axis=1)
    kinds *= np.asarray(fit.comparators)[rows, None, :, :, None]
    early, late = kinds[:, :, 0].swapaxes(-1, -2) * fit.before[rows, None, None], kinds[:, :, 1]
    joint = fit.timing.joint()
    weighted = (early @ (joint * sizes) @ late * SIDE_EFFECT.joint() for sizes in (RISKS[:, None], RISKS))
    its_risks = rival.shares[0] * np.stack([each.sum(axis=(1, 2, 3)) for each in weighted], axis=1)
    return SIDE_EFFECT.by_size(early @ joint @ late), its_risks


def _learned(fits: list[Fit], each: np.ndarray, rest: np.ndarray) -> np.ndarray:
    """How many conditions each cause raises: between what we expected and what it is seen to explain.

    Only illnesses and companions with comparators learn. The others look like a class effect, and would feed on those.
    """
    expected = conditions = np.array([fit.conditions for fit in fits])
    learns = np.array([fit.cause.rival is not None and fit.cause.explanation != "treatments" for fit in fits])
    for _ in range(5):
        found = (each * conditions / (each @ conditions + rest + _TINY)[:, None]).sum(axis=0)
        conditions = np.where(learns, (expected + found) / (1 + _SEEN_SHARE), expected)
    return conditions
