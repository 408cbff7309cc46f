"""The paper's requests to the counter, in two passes over the shards.

One pass gives the counts that all drugs share, and another those of any number of drugs.
"""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from dress_assets.counting import counts as c
from dress_assets.counting.counter import ANY, Window, count, matches, onset, periods
from dress_assets.counting.counts import Background, DrugCounts, EpisodeCounts, level_numbers
from dress_assets.counting.events import FIRST_EVER, NEVER, Events, by_code, code_events, group_records, node_events
from dress_assets.counting.exposure import (
    Exposure,
    any_drug_episodes,
    control_dates,
    drug_grouping,
    episode_starts,
    exposures,
    usable,
)
from dress_assets.counting.index_dates import IndexDates
from dress_assets.counting.rules import CONTROL_PERIOD, MONTH, MONTHS, MUTARA_LOOKBACK, YEAR, Rules
from dress_assets.counting.summing import sum_over_shards
from dress_assets.extracts.shards import CleanTables, Patients, Records, Shard
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.tree import Grouping
from dress_assets.workers import Workers

Episodes = TypeVar("Episodes", bound=EpisodeCounts)

_REACH = int(MONTHS[-1]) * MONTH
_CHRONOGRAPH = [*periods(-_REACH, -1, MONTH), Window(0, 0), *periods(1, _REACH, MONTH)]


def count_background(
    tables: CleanTables, vocabulary: Vocabulary, ingredients: Grouping, rules: Rules, workers: Workers
) -> Background:
    """`ingredients` says which drugs each product counts for."""
    codes, code_of = len(vocabulary.codes), vocabulary.recorded_codes

    def add(shard: Shard, counts: list[Background]) -> None:
        patients, events, total = shard.patients, code_events(by_code(shard.events, code_of), codes), counts[0]
        starts = episode_starts(shard.prescriptions, ingredients)
        episodes, new_users = any_drug_episodes(starts, patients, rules)
        total.new_users += new_users
        _add_episodes(total, episodes, control_dates(patients, shard.events, rules), events, rules)
        followed = np.logical_or.reduceat(patients.start <= patients.end, patients.first_period[:-1])
        total.patients += [patients.accepted.sum(), followed.sum()]
        total.ever += np.bincount(events.node, events.gap == NEVER, codes).astype(np.int64)

    def zero() -> list[Background]:
        return [Background.zero(codes, ingredients.nodes)]

    return _with_day_0(sum_over_shards("Counting round any drug", tables, zero, add, workers)[0])


def count_drugs(
    tables: CleanTables, vocabulary: Vocabulary, drugs: np.ndarray, rules: Rules, workers: Workers
) -> list[DrugCounts]:
    """`drugs` is a matrix that says, for each drug, which products make it."""
    codes, days, products = len(vocabulary.codes), rules.risk_window, drug_grouping(drugs)
    each_code, code_of = Grouping.of_codes(codes), vocabulary.recorded_codes
    levels = [each_code._replace(node=level_numbers(vocabulary.codes[n].to_numpy())) for n in ("level3", "level2")]
    first_ever = {c.NEW_AFTER: Window(1, days), c.NEW_BEFORE: Window(-days, -1)}

    def zero() -> list[DrugCounts]:
        return [DrugCounts.zero(codes, days) for _ in range(products.nodes)]

    def add(shard: Shard, counts: Sequence[DrugCounts]) -> None:
        shard = shard._replace(events=by_code(shard.events, code_of), history=by_code(shard.history, code_of))
        events, firsts = code_events(shard.events, codes), node_events(shard, each_code, FIRST_EVER)
        controls = control_dates(shard.patients, shard.events, rules)
        for total, exposure in zip(counts, exposures(shard.prescriptions, products), strict=True):
            users = controls.where(np.isin(controls.patient, exposure.firsts().patient, kind="table"))
            episodes = usable(exposure.episodes(), shard.patients, rules).unlimited()
            _add_episodes(total, episodes, users, events, rules)
            count(firsts, episodes, first_ever, total.firsts)
            cohort = _add_attrition(total, shard.patients, exposure, rules)
            _add_cohort(total, cohort, exposure.days_to_next(cohort), events, levels, days)

    return list(map(_with_day_0, sum_over_shards("Counting round each drug", tables, zero, add, workers)))


