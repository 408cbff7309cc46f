import os
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from dress_assets.cache.freshness import upstream
from dress_assets.cache.store import Store
from dress_assets.defs.build import ordered_recipes
from dress_assets.extracts import shards
from dress_assets.methods.dress.metric import learn_metric
from dress_assets.source_hash import files_behind
from dress_assets_tests.commands import add_to, dress, label_top_signal, results_of, run, set_up, signals_of
from dress_assets_tests.labels.site import reply

FROM_LABELS = {"label_set", "learned_metric", "clusters", "signal_list", "report"}
PAGE = "<aside>{}</aside><h2>Side effects</h2><ul><li>Headache<li>Cough</ul>"


def computed(outcome):
    found = {"": outcome["computed"]} | {drug: each["computed"] for drug, each in outcome["drugs"].items()}
    return {drug: keys for drug, keys in found.items() if keys}


def test_a_second_run_computes_nothing_and_repeats_the_warnings(fresh, finished):
    first, second = run(fresh), run(fresh)
    assert set(first["computed"] + first["drugs"]["naproxen"]["computed"]) == set(ordered_recipes())
    assert computed(second) == {}
    assert second["drugs"]["naproxen"]["warnings"] == first["drugs"]["naproxen"]["warnings"] != []
    assert results_of(fresh) == results_of(finished)


def test_a_label_edit_opens_no_shard_says_what_moved_and_can_be_undone(study, monkeypatch):
    set_up(study, 'method = "dress"')
    run(study)
    monkeypatch.setattr(shards, "shard_path", None)
    labels = study / "labels" / "naproxen.csv"
    before, original, code = results_of(study), labels.read_bytes(), label_top_signal(study)

    assert "label_set: labels/naproxen.csv changed" in dress("status", "--study", study).stdout
    [(drug, keys)] = computed(run(study)).items()
    assert drug == "naproxen" and set(keys) >= FROM_LABELS and "attribute_matrix" not in keys
    assert signals_of(study).set_index("code").loc[code, "removed_because"] == "in the indication cluster"
    status = dress("status", "--study", study).stdout
    assert "Cause: labels/naproxen.csv changed." in status
    assert code in status.partition("Left the signals")[2]

    labels.write_bytes(original)
    run(study)
    assert results_of(study) == before


def test_an_edit_that_changes_no_label_only_draws_the_page_again(study):
    add_to(study / "labels" / "naproxen.csv", "side_effect,no such thing,\n")
    assert FROM_LABELS & set(computed(run(study))["naproxen"]) == {"label_set", "report"}
    assert "no such thing" in (study / "results" / "naproxen" / "report.html").read_text("utf-8")


def test_a_page_that_changes_only_its_advertisements_stops_at_the_scrape(study):
    page = study / "pages" / "naproxen.html"
    add_to(page, PAGE.format("Buy shoes"))
    assert "label_set" in computed(run(study))["naproxen"]
    page.write_text(PAGE.format("Buy hats"))
    assert computed(run(study)) == {"naproxen": ["netdoctor_scrape"]}


def test_an_address_is_fetched_the_first_time_and_then_only_on_request(study, site):
    url = site.serve("/naproxen", reply(body=PAGE.format("").encode()), reply(503))
    set_up(study, "request_delay_seconds = 0\nrequest_retries = 0")
    add_to(study / "dress.toml", f'netdoctor_url = "{url}"\n')  # metformin's section is the last

    run(study, "--offline")
    assert site.paths == []
    run(study)
    add_to(study / "labels" / "metformin.csv", "side_effect,rash,\n")
    run(study)
    assert site.paths.count("/naproxen") == 1

    before, outcome = results_of(study), run(study, "--rescrape")
    assert computed(outcome) == {"metformin": ["netdoctor_scrape", "report"]}
    assert any("503" in warning for warning in outcome["drugs"]["metformin"]["warnings"])
    assert results_of(study) == before


@pytest.mark.parametrize(
    ("line", "first"),
    [
        ("noise_beta = 2", "signal_list"),
        ('mapping = "printed"', "clusters"),
        ('irrelevant = ["B"]', "attribute_matrix"),
    ],
)
def test_a_setting_computes_from_the_first_asset_that_reads_it(study, line, first):
    set_up(study, f"{line}\nthreads = 1")
    found = computed(run(study, "naproxen"))
    assert list(found) == ["naproxen"] and first in found["naproxen"]
    assert not upstream(ordered_recipes(), [first]) & set(found["naproxen"]) - {first}


def test_the_number_of_shards_changes_no_byte(study, finished):
    set_up(study, "shards = 5")
    assert "clean_medical" in run(study)["computed"]
    assert results_of(study) == results_of(finished)


def test_changed_code_is_run_again_and_superseded_files_go(study):
    run(study)
    files, store = len(list((study / "store").rglob("*"))), Store(study / "store")
    record = store.read("clusters", "naproxen").record
    store.commit("clusters", "naproxen", replace(record, causes=record.causes | {"DRESS's code": "older"}))
    assert "clusters: DRESS's code changed" in dress("status", "--study", study).stdout
    assert computed(run(study, "naproxen")) == {"naproxen": ["clusters"]}
    assert len(list((study / "store").rglob("*"))) == files


def test_an_asset_s_code_is_what_it_imports():
    names = {path.name for path in files_behind(learn_metric)}
    assert {"metric.py", "pairs.py"} <= names and "counter.py" not in names


def test_with_nothing_to_do_no_heavy_library_is_loaded(study):
    run(study)
    script = "import sys; from dress_assets.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, "run", "--study", study], text=True).split()
    assert not {"dagster", "scipy", "sqlalchemy"} & set(loaded)


def test_a_changed_added_or_removed_file_is_noticed_and_the_delivery_is_never_written(study, delivery, tmp_path):
    extract = shutil.copytree(delivery / "extract", tmp_path / "extract")
    before = {path: path.stat().st_mtime_ns for path in (extract, *extract.iterdir())}
    assert computed(run(study, "naproxen", "--extract", extract)) == {}
    assert {path: path.stat().st_mtime_ns for path in (extract, *extract.iterdir())} == before

    events, original = extract / "medical_001.csv", results_of(study)
    text = events.read_text()
    events.write_text(text.replace(",J633.", ",J680."))  # the same size and, next, the same time
    os.utime(events, ns=(before[events], before[events]))
    run(study, "naproxen")
    assert "J633." not in set(signals_of(study)["code"])

    (extract / "medical_002.csv").write_text(text)
    run(study, "naproxen")
    assert "J633." in set(signals_of(study)["code"])

    events.unlink()
    run(study, "naproxen")
    assert results_of(study) == original
