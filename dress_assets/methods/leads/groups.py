"""The likelihood of each group's counts, for every size of excess.

All are relative to one thing, so that explanations can be compared: a group that an explanation says nothing about
is *unrelated*, which means that it has no excess or, rarely, one of its own. Without that second chance, other
drugs' effects would leak into ours. Unless a function says otherwise, its result is by condition, then by window
(early, late), then by size.
"""

from dataclasses import dataclass

import numpy as np

from dress_assets.counting.windows import AFTER, BEFORE
from dress_assets.methods.leads.calibration import Null
from dress_assets.methods.leads.comparison import Comparison
from dress_assets.methods.leads.likelihood import EXCESS_DOUBT, RISKS, Cells, Timing, log_mean, log_split
from dress_assets.methods.leads.rivals import Rival

OF_A_SIBLING = 4.0
"""How many conditions we expect another drug of the class to raise, for reasons of its own."""
_BEFOREHAND = 5.0
"""The same for the days before the drug."""
SPARED = 0.03
"""The chance that one drug of a class does not share in what the others have."""
_LASTS = 0.5
"""The chance that a group's own early excess goes on into the late window."""
_EVEN = 0.1
"""The chance that a rival's marker does not pick out the episodes that have its excess."""


class Group:
    """The counts of others than the drug's own episodes, who may have an excess of their own."""

    def __init__(self, cells: Cells, chance: np.ndarray, doubt: float = EXCESS_DOUBT) -> None:
        """`chance` is that of an excess of their own, by condition."""
        self._cells, self._doubt = cells, doubt
        log_chances = cells.log_chance(RISKS, doubt)
        none, any_size = log_chances[..., 0], log_mean(log_chances)
        its_own = any_size + np.log(chance)[:, None]
        early = np.exp(its_own - np.logaddexp(none, its_own))[:, :1]
        its_own[:, 1:] = any_size[:, 1:] + np.log(chance[:, None] + _LASTS * early)
        self._unrelated = np.logaddexp(none, its_own)[..., None]
        self._its_own = np.exp(its_own[..., None] - self._unrelated)

    def given(self, risks: np.ndarray) -> np.ndarray:
        return np.exp(self._cells.log_chance(risks, self._doubt) - self._unrelated) + self._its_own


@dataclass
class Groups:
    """The groups of one comparison, for some or all of its conditions."""

    cells: Cells
    pooled_siblings: Cells
    prior: np.ndarray
    sibling_groups: list[int]

    @classmethod
    def of(cls, comparison: Comparison, null: Null) -> "Groups":
        prior = comparison.conditions["prior"].to_numpy()
        return cls(null.apply(comparison.cells), null.apply(comparison.siblings), prior, comparison.sibling_groups)

    def only(self, rows: np.ndarray) -> "Groups":
        cells, siblings = self.cells.pick(slice(None), rows), self.pooled_siblings.pick(rows)
        return Groups(cells, siblings, self.prior[rows], self.sibling_groups)

    def __post_init__(self) -> None:
        self._own = self.after(0)
        self._scale = self._own.log_chance(RISKS).max(axis=-1, keepdims=True)
        present = [each for each in map(self.after, self.sibling_groups) if each.episodes.any()]
        # The error in an expected count is much the same for all of a class, so they must not confirm each other in it.
        present = [each._replace(doubt=each.doubt * (1 + len(present))) for each in present]
        self.members = [Group(each, OF_A_SIBLING * self.prior) for each in present]
        before = (each.pick(..., [BEFORE]) for each in (self.cells.pick(0), self.pooled_siblings))
        self._before = [Group(each, _BEFOREHAND * self.prior) for each in before]

    def after(self, group: int) -> Cells:
        return self.cells.pick(group, slice(None), AFTER)

    def own(self, risks: np.ndarray) -> np.ndarray:
        """The drug's episodes. Every explanation speaks of them, so any scale will do."""
        return np.exp((self._own.log_chance(risks) - self._scale).clip(-200, 50))

    def siblings(self, risks: np.ndarray) -> np.ndarray:
        product = np.ones((len(self.prior), 2, len(risks)))
        for member in self.members:
            product *= (1 - SPARED) * member.given(risks) + SPARED
        return product

    def before(self, shares: np.ndarray, timing: Timing) -> np.ndarray:
        """By condition and early size: the days before, if these shares of the drug and its siblings have the cause."""
        own, siblings = (group.given(share * RISKS)[:, 0] for group, share in zip(self._before, shares, strict=True))
        return (own * ((1 - SPARED) * siblings + SPARED)) @ timing.before_given_early.T

    def with_rival(self, rival: Rival, risks: np.ndarray, added: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The drug's episodes and its siblings', if those with the rival have `risks`, and all of them have `added`."""
        own, siblings = (share * risks + added for share in rival.shares)
        split = _split(self.after(rival.groups.drug), self._own, risks + added, own)
        if not self.members:
            return self.own(own) * split, self.siblings(siblings)
        pooled = self.pooled_siblings.pick(..., AFTER)
        theirs = _split(self.after(rival.groups.siblings), pooled, risks + added, siblings)
        return self.own(own) * split, self.siblings(siblings) * theirs


def _split(part: Cells, whole: Cells, in_part: np.ndarray, in_whole: np.ndarray) -> np.ndarray:
    """Of how a group's cases divide between a part of it and the rest, against the same excess in both."""
    cases, expected, _, episodes = (column[..., None] for column in whole)
    inside = np.minimum(part.cases[..., None], cases)

    def chance(in_part: np.ndarray, in_whole: np.ndarray) -> np.ndarray:
        of_part = part.expected[..., None] + part.episodes[..., None] * in_part
        return log_split(inside, cases, of_part / (expected + episodes * in_whole + 1e-9))

    even = (cases - expected).clip(min=0) / episodes.clip(min=1e-9)
    return (1 - _EVEN) * np.exp((chance(in_part, in_whole) - chance(even, even)).clip(-200, 30)) + _EVEN
