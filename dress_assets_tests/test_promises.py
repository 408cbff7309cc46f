"""What release 0.1.0 offered and stored. Later releases may add to these, and may change none."""

from dress_assets.pipeline.steps import STEPS

from dress_assets_tests.commands import dress, run, signals_of

SETTINGS = """
format = "thin_csv"
code_system = "read"
date_order = "day_first"
trust_code_case = false
first_year_days = 365
risk_window_days = 30
least_lookback_days = 0
seed = 0
irrelevant = ["0", "9", "!9G4"]
matching = "words"
side_effect_ratio = 1.5
indication_ratio = 1.0
mapping = "whitened"
noise_beta = 3.0
method = "dress"
signals = 100
scrape_cron = "0 3 * * 1"
request_timeout_seconds = 20.0
request_delay_seconds = 2.0
request_retries = 3
shards = 0
threads = 0
dask_scheduler = ""

[drugs.naproxen]
name = "naproxen"
netdoctor_url = "http://127.0.0.1:9/naproxen"
products = []
add_products = []
exclude_products = []

[tables.events]
files = "medical_*.csv"
columns = { date = "eventdate" }
widths = {}
keep = ["R", "S"]
"""
HISTORY = """{"format": 1, "sources": {"http://127.0.0.1:9/naproxen": {
    "versions": [{"first_seen": "2026-12-01", "terms": [["side_effect", "Hepatitis"]]}],
    "changes": [{"on": "2026-12-01", "version": 0}], "validators": {}, "read_by": "0.1.0", "failure": null}}}"""
ASSETS = {
    *("raw_extract", "parsed_extract", "dictionaries", "clean_patients", "clean_medical", "clean_therapy"),
    *("background_counts", "drug_products", "window_counts", "comparator_counts", "attribute_matrix", "shrunk_ratios"),
    *("netdoctor_scrape", "label_set", "learned_metric", "clusters", "signal_list", "report"),
}


def test_a_study_of_format_1_opens_whole(delivery, tmp_path):
    files = {"dress.toml": SETTINGS, "history/naproxen.json": HISTORY, "store/format.json": '{"format": 1}'}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    run(tmp_path, "--offline", "--extract", delivery / "extract")
    assert signals_of(tmp_path).set_index("code").loc["J633.", "label"] == "side_effect"
    assert "http://127.0.0.1:9/naproxen" in dress("labels", "naproxen", "--study", tmp_path).stdout


def test_the_asset_keys_stay():
    assert STEPS.keys() >= ASSETS
