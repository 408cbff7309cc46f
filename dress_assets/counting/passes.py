"""The passes over the shards: one for the counts that all drugs share, and one for any number of drugs."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from dress_assets.counting import sweeps
from dress_assets.counting.counts import ANY, Background, Counts, DrugCounts, EpisodeCounts, level_numbers
from dress_assets.counting.rules import Rules
from dress_assets.counting.starts import (
    Exposure,
    IndexDates,
    any_drug_episodes,
    control_starts,
    drug_episodes,
    exposures,
    follow_up_before,
)
from dress_assets.extracts.shards import CleanTables, Patients, Shard
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.workers import Workers

Summed = TypeVar("Summed", bound=Counts)


def sum_over_shards(
    work: str,
    tables: CleanTables,
    zero: Callable[[], list[Summed]],
    add: Callable[[Shard, list[Summed]], None],
    workers: Workers,
) -> list[Summed]:
    """`add` adds one shard to the counts."""
    results = workers.map(work, partial(_sum_shards, tables, zero, add), workers.stretches(len(tables)))
    sums = next(results)
    for result in results:
        for total, counts in zip(sums, result, strict=True):
            total.add(counts)
    return sums


def _sum_shards(
    tables: CleanTables, zero: Callable[[], list[Summed]], add: Callable[[Shard, list[Summed]], None], shards: range
) -> list[Summed]:
    counts = zero()
    for shard in shards:
        add(tables.read(shard), counts)
    return counts


def count_background(tables: CleanTables, codes: int, groups: np.ndarray, rules: Rules, workers: Workers) -> Background:
    """`groups` gives each product's any-drug group."""

    def add(shard: Shard, counts: list[Background]) -> None:
        patients, events, total = shard.patients, sweeps.with_gaps(shard.events, codes), counts[0]
        episodes = any_drug_episodes(patients, shard.prescriptions, groups, rules)
        _add_episodes(total, episodes, control_starts(patients, shard.events, rules), events, rules)
        followed = np.logical_or.reduceat(patients.start <= patients.end, patients.first_period[:-1])
        total.patients += [patients.accepted.sum(), followed.sum()]
        total.ever += np.bincount(events.code, events.gap == sweeps.NEVER, codes).astype(np.int64)

    return sum_over_shards("Counting round any drug", tables, lambda: [Background.zero(codes)], add, workers)[0]


class _Tree(NamedTuple):
    codes: np.ndarray
    level3: np.ndarray
    level2: np.ndarray


def count_drugs(
    tables: CleanTables, vocabulary: Vocabulary, drugs: np.ndarray, rules: Rules, workers: Workers
) -> list[DrugCounts]:
    """`drugs` is a matrix that says, for each drug, which products make it."""
    codes = len(vocabulary.codes)
    levels = (level_numbers(vocabulary.codes[level].to_numpy()) for level in ("level3", "level2"))
    tree = _Tree(np.arange(codes, dtype=np.int32), *levels)

    def zero() -> list[DrugCounts]:
        return [DrugCounts.zero(codes, rules.risk_window) for _ in drugs]

    def add(shard: Shard, counts: Sequence[DrugCounts]) -> None:
        patients, events = shard.patients, sweeps.with_gaps(shard.events, codes)
        controls = control_starts(patients, shard.events, rules)
        for total, exposure in zip(counts, exposures(shard.prescriptions, drugs), strict=True):
            users = controls.where(np.isin(controls.patient, exposure.patient, kind="table"))
            _add_episodes(total, drug_episodes(patients, exposure, rules), users, events, rules)
            _add_cohort(total, patients, exposure, events, tree, rules)

    return sum_over_shards("Counting round each drug", tables, zero, add, workers)


def _add_episodes(
    total: EpisodeCounts, episodes: IndexDates, controls: IndexDates, events: sweeps.Events, rules: Rules
) -> None:
    total.episodes += episodes.weight.sum()
    total.episode_days += len(episodes.day)
    sweeps.count_windows(episodes, events, rules.risk_window, total.windows)
    sweeps.count_months(episodes, events, total.months)
    sweeps.count_firsts(episodes, events, rules.risk_window, total.firsts)
    sweeps.count_within(controls, events, rules.risk_window, total.controls)
    total.controls[ANY] += len(controls.day)


def _add_cohort(
    total: DrugCounts, patients: Patients, exposure: Exposure, events: sweeps.Events, tree: _Tree, rules: Rules
) -> None:
    lookback, first = follow_up_before(patients, *exposure, rules), exposure.is_first()
    members = np.flatnonzero(first & (lookback >= 0))
    total.patients += [first.sum(), len(np.unique(exposure.patient[lookback >= 0])), len(members)]
    total.short_lookback += (lookback[members] < rules.risk_window).sum()

    cohort = IndexDates.of(exposure.patient[members], exposure.day[members])
    to_second = np.append(exposure.gaps()[1:], rules.risk_window)[members]
    case_ends = rules.risk_window + np.where(to_second < rules.risk_window, to_second, 0)
    levels = list(zip(tree, (total.cohort, total.level3, total.level2), strict=True))
    sweeps.count_cohort(cohort, case_ends, events, rules.risk_window, levels)
    sweeps.count_onset(cohort, events, total.onset)
