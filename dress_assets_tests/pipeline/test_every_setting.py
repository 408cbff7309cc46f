"""After a change to any setting, the cache gives what a fresh study gives."""

import shutil
from contextlib import contextmanager

import dagster as dg
import pytest
import tomlkit

from dress_assets.pipeline.context import only
from dress_assets.running import instance
from dress_assets.running.runs import look_at
from dress_assets.study.folder import Study
from dress_assets.study.settings import DrugSettings, Settings
from dress_assets_tests.commands import RELEASED, dress, results_of, run

CUSTOM = {
    "patients": {"files": "patient.csv", "columns": {"patient": "patid", "registered": "regdate"}},
    "events": {"files": "medical.csv", "columns": {"patient": "patid", "date": "eventdate", "code": "medcode"}},
    "prescriptions": {"files": "therapy.csv", "columns": {"patient": "patid", "date": "prscdate", "code": "drugcode"}},
    "terms": {"files": "readcodes.csv", "columns": {"code": "medcode", "description": "description"}},
    "products": {"files": "drugcodes.csv", "columns": {"code": "drugcode", "name": "genericname"}},
}
OTHER_VALUES = {
    "format": "auto",
    "code_system": "plain",
    "date_order": "month_first",
    "time_zone": "Europe/London",
    "shifted_dates": True,
    "keep_merged_practices": True,
    "trust_code_case": True,
    "first_year_days": 3000,
    "risk_window_days": 10,
    "late_window_days": 60,
    "least_lookback_days": 2700,
    "seed": 1,
    "irrelevant": ["M"],
    "matching": "substring",
    "side_effect_ratio": 7.0,
    "indication_ratio": 0.01,
    "mapping": "printed",
    "noise_beta": 2.0,
    "method": "oe",
    "signals": 1,
    "lead_probability": 0.01,
    "shards": 3,
    "classes": {"mine": ["naproxen", "amoxicillin"]},
    "tables": CUSTOM | {"events": CUSTOM["events"] | {"keep": ["R"]}},
    "name": "amoxicillin",
    "netdoctor_url": [],
    "leaflet_url": ["http://127.0.0.1:9/naproxen"],
    "routes": ["all"],
    "products": ["90000002"],
    "add_products": ["90000002"],
    "exclude_products": ["90000002"],
}
# Where the delivery is, and how work is done. The delivery's own content is in the fingerprint.
SHAPING_NO_RESULT = {
    *("extract", "cdm_schema", "vocabulary_schema", "scrape_cron", "threads", "dask_scheduler", "drugs"),
    *("request_timeout_seconds", "request_delay_seconds", "request_retries"),
}


def edit(study, **changes):
    settings = tomlkit.parse((study / "dress.toml").read_text())
    for name, value in changes.items():
        (settings["drugs"]["naproxen"] if name in DrugSettings.model_fields else settings)[name] = value
    (study / "dress.toml").write_text(tomlkit.dumps(settings))


def without_results(study, folder):
    return shutil.copytree(study, folder, ignore=shutil.ignore_patterns("store", "results", "dagster"))


@pytest.fixture(scope="session")
def tiny(made_once):
    def make(study):
        edit(without_results(RELEASED, study), format="custom", tables=CUSTOM)
        run(study, "--offline")

    return made_once("tiny", make)


@pytest.fixture
def unlogged(monkeypatch):
    """The log of runs would take half of the time."""

    @contextmanager
    def ephemeral(study):
        with dg.DagsterInstance.ephemeral() as each:
            yield each

    monkeypatch.setattr(instance, "open_instance", ephemeral)


@pytest.mark.parametrize("name", sorted({*Settings.model_fields, *DrugSettings.model_fields} - SHAPING_NO_RESULT))
def test_cached_equals_fresh(name, tiny, tmp_path, unlogged):
    cached = shutil.copytree(tiny, tmp_path / "cached")
    edit(cached, **{name: OTHER_VALUES[name]})
    assert f"{name} " in dress("status", "--study", cached).stdout or name == "netdoctor_url"
    fresh = without_results(cached, tmp_path / "fresh")
    assert (
        run(cached, "--offline")["drugs"]["naproxen"]["warnings"]
        == run(fresh, "--offline")["drugs"]["naproxen"]["warnings"]
    )
    assert results_of(cached) == results_of(fresh)


def test_a_setting_that_shapes_no_result_is_given_to_no_asset_and_makes_none_stale(tiny, tmp_path):
    study = shutil.copytree(tiny, tmp_path / "study")
    edit(study, threads=1, scrape_cron="0 0 * * *", request_retries=0)
    session = look_at(Study(study))
    assert not {name for recipe in session.recipes.values() for name in recipe.settings} & SHAPING_NO_RESULT
    assert session.freshness.stale() | session.freshness.stale("naproxen") == {}


def test_an_undeclared_setting_cannot_be_read():
    settings = only(Settings(seed=4), ["seed"])
    assert settings.seed == 4
    with pytest.raises(AttributeError):
        _ = settings.code_system
