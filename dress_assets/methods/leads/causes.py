"""The causes that compete with the drug. Each says in which groups and windows its excess must show."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dress_assets.methods.leads.comparison import Comparison
from dress_assets.methods.leads.groups import Group, Groups
from dress_assets.methods.leads.likelihood import (
    ALREADY_THERE,
    COMPLICATION,
    RISKS,
    SIDE_EFFECT,
    USUAL_SIZES,
    Timing,
    scaled,
)
from dress_assets.methods.leads.rivals import Rival

# How many conditions we expect each thing to raise, before we have seen this drug's records.
EFFECTS = np.array([4.5, 3.5])
"""The drug alone, and with its class."""
_ILLNESS, _TREATMENTS, _COMPANION, _EARLIER = 6.0, 0.5, 1.5, 1.5
_UNNAMED = (0.6, 3.0)
"""An illness that only the drug is given for, and one of its whole class, if no episode at all has a marker."""
_OF_THE_TREATED, _OF_ANOTHER_ILLNESS = 10.0, 2.0
"""What comparators have for reasons of their own: their drugs, and other illnesses with the same marker."""

_BY_THE_TREATMENTS = 0.5
"""An excess that only the treated have may be the treatments' doing, or the treated may be more ill."""
_COMPARATOR_DOUBT = 0.45
_IN_COMPARATORS = scaled({1: 0.08, 0: 0.55, -1: 0.27, -2: 0.07, None: 0.03})
"""Those who get the drug are often more ill than the comparators."""
_TREATED_LATER = 0.2
"""Up to this share of the untreated start their treatment a little too late to count as treated."""


class Cause(NamedTuple):
    explanation: str
    name: str = ""
    rival: int | None = None
    ours: float = 0
    """The chance that the drug is to blame even so, as one of the illness's treatments."""


class Fit(NamedTuple):
    """A cause, and the likelihoods of the counts if it is at work."""

    cause: Cause
    conditions: float
    """How many it is expected to raise."""
    timing: Timing
    inside: np.ndarray
    """Of the drug's and its siblings' counts."""
    before: np.ndarray
    comparators: np.ndarray | float = 1

    def likelihood(self) -> np.ndarray:
        return self.timing.average(self.comparators * self.inside, self.before)


def competing_causes(comparison: Comparison, groups: Groups) -> list[Fit]:
    fits = []
    for number, rival in enumerate(comparison.rivals):
        fits += (
            _of_illness(number, rival, groups, bool(comparison.class_name))
            if rival.is_illness
            else [_of_companion(number, rival, groups)]
        )
    marked = sum(rival.shares[0] * rival.novelty for rival in comparison.rivals if rival.is_illness)
    return [*fits, *_with_no_name(groups, max(1 - marked, 0))]


def _of_illness(number: int, rival: Rival, groups: Groups, has_class: bool) -> list[Fit]:
    """The illness itself, and its treatments."""
    treated = _treated(rival, groups)
    untreated = Group(groups.after(rival.groups.untreated), _OF_ANOTHER_ILLNESS * groups.prior, _COMPARATOR_DOUBT)
    in_both = treated * untreated.given(rival.comparators[1] * RISKS)
    in_treated = treated * (1 + untreated.given(_TREATED_LATER * rival.comparators[1] * RISKS)) / 2
    unrelated = 1 + (_OF_ANOTHER_ILLNESS * groups.prior)[:, None, None] * (in_both @ USUAL_SIZES)[..., None]
    # Where the drug's class is not known, the illness's other treatments may well be of it.
    as_class = 0 if has_class else EFFECTS[1] * rival.shares[0]
    ours = (_TREATMENTS * _BY_THE_TREATMENTS + as_class) / (_TREATMENTS + as_class)
    inside = _inside(rival, groups)
    return [
        Fit(cause, conditions * rival.novelty**2, timing, inside, groups.before(rival.shares, timing), seen / unrelated)
        for cause, conditions, timing, seen in (
            (Cause("illness", rival.name, number), _ILLNESS, COMPLICATION, in_both @ _IN_COMPARATORS.T),
            (Cause("treatments", rival.name, number, ours), _TREATMENTS + as_class, SIDE_EFFECT, in_treated),
        )
    ]


def _of_companion(number: int, rival: Rival, groups: Groups) -> Fit:
    cause, before = Cause("companion", rival.name, number), groups.before(rival.shares, SIDE_EFFECT)
    return Fit(cause, _COMPANION, SIDE_EFFECT, _inside(rival, groups), before, _treated(rival, groups))


def _with_no_name(groups: Groups, unmarked: float) -> Iterator[Fit]:
    """These have no comparators, so only their timing tells them from an effect."""
    own, unnamed = groups.own(RISKS), Cause("illness", "an illness that the records do not name")
    for siblings, inside in enumerate([own, own * groups.siblings(RISKS)]):
        shares = np.array([1, siblings])
        yield Fit(Cause("earlier"), _EARLIER, ALREADY_THERE, inside, groups.before(shares, ALREADY_THERE))
        yield Fit(unnamed, _UNNAMED[siblings] * unmarked**2, COMPLICATION, inside, groups.before(shares, COMPLICATION))


def _inside(rival: Rival, groups: Groups) -> np.ndarray:
    return np.multiply(*groups.with_rival(rival, RISKS, np.zeros(1)))


def _treated(rival: Rival, groups: Groups) -> np.ndarray:
    group = Group(groups.after(rival.groups.treated), _OF_THE_TREATED * groups.prior, _COMPARATOR_DOUBT)
    return group.given(rival.comparators[0] * RISKS)
