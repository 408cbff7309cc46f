"""The first counts for leads, of every node of the tree: in the whole population, and round a drug and its class.

A record counts if it is *new*: the patient has none of that node in the risk window's length before it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import starmap
from typing import Self

import numpy as np

from dress_assets.counting import lead_groups as groups
from dress_assets.counting.counter import Window, count, days_at_risk, index_dates_at_risk, matches, new_table
from dress_assets.counting.counts import Counts, totals
from dress_assets.counting.events import Events, node_events
from dress_assets.counting.index_dates import IndexDates, person_years
from dress_assets.counting.lead_classes import DrugInClass, Formulary
from dress_assets.counting.lead_groups import DEMOGRAPHY, TOGETHER, Design
from dress_assets.counting.summing import sum_over_shards
from dress_assets.extracts.shards import CleanTables, Patients, Shard
from dress_assets.vocabulary.tree import CodeTree
from dress_assets.workers import Workers

OWN, CLASS = range(2)
"""The groups of `EpisodeCounts`: the drug's episodes, and those of its class's other drugs."""
SAMPLED_EPISODES = 4000


@dataclass
class PopulationCounts(Counts):
    records: np.ndarray
    """By stratum of age, sex and era, and by node: new records."""
    days: np.ndarray
    """By stratum: days of follow-up."""


@dataclass
class EpisodeCounts(Counts):
    cases: np.ndarray
    """By group, node and window: episodes with a new record. In the baseline year, all their new records."""
    days: np.ndarray
    """By group, stratum and window: days at risk."""
    episodes: np.ndarray
    """By group and window: episodes with at least one day at risk."""
    switchers: np.ndarray
    """The drug's episodes in which another drug of its class starts too."""


@dataclass
class Circumstances(Counts):
    """What goes with each of a sample of the drug's episodes. It serves to choose comparators, and is never stored.

    The sample is the episodes with the lowest numbers in a lottery, so that shards can be joined in any order.
    """

    episodes: np.ndarray
    """Their numbers, in order."""
    codes: np.ndarray
    """Two rows: an episode's number, and a code that it has on its first day or in the window before."""
    classes: np.ndarray
    """Two rows: an episode's number, and a class that starts together with it."""

    @classmethod
    def none(cls) -> Self:
        return cls(np.zeros(0, np.uint64), np.zeros((2, 0), np.uint64), np.zeros((2, 0), np.uint64))

    def add(self, other: Self) -> None:
        self.episodes = np.union1d(self.episodes, other.episodes)[:SAMPLED_EPISODES]
        for name in ("codes", "classes"):
            pairs = np.hstack([getattr(self, name), getattr(other, name)])
            setattr(self, name, pairs[:, pairs[0] <= self.episodes.max(initial=0)])


def count_population(tables: CleanTables, tree: CodeTree, washout: int, workers: Workers) -> PopulationCounts:
    nodes, year = groups.countable(tree), [Window(0, 365, every=True)]

    def zero() -> list[PopulationCounts]:
        return [PopulationCounts(new_table(len(DEMOGRAPHY), nodes.nodes, year), totals(len(DEMOGRAPHY)))]

    def add(shard: Shard, counts: list[PopulationCounts]) -> None:
        years = person_years(shard.patients)
        years = years.with_(stratum=DEMOGRAPHY.stratum(shard.patients, years))
        count(node_events(shard, nodes, washout), years, year, counts[0].records)
        counts[0].days += days_at_risk(years, year, len(DEMOGRAPHY))[:, 0]

    [total] = sum_over_shards("Counting the population's records", tables, zero, add, workers, nodes)
    return PopulationCounts(total.records[:, :-1, 0], total.days)


def count_episodes(
    tables: CleanTables,
    tree: CodeTree,
    formulary: Formulary,
    drugs: Sequence[DrugInClass],
    design: Design,
    workers: Workers,
) -> list[tuple[EpisodeCounts, Circumstances]]:
    """One pass serves all the drugs."""
    nodes, windows, products = groups.countable(tree), design.windows, groups.drugs_and_classes(drugs, formulary)

    def zero() -> list:
        shapes = [(2, len(DEMOGRAPHY), len(windows)), (2, len(windows)), ()]
        counts = [EpisodeCounts(new_table(2, nodes.nodes, windows), *starmap(totals, shapes)) for _ in drugs]
        return [*counts, *(Circumstances.none() for _ in drugs)]

    def add(shard: Shard, sums: list) -> None:
        events, starts = node_events(shard, nodes, design.risk_window), groups.ingredient_starts(shard, formulary)
        class_starts = _as_events(starts, formulary, shard.patients)
        users = groups.users_of(shard, drugs, products, starts, design)
        for (episodes, siblings, _, switchers), counts, sample in zip(users, sums, sums[len(drugs) :], strict=False):
            dates = IndexDates.joined([episodes.with_(stratum=OWN), siblings.with_(stratum=CLASS)])
            count(events, dates, windows, counts.cases)
            counts.days += groups.days_by_demography(dates, shard.patients, windows, 2)
            counts.episodes += index_dates_at_risk(dates, windows, 2)
            counts.switchers += switchers
            sample.add(_circumstances(episodes, shard.patients, events, class_starts, tree.codes, design))

    sums = sum_over_shards("Counting round each drug and its class", tables, zero, add, workers, nodes)
    return [
        (replace(counts, cases=counts.cases[:, :-1]), sample)
        for counts, sample in zip(sums, sums[len(drugs) :], strict=False)
    ]


def _as_events(starts: IndexDates, formulary: Formulary, patients: Patients) -> Events:
    """Ingredients' starts as rows of their classes."""
    first_row = starts.patient.searchsorted(np.arange(len(patients.keys) + 1, dtype=np.int32))
    classes = formulary.class_of.take(starts.stratum)
    return Events(first_row, starts.day, classes, np.zeros_like(classes), len(formulary.class_names))


def _circumstances(
    episodes: IndexDates, patients: Patients, events: Events, class_starts: Events, codes: int, design: Design
) -> Circumstances:
    numbers = groups.lottery(episodes, patients)
    drawn = np.sort(np.argsort(numbers)[:SAMPLED_EPISODES])
    episodes, numbers = episodes.where(drawn), numbers[drawn]
    recorded = matches(events, episodes, Window(-design.risk_window, 0))
    started = matches(class_starts, episodes.unlimited(), Window(-TOGETHER, TOGETHER, every=True))
    nodes, classes = (np.stack([numbers[found.index], found.node.astype(np.uint64)]) for found in (recorded, started))
    return Circumstances(np.sort(numbers), nodes[:, recorded.node < codes], classes)
