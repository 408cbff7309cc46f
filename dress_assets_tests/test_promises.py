"""What release 0.1.0 offered and stored. Later releases may add to these, and may change none.

releases/0.1.0 is a study of invented records, just as that release left it.
"""

import json
import shutil

import dagster as dg
import pandas as pd

import dress_assets
from dress_assets.defs.build import ordered_recipes
from dress_assets_tests.commands import RELEASED, add_to, dress, run, signals_of

ASSETS = {
    *("raw_extract", "parsed_extract", "dictionaries", "clean_patients", "clean_medical", "clean_therapy"),
    *("background_counts", "drug_products", "window_counts", "comparator_counts", "attribute_matrix", "shrunk_ratios"),
    *("netdoctor_scrape", "label_set", "learned_metric", "clusters", "signal_list", "report"),
}
FLAGS = {
    "demo": [],
    "run": ["--extract", "--all", "--min-patients", "--offline", "--rescrape", "--json"],
    "ui": ["--port", "--offline"],
    "status": [],
    "drugs": ["--extract"],
    "labels": ["--import-sider", "--sider-id"],
    "check": [],
    "simulate": ["--patients", "--seed", "--no-effects"],
    "evaluate": ["--truth", "--extract", "--json"],
    "export": ["--out", "--min-cell"],
}


def test_a_released_study_opens_whole(tmp_path):
    study = shutil.copytree(RELEASED, tmp_path / "study")
    add_to(study / "dagster" / "dagster.yaml", "# mine\nrun_retries:\n  max_retries: 0\n")
    assert "stored by another DRESS" in dress("status", "--study", study).stdout
    assert run(study, "--offline")["warnings"] == []

    for name in ("dress.toml", "labels/naproxen.csv", "pages/naproxen.html"):
        assert (study / name).read_bytes() == (RELEASED / name).read_bytes()
    then, now = (json.loads((each / "history/naproxen.json").read_bytes())["sources"] for each in (RELEASED, study))
    assert all(len(now[source]["changes"]) >= len(then[source]["changes"]) for source in then)
    assert "http://127.0.0.1:8765/naproxen.html" in dress("labels", "naproxen", "--study", study).stdout

    before, after = signals_of(RELEASED), signals_of(study)
    assert after.columns[: before.shape[1]].tolist() == before.columns.tolist()
    unchanged = [*before.loc[:, "rank":"score_hunt"], "observed"]
    pd.testing.assert_frame_equal(after[unchanged], before[unchanged])
    name = "results/naproxen/attributes.csv"
    assert (study / name).read_bytes() == (RELEASED / name).read_bytes()
    assert not {path.name for path in RELEASED.glob("store/*/**/*-*")} & {path.name for path in study.rglob("*-*")}

    settings = (study / "dagster" / "dagster.yaml").read_text()
    assert "# mine\nrun_retries" in settings and "dagster._" not in settings and "dress_assets" not in settings
    with dg.DagsterInstance.from_config(str(study / "dagster")) as instance:
        *new_runs, drug_run, extract_run = instance.get_runs()
        assert new_runs and (drug_run.job_name, extract_run.job_name) == ("find_signals", "read_extract")
        assert instance.all_logs(drug_run.run_id)[-1].dagster_event_type == dg.DagsterEventType.RUN_SUCCESS
        made = instance.fetch_materializations(dg.AssetKey("signal_list"), limit=9).records
        assert [record.run_id for record in made] == [new_runs[0].run_id, drug_run.run_id]


def test_the_names_stay():
    assert ordered_recipes().keys() >= ASSETS
    assert {"DressError", "Result", "run"} <= set(dress_assets.__all__)
    assert list(dress_assets.Result.__annotations__)[:5] == ["signals", "attributes", "labels", "warnings", "report"]
    for command, flags in FLAGS.items():
        assert set(dress(command, "--help").stdout.split()) >= {"--study", *flags}
