"""The cases behind a lead, one by one. This is the only result of the package that is about single patients.

It is made only when a user asks for a case list, and is never stored. Patients are given by their keys.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from dress_assets.counting.counter import Matches, Window, matches
from dress_assets.counting.demography import SEXES, age_at
from dress_assets.counting.events import FIRST_EVER, NEVER, code_events, node_events
from dress_assets.counting.exposure import episode_starts, exposures
from dress_assets.counting.index_dates import IndexDates
from dress_assets.counting.rules import Rules
from dress_assets.extracts.shards import CleanTables, Shard
from dress_assets.extracts.text.dates import date_of
from dress_assets.vocabulary.tree import Grouping
from dress_assets.workers import Workers


@dataclass(frozen=True)
class CaseQuery:
    drug: Grouping
    """Products, with the drug as the only node."""
    condition: Grouping
    """What records say, with the lead as the only node."""
    window: Window
    rules: Rules
    codes: Sequence[str]
    """The code of each."""
    ingredients: Grouping
    ingredient_names: Sequence[str]
    own_ingredients: Collection[int]


def find_cases(tables: CleanTables, query: CaseQuery, workers: Workers) -> pd.DataFrame:
    """One row per episode of the drug with a new record of the condition in the window."""
    found = workers.map("Finding the cases", partial(_read_cases, tables, query), range(len(tables)))
    return pd.concat(list(found), ignore_index=True)


def _read_cases(tables: CleanTables, query: CaseQuery, shard: int) -> pd.DataFrame:
    return cases_in(tables.read(shard), query)


def cases_in(shard: Shard, query: CaseQuery) -> pd.DataFrame:
    patients, days, [exposure] = shard.patients, query.rules.risk_window, exposures(shard.prescriptions, query.drug)
    episodes = exposure.episodes().in_follow_up(patients, before=query.rules.least_lookback)
    new_records = node_events(shard, query.condition, washout=days)
    found = matches(new_records, episodes, query.window)
    cases = episodes.where(found.index)
    onsets = cases.with_(day=cases.day + found.day).unlimited()

    recorded = matches(code_events(shard.events, query.condition.codes), onsets, Window(0, 0))
    is_condition = np.diff(query.condition.first).take(recorded.node) > 0
    starts = episode_starts(shard.prescriptions, query.ingredients)
    others = matches(starts, cases.unlimited().with_(last_day=onsets.day), Window(-days, query.window.last))
    is_other = ~np.isin(others.node, list(query.own_ingredients))
    first_ever = IndexDates.at(node_events(shard, query.condition, FIRST_EVER))

    to_next = exposure.days_to_next(onsets)
    prescribed = exposure.dates()
    with_event = prescribed.where(prescribed.near(IndexDates.at(new_records), 1, query.window.last))
    age, death = age_at(patients, cases), patients.death.take(cases.patient)
    return pd.DataFrame(
        {
            "key": patients.keys.take(cases.patient),
            "prescribed_on": pd.array([date_of(day).isoformat() for day in cases.day.tolist()], "str"),
            "days_to_onset": found.day,
            "recorded_as": _joined(recorded, is_condition, query.codes, len(cases.day), " "),
            "age": _where(age >= 0, age),
            "sex": pd.array([SEXES[sex] for sex in patients.sex.take(cases.patient)], "str"),
            "had_it_before": _yes_or_no(~onsets.near(first_ever, 0, 0)),
            "other_new_drugs": _joined(others, is_other, query.ingredient_names, len(cases.day), "; "),
            "given_again": _yes_or_no(to_next < NEVER),
            "days_to_given_again": _where(to_next < NEVER, found.day + to_next),
            "came_back": _yes_or_no(onsets.near(with_event, 1, NEVER)).where(to_next < NEVER, ""),
            "days_to_death": _where(death >= 0, death - cases.day),
        }
    )


def _joined(found: Matches, keep: np.ndarray, names: Sequence[str], cases: int, separator: str) -> pd.Series:
    lists: list[list[str]] = [[] for _ in range(cases)]
    for case, node in zip(found.index[keep].tolist(), found.node[keep].tolist(), strict=True):
        lists[case].append(names[node])
    return pd.Series([separator.join(sorted(set(each))) for each in lists], dtype="str")


def _where(is_known: np.ndarray, numbers: np.ndarray) -> pd.Series:
    return pd.Series(numbers, dtype="Int64").where(is_known)


def _yes_or_no(answers: np.ndarray) -> pd.Series:
    return pd.Series(np.where(answers, "yes", "no"), dtype="str")
