"""The likelihood of each explanation of each condition. No label is used here.

An explanation says where an excess must show: in which groups, and in which windows. Every likelihood is relative to
the same thing, so they can be compared: the groups that an explanation says nothing about are *unrelated*, which
means that they have no excess or, rarely, one of their own. Without that, other drugs' effects would leak into ours.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dress_assets.counting.lead_comparators import CLASS_WITH, MEMBERS, OWN_WITH, TREATED, UNTREATED
from dress_assets.counting.lead_groups import AFTER, BEFORE
from dress_assets.methods.leads import likelihood as lik
from dress_assets.methods.leads.calibration import Null
from dress_assets.methods.leads.comparison import Comparison
from dress_assets.methods.leads.likelihood import ALREADY_THERE, COMPLICATION, RISKS, SIDE_EFFECT, Cells, Timing
from dress_assets.methods.leads.rivals import Rival

# How many conditions we expect each thing to raise, before we have seen this drug's records.
EFFECTS = np.array([2.5, 2.5])
"""The drug alone, and with its class."""
_ILLNESS, _TREATMENTS, _COMPANION, _EARLIER, _UNRECORDED = 4.0, 0.4, 1.5, 1.5, 3.0
_OF_A_SIBLING, _OF_COMPARATORS, _OF_ANOTHER_ILLNESS, _BEFOREHAND = 3.0, 10.0, 2.0, 5.0
SEEN_SHARE = 0.65
"""The share of those that are large enough to be seen."""

_BY_THE_TREATMENTS = 0.5
"""An excess that only the treated have may be the treatments' doing, or the treated may be more ill."""
_SPARED = 0.03
"""The chance that one drug of a class does not share in what the others have."""
_COMPARATOR_DOUBT = 0.45
_IN_COMPARATORS = lik.scaled({1: 0.08, 0: 0.55, -1: 0.27, -2: 0.07, None: 0.03})
"""Those who get the drug are often more ill than the comparators."""
_IN_EARNEST = 20
"""A cause can be a second one if its comparators favour some excess by these odds."""
_LEAST_ADDED = 0.3
"""The drug is not blamed for adding less than this share to another cause's excess: that is within its error."""
_TREATED_LATER = 0.1
"""The share of the untreated who start their treatment a little too late to count as treated."""


class Cause(NamedTuple):
    """A cause other than the drug or its class."""

    explanation: str
    name: str = ""
    rival: int | None = None
    ours: float = 0
    """The chance that the drug is to blame even so, as one of the illness's treatments."""


class _Fit(NamedTuple):
    """A cause and the counts. The likelihoods are by condition, then by window (early, late), then by size."""

    cause: Cause
    conditions: float
    """How many it is expected to raise."""
    shares: np.ndarray
    timing: Timing
    elsewhere: np.ndarray
    """The likelihood of its comparators' counts."""
    inside: np.ndarray
    """The same for the drug's and its siblings'."""
    before: np.ndarray
    """The same for the days before, by condition and early size."""

    def likelihood(self) -> np.ndarray:
        return _over_sizes(self.elsewhere * self.inside, self.timing, self.before)


@dataclass(frozen=True)
class Likelihoods:
    """By condition first. All but `caused` have their priors in them."""

    caused: np.ndarray
    """By alone or with the class, early or late, and size. A second cause may add to it."""
    second_cause: np.ndarray
    """By window: the excess risk that is a second cause's, if the drug is a cause."""
    others: np.ndarray
    """By cause."""
    chance: np.ndarray
    causes: list[Cause]


