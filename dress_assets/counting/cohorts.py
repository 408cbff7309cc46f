"""Cohorts: frozen values that say who is in, from which index date, and until when.

One starts from records (`Dated`) or from follow-up, and each method gives a narrower one:

    users = Dated(PRESCRIPTIONS, products).starts().followed()
    ill = users.where(Dated(DIAGNOSES, codes), -30, 0).until(Dated(PRESCRIPTIONS, others))

Equal values are one cohort, and the planner finds it once. A new kind is a subclass with a `find`.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from dress_assets.counting.dates import (
    Dates,
    Timeline,
    after_a_gap,
    chosen,
    copy_of,
    dates_of,
    days_to,
    in_follow_up,
    lottery,
    timeline_of,
)
from dress_assets.counting.events import Events
from dress_assets.counting.strata import Calendar
from dress_assets.counting.windows import EPISODE_GAP, NEVER
from dress_assets.extracts.shards import Shard
from dress_assets.vocabulary.tree import Grouping

COURSE_GAP = 30
"""A course of treatment ends at a longer gap in its supply."""


@dataclass(frozen=True)
class Step:
    """Something that the planner finds in each shard. `find` is given what its fields that are steps have found."""

    reads: ClassVar[tuple[str, ...]] = ()
    """The tables that it needs beside the patients."""
    find: ClassVar[Callable[..., Any]]


@dataclass(frozen=True)
class Cohort(Step):
    """It finds `Dates`."""

    def starts(self, gap: int = EPISODE_GAP) -> "Cohort":
        """Those with no other in so many days before: the starts of episodes."""
        return _Starts(self, gap)

    def first(self) -> "Cohort":
        return self.starts(NEVER)

    def followed(self, before: int = 0, after: int = 0) -> "Cohort":
        """Those in follow-up, with so many days of it on each side. Each is at risk for that period only."""
        return _Followed(self, before, after)

    def unlimited(self) -> "Cohort":
        """With no limit to the time at risk, so that records in the patient's other periods count too."""
        return _Unlimited(self)

    def where(self, other: "Cohort", first: int = -NEVER, last: int = NEVER) -> "Cohort":
        """Those whose patient has one of the other's dates in these days."""
        return _Near(self, Marks(other), first, last, True)

    def unless(self, other: "Cohort", first: int = -NEVER, last: int = NEVER) -> "Cohort":
        return _Near(self, Marks(other), first, last, False)

    def until(self, other: "Cohort") -> "Cohort":
        """At risk only up to the day before the other's next date after day 0, such as a switch."""
        return _Until(self, Marks(other))

    def of(self, nodes: Iterable[int]) -> "Cohort":
        """Those that date one of these conditions. A day with several dates its first."""
        return _Of(self, frozenset(nodes))

    def one_in(self, many: int) -> "Cohort":
        """A sample, which is the same however the patients are sharded."""
        return _Sample(self, many) if many > 1 else self


@dataclass(frozen=True)
class Dated(Cohort):
    """The days on which a patient has a new record of any of these conditions, in follow-up or not.

    The planner finds all that have the same events in one walk.
    """

    events: Events
    nodes: frozenset[int]
    weighted: bool = False
    """Whether a day counts once for each of its conditions."""
    supplied: bool = False
    """Whether a prescription is at risk only for its days of supply. Its events must be plain products."""


def prescribed(products: Iterable[int], known: int, supplied: bool = False) -> Dated:
    """The prescriptions of these products, of the `known` ones."""
    return Dated(
        Events(Grouping.of_codes(known), table="prescriptions"), frozenset(map(int, products)), False, supplied
    )


def courses(products: Iterable[int], known: int, gap: int = COURSE_GAP) -> Cohort:
    """Each course of treatment, dated from its first prescription, and at risk until its supply runs out."""
    return _Courses(prescribed(products, known, supplied=True), gap)


@dataclass(frozen=True)
class Accepted(Cohort):
    """Every accepted patient, dated before all records."""

    def find(self, shard: Shard) -> Dates:
        return dates_of(np.flatnonzero(shard.patients.accepted), 0)


