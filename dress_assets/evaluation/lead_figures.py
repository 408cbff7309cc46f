"""From scored leads to figures: how many effects are found, how many flagged leads are right, and how sure to be."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import binomtest

from dress_assets.evaluation.figures import auc_with_interval
from dress_assets.evaluation.lead_scores import LeadScores

TOPS = (10, 20, 100)
NEW_LEADS, LISTED_PAIRS = "new leads", "listed pairs"

_SURE = 0.9
_BANDS = (0, 0.1, 0.3, 0.5, 0.7, 0.9, 1)


class _Figure(NamedTuple):
    figure: str
    kind: str
    value: float
    low: float
    high: float
    of: int


def lead_figures(scores: LeadScores, threshold: float = 0.5, only_pairs: bool = False) -> pd.DataFrame:
    """One row per `figure` and `kind`: its `value`, a 95% interval, and `of` how many effects, leads or drugs.

    A lead is flagged at a probability of `threshold` or more. `only_pairs` is for a truth that speaks of a few outcomes
    alone: it leaves out the figures that take a lead that is not in the truth to be wrong.
    """
    figures = [*_found(scores.effects), *([] if only_pairs else _flagged(scores, threshold))]
    return pd.DataFrame([*figures, *_against_controls(scores.effects, threshold)], columns=_Figure._fields)


def calibration(scores: LeadScores, only_pairs: bool = False) -> pd.DataFrame:
    """One row per band of probability: the mean that was `stated`, and the share that was `right`.

    It is given `among` all new leads and, if the truth has effects and controls, among its pairs.
    """
    series = {} if only_pairs else {NEW_LEADS: scores.leads}
    if scores.effects["is_side_effect"].nunique() == 2:
        series[LISTED_PAIRS] = scores.effects.rename(columns={"is_side_effect": "right"})
    bands = [
        (among, _BANDS[band], _BANDS[band + 1], rows["probability"].mean(), *_share(rows["right"]))
        for among, table in series.items()
        for band, rows in table.groupby(np.digitize(table["probability"], _BANDS[1:-1]))
    ]
    return pd.DataFrame(bands, columns=["among", "from", "to", "stated", "right", "low", "high", "of"])


def _found(rows: pd.DataFrame) -> Iterator[_Figure]:
    effects = rows[rows["is_side_effect"]]
    kinds = {"all": effects}
    if effects["kind"].nunique() > 1:
        if (effects["kind"] == "common").any():
            effects = kinds["all but common"] = effects[effects["kind"] != "common"]
        kinds |= {str(kind) or "other": each for kind, each in kinds["all"].groupby("kind")}
    kinds["shared by the class"] = effects[effects["class_effect"]]
    for kind, each in kinds.items():
        for top in TOPS if len(each) else ():
            yield _Figure(f"top_{top}", kind, *_share((each["rank_new"] <= top).fillna(False)))


def _flagged(scores: LeadScores, threshold: float) -> Iterator[_Figure]:
    leads, drugs = scores.leads, scores.drugs
    flagged = leads[leads["probability"] >= threshold]
    for kind, has_effects in (("drugs with effects", True), ("drugs with none", False)):
        if count := int((drugs["has_effects"] == has_effects).sum()):
            each = (flagged["has_effects"] == has_effects).sum() / count
            yield _Figure("flagged_per_drug", kind, each, np.nan, np.nan, count)
    for least in sorted({threshold, _SURE}):
        right = leads.loc[leads["has_effects"] & (leads["probability"] >= least), "right"]
        if len(right):
            yield _Figure(f"share_true_at_{least:g}", "all", *_share(right))


def _against_controls(rows: pd.DataFrame, threshold: float) -> Iterator[_Figure]:
    effects, controls = (rows.loc[rows["is_side_effect"] == side, "probability"].to_numpy() for side in (True, False))
    if len(effects) and len(controls):
        yield _Figure("auc", "all", *auc_with_interval(-effects, -controls), len(rows))
    if len(effects):
        yield _Figure("sensitivity", "all", *_share(effects >= threshold))
    if len(controls):
        yield _Figure("specificity", "all", *_share(controls < threshold))


def _share(hits: pd.Series | np.ndarray) -> tuple[float, float, float, int]:
    """The share, Wilson's interval for it, and of how many."""
    test = binomtest(int(hits.sum()), len(hits))
    low, high = test.proportion_ci(method="wilson")
    return test.statistic, low, high, len(hits)
