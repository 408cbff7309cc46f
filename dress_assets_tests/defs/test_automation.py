"""The sensors and the schedule. After whatever a user does, the UI must agree with `dress status`."""

import shutil
import subprocess
import sys

import dagster as dg
import pytest

from dress_assets.defs.build import build_definitions, ordered_recipes
from dress_assets.pipeline.locking import locked
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets_tests.commands import add_to, dress, label_top_signal, results_of, run, set_up
from dress_assets_tests.defs.daemon import computed, fault_of
from dress_assets_tests.labels.site import reply


def test_the_sensor_follows_edits_their_undoing_and_the_list_of_drugs(study, daemon):
    labels, settings = study / "labels" / "naproxen.csv", study / "dress.toml"
    before, original, drugs = results_of(study), labels.read_bytes(), settings.read_text()
    assert daemon.sense() == {}

    label_top_signal(study)
    [(drug, keys)] = daemon.sense().items()
    assert drug == "naproxen" and {"label_set", "clusters", "report"} < keys and "attribute_matrix" not in keys
    assert daemon.sense() == {}
    labels.write_bytes(original)
    assert list(daemon.sense()) == ["naproxen"]
    assert results_of(study) == before

    add_to(study / "pages" / "metformin-2.html", "<h2>Side effects</h2><ul><li>Cough</ul>")
    add_to(settings, "[drugs.enalapril]\n")
    assert list(daemon.sense()) == ["metformin", "enalapril"]
    assert (study / "results" / "enalapril" / "report.html").exists()

    settings.write_text(f"signals = 7\n{drugs}")
    assert daemon.sense() == {drug: {"signal_list", "report"} for drug in ("naproxen", "metformin")}
    assert daemon.partitions == ["naproxen", "metformin"]
    assert daemon.sense() == {} and daemon.is_all_green()


def test_the_schedule_fetches_every_address_and_one_drug_s_fault_costs_the_others_nothing(study, daemon_of, site):
    pages = [f"<p>{advert}</p><h2>Side effects</h2><ul><li>{effect}</ul>" for advert, effect in ("ax", "bx", "by")]
    url = site.serve("/m", *(reply(body=page.replace("<li>", "<li>Cough<li>rash ").encode()) for page in pages))
    other = site.serve("/n", reply(503))
    drugs = f'[drugs.naproxen]\nleaflet_url = "{other}"\n[drugs.metformin]\nnetdoctor_url = "{url}"\n'
    (settings := study / "dress.toml").write_text(settings.read_text().partition("[drugs")[0] + drugs)
    set_up(study, 'request_delay_seconds = 0\nrequest_retries = 0\nscrape_cron = "5 4 * * 0"')
    run(study)
    daemon = daemon_of(study)

    assert daemon.definitions.resolve_schedule_def("rescrape").cron_schedule == "5 4 * * 0"
    assert daemon.rescrape() == {drug: {"netdoctor_scrape"} for drug in ("naproxen", "metformin")}
    assert daemon.is_all_green()
    add_to(study / "labels" / "naproxen.csv", "side efect,rash,\n")
    assert "label_set" in daemon.rescrape()["metformin"]
    assert set(daemon.marks()) == daemon.out_of_date() == {"naproxen"}
    add_to(study / "labels" / "metformin.csv", "side_effect,gout,\n")
    assert "label_set" in daemon.sense()["metformin"]
    assert (site.paths.count("/m"), site.paths.count("/n")) == (3, 3)


def test_an_edit_that_another_run_has_dealt_with_starts_none(study, daemon):
    label_top_signal(study)
    run(study)
    assert daemon.sense() == {}
    add_to(study / "labels" / "metformin.csv", "side_effect,gout,\n")
    assert "label_set" in computed(daemon.materialise(ordered_recipes(), "metformin"), "metformin")
    assert daemon.sense() == {} and daemon.is_all_green()


@pytest.mark.parametrize("mend", ["by the sensor", "by a command"])
def test_a_mistyped_row_turns_one_drug_red_until_it_is_deleted(study, daemon, mend):
    labels = study / "labels" / "naproxen.csv"
    before, original = results_of(study, "*/*"), labels.read_bytes()
    add_to(labels, "side efect,rash,\n")
    assert list(daemon.sense()) == ["naproxen"]
    [(drug, marks)] = daemon.marks().items()
    assert {drug} == daemon.out_of_date() == {"naproxen"}
    assert marks["label_set"] == marks["report"] == "FAILED" and "attribute_matrix" not in marks
    assert "naproxen.csv, line" in daemon.faults()["naproxen"]
    assert daemon.sense() == {}

    labels.write_bytes(original)
    assert daemon.sense() == {"naproxen": set()} if mend == "by the sensor" else run(study)
    assert daemon.is_all_green() and results_of(study, "*/*") == before


def test_a_killed_command_s_run_is_ended_and_its_drug_followed_again(study, daemon):
    label_top_signal(study)
    killed = [sys.executable, "-m", "dress_assets_tests.running.killed", "*/clusters.json", "run", "--study", study]
    subprocess.run(killed, capture_output=True)
    [started] = daemon.instance.get_runs(dg.RunsFilter(statuses=[dg.DagsterRunStatus.STARTED]))
    assert daemon.marks() == {"naproxen": {"label_set": "STALE"}}
    with locked(Study(study), print):  # as while the command lives
        assert daemon.sense() == {}
        assert not daemon.instance.get_run_by_id(started.run_id).is_finished
    assert "clusters" in daemon.sense()["naproxen"]
    assert daemon.instance.get_run_by_id(started.run_id).is_failure and daemon.is_all_green()


