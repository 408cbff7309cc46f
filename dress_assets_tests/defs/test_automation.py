from contextlib import ExitStack

import dagster as dg
import pytest

from dress_assets.defs.build import build_definitions, ordered_recipes
from dress_assets.running.instance import open_instance
from dress_assets.running.runs import look_at
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets_tests.commands import add_to, dress, label_top_signal, results_of, run, set_up
from dress_assets_tests.labels.site import reply


class Daemon:
    """Does what Dagster's daemon does with a tick, on the study's own instance."""

    def __init__(self, study, instance):
        self.definitions, self.instance, self.cursor = build_definitions(Study(study)), instance, None
        self.context = {"instance_ref": instance.get_ref(), "repository_def": self.definitions.get_repository_def()}

    def sense(self):
        sensor = self.definitions.resolve_sensor_def("edits")
        with dg.SensorEvaluationContext(cursor=self.cursor, **self.context) as context:
            tick = sensor.evaluate_tick(context)
        self.cursor = tick.cursor
        for request in tick.dynamic_partitions_requests:
            if isinstance(request, dg.AddDynamicPartitionsRequest):
                self.instance.add_dynamic_partitions("drug", request.partition_keys)
            else:
                self.instance.delete_dynamic_partition("drug", *request.partition_keys)
        return self._launch(tick.run_requests)

    def rescrape(self):
        schedule = self.definitions.resolve_schedule_def("rescrape")
        with dg.ScheduleEvaluationContext(scheduled_execution_time=None, **self.context) as context:
            return self._launch(schedule.evaluate_tick(context).run_requests)

    def _launch(self, requests):
        """What each drug's run computed."""
        job, found = self.definitions.resolve_job_def("find_signals"), {}
        for request in requests:
            result = job.execute_in_process(
                instance=self.instance,
                partition_key=request.partition_key,
                tags=request.tags,
                asset_selection=request.asset_selection,
            )
            assert not [
                event
                for event in result.all_events
                if event.event_type_value == "ENGINE_EVENT" and event.engine_event_data.error
            ]
            found[request.partition_key] = computed(result)
        return found

    def materialise(self, keys, drug):
        job = self.definitions.resolve_implicit_global_asset_job_def()
        return job.execute_in_process(
            instance=self.instance, partition_key=drug, asset_selection=[*map(dg.AssetKey, keys)], raise_on_error=False
        )


def computed(result):
    made = (event.materialization for event in result.get_asset_materialization_events())
    return {each.asset_key.to_user_string() for each in made if each.metadata["status"].value == "computed"}


def fault_of(result):
    return result.get_step_failure_events()[0].event_specific_data.error.to_string()


@pytest.fixture
def daemon():
    with ExitStack() as stack:
        yield lambda study: Daemon(study, stack.enter_context(open_instance(look_at(Study(study)))))


def test_the_sensor_follows_edits_their_undoing_and_the_list_of_drugs(study, daemon):
    daemon, labels, settings = daemon(study), study / "labels" / "naproxen.csv", study / "dress.toml"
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
    assert daemon.instance.get_dynamic_partitions("drug") == ["naproxen", "metformin"]
    assert daemon.sense() == {}


def test_the_schedule_fetches_every_address_and_updates_only_what_changed(study, daemon, site):
    pages = [f"<p>{advert}</p><h2>Side effects</h2><ul><li>{effect}</ul>" for advert, effect in ("ax", "bx", "by")]
    url = site.serve("/m", *(reply(body=page.replace("<li>", "<li>Cough<li>rash ").encode()) for page in pages))
    set_up(study, 'request_delay_seconds = 0\nscrape_cron = "5 4 * * 0"')
    add_to(study / "dress.toml", f'netdoctor_url = "{url}"\n')
    run(study)
    daemon = daemon(study)

    assert daemon.definitions.resolve_schedule_def("rescrape").cron_schedule == "5 4 * * 0"
    assert daemon.rescrape() == {"metformin": {"netdoctor_scrape"}}
    assert "label_set" in daemon.rescrape()["metformin"]
    daemon.sense()
    add_to(study / "labels" / "metformin.csv", "side_effect,gout,\n")
    assert list(daemon.sense()) == ["metformin"]
    assert site.paths.count("/m") == 3


def test_an_edit_that_a_command_has_dealt_with_starts_no_run(study, daemon):
    daemon = daemon(study)
    daemon.sense()
    label_top_signal(study)
    run(study)
    assert daemon.sense() == {}


def test_a_partition_that_is_added_becomes_a_drug_if_it_is_one(fresh, daemon):
    daemon = daemon(fresh)
    daemon.instance.add_dynamic_partitions("drug", ["naproxen", "enalapril", "enalaprel", "../out"])
    assert "is out of date" in fault_of(daemon.materialise(["signal_list"], "naproxen"))
    assert computed(daemon.materialise(ordered_recipes(), "enalapril")) == set(ordered_recipes())
    assert "nearest names are: enalapril" in fault_of(daemon.materialise(["signal_list"], "enalaprel"))
    assert not daemon.materialise(["netdoctor_scrape"], "../out").success
    assert list(Study(fresh).settings().drugs) == ["naproxen", "metformin", "enalapril"]

    def passed(key, name):
        return daemon.instance.get_latest_asset_check_evaluation_record(dg.AssetCheckKey(dg.AssetKey(key), name))

    assert passed("clean_medical", "few_rows_dropped").evaluation.passed
    assert not passed("window_counts", "cohort_is_large_enough").evaluation.passed


def test_a_wrong_cron_line_is_named(fresh):
    set_up(fresh, 'scrape_cron = "weekly"')
    with pytest.raises(DressError, match="scrape_cron"):
        build_definitions(Study(fresh))
    assert "scrape_cron" in dress("ui", "--study", fresh).stderr
