"""What Dagster's daemon does with a tick, and what its UI would show, in this process and on the study's instance."""

import re

import dagster as dg
from dagster._utils.test.data_versions import get_stale_status_resolver

from dress_assets.defs.build import build_definitions, ordered_recipes
from dress_assets.defs.partitions import DRUGS
from dress_assets.study.folder import Study
from dress_assets_tests.commands import dress


class Daemon:
    def __init__(self, study, instance):
        self.study, self.instance, self.cursor = study, instance, None
        self.definitions = build_definitions(Study(study))
        self.context = {"instance_ref": instance.get_ref(), "repository_def": self.definitions.get_repository_def()}

    @property
    def partitions(self):
        return self.instance.get_dynamic_partitions("drug")

    def tick(self, name="edits"):
        with dg.SensorEvaluationContext(cursor=self.cursor, **self.context) as context:
            tick = self.definitions.resolve_sensor_def(name).evaluate_tick(context)
        self.cursor = tick.cursor
        return tick.run_requests

    def sense(self):
        return self._launch(self.tick(), {"dagster/sensor_name": "edits"})

    def rescrape(self):
        schedule = self.definitions.resolve_schedule_def("rescrape")
        with dg.ScheduleEvaluationContext(scheduled_execution_time=None, **self.context) as context:
            return self._launch(schedule.evaluate_tick(context).run_requests, {})

    def _launch(self, requests, tags):
        """For each drug of the one run, what was computed."""
        if not requests:
            return {}
        [request] = requests
        result = self.update(request.run_config, request.tags | tags)
        assert result.success
        return {drug: computed(result, drug) for drug in request.run_config["ops"]["update_drugs"]["config"]["drugs"]}

    def update(self, config=None, tags=None):
        job = self.definitions.resolve_job_def("update_study")
        return job.execute_in_process(config, self.instance, tags=tags, raise_on_error=False)

    def materialise(self, keys, drug):
        job = self.definitions.resolve_implicit_global_asset_job_def()
        return job.execute_in_process(
            instance=self.instance, partition_key=drug, asset_selection=[*map(dg.AssetKey, keys)], raise_on_error=False
        )

    def marks(self):
        """By drug and asset, whatever the UI would show other than green. Dagster's own code works it out."""
        resolver, found = get_stale_status_resolver(self.instance, self.definitions.assets), {}
        for key, recipe in ordered_recipes().items():
            asset, drugs = dg.AssetKey(key), self.partitions if recipe.partitioned else [None]
            statuses = self.instance.get_status_by_partition(asset, drugs, DRUGS) if recipe.partitioned else None
            for drug in drugs:
                is_red = statuses and statuses[drug] == dg.AssetPartitionStatus.FAILED
                if (mark := "FAILED" if is_red else resolver.get_status(asset, drug).name) != "FRESH":
                    found.setdefault(drug or "the extract", {})[key] = mark
        return found

    def out_of_date(self):
        """As `dress status` has it."""
        return set(re.findall(r"(?m)^(.+): out of date$", dress("status", "--study", self.study).stdout))

    def is_all_green(self):
        assert not self.marks() and not self.out_of_date(), (self.marks(), self.out_of_date())
        return not list(self.study.glob("results/*/OUT_OF_DATE.txt"))

    def faults(self):
        """By partition, the first fault of each failed run."""
        failed = self.instance.get_runs(dg.RunsFilter(statuses=[dg.DagsterRunStatus.FAILURE]))
        return {
            run.tags.get("dagster/partition"): events[0].dagster_event.event_specific_data.error.to_string()
            for run in failed
            if (events := self.instance.all_logs(run.run_id, dg.DagsterEventType.STEP_FAILURE))
        }


def computed(result, drug):
    made = (event.materialization for event in result.get_asset_materialization_events())
    return {
        each.asset_key.to_user_string()
        for each in made
        if each.partition in (drug, None) and each.metadata["status"].value == "computed"
    }


def fault_of(result):
    return result.get_step_failure_events()[0].event_specific_data.error.to_string()