def likelihoods(comparison: Comparison, null: Null) -> Likelihoods:
    ordinary = ~comparison.mostly(comparison.codes["is_test"])
    model, prior = _Model(comparison, null), comparison.conditions["prior"].to_numpy()
    causes = model.causes()
    own, siblings = model.own(RISKS), model.siblings(RISKS)
    before = model.before(np.array([1, 0]), SIDE_EFFECT)[:, None, :, None]
    both = np.stack([own, own * siblings], axis=1)
    alone = before * both[:, :, 0, :, None] * both[:, :, 1, None, :]  # by kind, early size and late size
    # Our switchers have a little of what a sibling causes alone, or of what the class causes but for this drug.
    theirs = [(EFFECTS[1] * _SPARED, siblings), *((_OF_A_SIBLING, member.given(RISKS)) for member in model.members)]
    leaked = model.own(comparison.switchers * RISKS)
    chance = own[:, :, 0].prod(axis=1)
    chance += prior * sum(count * _over_sizes(leaked * seen, SIDE_EFFECT) for count, seen in theirs)

    each = np.stack([cause.likelihood() for cause in causes], axis=1) * prior[:, None]
    rest = chance + prior * (_by_size(alone).sum(axis=2) * lik.USUAL_SIZES).sum(axis=2).dot(EFFECTS)
    conditions = _learned(causes, each[ordinary], rest[ordinary])
    others = each * conditions

    caused, second_cause = _by_size(alone), np.zeros((len(prior), 2))
    raised = np.stack([cause.elsewhere.max(axis=(1, 2)) > _IN_EARNEST for cause in causes], axis=1)
    likeliest = np.where(raised, others + 1e-300, 0).argmax(axis=1)
    for number, cause in enumerate(causes):
        if len(rows := np.flatnonzero((likeliest == number) & raised[:, number])):
            together, risks = model.together(cause, rows)
            weight = prior[rows] * conditions[number]
            caused[rows] += _by_size(together) * weight[:, None, None, None]
            second_cause[rows] = risks * weight[:, None]
    second_cause /= (caused * lik.USUAL_SIZES).sum(axis=(1, 2, 3))[:, None] + 1e-300
    return Likelihoods(caused, second_cause, others, chance, [fit.cause for fit in causes])


def _over_sizes(by_window: np.ndarray, timing: Timing, before: np.ndarray | float = 1) -> np.ndarray:
    return ((by_window[:, 0] * before) @ timing.joint() * by_window[:, 1]).sum(axis=1)


def _by_size(by_both_sizes: np.ndarray) -> np.ndarray:
    """From early and late sizes to a side effect's timing, early or late, and its size at that time."""
    early = (by_both_sizes * SIDE_EFFECT.late_given_early).sum(axis=-1)
    late = (by_both_sizes * SIDE_EFFECT.early_given_late.T).sum(axis=-2)
    return np.stack([early * (1 - SIDE_EFFECT.late_share), late * SIDE_EFFECT.late_share], axis=-2)


def _learned(causes: list[_Fit], each: np.ndarray, rest: np.ndarray) -> np.ndarray:
    """How many conditions each cause raises: between what we expected and what it is seen to explain.

    Only causes with comparators learn. The others look too much like a class effect, and would feed on those.
    """
    expected = conditions = np.array([cause.conditions for cause in causes])
    learns = np.array([fit.cause.rival is not None and fit.cause.explanation != "treatments" for fit in causes])
    for _ in range(5):
        found = (each * conditions / (each @ conditions + rest + 1e-300)[:, None]).sum(axis=0)
        conditions = np.where(learns, (expected + found) / (1 + SEEN_SHARE), expected)
    return conditions


class _Group:
    """One group's counts, with the chance that it has an excess of its own."""

    def __init__(self, cells: Cells, chance: np.ndarray, doubt: float = lik.EXCESS_DOUBT) -> None:
        self.cells, self.doubt = cells, doubt
        log_chances = cells.log_chance(RISKS, doubt)
        none, its_own = log_chances[..., 0], lik.log_mean(log_chances)
        self.log_odds = np.log(chance)[:, None] + np.zeros_like(none)
        if none.shape[1] > 1:  # an early excess often lasts
            early = 1 / (1 + np.exp((none - its_own - self.log_odds)[:, 0].clip(max=50)))
            self.log_odds[:, 1] = np.log(chance + 0.5 * early)
        self.unrelated = np.logaddexp(none, self.log_odds + its_own)[..., None]
        self.its_own = np.exp((self.log_odds + its_own)[..., None] - self.unrelated)

    def given(self, risks: np.ndarray, rows: np.ndarray | slice = slice(None)) -> np.ndarray:
        log_chances = self.cells.pick(rows).log_chance(risks, self.doubt)
        return np.exp(log_chances - self.unrelated[rows]) + self.its_own[rows]


