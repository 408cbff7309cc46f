"""The compared conditions in every group, beside what is expected; and how far each group has each illness.

A marker is not the illness. Many patients have the illness with no record of it, and some have the record without
the illness. The illness's other signs show how many: they come before the drug, which cannot have caused them.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dress_assets.counting.lead_comparators import CLASS_WITH, MEMBERS, OWN_WITH, TREATED, UNTREATED, ComparatorCounts
from dress_assets.counting.lead_counts import CLASS, OWN
from dress_assets.counting.lead_groups import BEFORE, DAY_OF, EARLY
from dress_assets.methods.leads.likelihood import Cells
from dress_assets.methods.leads.population import Population, is_raised
from dress_assets.methods.leads.question import Plan

_USUALLY_UNRECORDED = 0.4
"""For each patient with an illness's marker, so many have the illness without it."""
_USUALLY_ILL = 0.7
"""The share of a marker's comparators who have the illness."""
_USUAL_WEIGHT = 8
"""Each of the two counts for as much as this many records of signs."""


class Rival(NamedTuple):
    """An illness or a companion."""

    name: str
    is_illness: bool
    novelty: float
    groups: slice
    """Its four groups."""
    shares: np.ndarray
    """The share of the drug's episodes that have the rival, recorded or not; and of its siblings'."""
    comparators: np.ndarray
    """The same share for the treated comparators, and for the untreated."""


@dataclass(frozen=True)
class Comparison:
    cells: Cells
    """By group, condition and window. The first groups are the class's members."""
    siblings: Cells
    """The class's other drugs as one group, by condition and window."""
    rivals: list[Rival]
    prior: np.ndarray
    """By condition: the chance that it is the one which some cause raises."""
    switchers: float
    """The share of the drug's episodes in which another drug of its class starts too."""


def compare(population: Population, plan: Plan, counts: ComparatorCounts) -> Comparison:
    nodes, rows = plan.question.nodes, plan.conditions[: plan.compared]
    cells = Cells(*map(np.array, np.broadcast_arrays(*population.expect(counts.cases, counts.days, nodes))))
    for column, from_all_codes in zip(cells, plan.cells.pick(OWN, nodes), strict=True):
        column[OWN] = from_all_codes

    usual = population.at_its_rates(counts.cases, counts.days, nodes)
    around = slice(BEFORE, EARLY + 1)
    episodes = counts.days[:, :, DAY_OF].sum(axis=1)
    rivals = []
    for number, (name, novelty) in enumerate(plan.rivals.itertuples(index=False)):
        groups = slice(MEMBERS + 4 * number, MEMBERS + 4 * number + 4)
        unrecorded, comparators = 0.02, np.ones(2)
        if is_illness := number < len(plan.question.markers):
            signs = np.isin(nodes, np.setdiff1d(plan.signs, plan.question.markers[number]))
            seen, due = (table[:, signs, around].sum(axis=2) for table in (counts.cases, usual))
            unrecorded, comparators = _illness_shares(seen, due, episodes, groups)
        recorded = episodes[groups][[OWN_WITH, CLASS_WITH]] / np.maximum([episodes[0], episodes[1:MEMBERS].sum()], 1)
        shares = (recorded * (1 + unrecorded)).clip(max=1)
        rivals.append(Rival(name, is_illness, novelty, groups, shares, comparators))
    compared = cells.pick(slice(None), slice(plan.compared))
    return Comparison(compared, plan.cells.pick(CLASS, rows), rivals, population.prior[rows], plan.switchers)


def _illness_shares(seen: np.ndarray, due: np.ndarray, episodes: np.ndarray, groups: slice) -> tuple[float, np.ndarray]:
    """The ill episodes without the marker, for each with it; and the share of each comparator group that is ill.

    `seen` and `due` are by group and sign. A sign is this illness's if the marked episodes have it most.
    """
    with_marker = [groups.start + OWN_WITH, groups.start + CLASS_WITH]
    excess, marked = seen - due, max(episodes[with_marker].sum(), 1)
    of_marked, of_all = excess[with_marker].sum(axis=0), excess[:MEMBERS].sum(axis=0)
    its_own = is_raised(seen[with_marker].sum(axis=0), due[with_marker].sum(axis=0), 2)
    its_own &= of_marked / marked > 0.8 * of_all / max(episodes[:MEMBERS].sum(), 1)
    signs = of_marked[its_own].sum()
    unmarked = max(of_all[its_own].sum() - signs, 0)
    unrecorded = (unmarked + _USUAL_WEIGHT * _USUALLY_UNRECORDED) / (signs + _USUAL_WEIGHT)

    comparators = [groups.start + TREATED, groups.start + UNTREATED]
    found, if_all_ill = excess[comparators][:, its_own].sum(axis=1), signs * episodes[comparators] / marked
    return unrecorded, ((found + _USUAL_WEIGHT * _USUALLY_ILL) / (if_all_ill + _USUAL_WEIGHT)).clip(0.02, 1)
