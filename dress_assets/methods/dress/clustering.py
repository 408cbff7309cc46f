"""Step 4: Basu's constrained k-means."""

import numpy as np
import pandas as pd

LABELS = ("side_effect", "indication", "noise")
_MOST_ROUNDS = 1000


def can_cluster(seeds: np.ndarray) -> bool:
    """Steps 3 and 4 need noise seeds, and some others."""
    return bool((seeds == "noise").any() and np.isin(seeds, LABELS[:2]).any())


def cluster_table(points: np.ndarray, seeds: np.ndarray, mapping: np.ndarray | None) -> pd.DataFrame:
    """`label` and `cluster`; and, unless clustering is skipped for want of a `mapping`, the main axes `x` and `y`."""
    table = pd.DataFrame({"label": pd.array(seeds, "str"), "cluster": ""})
    if mapping is not None:
        mapped = points @ mapping.T
        table["cluster"], table[["x", "y"]] = constrained_kmeans(mapped, seeds), main_axes(mapped)
    return table


def constrained_kmeans(points: np.ndarray, seeds: np.ndarray) -> np.ndarray:
    """Each point's cluster. `seeds` holds a label, or "" for a free point. Seeds never move.

    Clusters take the labels' names, and a label with no seeds has no cluster.
    """
    names = [label for label in LABELS if (seeds == label).any()]
    clusters = np.select([seeds == name for name in names], range(len(names)), default=-1)
    free = clusters < 0
    for _ in range(_MOST_ROUNDS):
        centres = np.array([points[clusters == cluster].mean(axis=0) for cluster in range(len(names))])
        nearest = ((points[free, None] - centres) ** 2).sum(axis=2).argmin(axis=1)
        if (clusters[free] == nearest).all():
            break
        clusters[free] = nearest
    return np.array(names, dtype=object)[clusters]


def main_axes(points: np.ndarray) -> np.ndarray:
    """The points on their two principal axes, for plots."""
    centred = points - points.mean(axis=0)
    axes = np.linalg.eigh(centred.T @ centred)[1][:, :-3:-1]
    axes *= np.sign(axes[np.abs(axes).argmax(axis=0), [0, 1]])
    return centred @ axes
