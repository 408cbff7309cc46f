"""The paper's requests: those that all drugs share, and those of each drug."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from dress_assets.counting import counts as c
from dress_assets.counting.cohorts import Accepted, Cohort, Dated, FollowUp, Marks
from dress_assets.counting.counts import Background, DrugCounts, level_numbers
from dress_assets.counting.dates import Dates, Timeline, chosen, copy_of, dates_of, days_to
from dress_assets.counting.events import FIRST_EVER, Events
from dress_assets.counting.planner import Answers, Planner
from dress_assets.counting.requests import Request
from dress_assets.counting.starts import ingredient_starts
from dress_assets.counting.windows import (
    MONTH,
    MONTHS,
    NEVER,
    YEAR,
    Design,
    Window,
    by_days,
    onset,
    periods,
)
from dress_assets.extracts.shards import Shard
from dress_assets.extracts.text.interning import mix
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.tree import Grouping

CONTROL_PERIOD = Window(-810, -630)
MUTARA_LOOKBACK = 180

_REACH = int(MONTHS[-1]) * MONTH
_CHRONOGRAPH = by_days([*periods(-_REACH, -1, MONTH), Window(0, 0), *periods(1, _REACH, MONTH)])
_ALWAYS = {"ever": Window(0, NEVER)}


@dataclass(frozen=True)
class ControlDays(Cohort):
    """The day before each patient's control window, which a hash places between the first and last events."""

    risk_window: int
    seed: int
    reads = ("events",)

    def find(self, shard: Shard) -> Dates:
        events = shard.events
        patient = np.flatnonzero(np.diff(events.first_row))
        first, last = events.day[events.first_row[patient]], events.day[events.first_row[patient + 1] - 1]
        places = last - first - self.risk_window + 2
        chance = mix(shard.patients.keys[patient] ^ mix(np.array([self.seed + 1], np.uint64)))
        shift = (chance % places.clip(min=1).astype(np.uint64)).astype(np.int32)
        return chosen(dates_of(patient, first + shift - 1), places > 0)


@dataclass(frozen=True)
class MutaraCases(Cohort):
    """At risk for one window: from the second prescription if that falls in the first window, or else from day 0."""

    cohort: Cohort
    prescriptions: Marks
    risk_window: int

    def find(self, shard: Shard, dates: Dates, prescriptions: Timeline) -> Dates:
        dates, second = copy_of(dates), days_to(dates, prescriptions, 1)
        dates["last_day"] = dates["day"] + self.risk_window + np.where(second < self.risk_window, second, 0)
        return dates


def oe_windows(days: int) -> dict[str, Window]:
    """In the order of the columns of `windows`."""
    return {"risk": Window(0, days), "prior": Window(-days, -1), "same_day": Window(0, 0), "control": CONTROL_PERIOD}


def any_drug_episodes(ingredients: int, design: Design) -> Cohort:
    """The days on which usable episodes start, each weighted by the number of ingredients that start then."""
    starts = Dated(ingredient_starts(ingredients), frozenset(range(ingredients)), weighted=True)
    return _usable(starts, design)


def count_background(planner: Planner, vocabulary: Vocabulary, ingredients: int, design: Design) -> Background:
    """`ingredients` is how many there are."""
    codes, usable_time = Events(_by(vocabulary)), FollowUp(before=design.least_lookback, after=design.risk_window)
    controls = ControlDays(design.risk_window, design.seed)
    asked = _round_episodes(any_drug_episodes(ingredients, design), controls, codes, design) | {
        "ever": Request(Accepted(), codes, _ALWAYS),
        "followed": Request(FollowUp().first()),
        "new users": Request(usable_time, ingredient_starts(ingredients, FIRST_EVER), _ALWAYS),
    }
    with planner.count("Counting round any drug", asked.values()) as answers:
        patients = np.array([answers.size(asked[name]) for name in ("ever", "followed")])
        ever, new_users = (_cases(answers, asked[name])[: c.ANY, 0].astype(np.int64) for name in ("ever", "new users"))
        return Background(*_episode_counts(answers, asked, design), patients, ever, new_users)


def count_drugs(
    planner: Planner, vocabulary: Vocabulary, drugs: Sequence[Dated], design: Design
) -> Iterator[DrugCounts]:
    """`drugs` has each one's prescriptions. All share one scan, and their tables are filled in one at a time."""
    levels = {name: Events(_by(vocabulary, name)) for name in ("code", "level3", "level2")}
    first_ever = Events(levels["code"].grouping, FIRST_EVER)
    requests = [_drug_requests(prescriptions, levels, first_ever, design) for prescriptions in drugs]
    with planner.count("Counting round each drug", (each for asked in requests for each in asked.values())) as answers:
        for asked in requests:
            yield _drug_counts(answers, asked, design)


