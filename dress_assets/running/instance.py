"""Launching runs on the study's Dagster instance, which commands and the UI share. Results never depend on its log."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache
from weakref import WeakKeyDictionary

import dagster as dg

from dress_assets.defs.build import DRUG_JOB, EXTRACT_JOB, build_definitions
from dress_assets.defs.resources import DRUGS
from dress_assets.defs.sources import observations
from dress_assets.methods.ranking import check_method
from dress_assets.pipeline.connections import connections_kept
from dress_assets.pipeline.session import Session
from dress_assets.running.home import prepare_home
from dress_assets.study.folder import Study

_COMMAND_LINE = {"dress/started_by": "command line"}
_KEPT_RUNS_PER_DRUG = 20
_UNDER_WAY = [dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED, dg.DagsterRunStatus.CANCELING]
_ENDED = [dg.DagsterRunStatus.SUCCESS, dg.DagsterRunStatus.FAILURE, dg.DagsterRunStatus.CANCELED]
_INSTANCES: WeakKeyDictionary[Session, dg.DagsterInstance] = WeakKeyDictionary()
_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


@contextmanager
def open_instance(session: Session) -> Iterator[dg.DagsterInstance]:
    """One serves the whole session. Outside this block it has no file open, so the process can fork."""
    home = session.study.dagster_home
    if session not in _INSTANCES:
        prepare_home(home)
        _INSTANCES[session] = dg.DagsterInstance.local_temp(str(home), _leaving_output_alone())
    with connections_kept(home):
        yield _INSTANCES[session]


def tidy_instance(instance: dg.DagsterInstance, drugs: Sequence[str], ui_runs_too: bool = False) -> None:
    """Give it a partition for each drug, and end the runs of processes that died: they would block its queue."""
    instance.add_dynamic_partitions(str(DRUGS.name), drugs)
    for removed in set(instance.get_dynamic_partitions(str(DRUGS.name))) - set(drugs):
        instance.delete_dynamic_partition(str(DRUGS.name), removed)
    dead = instance.get_runs(dg.RunsFilter(statuses=[dg.DagsterRunStatus.NOT_STARTED, *_UNDER_WAY], tags=_COMMAND_LINE))
    for run in [*dead, *(instance.get_runs(dg.RunsFilter(statuses=_UNDER_WAY)) if ui_runs_too else ())]:
        instance.report_run_failed(run, "The run was stopped before it finished.")


def prepare(session: Session, runs: Mapping[str, Sequence[str]]) -> None:
    """Do once what the runs of these drugs and assets would each do, perhaps in several processes at once."""
    check_method(session.settings.method)  # now, and not after the extract has been read
    for slug, keys in runs.items():
        _job(session.study, slug != "", tuple(keys))
    with _unless_the_log_is_damaged(session), open_instance(session) as instance:
        tidy_instance(instance, list(session.settings.drugs))


def materialise(session: Session, keys: Sequence[str], slug: str) -> None:
    """Run the assets for one drug, or for the extract, in this process. The session's account says how it fared."""
    job = _job(session.study, slug != "", tuple(keys))
    with _unless_the_log_is_damaged(session), open_instance(session) as instance:
        _execute(session, job, instance, keys, slug)
        return
    with dg.DagsterInstance.ephemeral() as instance:
        tidy_instance(instance, list(session.settings.drugs))
        _execute(session, job, instance, keys, slug)


@contextmanager
def _unless_the_log_is_damaged(session: Session) -> Iterator[None]:
    try:
        yield
    except Exception:
        session.account.warnings.add(
            f"This run could not be logged in {session.study.dagster_home}, so the UI will not show it. "
            "Free some disk space, mend dagster.yaml, or delete the folder history there: it is only the log of runs."
        )


def _execute(
    session: Session, job: dg.JobDefinition, instance: dg.DagsterInstance, keys: Sequence[str], slug: str
) -> None:
    for observation in observations(session, keys, slug):
        instance.report_runless_asset_event(observation)
    try:
        job.execute_in_process(_QUIET, instance, slug or None, tags=_COMMAND_LINE)
    except dg.DagsterExecutionInterruptedError:
        raise KeyboardInterrupt from None
    except Exception:
        if not session.account.failures.keys() & {slug, ""}:
            raise
        return
    tags = {**_COMMAND_LINE, **({"dagster/partition": slug} if slug else {})}
    alike = dg.RunsFilter(job_name=job.name, statuses=_ENDED, tags=tags)
    for run_id in instance.get_run_ids(alike)[_KEPT_RUNS_PER_DRUG:]:
        instance.delete_run(run_id)


@lru_cache(maxsize=16)
def _job(study: Study, by_drug: bool, keys: tuple[str, ...]) -> dg.JobDefinition:
    job = _definitions(study).resolve_job_def(DRUG_JOB if by_drug else EXTRACT_JOB)
    return job.get_subset(asset_selection={dg.AssetKey(key) for key in keys})


_definitions = lru_cache(maxsize=1)(build_definitions)


@cache
def _leaving_output_alone() -> dict[str, dict[str, str]]:
    """By default a run takes over standard output and error, through other processes. An ephemeral one does not."""
    with dg.DagsterInstance.ephemeral() as instance:
        manager = type(instance.compute_log_manager)
    return {"compute_logs": {"module": manager.__module__, "class": manager.__name__}}
