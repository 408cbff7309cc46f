"""From effects' ranks to each method's figures."""

import numpy as np
import pandas as pd
import pytest

from dress_assets.evaluation.figures import auc, figures
from dress_assets.evaluation.held_out import RANKS


def test_figures_of_a_worked_example():
    ranks = pd.DataFrame({"is_side_effect": [True] * 4 + [False] * 2, "kind": "", "candidates": 1000})
    ranks = ranks.assign(**dict.fromkeys(RANKS, np.array([1, 20, 100, 1000, 50, 1000])))
    row = figures(ranks).iloc[0]
    assert row[["median_rank", "mean_rank", "top_20", "top_100"]].tolist() == [60, 280.25, 0.5, 0.75]
    assert row["auc"] == (2 + 2 + 1 + 0.5) / 8
    assert row["top_20_low"] < 0.5 < row["top_20_high"]


def test_an_effect_that_is_missing_from_a_short_list_is_in_no_top():
    ranks = pd.DataFrame({"is_side_effect": True, "kind": "", "candidates": 15} | dict.fromkeys(RANKS, (3, 15)))
    assert figures(ranks).iloc[0][["top_20", "top_100"]].tolist() == [0.5, 0.5]


def test_auc_counts_pairs():
    effects, controls = np.random.default_rng(0).integers(0, 9, (2, 30))
    assert auc(effects, controls) == pytest.approx(np.mean([(e < c) + (e == c) / 2 for e in effects for c in controls]))
