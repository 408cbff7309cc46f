"""The rank that each method gives an effect, once the effect's own codes have lost their labels."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from dress_assets.methods.dress.attributes import points_of
from dress_assets.methods.dress.clustering import can_cluster, constrained_kmeans
from dress_assets.methods.dress.metric import learn_metric
from dress_assets.methods.ranking import signal_table
from dress_assets.study.settings import METHODS, Settings

RANKS = [f"rank_{method}" for method in METHODS]


@dataclass(frozen=True)
class Drug:
    attributes: pd.DataFrame
    estimates: pd.DataFrame
    labels: np.ndarray
    settings: Settings

    def ranks_of(self, codes: Collection[str]) -> dict[str, int]:
        """The best of its codes' ranks. With none, the number of candidates: it is never left out of a mean."""
        own = self.attributes["code"].isin(codes).to_numpy()
        signals = self._signals(np.where(own, "", self.labels)) if (self.labels[own] != "").any() else self._as_labelled
        best = signals.loc[signals["code"].isin(codes), RANKS].min().fillna(len(signals))
        return {"candidates": len(signals), **best.astype(int).to_dict()}

    @cached_property
    def _as_labelled(self) -> pd.DataFrame:
        return self._signals(self.labels)

    def _signals(self, labels: np.ndarray) -> pd.DataFrame:
        points, clusters = points_of(self.attributes), np.full(len(labels), "", object)
        if can_cluster(labels):
            mapping = learn_metric(points[labels != ""], labels[labels != ""]).mapping(self.settings.mapping)
            clusters = constrained_kmeans(points @ mapping.T, labels)
        return signal_table(
            self.attributes, self.estimates, labels, clusters, self.settings.method, self.settings.noise_beta
        )


def effect_ranks(drug: Drug, truth: pd.DataFrame) -> pd.DataFrame:
    """One row per effect in one drug's rows of a truth file."""
    rows = [
        {
            "drug": codes["slug"].iloc[0],
            "effect": effect,
            "is_side_effect": is_side_effect,
            "kind": codes["kind"].iloc[0],
        }
        | drug.ranks_of(codes["code"].tolist())
        for (effect, is_side_effect), codes in truth.groupby(["effect", "is_side_effect"], sort=False)
    ]
    return pd.DataFrame(rows)
