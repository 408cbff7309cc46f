"""What each release offered and stored. Later releases may add to these, and may change none.

Each folder in releases/ is a study of invented records, just as that release left it.
"""

import inspect
import json
import shutil

import dagster as dg
import openpyxl
import pandas as pd
import pytest

import dress_assets
from dress_assets.defs.build import build_definitions, ordered_recipes
from dress_assets.study.folder import Study
from dress_assets.study.settings import DrugSettings, Settings, TableSettings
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


SECOND = RELEASED.with_name("0.2.0")
SECOND_ASSETS = """
    code_tree decisions delivery drug_dictionary label_file lead_evidence lead_scores leads outcome_files
    population_counts saved_pages term_index
"""
SECOND_FLAGS = {
    "run": ["--reread"],
    "review": ["--port", "--no-browser"],
    "mark": ["--note", "--by"],
    "cases": ["--out", "--window"],
    "event": [],
    "labels": ["--model"],
    "simulate": ["--format"],
}
SECOND_SETTINGS = {
    Settings: """
        extract cdm_schema vocabulary_schema format code_system date_order time_zone keep_merged_practices
        trust_code_case first_year_days risk_window_days late_window_days least_lookback_days seed irrelevant matching
        side_effect_ratio indication_ratio mapping noise_beta method signals lead_probability scrape_cron
        request_timeout_seconds request_delay_seconds request_retries shards threads dask_scheduler classes drugs tables
    """,
    DrugSettings: "name netdoctor_url leaflet_url routes products add_products exclude_products",
    TableSettings: "files columns widths keep",
}
SECOND_DECISIONS = {
    ("naproxen", "kidney injury"): ["confirmed", "Ann", "Seen in the notes, twice"],
    ("naproxen", "liver or skin"): ["watch", "Ann", ""],
    ("amoxicillin", "171.."): ["dismissed", "Bo", "Known"],
}


@pytest.fixture(scope="module")
def second(made_once):
    """The study of release 0.2.0, after a run of today's code."""

    def make(study):
        assert run(shutil.copytree(SECOND, study), "--offline")["warnings"] == []

    return made_once("second_release", make)


def table_of(study, drug, name):
    return pd.read_csv(study / "results" / drug / name, dtype=str, keep_default_na=False)


def test_a_study_of_the_second_release_opens_whole(second):
    assert dress("status", "--study", second).stdout.count(": up to date") == 3
    formats = [json.loads((each / "store/format.json").read_bytes())["format"] for each in (SECOND, second)]
    assert formats[0] == 2 < formats[1]  # so that release refuses the store, whose shards it would misread
    patterns = ("dress.toml", "*/dagster.yaml", "**/decisions.csv", "labels/*", "pages/*", "outcomes/*", "extract/*")
    for pattern in patterns:
        then, now = ({path.name: path.read_bytes() for path in each.glob(pattern)} for each in (SECOND, second))
        assert then and now == then
    assert not (second / "kept").exists()

    then, now = (json.loads((each / "history/naproxen.json").read_bytes())["sources"] for each in (SECOND, second))
    assert all(now[source]["versions"][0] == then[source]["versions"][0] for source in then)
    assert "http://127.0.0.1:8765/naproxen.html" in dress("labels", "naproxen", "--study", second).stdout


def test_its_decisions_and_outcomes_still_show(second):
    for (drug, code), decided in SECOND_DECISIONS.items():
        then, now = (table_of(each, drug, "leads.csv").set_index("code").loc[code] for each in (SECOND, second))
        assert now[["status", "decided_by", "note"]].tolist() == decided
        kept = ["codes", "cases", "decided_on"]
        assert now[kept].tolist() == then[kept].tolist()


def test_its_results_keep_their_columns_and_sheets(second):
    for name in ("leads.csv", "signals.csv", "attributes.csv"):
        then, now = (table_of(each, "naproxen", name).columns.tolist() for each in (SECOND, second))
        assert now[: len(then)] == then
    then, now = (openpyxl.load_workbook(each / "results/naproxen/results.xlsx").sheetnames for each in (SECOND, second))
    assert set(now) >= set(then)


def test_its_runs_are_still_in_the_log(second):
    old = {path.stem for path in SECOND.glob("dagster/history/runs/*-*.db")}
    with dg.DagsterInstance.from_config(str(second / "dagster")) as instance:
        runs = [each for each in instance.get_runs() if each.run_id in old]
        assert sorted(each.job_name for each in runs) == ["find_signals"] * 6 + ["read_extract"]
        for each in runs:
            assert instance.all_logs(each.run_id)[-1].dagster_event_type == dg.DagsterEventType.RUN_SUCCESS
        made = instance.fetch_materializations(dg.AssetKey("signal_list"), limit=99).records
        assert {record.partition_key for record in made if record.run_id in old} == {"naproxen", "amoxicillin"}


def test_the_names_of_the_second_release_stay(tmp_path):
    defs = build_definitions(Study.at(tmp_path))
    keys = {key.to_user_string() for key in defs.resolve_asset_graph().get_all_asset_keys()}
    assert keys >= {*ASSETS, *SECOND_ASSETS.split()}
    assert {job.name for job in defs.resolve_all_job_defs()} >= {"read_extract", "find_signals", "reread"}
    assert "edits" in {each.name for each in defs.sensors} and "rescrape" in {each.name for each in defs.schedules}
    assert list(dress_assets.Result.__annotations__)[5] == "leads"
    assert {"drug", "extract", "study", "offline", "reread"} <= inspect.signature(dress_assets.run).parameters.keys()
    for section, names in SECOND_SETTINGS.items():
        assert section.model_fields.keys() >= set(names.split())
    for command, flags in SECOND_FLAGS.items():
        assert set(dress(command, "--help").stdout.split()) >= {"--study", *flags}