@dataclass(frozen=True)
class FollowUp(Cohort):
    """Each period of follow-up, dated from its first day. With a calendar, each piece of it that lies in one period."""

    calendar: Calendar | None = None
    before: int = 0
    after: int = 0
    """So many days are cut off the start and the end."""

    def find(self, shard: Shard) -> Dates:
        patients = shard.patients
        patient = np.repeat(np.arange(len(patients.keys)), np.diff(patients.first_period))
        start, end = patients.start + self.before, patients.end - self.after
        patient, start, end = (each[start <= end] for each in (patient, start, end))
        if self.calendar:
            first, edges = self.calendar.period_of(start), self.calendar.first_days
            pieces = self.calendar.period_of(end) - first + 1
            whole = np.repeat(np.arange(len(pieces)), pieces)
            period = np.arange(len(whole)) + (first - pieces.cumsum() + pieces)[whole]
            patient, start, end = patient[whole], start[whole], end[whole]
            start, end = np.maximum(start, edges[period]), np.minimum(end, edges[period + 1] - 1)
        return dates_of(patient, start, start, end)


@dataclass(frozen=True)
class Marks(Step):
    """A cohort's dates, ready to be looked up."""

    cohort: Cohort

    def find(self, shard: Shard, dates: Dates) -> Timeline:
        return timeline_of(dates, len(shard.patients.keys))


@dataclass(frozen=True)
class _Starts(Cohort):
    cohort: Cohort
    gap: int

    def find(self, shard: Shard, dates: Dates) -> Dates:
        return after_a_gap(dates, self.gap)


@dataclass(frozen=True)
class _Followed(Cohort):
    cohort: Cohort
    before: int
    after: int

    def find(self, shard: Shard, dates: Dates) -> Dates:
        return in_follow_up(dates, shard.patients, self.before, self.after)


@dataclass(frozen=True)
class _Unlimited(Cohort):
    cohort: Cohort

    def find(self, shard: Shard, dates: Dates) -> Dates:
        dates = copy_of(dates)
        dates["first_day"], dates["last_day"] = -NEVER, NEVER
        return dates


@dataclass(frozen=True)
class _Near(Cohort):
    cohort: Cohort
    other: Marks
    from_day: int
    to_day: int
    is_wanted: bool

    def find(self, shard: Shard, dates: Dates, other: Timeline) -> Dates:
        return chosen(dates, (days_to(dates, other, self.from_day) <= self.to_day) == self.is_wanted)


@dataclass(frozen=True)
class _Until(Cohort):
    cohort: Cohort
    other: Marks

    def find(self, shard: Shard, dates: Dates, other: Timeline) -> Dates:
        dates = copy_of(dates)
        dates["last_day"] = np.minimum(dates["last_day"], dates["day"] + days_to(dates, other, 1) - 1)
        return dates


@dataclass(frozen=True)
class _Of(Cohort):
    cohort: Cohort
    nodes: frozenset[int]

    def find(self, shard: Shard, dates: Dates) -> Dates:
        is_wanted = np.zeros(max(self.nodes, default=0) + 2, bool)
        is_wanted[list(self.nodes)] = True
        return chosen(dates, is_wanted.take(dates["node"], mode="clip"))


@dataclass(frozen=True)
class _Sample(Cohort):
    cohort: Cohort
    many: int

    def find(self, shard: Shard, dates: Dates) -> Dates:
        return chosen(dates, lottery(dates, shard.patients) % np.uint64(self.many) == 0)


@dataclass(frozen=True)
class _Courses(Cohort):
    prescriptions: Dated
    gap: int

    def find(self, shard: Shard, dates: Dates) -> Dates:
        offset = dates["patient"].astype(np.int64) * 4 * NEVER  # so that one running maximum serves all patients
        supplied_to = np.maximum.accumulate(offset + dates["last_day"])
        is_first = np.append(True, (offset + dates["day"])[1:] - supplied_to[:-1] - 1 > self.gap)[: len(dates)]
        found = chosen(dates, is_first)
        found["last_day"] = (supplied_to - offset)[np.roll(is_first, -1)]
        return found
