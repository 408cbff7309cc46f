"""The leads' requests: the whole population, a drug and its class, and the groups that stand for its rivals.

An illness is known by its *marker*, a few codes that tend to come just before the drug. A *companion* is a class that
tends to start together with it. Either is a *rival*: something else that could be the cause. *Comparators* have the
rival without the drug's class. A record counts if it is new: there is none of its condition in a risk window before it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dress_assets.counting.cohorts import Cohort, Dated, FollowUp, prescribed
from dress_assets.counting.events import Events
from dress_assets.counting.formulary import SIBLINGS, DrugInClass, Formulary
from dress_assets.counting.planner import Planner
from dress_assets.counting.requests import Listing, Request
from dress_assets.counting.starts import ingredient_starts
from dress_assets.counting.strata import Calendar, Demography
from dress_assets.counting.windows import YEAR, Design, Window, by_days
from dress_assets.vocabulary.tree import CodeTree, Grouping

DEMOGRAPHY = Demography(age_edges=(5, 18, 30, 45, 60, 70, 80), era_edges=(1998, 2004, 2010, 2016))
TOGETHER = 7
"""Two things start together if they are at most this many days apart."""
BROADEST = 300
"""The most recorded codes that a branch can hold and still be counted."""
SAMPLED_EPISODES = 4000
SIBLING_GROUPS = [f"sibling {number + 1}" for number in range(SIBLINGS)]


@dataclass(frozen=True)
class PopulationCounts:
    records: np.ndarray
    """By stratum of age, sex and era, and by node: new records."""
    days: np.ndarray
    """By stratum: days of follow-up."""


def count_population(planner: Planner, tree: CodeTree, washout: int) -> PopulationCounts:
    year = {"year": Window(0, YEAR, every=True)}
    request = Request(FollowUp(Calendar()), Events(_countable(tree), washout), year, (DEMOGRAPHY,))
    with planner.count("Counting the population's records", [request]) as answers:
        table = answers.table({"everyone": request})
    return PopulationCounts(table.cases()[0, :, :, 0], table.days[0, :, 0])


def _countable(tree: CodeTree) -> Grouping:
    """Without the branches that are too broad to be one condition. They hold much of the work."""
    nodes, (code, node) = tree.grouping, tree.grouping.pairs()
    kept = ((tree.nodes["size"] <= BROADEST) | (tree.nodes["kind"] != "branch")).to_numpy()[node]
    return Grouping.of_pairs(code[kept], node[kept], nodes.codes, nodes.nodes, nodes.death)


@dataclass(frozen=True)
class Sources:
    """One extract's events and prescriptions, as all drugs' requests name them."""

    tree: CodeTree
    formulary: Formulary
    design: Design

    @cached_property
    def conditions(self) -> Events:
        return Events(_countable(self.tree), self.design.risk_window)

    @cached_property
    def codes(self) -> Events:
        return Events(self.tree.grouping.only(np.arange(self.tree.codes)), self.design.risk_window)

    @cached_property
    def diagnoses(self) -> Events:
        return Events(self.codes.grouping)

    @cached_property
    def ingredient_starts(self) -> Events:
        return ingredient_starts(self.formulary.ingredients.nodes)

    @cached_property
    def any_start(self) -> Cohort:
        return self.starts(range(self.formulary.ingredients.nodes))

    def starts(self, ingredients: Iterable[int]) -> Cohort:
        """The days on which an episode of any of these starts."""
        return Dated(self.ingredient_starts, frozenset(map(int, ingredients)))

    def prescribed(self, products: Iterable[int]) -> Cohort:
        return prescribed(products, self.formulary.ingredients.codes)

    def followed(self, dates: Cohort) -> Cohort:
        """One that ends early, by death too, stays, and is at risk for the days that it has."""
        return dates.followed(before=self.design.least_lookback)

    def request(self, cohort: Cohort, windows: Sequence[Window], among: frozenset[int] | None = None) -> Request:
        return Request(cohort, self.conditions, by_days(windows), (DEMOGRAPHY,), pooled=True, among=among)


class DrugRequests:
    """Who is counted for one drug."""

    def __init__(self, sources: Sources, drug: DrugInClass) -> None:
        self._sources, self._drug, (risk, late, *_) = sources, drug, sources.design
        own, others = sources.prescribed(drug.products), sources.starts(np.flatnonzero(drug.sibling >= 0))
        self._class = sources.prescribed(drug.class_products)
        self._episodes = episodes = sources.followed(own.starts())
        self._siblings = sources.followed(others.unless(own, -max(late, risk), risk))

        self.episodes = {
            name: sources.request(cohort, sources.design.windows)
            for name, cohort in {"drug": episodes, "class": self._siblings}.items()
        }
        """Its own, and those of its class's other drugs that are away from any prescription of it."""
        self.switchers = Request(episodes.where(others, -risk // 2, risk // 2))
        """Its episodes in which another drug of the class starts too."""
        self.recorded = Listing(episodes, sources.codes, Window(-risk, 0), SAMPLED_EPISODES)
        self.started = Listing(
            episodes.unlimited(), sources.ingredient_starts, Window(-TOGETHER, TOGETHER), SAMPLED_EPISODES
        )
        """What goes with a sample of its episodes. It serves to choose the rivals, and is never stored."""
        self.first: list[Request | Listing] = [*self.episodes.values(), self.switchers, self.recorded, self.started]
        """All that is asked before the rivals are known."""

    def groups(
        self, nodes: np.ndarray, markers: Sequence[tuple[np.ndarray, int]], companions: Sequence[int]
    ) -> dict[str, Request]:
        """Every group that the drug is compared with, for these nodes of the tree. The drug's own is the first.

        A marker is its codes, and of how many comparators one is counted. A companion is the number of its class.
        """
        sources, cohorts = self._sources, {"drug": self._episodes}
        for number, name in enumerate(SIBLING_GROUPS):
            cohorts[name] = self._siblings.of(np.flatnonzero(self._drug.sibling == number).tolist())
        rivals = [*(self._illness(*marker) for marker in markers), *map(self._companion, companions)]
        for number, groups in enumerate(rivals):
            cohorts |= {rival_group(number, name): cohort for name, cohort in groups.items()}
        among, periods = frozenset(nodes.tolist()), sources.design.periods
        return {name: sources.request(cohort, periods, among) for name, cohort in cohorts.items()}

    def _illness(self, codes: np.ndarray, one_in: int) -> dict[str, Cohort]:
        sources, risk = self._sources, self._sources.design.risk_window
        marker = Dated(sources.diagnoses, frozenset(codes.tolist()))
        onsets = sources.followed(marker.starts()).one_in(one_in)
        return {
            "drug": self._episodes.where(marker, -risk, 0),
            "siblings": self._siblings.where(marker, -risk, 0),
            "treated": self._without_the_class(onsets.where(sources.any_start, -TOGETHER, TOGETHER)),
            "untreated": self._without_the_class(onsets.unless(sources.any_start, -TOGETHER, TOGETHER)),
        }

    def _companion(self, companion: int) -> dict[str, Cohort]:
        """Its other users are all treated."""
        sources = self._sources
        starts = sources.starts(np.flatnonzero(sources.formulary.class_of == companion))
        return {
            "drug": self._episodes.where(starts, -TOGETHER, TOGETHER),
            "siblings": self._siblings.where(starts, -TOGETHER, TOGETHER),
            "treated": self._without_the_class(sources.followed(starts)),
            "untreated": sources.starts(()),
        }

    def _without_the_class(self, dates: Cohort) -> Cohort:
        return dates.unless(self._class, -self._sources.design.risk_window, self._sources.design.risk_window)


def rival_group(rival: int, group: str) -> str:
    """The name of one of a rival's groups: `drug`, `siblings`, `treated` or `untreated`."""
    return f"rival {rival + 1}: {group}"
