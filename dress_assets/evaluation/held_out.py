"""A drug's results as they would be if an effect that is being scored had no label."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from dress_assets.methods import plus
from dress_assets.methods.dress.attributes import points_of
from dress_assets.methods.dress.clustering import can_cluster, constrained_kmeans
from dress_assets.methods.dress.metric import learn_metric
from dress_assets.methods.leads.evidence import Evidence
from dress_assets.methods.leads.table import leads_of
from dress_assets.methods.leads.weighing import weigh
from dress_assets.methods.ranking import METHODS, rank_candidates
from dress_assets.methods.scores import Candidates
from dress_assets.study.settings import Settings

RANKS = [f"rank_{method}" for method in METHODS]


@dataclass(frozen=True, eq=False)
class Drug:
    """All that a drug's results are made from, once its records have been counted."""

    attributes: pd.DataFrame
    labels: np.ndarray
    """The paper's label of each candidate."""
    first_ever: pd.DataFrame
    evidence: Evidence
    listed: pd.DataFrame
    """What is listed for the drug, on every code: the labels that leads use."""
    settings: Settings

    @cached_property
    def leads(self) -> pd.DataFrame:
        return self._as_labelled[0]

    def leads_without(self, codes: Collection[str]) -> pd.DataFrame:
        return self._weighed_without(codes)[0]

    def ranks_of(self, codes: Collection[str]) -> dict[str, int]:
        """The best of its codes' ranks. With none, the number of candidates: it is never left out of a mean."""
        own = self.attributes["code"].isin(codes).to_numpy()
        labels, estimates = np.where(own, "", self.labels), self._weighed_without(codes)[1]
        signals = self._signals
        if (labels != self.labels).any() or estimates is not self._as_labelled[1]:
            signals = self._ranked(labels, estimates)
        best = signals.loc[signals["code"].isin(codes), RANKS].min().fillna(len(signals))
        return {"candidates": len(signals), **best.astype(int).to_dict()}

    def _weighed_without(self, codes: Collection[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
        """A listed side effect goes from every code that its phrase matched, or its siblings would give it away."""
        listed = self.listed
        own = listed["code"].isin(codes)
        if not own.any():
            return self._as_labelled
        by_phrase = (listed["label"] == "side_effect") & (listed["rule"] == "phrase")
        dropped = own | (by_phrase & listed["phrase"].isin(listed["phrase"][own & by_phrase]))
        if (key := dropped.to_numpy().tobytes()) not in self._weighings:
            self._weighings[key] = self._weigh(listed[~dropped])
        return self._weighings[key]

    @cached_property
    def _weighings(self) -> dict[bytes, tuple[pd.DataFrame, pd.DataFrame]]:
        return {}

    @cached_property
    def _as_labelled(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        return self._weigh(self.listed)

    def _weigh(self, listed: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The leads, and each candidate's estimates."""
        leads = leads_of(weigh(self.evidence, listed))
        return leads.table, plus.estimates(self.first_ever, leads.codes)

    @cached_property
    def _signals(self) -> pd.DataFrame:
        return self._ranked(self.labels, self._as_labelled[1])

    def _ranked(self, labels: np.ndarray, estimates: pd.DataFrame) -> pd.DataFrame:
        clusters = self._clusters if (labels == self.labels).all() else self._clustered(labels)
        return rank_candidates(Candidates(self.attributes, labels, clusters, estimates, self.settings))

    @cached_property
    def _clusters(self) -> np.ndarray:
        return self._clustered(self.labels)

    def _clustered(self, labels: np.ndarray) -> np.ndarray:
        if not can_cluster(labels):
            return np.full(len(labels), "", object)
        points = points_of(self.attributes)
        mapping = learn_metric(points[labels != ""], labels[labels != ""]).mapping(self.settings.mapping)
        return constrained_kmeans(points @ mapping.T, labels)
