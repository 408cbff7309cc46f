"""The second counts for leads: the groups that tell a drug's effect from its illnesses' and its companions'.

An illness is known by its *marker*, a few codes that tend to come just before the drug. A *companion* is a class that
tends to start together with it. Either is a *rival*: something else that could be the cause. For each rival we count
the episodes of the drug and of its class that have it, and the *comparators*, who have it without the class.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dress_assets.counting import lead_groups as groups
from dress_assets.counting.counter import count, days_at_risk, new_table
from dress_assets.counting.counts import Counts, totals
from dress_assets.counting.events import group_records, node_events
from dress_assets.counting.index_dates import IndexDates
from dress_assets.counting.lead_groups import DEMOGRAPHY, SIBLINGS, TOGETHER, Design, DrugInClass, Formulary, Users
from dress_assets.counting.summing import sum_over_shards
from dress_assets.extracts.shards import CleanTables, Patients, Shard
from dress_assets.vocabulary.tree import Grouping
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
    """By group, the question's node, and window."""
    days: np.ndarray
    """By group, stratum of age, sex and era, and window: days at risk."""
    period_cases: np.ndarray
    """By group, node and period of the picture of time to onset."""
    period_days: np.ndarray
    """By group and period."""


def count_comparators(
    tables: CleanTables,
    nodes: Grouping,
    formulary: Formulary,
    drugs: Sequence[DrugInClass],
    questions: Sequence[Question],
    design: Design,
    workers: Workers,
) -> list[ComparatorCounts]:
    """One pass serves all the drugs, and a marker that several of them share is looked for once."""
    windows, periods, products = design.windows, design.periods, groups.drugs_and_classes(drugs, formulary)
    asked = np.unique(np.concatenate([question.nodes for question in questions]))
    asked_nodes, places = nodes.only(asked), [_places(question.nodes, asked) for question in questions]
    markers = list(dict.fromkeys(tuple(codes) for question in questions for codes in question.markers))
    marker_codes = Grouping.of_pairs(
        [code for codes in markers for code in codes],
        [number for number, codes in enumerate(markers) for _ in codes],
        nodes.codes,
        len(markers),
    )

    def zero() -> list[ComparatorCounts]:
        return [
            ComparatorCounts(
                new_table(question.groups, len(question.nodes) + 1, windows),
                totals(question.groups, len(DEMOGRAPHY), len(windows)),
                new_table(question.groups, len(question.nodes) + 1, periods),
                totals(question.groups, len(periods)),
            )
            for question in questions
        ]

    def add(shard: Shard, sums: list[ComparatorCounts]) -> None:
        events, starts = node_events(shard, asked_nodes, design.risk_window), groups.ingredient_starts(shard, formulary)
        marked = dict(zip(markers, groups.by_node(group_records(shard.events, marker_codes)), strict=True))
        illnesses = {codes: _Illness.of(dates, starts, shard.patients, design) for codes, dates in marked.items()}
        started_class = formulary.class_of.take(starts.stratum)
        all_users = groups.users_of(shard, drugs, products, starts, design)
        for users, question, place, counts in zip(all_users, questions, places, sums, strict=True):
            found = [users.episodes, *(users.siblings.where(users.siblings.stratum == n) for n in range(SIBLINGS))]
            for codes, one_in in zip(question.markers, question.one_in, strict=True):
                found += illnesses[tuple(codes)].groups(users, one_in, design)
            for companion in question.companions:
                found += _companion_groups(starts.where(started_class == companion), users, shard.patients, design)
            dates = IndexDates.joined([group.with_(stratum=number) for number, group in enumerate(found)])
            dates = dates.where(np.argsort(dates.clock(), kind="stable"))
            own_events = events._replace(node=place.take(events.node), nodes=len(question.nodes) + 1)
            count(own_events, dates, windows, counts.cases)
            count(own_events, dates, periods, counts.period_cases)
            counts.days += groups.days_by_demography(dates, shard.patients, windows, question.groups)
            counts.period_days += days_at_risk(dates, periods, question.groups)

    return [
        ComparatorCounts(counts.cases[:, :-2], counts.days, counts.period_cases[:, :-2], counts.period_days)
        for counts in sum_over_shards("Counting comparators", tables, zero, add, workers, asked_nodes)
    ]


def _places(wanted: np.ndarray, asked: np.ndarray) -> np.ndarray:
    """For each node that any drug asks for, its place among this drug's; one past the end for the others."""
    places = np.full(len(asked), len(wanted), np.int32)
    places[asked.searchsorted(wanted)] = np.arange(len(wanted))
    return places


@dataclass(frozen=True)
class _Illness:
    """One marker in one shard, as far as it is the same for every drug."""

    records: IndexDates
    onsets: IndexDates
    treated: np.ndarray
    lots: np.ndarray

    @classmethod
    def of(cls, records: IndexDates, starts: IndexDates, patients: Patients, design: Design) -> "_Illness":
        onsets = groups.followed(groups.after_a_gap(records), patients, design)
        return cls(records, onsets, onsets.near(starts, -TOGETHER, TOGETHER), groups.lottery(onsets, patients))

    def groups(self, users: Users, one_in: int, design: Design) -> list[IndexDates]:
        marked = [dates.where(dates.near(self.records, -design.risk_window, 0)) for dates in users[:2]]
        compared = (self.lots % np.uint64(one_in) == 0) & _without_the_class(self.onsets, users, design)
        return [*marked, self.onsets.where(compared & self.treated), self.onsets.where(compared & ~self.treated)]


def _companion_groups(starts: IndexDates, users: Users, patients: Patients, design: Design) -> list[IndexDates]:
    together = [dates.where(dates.near(starts, -TOGETHER, TOGETHER)) for dates in users[:2]]
    others = groups.followed(groups.once_a_day(starts), patients, design)
    return [*together, others.where(_without_the_class(others, users, design)), IndexDates.of([], [])]


def _without_the_class(dates: IndexDates, users: Users, design: Design) -> np.ndarray:
    return ~dates.near(users.class_prescriptions, -design.risk_window, design.risk_window)
