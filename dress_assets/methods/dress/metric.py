"""Step 3: Ying and Li's DML-eig.

Among positive semidefinite S of trace 1, find the one that makes the least whitened distance between differently
labelled points as large as it can be. The paper solves this by Frank-Wolfe. We solve the same problem by a
primal-dual interior-point method, which needs tens of steps in place of thousands, on a working set of near pairs,
until no other pair is nearer. Any weighting of the pairs bounds the optimum from above, by the largest eigenvalue of
the weighted sum of their outer products, so the gap that is reported is proven.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from dress_assets.methods.dress.pairs import UnlikePairs, whitening

CONVERGED_GAP = 0.01
_AIMED_GAP = 1e-4  # well inside the 1%, because a slightly worse metric can move many codes
_PAIRS_PER_ROUND = 100
_MOST_ROUNDS = 60
_MOST_STEPS = 100


@dataclass(frozen=True)
class Metric:
    s: np.ndarray
    whitening: np.ndarray
    gap: float
    """How far below the optimum the least distance can be, as a share of it."""
    rounds: int

    @property
    def converged(self) -> bool:
        return self.gap <= CONVERGED_GAP

    def mapping(self, kind: Literal["whitened", "printed"] = "whitened") -> np.ndarray:
        """The matrix that takes a point into the learned space. The paper prints S, which loses the whitening."""
        return self.s if kind == "printed" else _root(self.s) @ self.whitening

    def on_unit_spread(self, points: np.ndarray) -> np.ndarray:
        """The learned distance with each attribute in standard deviations, scaled so that the largest entry is 1."""
        spread = points.std(axis=0)
        weights = self.whitening @ self.s @ self.whitening * np.outer(spread, spread)
        return weights / (np.abs(weights).max() or 1)


def learn_metric(points: np.ndarray, classes: np.ndarray, most_rounds: int = _MOST_ROUNDS) -> Metric:
    whiten, pairs = whitening(points, classes), UnlikePairs(points, classes)
    best = s = np.eye(points.shape[1]) / points.shape[1]
    working, lower, upper = np.empty((0, 2), int), 0.0, np.inf
    for rounds in range(most_rounds + 1):
        near = pairs.nearest(_root(s) @ whiten, _PAIRS_PER_ROUND)
        if not len(near):
            return Metric(s, whiten, 0.0, rounds)
        if (least := _distances(pairs.differences(near) @ whiten, s).min()) > lower:
            best, lower = s, least
        if lower >= (1 - _AIMED_GAP) * upper or rounds == most_rounds:
            break
        binding = np.argsort(_distances(pairs.differences(working) @ whiten, s), kind="stable")[: 2 * _PAIRS_PER_ROUND]
        working = np.unique(np.concatenate([working[binding], near]), axis=0)
        s, bound = _solve(pairs.differences(working) @ whiten)
        upper = min(upper, bound)
    return Metric(best, whiten, float(max(1 - lower / upper, 0)), rounds)


def _root(s: np.ndarray) -> np.ndarray:
    values, vectors = np.linalg.eigh(s)
    return vectors * np.sqrt(values.clip(min=0)) @ vectors.T


def _distances(differences: np.ndarray, s: np.ndarray) -> np.ndarray:
    return ((differences @ s) * differences).sum(axis=1)


def _solve(differences: np.ndarray) -> tuple[np.ndarray, float]:
    """The best S for these pairs, and a bound on the optimum.

    Scaled by its least distance, S is the matrix A of least trace that puts every pair at least 1 apart. The dual
    problem gives the pairs the most weight for which Z = I − Σ weight · outer product stays positive semidefinite.
    """
    lengths = (differences**2).sum(axis=1)
    scale, identity = lengths.min(), np.eye(differences.shape[1])
    d = differences / np.sqrt(scale)
    a, weights, boldness = 2 * identity, scale / (2 * len(d) * lengths), 0.0
    for _ in range(_MOST_STEPS):
        slack, z = _distances(d, a) - 1, identity - d.T * weights @ d
        if weights.sum() >= (1 - _AIMED_GAP / 4) * np.trace(a):
            break
        # A Newton step (Helmberg's direction) toward A Z = aim · I and slack · weight = aim.
        aim = max(1 - boldness, 0.1) * (np.trace(a) - weights.sum()) / (len(d) + len(a))
        try:
            z_inverse = np.linalg.inv(z)
            system = (d @ a @ d.T) * (d @ z_inverse @ d.T) + np.diag(slack / weights)
            to_weights = np.linalg.solve(system, 1 + aim * (1 / weights - _distances(d, z_inverse)))
            to_z = -d.T * to_weights @ d
            to_a = aim * z_inverse - a - a @ to_z @ z_inverse
            to_a = (to_a + to_a.T) / 2
            primal, dual = _room(a, to_a, slack, _distances(d, to_a)), _room(z, to_z, weights, to_weights)
        except np.linalg.LinAlgError:
            break  # as near as floating point allows; the bounds still hold
        a, weights, boldness = a + primal * to_a, weights + dual * to_weights, min(primal, dual)
    return a / np.trace(a), float(scale * np.linalg.eigvalsh(d.T * weights @ d)[-1] / weights.sum())


def _room(matrix: np.ndarray, to_matrix: np.ndarray, vector: np.ndarray, to_vector: np.ndarray) -> float:
    """The share of a step that leaves the matrix positive definite and the vector positive, with a margin."""
    fall = -min(scipy.linalg.eigh(to_matrix, matrix, eigvals_only=True)[0], (to_vector / vector).min())
    return 0.9 / max(fall, 0.9)
