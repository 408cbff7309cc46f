"""The study's Dagster instance, which the command line and the UI share. It is a log: results never depend on it."""

import json
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import dagster as dg

from dress_assets.files import UNFINISHED, write_whole
from dress_assets.pipeline.assets import DRUG_JOB, DRUGS, EXTRACT_JOB
from dress_assets.pipeline.build import build_definitions
from dress_assets.pipeline.builder import Builder
from dress_assets.pipeline.freshness import has_content
from dress_assets.study.folder import Study

_COMMAND_LINE = {"dress/started_by": "command line"}
_KEPT_RUNS_PER_DRUG = 20
_UNDER_WAY = [dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED, dg.DagsterRunStatus.CANCELING]
_ENDED = [dg.DagsterRunStatus.SUCCESS, dg.DagsterRunStatus.FAILURE, dg.DagsterRunStatus.CANCELED]
_SETTINGS = """\
# DRESS writes this file, and undoes changes to it.
telemetry:
  enabled: false
nux:
  enabled: false
python_logs:
  python_log_level: INFO
concurrency:
  runs:
    max_concurrent_runs: 1
run_queue:
  dequeue_interval_seconds: 1
event_log_storage:
  module: dress_assets.pipeline.event_log
  class: EventLog
  config:
    base_dir: {events}
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
retention:
  sensor:
    purge_after_days:
      skipped: 1
"""


@contextmanager
def open_instance(study: Study) -> Iterator[dg.DagsterInstance]:
    """With a partition for each of the study's drugs. The caller holds the study's lock."""
    if not (study.dagster_home / "history").exists():
        # Made elsewhere and moved in, since a run killed while Dagster makes its tables would leave them broken.
        scratch = study.root / f".dagster{UNFINISHED}"
        for folder in (scratch, study.dagster_home):
            shutil.rmtree(folder, ignore_errors=True)
        _open(scratch).dispose()
        scratch.rename(study.dagster_home)
    with _open(study.dagster_home) as instance:
        drugs = study.settings().drugs
        instance.add_dynamic_partitions(str(DRUGS.name), list(drugs))
        for removed in set(instance.get_dynamic_partitions(str(DRUGS.name))) - drugs.keys():
            instance.delete_dynamic_partition(str(DRUGS.name), removed)
        _close_dead_runs(
            instance, dg.RunsFilter(statuses=[dg.DagsterRunStatus.NOT_STARTED, *_UNDER_WAY], tags=_COMMAND_LINE)
        )
        yield instance


def close_dead_ui_runs(instance: dg.DagsterInstance) -> None:
    """A run that was under way when the UI last stopped would block its queue for ever."""
    _close_dead_runs(instance, dg.RunsFilter(statuses=_UNDER_WAY))


def _close_dead_runs(instance: dg.DagsterInstance, which: dg.RunsFilter) -> None:
    for run in instance.get_runs(which):
        instance.report_run_failed(run, "The run was stopped before it finished.")


def _open(home: Path) -> dg.DagsterInstance:
    settings = _SETTINGS.format(events=json.dumps(str(home / "history"), ensure_ascii=False)).encode()
    if not has_content(home / "dagster.yaml", settings):
        write_whole(home / "dagster.yaml", settings)
    return dg.DagsterInstance.from_config(str(home))


def materialise(builder: Builder, drugs: Iterable[str]) -> None:
    """Run the job of each drug in this process; "" stands for the extract. The builder knows how each fared."""
    definitions = build_definitions(builder.session.study)
    with open_instance(builder.session.study) as instance:
        for drug in drugs:
            job = definitions.resolve_job_def((DRUG_JOB if drug else EXTRACT_JOB).name)
            result = job.execute_in_process(
                run_config={"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}},
                instance=instance,
                partition_key=drug or None,
                resources={"builder": builder},
                tags=_COMMAND_LINE,
                raise_on_error=False,
            )
            if result.success:
                alike = dg.RunsFilter(
                    job_name=job.name, statuses=_ENDED, tags={"dagster/partition": drug} if drug else None
                )
                for run_id in instance.get_run_ids(alike)[_KEPT_RUNS_PER_DRUG:]:
                    instance.delete_run(run_id)
