import json

import numpy as np
import pandas as pd
import pytest

from dress_assets.evaluation.figures import auc, figures
from dress_assets.study.settings import METHODS
from dress_assets_tests.commands import add_to, dress, run, signals_of

RANKS = [f"rank_{method}" for method in METHODS]


def evaluate(study, text):
    (study / "truth.csv").write_text(text)
    return dress("evaluate", "--truth", study / "truth.csv", "--study", study, "--json")


def test_an_effect_takes_its_best_rank_without_its_label_and_a_missing_one_comes_last(study):
    labels = study / "labels" / "naproxen.csv"
    labels.write_text("label,term,code\nindication,back pain,\nside_effect,nausea,\n")
    run(study)
    unlabelled = signals_of(study)
    codes = unlabelled.loc[unlabelled["label"].isna(), "code"].iloc[[3, 40]].tolist()
    add_to(labels, "".join(f"side_effect,,{code}\n" for code in codes))

    done = evaluate(study, f"drug,code,effect\nNaproxen,{codes[0]},x\nnaproxen,{codes[1]},x\nnaproxen,Zzzzz,y\n")

    seen, missing = json.loads(done.stdout)["ranks"]
    best = unlabelled.loc[unlabelled["code"].isin(codes), RANKS].min().fillna(len(unlabelled))
    assert [seen[name] for name in RANKS] == best.tolist()
    assert {missing[name] for name in RANKS} == {len(unlabelled)}
    assert "Zzzzz" in done.stderr


def test_figures_of_a_worked_example():
    ranks = pd.DataFrame({"is_side_effect": [True] * 4 + [False] * 2, "kind": "", "candidates": 1000})
    ranks = ranks.assign(**dict.fromkeys(RANKS, np.array([1, 20, 100, 1000, 50, 1000])))
    row = figures(ranks).iloc[0]
    assert row[["median_rank", "mean_rank", "top_20", "top_100"]].tolist() == [60, 280.25, 0.5, 0.75]
    assert row["auc"] == (2 + 2 + 1 + 0.5) / 8
    assert row["top_20_low"] < 0.5 < row["top_20_high"]


def test_auc_counts_pairs():
    effects, controls = np.random.default_rng(0).integers(0, 9, (2, 30))
    assert auc(effects, controls) == pytest.approx(np.mean([(e < c) + (e == c) / 2 for e in effects for c in controls]))
