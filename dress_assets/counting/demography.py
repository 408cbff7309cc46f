"""Strata of age, sex and era, for counts that must compare like with like."""

from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import pandas as pd

from dress_assets.counting.index_dates import IndexDates, year_of
from dress_assets.extracts.shards import Patients

SEXES = ("unknown", "male", "female")
"""By the numbers of `Patients.sex`."""


@dataclass(frozen=True)
class Demography:
    """An edge is the first age, or calendar year, of a band. Unknown ages have a band of their own, the last."""

    age_edges: tuple[int, ...] = (18, 40, 50, 60, 70, 80)
    era_edges: tuple[int, ...] = ()

    def __len__(self) -> int:
        return (len(self.age_edges) + 2) * len(SEXES) * (len(self.era_edges) + 1)

    def stratum(self, patients: Patients, index: IndexDates) -> np.ndarray:
        age = age_at(patients, index)
        band = np.where(age < 0, len(self.age_edges) + 1, _band(age, self.age_edges))
        age_and_sex = band * len(SEXES) + patients.sex.take(index.patient)
        return age_and_sex * (len(self.era_edges) + 1) + _band(year_of(index.day), self.era_edges)

    def table(self) -> pd.DataFrame:
        """`age`, `sex` and `era` of each stratum, in words."""
        strata = product([*_names(self.age_edges), "unknown"], SEXES, _names(self.era_edges))
        return pd.DataFrame(strata, columns=["age", "sex", "era"], dtype="str")


def age_at(patients: Patients, index: IndexDates) -> np.ndarray:
    """The age reached in the index date's year, since deliveries give only a year of birth. Negative if unknown."""
    born = patients.birth_year.take(index.patient)
    return np.where(born > 0, year_of(index.day) - born, -1)


def _band(values: np.ndarray, edges: tuple[int, ...]) -> np.ndarray:
    """By a look-up table, which is several times quicker than a search."""
    bands = np.searchsorted(edges, np.arange(max(edges, default=0) + 1), side="right").astype(np.int32)
    return bands.take(values, mode="clip")


def _names(edges: tuple[int, ...]) -> list[str]:
    if not edges:
        return ["any"]
    return [f"<{edges[0]}", *(f"{low}-{high - 1}" for low, high in pairwise(edges)), f"{edges[-1]}+"]
