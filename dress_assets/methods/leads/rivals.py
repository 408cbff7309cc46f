"""How far each group has each of the drug's illnesses and companions.

A marker is not the illness. Many patients have the illness with no record of it, and some have the record without
the illness. The illness's other signs show how many: they are found before the drug, which cannot have caused them.
"""

from typing import NamedTuple

import numpy as np

from dress_assets.counting.leads import SIBLING_GROUPS, rival_group
from dress_assets.counting.windows import BEFORE, DAY_OF, EARLY
from dress_assets.methods.leads.likelihood import Cells
from dress_assets.methods.leads.question import Question
from dress_assets.methods.leads.usual import is_raised

_USUALLY_UNRECORDED = 0.4
"""For each patient with an illness's marker, so many have the illness without it."""
_USUALLY_ILL = 0.7
"""The share of a marker's comparators who have the illness."""
_USUAL_WEIGHT = 8
"""Each of the two counts for as much as this many records of signs."""
_STARTED_APART = 0.02
"""For each patient who starts a companion together with the drug, so many start it a little earlier or later."""


class RivalGroups(NamedTuple):
    """Where a rival's groups are among the comparison's."""

    drug: int
    """The drug's episodes that have it."""
    siblings: int
    treated: int
    """The comparators who start some other drug together with it."""
    untreated: int

    @classmethod
    def named(cls, names: list[str], rival: int) -> "RivalGroups":
        return cls(*(names.index(rival_group(rival, group)) for group in cls._fields))

    @property
    def exposed(self) -> list[int]:
        return [self.drug, self.siblings]

    @property
    def compared(self) -> list[int]:
        return [self.treated, self.untreated]


class Rival(NamedTuple):
    """An illness or a companion."""

    name: str
    is_illness: bool
    novelty: float
    """The share of its episodes that no earlier marker covers."""
    groups: RivalGroups
    shares: np.ndarray
    """The share of the drug's episodes that have it, recorded or not; and the share of its siblings'."""
    comparators: np.ndarray
    """The same for the treated comparators, and for the untreated."""


def rivals_of(question: Question, names: list[str], nodes: np.ndarray, cells: Cells, usual: np.ndarray) -> list[Rival]:
    """`cells` and `usual` are from `Population.expect`, for the groups with these names, and these nodes."""
    episodes, members = cells.episodes[:, 0, DAY_OF], [names.index(name) for name in ("drug", *SIBLING_GROUPS)]
    seen, due = (table[:, :, BEFORE : EARLY + 1].sum(axis=2) for table in (cells.cases, usual))
    everyone, rivals = np.maximum([episodes[members[0]], episodes[members[1:]].sum()], 1), []
    for number, (name, novelty) in enumerate(question.rivals):
        groups = RivalGroups.named(names, number)
        unrecorded, comparators, is_illness = _STARTED_APART, np.ones(2), number < len(question.markers)
        if is_illness:
            signs = np.isin(nodes, np.setdiff1d(question.signs, question.markers[number]))
            unrecorded, comparators = illness_shares(seen[:, signs], due[:, signs], episodes, members, groups)
        shares = (episodes[groups.exposed] / everyone * (1 + unrecorded)).clip(max=1)
        rivals.append(Rival(name, is_illness, novelty, groups, shares, comparators))
    return rivals


def illness_shares(
    seen: np.ndarray, due: np.ndarray, episodes: np.ndarray, members: list[int], groups: RivalGroups
) -> tuple[float, np.ndarray]:
    """The ill episodes without the marker, for each with it; and the share of each comparator group that is ill.

    `seen` and `due` are by group and sign. A sign is this illness's if the marked episodes have it as much as any.
    """
    with_marker, comparators = groups.exposed, groups.compared
    excess, marked = seen - due, max(episodes[with_marker].sum(), 1)
    of_marked, of_all = excess[with_marker].sum(axis=0), excess[members].sum(axis=0)
    its_own = is_raised(seen[with_marker].sum(axis=0), due[with_marker].sum(axis=0), 2)
    its_own &= of_marked / marked > 0.8 * of_all / max(episodes[members].sum(), 1)
    signs = of_marked[its_own].sum()
    unmarked = max(of_all[its_own].sum() - signs, 0)
    unrecorded = (unmarked + _USUAL_WEIGHT * _USUALLY_UNRECORDED) / (signs + _USUAL_WEIGHT)

    found, if_all_ill = excess[comparators][:, its_own].sum(axis=1), signs * episodes[comparators] / marked
    return unrecorded, ((found + _USUAL_WEIGHT * _USUALLY_ILL) / (if_all_ill + _USUAL_WEIGHT)).clip(0.02, 1)
