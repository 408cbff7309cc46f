"""The days that windows are laid round: episodes, a cohort's first prescriptions, and controls' random days."""

from typing import NamedTuple

import numpy as np

from dress_assets.compiling import compiled
from dress_assets.counting.rules import EPISODE_GAP, Rules
from dress_assets.extracts.shards import Patients, Records
from dress_assets.extracts.text.interning import mix

_PATIENT_SPAN = 1 << 20  # more days than any history, so that one clock can run through all patients


class IndexDates(NamedTuple):
    """Sorted by patient and day. `weight` is the number of episodes that start on that day."""

    patient: np.ndarray
    day: np.ndarray
    weight: np.ndarray

    @classmethod
    def of(cls, patient: np.ndarray, day: np.ndarray) -> "IndexDates":
        return cls(patient.astype(np.int32), day.astype(np.int32), np.ones(len(day), np.int32))

    def where(self, keep: np.ndarray) -> "IndexDates":
        return IndexDates(*(column[keep] for column in self))


class Exposure(NamedTuple):
    """One drug's prescriptions, once per patient and day, sorted."""

    patient: np.ndarray
    day: np.ndarray

    def gaps(self) -> np.ndarray:
        """Days since the patient's prescription before; far more than any window for the very first."""
        return np.diff(self.clock(), prepend=-_PATIENT_SPAN)

    def clock(self) -> np.ndarray:
        return clock(self.patient, self.day)

    def is_first(self) -> np.ndarray:
        return np.diff(self.patient, prepend=-1) > 0


def clock(patient: np.ndarray, day: np.ndarray) -> np.ndarray:
    return patient.astype(np.int64) * _PATIENT_SPAN + day


def exposures(prescriptions: Records, drugs: np.ndarray) -> list[Exposure]:
    """`drugs` is a matrix that says, for each drug, which products make it. One scan serves them all."""
    chosen = np.empty((3, len(prescriptions.day) + 1), np.int32)
    patient, day, product = chosen[:, : _choose_rows(prescriptions, drugs.any(axis=0), *chosen)]
    found = []
    for products in drugs:
        own = np.flatnonzero(products.take(product))
        own = own[Exposure(patient[own], day[own]).gaps() > 0]
        found.append(Exposure(patient[own], day[own]))
    return found


def follow_up_before(patients: Patients, patient: np.ndarray, day: np.ndarray, rules: Rules) -> np.ndarray:
    """For a usable prescription, its days of follow-up before; for any other, -1."""
    return _follow_up_before(patients, patient.astype(np.int32), day, rules.least_lookback, rules.risk_window)


def drug_episodes(patients: Patients, exposure: Exposure, rules: Rules) -> IndexDates:
    fresh = exposure.gaps() > EPISODE_GAP
    return _usable(patients, IndexDates.of(exposure.patient[fresh], exposure.day[fresh]), rules)


def any_drug_episodes(patients: Patients, prescriptions: Records, groups: np.ndarray, rules: Rules) -> IndexDates:
    found = np.empty((3, len(prescriptions.day) + 1), np.int32)
    count = _fresh_prescriptions(prescriptions, groups, np.full(len(groups), -_PATIENT_SPAN), *found)
    return _usable(patients, IndexDates(*found[:, :count]), rules)


def control_starts(patients: Patients, events: Records, rules: Rules) -> IndexDates:
    """The day before each patient's control window, which a hash places between the first and last events."""
    patient = np.flatnonzero(np.diff(events.first_row))
    first, last = events.day[events.first_row[patient]], events.day[events.first_row[patient + 1] - 1]
    places = last - first - rules.risk_window + 2
    chance = mix(patients.keys[patient] ^ mix(np.array([rules.seed + 1], np.uint64)))
    shift = (chance % places.clip(min=1).astype(np.uint64)).astype(np.int32)
    return IndexDates.of(patient, first + shift - 1).where(places > 0)


def _usable(patients: Patients, starts: IndexDates, rules: Rules) -> IndexDates:
    return starts.where(follow_up_before(patients, starts.patient, starts.day, rules) >= 0)


@compiled
def _choose_rows(records: Records, wanted: np.ndarray, patient: np.ndarray, day: np.ndarray, code: np.ndarray) -> int:
    count = np.uint64(0)
    for who in range(len(records.first_row) - 1):
        for row in range(np.uint64(records.first_row[who]), np.uint64(records.first_row[who + 1])):
            patient[count], day[count], code[count] = who, records.day[row], records.code[row]
            count += np.uint64(wanted[np.uint32(records.code[row])])
    return int(count)


@compiled
def _follow_up_before(patients: Patients, patient: np.ndarray, day: np.ndarray, least: int, after: int) -> np.ndarray:
    before = np.empty(len(day), np.int32)
    for i in range(len(day)):
        longest = -1
        for period in range(patients.first_period[patient[i]], patients.first_period[patient[i] + 1]):
            if patients.start[period] + least <= day[i] <= patients.end[period] - after:
                longest = max(longest, day[i] - patients.start[period])
        before[i] = longest
    return before


@compiled
def _fresh_prescriptions(
    prescriptions: Records,
    groups: np.ndarray,
    last: np.ndarray,
    patient: np.ndarray,
    day: np.ndarray,
    weight: np.ndarray,
) -> int:
    """Write the days on which some group is prescribed after a gap, with the number of such groups."""
    count, fresh = np.uint64(0), 0
    for who in range(len(prescriptions.first_row) - 1):
        for row in range(np.uint64(prescriptions.first_row[who]), np.uint64(prescriptions.first_row[who + 1])):
            now, group = (
                who * _PATIENT_SPAN + prescriptions.day[row],
                np.uint32(groups[np.uint32(prescriptions.code[row])]),
            )
            patient[count], day[count] = who, prescriptions.day[row]
            count += np.uint64(now - last[group] > EPISODE_GAP)
            last[group] = now
    for i in range(count):
        if fresh and patient[i] == patient[fresh - 1] and day[i] == day[fresh - 1]:
            weight[fresh - 1] += 1
        else:
            patient[fresh], day[fresh], weight[fresh] = patient[i], day[i], 1
            fresh += 1
    return fresh
