"""How rates depend on a patient's age, sex and frailty, and on the year.

Whatever can happen (a code, an illness, the choice of a drug) has a rate in each of a few corner profiles, such as a
frail old woman in the last year. A patient on a given day is a blend of the corners near them, so rates change
smoothly and no age band or era has an edge.
"""

import math
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from dress_assets.simulation.patients import FIRST_DAY, LAST_DAY, YEAR, Patients

_YOUNG, _MIDDLE_AGED = 25, 55  # and the old are 85
_CORNERS = np.array(list(product((-1, 0, 1), (-1, 1), (-1, 1), (-1, 1))))
PROFILES = len(_CORNERS)

ONE_SEX = 20.0
"""A leaning so strong that the other sex has none of it."""


class Leaning(NamedTuple):
    """Logarithms of rate ratios: old to young, women to men, the last year to the first, and frail to fit."""

    age: float = 0.0
    sex: float = 0.0
    era: float = 0.0
    frailty: float = 0.0

    @classmethod
    def of(cls, old_to_young: float, women_to_men: float, era: float) -> "Leaning":
        return cls(math.log(old_to_young), math.log(women_to_men), era)


def rates_by_profile(rates: np.ndarray, leanings: np.ndarray) -> np.ndarray:
    """A row of rates for each profile, whose mean is the rates given. `leanings` has a `Leaning` for each rate."""
    factors = np.exp((_CORNERS[:, None, :] * leanings).sum(axis=2) / 2)
    return rates * factors / factors.mean(axis=0)


def draw_profiles(rng: Generator, patients: Patients, patient: np.ndarray, day: np.ndarray) -> np.ndarray:
    """For each patient and day, one of the profiles that they are a blend of."""
    chances = rng.random((3, len(patient)), dtype=np.float32)
    age = day / YEAR + (1970 - _YOUNG - patients.birth_year)[patient]
    older = np.clip((age / (_MIDDLE_AGED - _YOUNG) + chances[0]).astype(np.int8), 0, 2)
    later = chances[1] * (LAST_DAY - FIRST_DAY) < day - FIRST_DAY
    frail = chances[2] < (patients.frailty**2 / (1 + patients.frailty**2))[patient]
    return ((older * 2 + patients.female[patient]) * 2 + later) * 2 + frail
