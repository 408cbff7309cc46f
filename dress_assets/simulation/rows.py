"""Dated records as columns of numbers, before any format writes them down."""

from typing import NamedTuple

import numpy as np

from dress_assets.simulation.chance import Drawn


class Rows(NamedTuple):
    """Dated records. The item is the number of a code, a product, a drug, an illness or an effect."""

    patient: np.ndarray
    day: np.ndarray
    item: np.ndarray

    @property
    def size(self) -> int:
        return len(self.day)

    def take(self, which: np.ndarray) -> "Rows":
        return Rows(*(column[which] for column in self))

    def followed_by(self, drawn: Drawn) -> "Rows":
        return Rows(self.patient[drawn.cause], self.day[drawn.cause] + drawn.delay, drawn.code)


def join(*parts: Rows) -> Rows:
    return Rows(*map(np.concatenate, zip(*parts, strict=True)))