def _drug_requests(drug: Dated, levels: dict[str, Events], first_ever: Events, design: Design) -> dict[str, Request]:
    """Day 0 is neither before nor after, so for the cohort it does not even make a later record not the first."""
    days, codes = design.risk_window, levels["code"]
    episodes, members = _usable(drug.starts(), design), drug.first().followed(design.least_lookback, days)
    cohort, controls = members.unlimited(), ControlDays(days, design.seed).where(drug)
    close = {"after": Window(1, days), "before": Window(-days, -1)}
    further = {
        "only after": Window(1, days, since=-days),
        "year after": Window(1, YEAR),
        "year before": Window(-YEAR, -1),
    }
    mutara = {"case": Window(1, 2 * days), "unexpected": Window(1, 2 * days, since=-MUTARA_LOOKBACK)}
    return _round_episodes(episodes, controls, codes, design) | {
        "prescribed": Request(drug.first()),
        "usable": Request(drug.followed(design.least_lookback, days).first()),
        "long lookback": Request(members.followed(before=days)),
        "firsts": Request(episodes, first_ever, close),
        "day of": Request(cohort, codes, {"day of": Window(0, 0)}),
        "cohort": Request(cohort, codes, close | further, but_day_0=True),
        "onset": Request(cohort, codes, by_days(onset(1, days))),
        "mutara": Request(MutaraCases(cohort, Marks(drug), days), codes, mutara, but_day_0=True),
        **{name: Request(cohort, levels[name], close) for name in ("level3", "level2")},
    }


def _drug_counts(answers: Answers, asked: dict[str, Request], design: Design) -> DrugCounts:
    after, before, only_after, year_after, year_before = _cases(answers, asked["cohort"]).T
    others = (_cases(answers, asked[name]) for name in ("day of", "mutara"))
    patients = np.array([answers.size(asked[name]) for name in ("prescribed", "usable", "cohort")])
    return DrugCounts(
        *_episode_counts(answers, asked, design),
        patients=patients,
        short_lookback=np.array(patients[-1] - answers.size(asked["long lookback"])),
        cohort=np.column_stack([after, before, after - only_after, year_after, year_before, *others]),
        **{name: _cases(answers, asked[name]) for name in ("firsts", "level3", "level2", "onset")},
    )


def _round_episodes(episodes: Cohort, controls: Cohort, codes: Events, design: Design) -> dict[str, Request]:
    return {
        "episodes": Request(
            episodes, codes, _CHRONOGRAPH | by_days(oe_windows(design.risk_window).values()), with_any=True
        ),
        "controls": Request(controls, codes, {"control": Window(1, design.risk_window)}),
    }


def _episode_counts(
    answers: Answers, asked: dict[str, Request], design: Design
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The fields of `EpisodeCounts`."""
    cases, named = _cases(answers, asked["episodes"]), list(asked["episodes"].windows.values())
    months, windows = (
        cases[:, : len(_CHRONOGRAPH)],
        cases[:, [*map(named.index, oe_windows(design.risk_window).values())]],
    )
    controls = _cases(answers, asked["controls"])[:, 0]
    controls[c.ANY] = answers.size(asked["controls"])
    return np.array(answers.size(asked["episodes"])), windows, months, controls


def _cases(answers: Answers, request: Request) -> np.ndarray:
    """By condition and window, with a last row for any condition."""
    table = answers.table({"": request})
    return np.vstack([table.cases()[0, 0], table.with_any], dtype=np.int32)


def _usable(prescriptions: Cohort, design: Design) -> Cohort:
    """Those with the least look-back before them, and the whole risk window after them, in follow-up."""
    return prescriptions.followed(design.least_lookback, design.risk_window).unlimited()


def _by(vocabulary: Vocabulary, level: str = "code") -> Grouping:
    """What records say, by their five characters or by a level of the tree."""
    each, code = Grouping.of_codes(len(vocabulary.recorded)), vocabulary.recorded_codes
    node = code if level == "code" else level_numbers(vocabulary.codes[level].to_numpy())[code]
    return each._replace(node=node, nodes=len(vocabulary.codes))