def oe_windows(days: int) -> dict[int, Window]:
    ends = {c.RISK: (0, days), c.PRIOR: (-days, -1), c.SAME_DAY: (0, 0), c.CONTROL: CONTROL_PERIOD}
    return {column: Window(first, last) for column, (first, last) in ends.items()}


def _add_episodes(
    total: EpisodeCounts, episodes: IndexDates, controls: IndexDates, events: Events, rules: Rules
) -> None:
    days = rules.risk_window
    total.episodes += episodes.weight.sum()
    but_day_0 = {column: window for column, window in oe_windows(days).items() if column != c.SAME_DAY}
    count(events, episodes, but_day_0, total.windows)
    count(events, episodes, _CHRONOGRAPH, total.months)
    with_a_window = total.controls[ANY] + len(controls.day)
    count(events, controls, [Window(1, days)], total.controls.reshape(-1, 1))
    total.controls[ANY] = with_a_window


def _with_day_0(total: Episodes) -> Episodes:
    """The chronograph has counted that window already."""
    total.windows[:, c.SAME_DAY] = total.months[:, _CHRONOGRAPH.index(Window(0, 0))]
    return total


def _add_attrition(total: DrugCounts, patients: Patients, exposure: Exposure, rules: Rules) -> IndexDates:
    """Return the cohort: the patients whose very first prescription is usable."""
    firsts = exposure.firsts()
    cohort, ever_usable = usable(firsts, patients, rules), usable(exposure.dates(), patients, rules).patient
    total.patients += [len(firsts.day), np.count_nonzero(np.diff(ever_usable, prepend=-1)), len(cohort.day)]
    total.short_lookback += (cohort.day - cohort.first_day < rules.risk_window).sum()
    return cohort.unlimited()


def _add_cohort(
    total: DrugCounts, cohort: IndexDates, to_second: np.ndarray, events: Events, levels: list[Grouping], days: int
) -> None:
    """Day 0 is neither before nor after, so all else is counted on the members' other records, dated from day 0."""
    count(events, cohort, {c.DAY_OF: Window(0, 0)}, total.cohort)
    near = matches(events, cohort, Window(-max(YEAR, days), max(YEAR, 2 * days), every=True))
    members = IndexDates.of(np.arange(len(cohort.day)), 0)

    def records(reach: int) -> Records:
        rows = np.flatnonzero((abs(near.day) <= reach) & (near.day != 0))
        first_row = near.index.take(rows).searchsorted(np.arange(len(cohort.day) + 1, dtype=np.int32))
        return Records(first_row, near.day.take(rows), near.node.take(rows))

    # Without day 0, a window after it may start on it. It then adjoins the one before, and they share a walk.
    after_and_before, close = {c.AFTER: Window(0, days), c.BEFORE: Window(-days, -1)}, records(days)
    for level, table in zip(levels, (total.level3, total.level2), strict=True):
        count(group_records(close, level), members, after_and_before, table)

    codes = code_events(records(NEVER), events.nodes)
    years = {c.YEAR_AFTER: Window(0, YEAR), c.YEAR_BEFORE: Window(-YEAR, -1)}
    count(codes, members, after_and_before | years | {c.BOTH: Window(1, days)}, total.cohort)
    count(codes, members.with_(weight=-1), {c.BOTH: Window(1, days, since=-days)}, total.cohort)  # less "only after"
    count(codes, members, onset(1, days), total.onset)

    cases = members.with_(last_day=days + np.where(to_second < days, to_second, 0))
    mutara = {c.CASE: Window(1, 2 * days), c.UNEXPECTED: Window(1, 2 * days, since=-MUTARA_LOOKBACK)}
    count(codes, cases, mutara, total.cohort)
