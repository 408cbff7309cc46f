"""How well an excess risk fits a count, and which sizes and timings of excess are to be expected.

Every excess lies on one grid, `RISKS`, so that averaging over sizes and timings is a matrix product.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import betaln, gammaln

STEP = 2.2
RISKS = np.append(0, 2e-5 * STEP ** np.arange(14))
"""Excess risks in a window: none, and then from 1 in 50,000 to about 1 in 2."""
USUAL_SIZES = np.array([0, 0.2, 0.5, 1, 1, 1, 1, 1, 0.8, 0.6, 0.4, 0.2, 0.1, 0.05, 0.02])
USUAL_SIZES /= USUAL_SIZES.sum()
"""Their prior: level from 1 in 10,000 to 1 in 400, and falling away on both sides."""

USUAL_DOUBT = 0.15
"""How far an expected count is off, as a share of itself, unless negative controls say otherwise."""
EXCESS_DOUBT = 0.3
"""How far one cause's excess differs between the drugs of a class."""
_SPLIT_CERTAINTY = 25
"""A share of cases is predicted about as well as if it had been seen in this many."""
_TINY = 1e-9


class Cells(NamedTuple):
    """Counts beside what is expected of them. The arrays broadcast against each other."""

    cases: np.ndarray
    expected: np.ndarray
    doubt: np.ndarray
    """The variance of `expected`, over its square."""
    episodes: np.ndarray
    """Days at risk, over the window's length."""

    def pick(self, *index: Any) -> "Cells":
        return Cells(*(column[index] for column in np.broadcast_arrays(*self)))

    def plus(self, other: "Cells") -> "Cells":
        """Two groups as one."""
        expected = self.expected + other.expected
        doubt = (self.doubt * self.expected + other.doubt * other.expected) / (expected + _TINY)
        return Cells(self.cases + other.cases, expected, doubt, self.episodes + other.episodes)

    def log_chance(self, risks: np.ndarray, excess_doubt: float = EXCESS_DOUBT) -> np.ndarray:
        """The negative binomial's, less a constant, with each excess risk added. Their axis comes last."""
        cases, expected, doubt, episodes = (column[..., None] for column in self)
        excess = episodes * risks
        return log_chance(cases, expected + excess, doubt * expected**2 + (excess_doubt * excess) ** 2)

    def log_evidence(self) -> np.ndarray:
        """The Bayes factor for an excess of any usual size, against none."""
        return log_mean(relative(self.log_chance(RISKS)))


def log_chance(cases: np.ndarray, mean: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """Of a Poisson count whose mean is itself uncertain, without the term log(cases!)."""
    mean = mean + _TINY
    shape = mean**2 / (variance + (1e-3 * mean) ** 2)
    return (
        gammaln(cases + shape)
        - gammaln(shape)
        + cases * np.log(mean / shape)
        - (cases + shape) * np.log1p(mean / shape)
    )


def log_split(part: np.ndarray, cases: np.ndarray, share: np.ndarray) -> np.ndarray:
    """The beta-binomial's, less a constant: that `part` of the cases fall in a subgroup that should have `share`."""
    inside = _SPLIT_CERTAINTY * share.clip(0.005, 0.995)
    outside = _SPLIT_CERTAINTY - inside
    return betaln(part + inside, cases - part + outside) - betaln(inside, outside)


def relative(log_chances: np.ndarray) -> np.ndarray:
    """Against no excess."""
    return log_chances - log_chances[..., :1]


def log_mean(log_chances: np.ndarray) -> np.ndarray:
    """Over the usual sizes."""
    most = log_chances[..., 1:].max(axis=-1, keepdims=True)
    return np.log(np.exp(log_chances[..., 1:] - most) @ USUAL_SIZES[1:]) + most[..., 0]


def scaled(steps: dict[int | None, float]) -> np.ndarray:
    """From each size (a row) to another (a column), by the chance of each step up the grid. None is no excess."""
    sizes = np.arange(1, len(RISKS))
    matrix = np.zeros((len(RISKS), len(RISKS)))
    matrix[0, 0] = 1
    for step, chance in steps.items():
        matrix[sizes, 0 if step is None else (sizes + step).clip(0, len(RISKS) - 1)] += chance
    return matrix / matrix.sum(axis=1, keepdims=True)


class Timing(NamedTuple):
    """When a cause shows. A step is a factor of 2.2, and the late window is five times as long as the others."""

    late_given_early: np.ndarray
    early_given_late: np.ndarray
    late_share: float
    """The share of such causes that set in late."""
    before_given_early: np.ndarray

    def joint(self) -> np.ndarray:
        """The prior of each early size (a row) with each late size (a column)."""
        early, late = (USUAL_SIZES[:, None] * given for given in (self.late_given_early, self.early_given_late))
        return (1 - self.late_share) * early + self.late_share * late.T

    def average(self, by_window: np.ndarray, before: np.ndarray | float = 1) -> np.ndarray:
        """Likelihoods by condition, window and size, averaged over both sizes."""
        return ((by_window[:, 0] * before) @ self.joint() * by_window[:, 1]).sum(axis=1)

    def by_size(self, by_both_sizes: np.ndarray) -> np.ndarray:
        """From an early and a late size to one: the size in the window in which the excess sets in."""
        early = (by_both_sizes * self.late_given_early).sum(axis=-1)
        late = (by_both_sizes * self.early_given_late.T).sum(axis=-2)
        return (1 - self.late_share) * early + self.late_share * late


SIDE_EFFECT = Timing(
    late_given_early=scaled({None: 0.46, -2: 0.14, -1: 0.11, 0: 0.1, 1: 0.1, 2: 0.09}),
    early_given_late=scaled({None: 0.7, -4: 0.15, -3: 0.15}),
    late_share=0.2,
    before_given_early=scaled({None: 0.92, -4: 0.05, -3: 0.03}),  # some come from another drug of the class
)
COMPLICATION = Timing(
    late_given_early=scaled({None: 0.3, -2: 0.1, -1: 0.12, 0: 0.16, 1: 0.17, 2: 0.15}),
    early_given_late=scaled({None: 0.3, -4: 0.2, -3: 0.5}),
    late_share=0.05,
    before_given_early=scaled({None: 0.5, -3: 0.1, -2: 0.1, -1: 0.09} | dict.fromkeys(range(7), 0.03)),
)
ALREADY_THERE = COMPLICATION._replace(late_share=0, before_given_early=scaled(dict.fromkeys(range(-1, 7), 1)))
