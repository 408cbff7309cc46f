"""The paper's index dates: episodes of a drug, the cohort's first prescriptions, and controls' random days."""

from typing import NamedTuple

import numpy as np

from dress_assets.counting.events import NEVER, Events, group_records
from dress_assets.counting.index_dates import IndexDates, follow_up_period
from dress_assets.counting.rules import EPISODE_GAP, Rules
from dress_assets.extracts.shards import Patients, Records
from dress_assets.extracts.text.interning import mix
from dress_assets.vocabulary.drugs import DrugDictionary
from dress_assets.vocabulary.tree import Grouping


class Exposure(NamedTuple):
    """One drug's prescriptions, once for each patient and day, in that order."""

    patient: np.ndarray
    day: np.ndarray
    gap: np.ndarray
    """Days since the patient's previous one, or `NEVER`."""

    def episodes(self) -> IndexDates:
        """Those with no other in the `EPISODE_GAP` days before, whether or not they are in follow-up."""
        return self.dates(np.flatnonzero(self.gap > EPISODE_GAP))

    def firsts(self) -> IndexDates:
        return self.dates(np.flatnonzero(self.gap == NEVER))

    def dates(self, rows: np.ndarray | slice = slice(None)) -> IndexDates:
        return IndexDates.of(self.patient[rows], self.day[rows])

    def days_to_next(self, index: IndexDates) -> np.ndarray:
        """For each index date, the days until the patient's next prescription; at least `NEVER` if there is none."""
        clock, times = np.append(self.dates().clock(), np.iinfo(np.int64).max // 2), index.clock()
        return clock[clock.searchsorted(times, side="right")] - times


def drug_grouping(drugs: np.ndarray) -> Grouping:
    """From a matrix that says, for each drug, which products make it."""
    drug, product = np.nonzero(drugs)
    return Grouping.of_pairs(product, drug, drugs.shape[1], len(drugs))


def ingredient_grouping(dictionary: DrugDictionary) -> Grouping:
    """Which ingredients each product counts for. A combination has several."""
    return Grouping(*dictionary.any_drug(), len(dictionary.ingredients))


def exposures(prescriptions: Records, drugs: Grouping) -> list[Exposure]:
    """Each drug's prescriptions. One walk serves them all."""
    rows = group_records(prescriptions, drugs)
    patient, order = rows.patient(), rows.node.astype(np.min_scalar_type(drugs.nodes)).argsort(kind="stable")
    by_drug = np.split(order, np.bincount(rows.node, minlength=drugs.nodes).cumsum()[:-1])
    return [Exposure(patient.take(own), rows.day.take(own), rows.gap.take(own)) for own in by_drug]


def usable(prescriptions: IndexDates, patients: Patients, rules: Rules) -> IndexDates:
    """Those with the least look-back before them, and the whole risk window after them, in follow-up."""
    return prescriptions.in_follow_up(patients, rules.least_lookback, rules.risk_window)


def episode_starts(prescriptions: Records, ingredients: Grouping) -> Events:
    """The first day of every episode of every ingredient, in follow-up or not."""
    return group_records(prescriptions, ingredients, washout=EPISODE_GAP)


def any_drug_episodes(starts: Events, patients: Patients, rules: Rules) -> tuple[IndexDates, np.ndarray]:
    """The days on which usable episodes start, each weighted by the number of ingredients that start then.

    And by ingredient, the size of its cohort.
    """
    patient = starts.patient()
    is_usable = follow_up_period(patients, patient, starts.day, rules.least_lookback, rules.risk_window) >= 0
    first = np.flatnonzero((np.diff(patient, prepend=np.int32(-1)) | np.diff(starts.day, prepend=np.int32(0))) != 0)
    kept = np.flatnonzero(is_usable.take(first))
    rows, weight = first.take(kept), np.diff(first, append=len(patient)).take(kept)
    cohorts = np.bincount(starts.node.compress(is_usable & (starts.gap == NEVER)), minlength=starts.nodes)
    return IndexDates.of(patient.take(rows), starts.day.take(rows), weight=weight), cohorts


def control_dates(patients: Patients, events: Records, rules: Rules) -> IndexDates:
    """The day before each patient's control window, which a hash places between the first and last events."""
    patient = np.flatnonzero(np.diff(events.first_row))
    first, last = events.day[events.first_row[patient]], events.day[events.first_row[patient + 1] - 1]
    places = last - first - rules.risk_window + 2
    chance = mix(patients.keys[patient] ^ mix(np.array([rules.seed + 1], np.uint64)))
    shift = (chance % places.clip(min=1).astype(np.uint64)).astype(np.int32)
    return IndexDates.of(patient, first + shift - 1).where(places > 0)
