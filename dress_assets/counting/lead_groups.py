"""Who is counted for a drug's leads, and in which windows: its episodes, and those of the rest of its class.

Nothing here reads a shard or keeps a count. The passes are in `lead_counts` and `lead_comparators`.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from dress_assets.counting.counter import Window, days_at_risk, onset
from dress_assets.counting.demography import Demography
from dress_assets.counting.events import Events, group_records
from dress_assets.counting.index_dates import IndexDates
from dress_assets.counting.lead_classes import DrugInClass, Formulary
from dress_assets.counting.rules import EPISODE_GAP, MONTH, YEAR
from dress_assets.extracts.shards import Patients, Shard
from dress_assets.extracts.text.interning import mix
from dress_assets.vocabulary.tree import CodeTree, Grouping

DEMOGRAPHY = Demography(age_edges=(5, 18, 30, 45, 60, 70, 80), era_edges=(1998, 2004, 2010, 2016))

BASELINE, BEFORE, DAY_OF, EARLY, LATE = range(5)
"""The places of `Design.windows`."""
AFTER = slice(EARLY, LATE + 1)
TOGETHER = 7
"""Two things start together if they are at most this many days apart."""
BROADEST = 300
"""The most recorded codes that a branch can hold and still be counted."""


class Design(NamedTuple):
    risk_window: int = 30
    late_window: int = 180
    """The last day of the late window. There is none if the risk window reaches that day."""
    least_lookback: int = 0

    @property
    def windows(self) -> list[Window]:
        risk = self.risk_window
        baseline = Window(-risk - YEAR, -risk - 1, every=True)
        return [baseline, Window(-risk, -1), Window(0, 0), Window(1, risk), Window(risk + 1, self.late_window)]

    @property
    def periods(self) -> list[Window]:
        """The windows, with the early and the late one cut up by time to onset."""
        risk = self.risk_window
        return [*self.windows[:EARLY], *onset(1, risk, -(-risk // 3)), *onset(risk + 1, self.late_window, MONTH)]

    @property
    def window_of_period(self) -> np.ndarray:
        firsts = [window.first for window in self.windows]
        return np.searchsorted(firsts, [period.first for period in self.periods], side="right") - 1

    def by_window(self, by_period: np.ndarray) -> np.ndarray:
        """Add up the last axis."""
        return np.stack([by_period[..., self.window_of_period == each].sum(axis=-1) for each in range(LATE + 1)], -1)


class Timeline:
    """Dates that are in order of patient and day, kept ready for many questions."""

    def __init__(self, dates: IndexDates) -> None:
        self._marks = np.append(dates.clock(), np.iinfo(np.int64).max)

    def meets(self, dates: IndexDates, first: int, last: int) -> np.ndarray:
        """As `dates.near(these, first, last)`."""
        times = dates.clock()
        return self._marks.take(self._marks.searchsorted(times + first)) <= times + last


class Users(NamedTuple):
    """One drug in one shard."""

    episodes: IndexDates
    siblings: IndexDates
    """Episodes of the class's other drugs, away from any prescription of this one. The stratum is their group."""
    class_prescriptions: Timeline
    switchers: int
    """The episodes in which another drug of the class starts too, within half a risk window."""


def countable(tree: CodeTree) -> Grouping:
    """Without the branches that are too broad to be one condition. They hold much of the work."""
    nodes, (code, node) = tree.grouping, tree.grouping.pairs()
    kept = ((tree.nodes["size"] <= BROADEST) | (tree.nodes["kind"] != "branch")).to_numpy()[node]
    return Grouping.of_pairs(code[kept], node[kept], nodes.codes, nodes.nodes, nodes.death)


def drugs_and_classes(drugs: Sequence[DrugInClass], formulary: Formulary) -> Grouping:
    """Products, grouped so that drug i is node 2i and its class is node 2i + 1."""
    lists = [products for drug in drugs for products in (drug.products, drug.class_products)]
    return grouping_of(lists, formulary.ingredients.codes)


def grouping_of(lists: Sequence[Collection[int]], codes: int) -> Grouping:
    """Each list of codes is a node."""
    node = np.repeat(np.arange(len(lists)), [len(each) for each in lists])
    return Grouping.of_pairs([code for each in lists for code in each], node, codes, len(lists))


def ingredient_starts(shard: Shard, formulary: Formulary) -> IndexDates:
    """The first day of every episode of every ingredient, which is the stratum."""
    return IndexDates.at(group_records(shard.prescriptions, formulary.ingredients, EPISODE_GAP))


def users_of(
    shard: Shard, drugs: Sequence[DrugInClass], grouping: Grouping, starts: IndexDates, design: Design
) -> list[Users]:
    """`grouping` is from `drugs_and_classes`, and `starts` from `ingredient_starts`."""
    prescribed = by_node(group_records(shard.prescriptions, grouping))
    found = []
    for drug, own, of_class in zip(drugs, prescribed[::2], prescribed[1::2], strict=True):
        siblings = starts.where(drug.sibling.take(starts.stratum) >= 0)
        episodes = followed(after_a_gap(own), shard.patients, design)
        switchers = episodes.near(siblings, -design.risk_window // 2, design.risk_window // 2).sum()
        siblings = siblings.where(~siblings.near(own, -max(design.late_window, design.risk_window), design.risk_window))
        siblings = once_a_day(siblings.with_(stratum=drug.sibling.take(siblings.stratum)))
        found.append(Users(episodes, followed(siblings, shard.patients, design), Timeline(of_class), int(switchers)))
    return found


def by_node(events: Events) -> list[IndexDates]:
    """The dates of each node's rows, by patient and day."""
    order = np.argsort(events.node.astype(np.min_scalar_type(events.nodes)), kind="stable")
    places = np.split(order, np.bincount(events.node, minlength=events.nodes).cumsum())[:-1]
    patient = events.patient()
    return [IndexDates.of(patient.take(rows), events.day.take(rows)) for rows in places]


def after_a_gap(dates: IndexDates) -> IndexDates:
    """Of dates in order, those that start an episode."""
    return dates.where(np.diff(dates.clock(), prepend=-2 * EPISODE_GAP) > EPISODE_GAP)


def once_a_day(dates: IndexDates) -> IndexDates:
    return dates.where(np.diff(dates.clock(), prepend=-1) > 0)


def followed(dates: IndexDates, patients: Patients, design: Design) -> IndexDates:
    """Those in follow-up. One that ends early, by death too, stays, and is at risk for the days that it has."""
    return dates.in_follow_up(patients, before=design.least_lookback)


def lottery(dates: IndexDates, patients: Patients) -> np.ndarray:
    """A number for each date that looks random, and is the same however the patients are sharded."""
    return mix(mix(patients.keys.take(dates.patient)) + dates.day.astype(np.uint64))


def days_by_demography(dates: IndexDates, patients: Patients, windows: Sequence[Window], groups: int) -> np.ndarray:
    """Days at risk by group, which is the dates' stratum, then by age, sex and era, and then by window."""
    strata = dates.stratum * len(DEMOGRAPHY) + DEMOGRAPHY.stratum(patients, dates)
    days = days_at_risk(dates.with_(stratum=strata), windows, groups * len(DEMOGRAPHY))
    return days.reshape(groups, len(DEMOGRAPHY), len(windows))
