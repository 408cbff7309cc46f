"""Launching runs on the study's Dagster instance, which commands and the UI share. Results never depend on its log."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

import dagster as dg

from dress_assets.defs.build import update_definitions
from dress_assets.defs.runs import COMMAND_LINE, ENDED, QUIET, STARTED_BY, UPDATE_JOB, end_dead_runs, runs_of
from dress_assets.defs.update import update_config
from dress_assets.pipeline.ledger import Ledger
from dress_assets.pipeline.session import Session
from dress_assets.running.home import prepared_home
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study

_KEPT_RUNS = 100
_CURE = "Free some disk space, mend dagster.yaml, or delete the folder history there: it is only the log of runs."
_TAGS = {STARTED_BY: COMMAND_LINE}
# By default a run takes over standard output and error. This is the setting that Dagster's manual gives against that.
_LEAVING_OUTPUT_ALONE = {
    "compute_logs": {"module": "dagster._core.storage.noop_compute_log_manager", "class": "NoOpComputeLogManager"}
}


@contextmanager
def open_instance(study: Study) -> Iterator[dg.DagsterInstance]:
    with (
        prepared_home(study.dagster_home) as home,
        dg.DagsterInstance.local_temp(str(home), _LEAVING_OUTPUT_ALONE) as instance,
    ):
        yield instance


def run_update(session: Session, drugs: Sequence[str], keys: Sequence[str] | None) -> None:
    """Run the job for many drugs in this process. The session's account says how each fared."""
    try:
        with open_instance(session.study) as instance:
            end_dead_runs(instance)
            _execute(session, instance, drugs, keys)
            _delete_old_runs(session, instance)
    except Exception as fault:
        with dg.DagsterInstance.ephemeral() as instance:
            _execute(session, instance, drugs, keys)
        session.account.warnings.add(
            f"This run could not be logged in {session.study.dagster_home}, so the UI will not show it. "
            f"{fault if isinstance(fault, DressError) else _CURE}"
        )


def _execute(session: Session, instance: dg.DagsterInstance, drugs: Sequence[str], keys: Sequence[str] | None) -> None:
    try:
        _job(session.study).execute_in_process(update_config(drugs, keys) | QUIET, instance, tags=_TAGS)
    except dg.DagsterExecutionInterruptedError:
        raise KeyboardInterrupt from None
    except dg.Failure:
        if not session.account.failures:
            raise


def _delete_old_runs(session: Session, instance: dg.DagsterInstance) -> None:
    """Deleting a run deletes its events, so one stays while some asset's status rests on it."""
    ours = dg.RunsFilter(job_name=UPDATE_JOB, statuses=ENDED, tags=_TAGS)
    if old := {run.run_id for run in runs_of(instance, ours)[_KEPT_RUNS:]}:
        for run_id in old - Ledger(session, Path(instance.root_directory)).runs_in_use():
            instance.delete_run(run_id)


@lru_cache(maxsize=1)
def _job(study: Study) -> dg.JobDefinition:
    return update_definitions(study).resolve_job_def(UPDATE_JOB)