@pytest.mark.parametrize("stopped_at", ["clusters", "report"])
def test_a_command_logs_what_a_terminated_run_had_stored(study, daemon, monkeypatch, stopped_at):
    def terminate(session, slug, stored):
        if stored.folder.name.startswith(stopped_at):
            raise dg.DagsterExecutionInterruptedError

    label_top_signal(study)
    with monkeypatch.context() as patch, pytest.raises(dg.DagsterExecutionInterruptedError):
        patch.setattr("dress_assets.pipeline.updating.publish", terminate)
        daemon.definitions.resolve_job_def("update_study").execute_in_process(instance=daemon.instance)
    assert list(daemon.marks()) == ["naproxen"]
    run(study)
    assert daemon.is_all_green()


def test_a_first_file_of_a_kind_shows_as_a_change_and_so_does_its_removal(study, daemon):
    page, observe = study / "pages" / "naproxen.html", dg.define_asset_job("look", ["saved_pages"])
    job = dg.Definitions.merge(daemon.definitions, dg.Definitions(jobs=[observe])).resolve_job_def("look")
    add_to(page, "<h2>Side effects</h2><ul><li>Cough</ul>")
    job.execute_in_process(instance=daemon.instance, partition_key="naproxen")
    assert daemon.marks() == {"naproxen": {"netdoctor_scrape": "STALE"}}
    page.unlink()
    job.execute_in_process(instance=daemon.instance, partition_key="naproxen")
    assert daemon.is_all_green()


def test_a_new_partition_becomes_a_drug_and_a_misspelt_one_goes_with_a_word(study, daemon):
    daemon.instance.add_dynamic_partitions("drug", ["enalapril", "enalaprel"])
    label_top_signal(study)
    done = dress("run", "--study", study)
    assert "'enalaprel' was taken off the list" in done.stderr and "nearest names are: enalapril" in done.stderr
    assert daemon.partitions == ["naproxen", "metformin", "enalapril"]

    daemon.instance.add_dynamic_partitions("drug", ["ibuprofin", "Ibuprofen"])
    assert "report" in daemon.sense()["enalapril"]
    assert daemon.partitions == list(Study(study).settings().drugs) == ["naproxen", "metformin", "enalapril"]
    faults = daemon.faults()
    assert "nearest names are: ibuprofen" in faults["ibuprofin"] and "Use ibuprofen" in faults["Ibuprofen"]
    assert daemon.sense() == {} and daemon.is_all_green()


def test_a_partition_that_is_materialised_becomes_a_drug_if_it_is_one(fresh, daemon_of):
    daemon = daemon_of(fresh)

    def materialise(keys, drug):
        daemon.instance.add_dynamic_partitions("drug", [drug])
        return daemon.materialise(keys, drug)

    assert "is out of date for naproxen" in fault_of(materialise(["signal_list"], "naproxen"))
    assert computed(materialise(ordered_recipes(), "enalapril"), "enalapril") == set(ordered_recipes())
    assert not (fresh / "store" / "drugs" / "naproxen").exists()
    assert "nearest names are: enalapril" in fault_of(materialise(["signal_list"], "enalaprel"))
    assert not materialise(["netdoctor_scrape"], "../out").success
    assert list(Study(fresh).settings().drugs) == ["naproxen", "metformin", "enalapril"]
    assert daemon.partitions == ["naproxen", "enalapril"] and list(daemon.marks()) == ["naproxen"]

    def passed(key, name):
        return daemon.instance.get_latest_asset_check_evaluation_record(dg.AssetCheckKey(dg.AssetKey(key), name))

    assert passed("clean_medical", "few_rows_dropped").evaluation.passed
    assert not passed("window_counts", "cohort_is_large_enough").evaluation.passed


def test_a_fault_in_the_settings_fails_the_tick_and_leaves_nothing_red(study, daemon):
    original = (settings := study / "dress.toml").read_text()
    add_to(settings, "signals = = 7\n")
    with pytest.raises(dg.Failure, match=r"dress\.toml.* line"):
        daemon.tick()
    assert not daemon.materialise(["clusters"], "naproxen").success
    assert daemon.marks() == {"naproxen": {"clusters": "FAILED"}}
    settings.write_text(original)
    assert daemon.sense() == {"naproxen": set()} and daemon.is_all_green()


def test_a_changed_delivery_is_shown_and_starts_no_run(study, daemon_of, delivery, tmp_path):
    events = shutil.copytree(delivery / "extract", tmp_path / "extract") / "medical_001.csv"
    run(study, "--extract", events.parent)
    daemon, original = daemon_of(study), events.read_text()
    events.write_text(original.replace(",J633.", ",J680."))
    assert not daemon.tick("deliveries")
    assert daemon.marks()["the extract"]["raw_extract"] == "STALE" and "the extract" in daemon.out_of_date()
    events.write_text(original)
    assert not daemon.tick("deliveries") and daemon.is_all_green()


def test_a_wrong_cron_line_is_named(fresh):
    set_up(fresh, 'scrape_cron = "weekly"')
    with pytest.raises(DressError, match="scrape_cron"):
        build_definitions(Study(fresh))
    assert "scrape_cron" in dress("ui", "--study", fresh).stderr
