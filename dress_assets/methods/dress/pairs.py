"""The pairs that the metric is learned from. There are millions, so none is ever given a matrix of its own."""

from itertools import combinations

import numpy as np
import scipy

_RIDGE = 1e-6
_BLOCK = 1 << 20


def whitening(points: np.ndarray, classes: np.ndarray) -> np.ndarray:
    """X_S^(−½), where X_S sums the outer products of the differences of all pairs within a class."""
    dimensions = points.shape[1]
    scatter = np.zeros((dimensions, dimensions))
    for name in np.unique(classes):
        centred = points[classes == name] - points[classes == name].mean(axis=0)
        scatter += len(centred) * centred.T @ centred
    ridge = _RIDGE * np.trace(scatter) / dimensions or 1.0  # an attribute, or even a class, can be constant
    values, vectors = np.linalg.eigh(scatter + ridge * np.eye(dimensions))
    return vectors / np.sqrt(values) @ vectors.T


class UnlikePairs:
    """All pairs of differently labelled points, but for identical ones: no metric can part those."""

    def __init__(self, points: np.ndarray, classes: np.ndarray) -> None:
        self.points, numbers = np.unique(points, axis=0, return_inverse=True)
        self._members = [np.unique(numbers[classes == name]) for name in np.unique(classes)]

    def nearest(self, mapping: np.ndarray, count: int) -> np.ndarray:
        """The `count` pairs, as two columns of rows of `points`, that are nearest after the mapping."""
        mapped = self.points @ mapping.T
        found, distances = [np.empty((0, 2), int)], [np.empty(0)]
        for few, many in (sorted(pair, key=len) for pair in combinations(self._members, 2)):
            for block in np.array_split(few, -(-len(few) * len(many) // _BLOCK)):
                squares = scipy.spatial.distance.cdist(mapped[block], mapped[many], "sqeuclidean")
                squares[block[:, None] == many] = np.inf
                least = np.argpartition(squares, min(count, squares.size) - 1, axis=None)[:count]
                found.append(np.column_stack([block[least // len(many)], many[least % len(many)]]))
                distances.append(squares.flat[least])
        squares = np.concatenate(distances)
        order = np.argsort(squares, kind="stable")[:count]
        return np.concatenate(found)[order[np.isfinite(squares[order])]]

    def differences(self, pairs: np.ndarray) -> np.ndarray:
        return self.points[pairs[:, 0]] - self.points[pairs[:, 1]]