class _Model:
    def __init__(self, comparison: Comparison, null: Null) -> None:
        self.rivals, self.prior = comparison.rivals, comparison.conditions["prior"].to_numpy()
        self.has_class = bool(comparison.class_name)
        cells, siblings = null.apply(comparison.cells), null.apply(comparison.siblings)
        self.after, self.pooled = cells.pick(..., AFTER), siblings.pick(..., AFTER)
        members = [self.after.pick(group) for group in range(1, MEMBERS)]
        self.members = [_Group(each, _OF_A_SIBLING * self.prior) for each in members if each.episodes.any()]
        self.beforehand = [
            _Group(each.pick(..., [BEFORE]), _BEFOREHAND * self.prior) for each in (cells.pick(0), siblings)
        ]
        self.scale = self.after.pick(0).log_chance(RISKS).max(axis=-1, keepdims=True)

    def own(self, risks: np.ndarray, rows: np.ndarray | slice = slice(None)) -> np.ndarray:
        return np.exp((self.after.pick(0, rows).log_chance(risks) - self.scale[rows]).clip(-200, 50))

    def siblings(self, risks: np.ndarray, rows: np.ndarray | slice = slice(None)) -> np.ndarray:
        product = np.ones((len(self.prior[rows]), 2, len(risks)))
        for member in self.members:
            product *= (1 - _SPARED) * member.given(risks, rows) + _SPARED
        return product

    def before(self, shares: np.ndarray, timing: Timing) -> np.ndarray:
        own, siblings = (group.given(share * RISKS)[:, 0] for group, share in zip(self.beforehand, shares, strict=True))
        return (own * ((1 - _SPARED) * siblings + _SPARED)) @ timing.before_given_early.T

    def split(
        self, rival: int | None, group: int, risk: np.ndarray, added: np.ndarray, rows: np.ndarray | slice
    ) -> np.ndarray:
        """Of how a group's cases divide between episodes with the rival and without, against an even spread.

        `risk` is the rival's, and `added` that of a cause which every episode has.
        """
        if rival is None:
            return np.ones(1)
        whole = self.after.pick(0, rows) if group == OWN_WITH else self.pooled.pick(rows)
        part = self.after.pick(self.rivals[rival].first + group, rows)
        cases, expected, _, episodes = (column[..., None] for column in whole)
        inside, of_part, marked = (
            np.minimum(part.cases[..., None], cases),
            part.expected[..., None],
            part.episodes[..., None],
        )
        even = (cases - expected).clip(min=0) / episodes.clip(min=1e-9)

        def chance(risk: np.ndarray | float, added: np.ndarray) -> np.ndarray:
            total = expected + episodes * (self.rivals[rival].shares[group] * risk + added)
            return lik.log_split(inside, cases, (of_part + marked * (risk + added)) / (total + 1e-9))

        return np.exp((chance(risk, added) - chance(0, even)).clip(-200, 30))

    def inside(self, rival: int | None, shares: np.ndarray) -> np.ndarray:
        every, none = slice(None), np.zeros(1)
        own = self.own(shares[0] * RISKS) * self.split(rival, OWN_WITH, RISKS, none, every)
        if not self.members:
            return own
        return own * self.siblings(shares[1] * RISKS) * self.split(rival, CLASS_WITH, RISKS, none, every)

    def causes(self) -> list[_Fit]:
        found = [cause for number, rival in enumerate(self.rivals) for cause in self._of_rival(number, rival)]
        unmarked = max(1 - sum(rival.shares[0] * rival.novelty for rival in self.rivals if rival.is_illness), 0)
        nowhere = np.ones((len(self.prior), 2, len(RISKS)))
        for shares in (np.array([1, 0]), np.array([1, 1])):
            inside, unrecorded = self.inside(None, shares), _UNRECORDED * unmarked**2 * (1 if shares[1] else 0.2)
            for explanation, name, conditions, timing in (
                ("earlier", "", _EARLIER, ALREADY_THERE),
                ("illness", "an illness that the records do not name", unrecorded, COMPLICATION),
            ):
                before = self.before(shares, timing)
                found.append(_Fit(Cause(explanation, name), conditions, shares, timing, nowhere, inside, before))
        return found

    def _of_rival(self, number: int, rival: Rival) -> list[_Fit]:
        treated, untreated = (
            _Group(self.after.pick(rival.first + group), conditions * self.prior, _COMPARATOR_DOUBT)
            for group, conditions in ((TREATED, _OF_COMPARATORS), (UNTREATED, _OF_ANOTHER_ILLNESS))
        )
        inside, in_treated = self.inside(number, rival.shares), treated.given(rival.comparators[0] * RISKS)

        def cause(explanation: str, conditions: float, timing: Timing, elsewhere: np.ndarray, ours: float = 0) -> _Fit:
            before = self.before(rival.shares, timing)
            return _Fit(
                Cause(explanation, rival.name, number, ours),
                conditions,
                rival.shares,
                timing,
                elsewhere,
                inside,
                before,
            )

        if not rival.is_illness:
            return [cause("companion", _COMPANION, SIDE_EFFECT, in_treated)]
        in_both = in_treated * untreated.given(rival.comparators[1] * RISKS)
        only_treated = in_treated * untreated.given(_TREATED_LATER * rival.comparators[1] * RISKS)
        unrelated = 1 + (_OF_ANOTHER_ILLNESS * self.prior)[:, None, None] * (in_both @ lik.USUAL_SIZES)[..., None]
        # Where the drug's class is not known, the illness's other treatments may well be of it.
        as_class = 0 if self.has_class else EFFECTS[1] * rival.shares[0]
        treatments = _TREATMENTS + as_class
        ours = (_TREATMENTS * _BY_THE_TREATMENTS + as_class) / treatments
        return [
            cause("illness", _ILLNESS * rival.novelty**2, COMPLICATION, in_both @ _IN_COMPARATORS.T / unrelated),
            cause("treatments", treatments * rival.novelty**2, SIDE_EFFECT, only_treated / unrelated, ours),
        ]

    def together(self, cause: _Fit, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The drug adding to the cause, by kind and the drug's two sizes; and the cause's risks, weighted."""
        risk, added = (grid.ravel() for grid in np.meshgrid(RISKS, RISKS, indexing="ij"))
        own = self.own(cause.shares[0] * risk + added, rows) * self.split(
            cause.cause.rival, OWN_WITH, risk, added, rows
        )
        own *= (added == 0) | (added >= _LEAST_ADDED * cause.shares[0] * risk)
        shared = self.siblings(cause.shares[1] * risk + added, rows) * self.split(
            cause.cause.rival, CLASS_WITH, risk, added, rows
        )
        own, shared = (table.reshape(len(rows), 2, len(RISKS), len(RISKS)) for table in (own, shared))
        kinds = np.stack([own * shared[..., :1], own * shared], axis=1) * cause.elsewhere[rows, None, :, :, None]
        early, late = kinds[:, :, 0].swapaxes(-1, -2) * cause.before[rows, None, None], kinds[:, :, 1]
        joint = cause.timing.joint()
        weighted = (early @ (joint * sizes) @ late * SIDE_EFFECT.joint() for sizes in (RISKS[:, None], RISKS))
        return early @ joint @ late, cause.shares[0] * np.stack([each.sum(axis=(1, 2, 3)) for each in weighted], axis=1)
