"""What every drug is weighed against: the count that a group should have, and each condition's prior."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dress_assets.counting.windows import BASELINE
from dress_assets.methods.leads.likelihood import Cells
from dress_assets.methods.leads.usual import Rates
from dress_assets.vocabulary.codes import System

NEGATIVE_CONTROLS: dict[System, list[str]] = {
    "read": ["P", "12"],  # congenital anomalies, family history
    "omop": ["SNOMED:66091009", "SNOMED:416471007"],
    "plain": [],
}
"""Branches that no drug causes within weeks."""

_BASELINE_WEIGHT = 8
"""The population's rate counts for as much as this many records in the group's own year before."""
_USUALLY_CLOSE = 25
"""For a code that the year before says little of, the expected count is as sure as a count of this size."""
_DEATH_DOUBT = 0.5
"""No one's year before says how likely they were to die."""
_LEVELS = 2
"""A row stands for the levels next to it too, which tell nearly the same story."""
_WELL_RECORDED = 200
_BROAD_BRANCH = 30
_FEWEST_CONDITIONS = 1000
_OUTCOME_WEIGHT = 10


@dataclass(frozen=True)
class Population(Rates):
    @cached_property
    def is_control(self) -> np.ndarray:
        """By code."""
        return self._in(NEGATIVE_CONTROLS[self.vocabulary.system])

    @cached_property
    def open_nodes(self) -> np.ndarray:
        """The relevant nodes that the user's outcomes leave free: none of their codes lies wholly within those."""
        in_outcomes = self.tree.codes_within(np.flatnonzero(self.kind == "outcome"))
        return self.relevant_nodes & (self.tree.membership @ in_outcomes.astype(np.int32) == 0)

    @cached_property
    def prior(self) -> np.ndarray:
        """By node: the chance that it is the one which some cause raises.

        A code that is hardly ever used is less likely, and so is a broad branch.
        """
        weight = np.sqrt(self.records.clip(1, _WELL_RECORDED) / _WELL_RECORDED)
        breadth = (_BROAD_BRANCH / self.tree.nodes["size"].to_numpy().clip(min=_BROAD_BRANCH)) ** 2
        weight = np.select([self.kind == "code", self.kind == "branch"], [weight, weight * breadth], _OUTCOME_WEIGHT)
        return _LEVELS * weight / max(weight[self._clinical_codes].sum(), _FEWEST_CONDITIONS)

    def expect(self, cases: np.ndarray, days: np.ndarray, nodes: np.ndarray | slice) -> tuple[Cells, np.ndarray]:
        """By group, node and window: the cells, and the counts that are usual for people like these.

        The cells expect the usual counts, times how far the group had more of each node in its own year before.
        Their `doubt` is only what comes of counting few records: the calibration adds the rest.
        """
        usual, death = self.usual(cases, days, nodes), self._is_death[nodes, None]
        seen, due = (counts[..., BASELINE, None] + _BASELINE_WEIGHT for counts in (cases, usual))
        doubt = np.where(death, _DEATH_DOUBT**2, 1 / (cases[..., BASELINE, None] + _USUALLY_CLOSE))
        lengths = np.array([max(window.last - window.first + 1, 1) for window in self.design.windows])
        return Cells(cases, usual * np.where(death, 1, seen / due), doubt, days.sum(axis=1)[:, None] / lengths), usual
