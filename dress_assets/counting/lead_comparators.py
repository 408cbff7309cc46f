"""The second counts for leads: the groups that tell a drug's effect from its illnesses' and its companions'.

An illness is known by its *marker*, a few codes that tend to come just before the drug. A *companion* is a class that
tends to start together with it. Either is a *rival*: something else that could be the cause. For each rival we count
the episodes of the drug and of its class that have it, and the *comparators*, who have it without the class.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dress_assets.counting import lead_groups as groups
from dress_assets.counting.counter import count, new_table
from dress_assets.counting.counts import Counts, totals
from dress_assets.counting.events import group_records, node_events
from dress_assets.counting.index_dates import IndexDates
from dress_assets.counting.lead_classes import SIBLINGS, DrugInClass, Formulary
from dress_assets.counting.lead_groups import DEMOGRAPHY, TOGETHER, Design, Timeline, Users
from dress_assets.counting.summing import sum_over_shards
from dress_assets.extracts.shards import CleanTables, Patients, Shard
from dress_assets.vocabulary.tree import CodeTree
from dress_assets.workers import Workers

MEMBERS = 1 + SIBLINGS
"""The first groups are the class's members, the drug itself first. Four groups follow for each rival."""
OWN_WITH, CLASS_WITH, TREATED, UNTREATED = range(4)
"""A rival's groups: the drug's episodes with it, its siblings' episodes with it, and the comparators who start some
other drug together with it and who start none. A companion's other users are all `TREATED`."""


@dataclass(frozen=True)
class Question:
    """What to count for one drug."""

    nodes: np.ndarray
    markers: list[np.ndarray]
    """Each marker's codes."""
    one_in: list[int]
    """For each marker: of so many comparators, one is counted. A common marker has far more than are needed."""
    companions: list[int]
    """The numbers of their classes."""

    @property
    def rivals(self) -> int:
        return len(self.markers) + len(self.companions)

    @property
    def groups(self) -> int:
        return MEMBERS + 4 * self.rivals


@dataclass
class ComparatorCounts(Counts):
    cases: np.ndarray
    """By group, the question's node, and period."""
    days: np.ndarray
    """By group, stratum of age, sex and era, and period: days at risk."""


def count_comparators(
    tables: CleanTables,
    tree: CodeTree,
    formulary: Formulary,
    drugs: Sequence[DrugInClass],
    questions: Sequence[Question],
    design: Design,
    workers: Workers,
) -> list[ComparatorCounts]:
    """One pass serves all the drugs, and a marker that several of them share is looked for once."""
    periods, products = design.periods, groups.drugs_and_classes(drugs, formulary)
    asked = np.unique(np.concatenate([question.nodes for question in questions]))
    nodes, places = tree.grouping.only(asked), [_places(question.nodes, asked) for question in questions]
    markers = list(dict.fromkeys(tuple(codes) for question in questions for codes in question.markers))
    marker_codes = tree.grouping.unions(markers)

    def zero() -> list[ComparatorCounts]:
        return [
            ComparatorCounts(
                new_table(question.groups, len(question.nodes) + 1, periods),
                totals(question.groups, len(DEMOGRAPHY), len(periods)),
            )
            for question in questions
        ]

    def add(shard: Shard, sums: list[ComparatorCounts]) -> None:
        events, starts = node_events(shard, nodes, design.risk_window), groups.ingredient_starts(shard, formulary)
        any_start, started_class = Timeline(starts), formulary.class_of.take(starts.stratum)
        marked = zip(markers, groups.by_node(group_records(shard.events, marker_codes)), strict=True)
        illnesses = {codes: _Illness(dates, any_start, shard.patients, design) for codes, dates in marked}
        all_users = groups.users_of(shard, drugs, products, starts, design)
        for users, question, place, counts in zip(all_users, questions, places, sums, strict=True):
            parts = [users.episodes, users.siblings.with_(stratum=users.siblings.stratum + 1)]
            rivals = []
            for codes, one_in in zip(question.markers, question.one_in, strict=True):
                rivals += illnesses[tuple(codes)].groups(users, one_in, design)
            for companion in question.companions:
                rivals += _companion_groups(starts.where(started_class == companion), users, shard.patients, design)
            parts += [dates.with_(stratum=group) for group, dates in enumerate(rivals, MEMBERS)]
            dates = IndexDates.joined(parts)
            dates = dates.where(np.argsort(dates.clock(), kind="stable"))
            count(
                events._replace(node=place.take(events.node), nodes=len(question.nodes) + 1),
                dates,
                periods,
                counts.cases,
            )
            counts.days += groups.days_by_demography(dates, shard.patients, periods, question.groups)

    sums = sum_over_shards("Counting comparators", tables, zero, add, workers, nodes)
    return [ComparatorCounts(counts.cases[:, :-2], counts.days) for counts in sums]


def _places(wanted: np.ndarray, asked: np.ndarray) -> np.ndarray:
    """For each node that any drug asks for, its place among this drug's; one past the end for the others."""
    places = np.full(len(asked), len(wanted), np.int32)
    places[asked.searchsorted(wanted)] = np.arange(len(wanted))
    return places


class _Illness:
    """One marker in one shard, as far as it is the same for every drug."""

    def __init__(self, records: IndexDates, any_start: Timeline, patients: Patients, design: Design) -> None:
        self.records = Timeline(records)
        self.onsets = groups.followed(groups.after_a_gap(records), patients, design)
        self.treated = any_start.meets(self.onsets, -TOGETHER, TOGETHER)
        self.lots = groups.lottery(self.onsets, patients)

    def groups(self, users: Users, one_in: int, design: Design) -> list[IndexDates]:
        marked = [dates.where(self.records.meets(dates, -design.risk_window, 0)) for dates in users[:2]]
        compared = (self.lots % np.uint64(one_in) == 0) & _without_the_class(self.onsets, users, design)
        return [*marked, self.onsets.where(compared & self.treated), self.onsets.where(compared & ~self.treated)]


def _companion_groups(starts: IndexDates, users: Users, patients: Patients, design: Design) -> list[IndexDates]:
    together = [dates.where(dates.near(starts, -TOGETHER, TOGETHER)) for dates in users[:2]]
    others = groups.followed(groups.once_a_day(starts), patients, design)
    return [*together, others.where(_without_the_class(others, users, design)), IndexDates.of([], [])]


def _without_the_class(dates: IndexDates, users: Users, design: Design) -> np.ndarray:
    return ~users.class_prescriptions.meets(dates, -design.risk_window, design.risk_window)
