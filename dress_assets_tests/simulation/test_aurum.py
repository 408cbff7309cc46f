"""The same simulation as Aurum and as THIN."""

import shutil

import pandas as pd

from dress_assets.simulation import simulate
from dress_assets_tests.commands import run, signals_of


def test_aurum_gives_the_papers_signals_as_thin_does(delivery, finished, tmp_path):
    simulate(tmp_path, patients=1500, seed=3, enrichment=40, format="aurum")
    assert (tmp_path / "truth.csv").read_bytes() == (delivery / "truth.csv").read_bytes()
    run(tmp_path, "naproxen", "--extract", tmp_path / "extract")

    columns = ["code", "description", "after", "before", "label", "cluster", "rank_dress", "score_dress", "score_oe"]
    aurum, thin = (signals_of(study)[columns].sort_values("code", ignore_index=True) for study in (tmp_path, finished))
    pd.testing.assert_frame_equal(aurum, thin)
    assert "J633." in set(aurum["code"])


def test_one_format_replaces_the_other(delivery, tmp_path):
    study = shutil.copytree(delivery, tmp_path / "study")
    simulate(study, patients=1, format="aurum", real_effects_only=True)
    assert {path.suffix for path in (study / "extract").iterdir()} == {".txt"}
    simulate(study, patients=1, real_effects_only=True)
    assert not list((study / "extract").glob("*Extract*"))
