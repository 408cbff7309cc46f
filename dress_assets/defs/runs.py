"""The tags of our runs, and ending those whose process has died."""

import dagster as dg

STARTED_BY = "dress/started_by"
COMMAND_LINE, UPDATE_JOB = "command line", "update_study"
"""Who starts runs in its own process, while it holds the study's lock."""
QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}

WAITING = [dg.DagsterRunStatus.QUEUED, dg.DagsterRunStatus.STARTING]
UNDER_WAY = [dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED, dg.DagsterRunStatus.CANCELING]
ENDED = [dg.DagsterRunStatus.SUCCESS, dg.DagsterRunStatus.FAILURE, dg.DagsterRunStatus.CANCELED]
UNFINISHED = [status for status in dg.DagsterRunStatus if status not in ENDED]


def runs_of(instance: dg.DagsterInstance, which: dg.RunsFilter, most: int | None = None) -> list[dg.DagsterRun]:
    """The latest first."""
    return [record.dagster_run for record in instance.get_run_records(which, most)]


def end_dead_runs(instance: dg.DagsterInstance, those_of_the_ui_too: bool = False) -> None:
    """The caller holds the study's lock, so no other run that needs it to start can be alive."""
    for run in runs_of(instance, dg.RunsFilter(statuses=UNFINISHED)):
        if STARTED_BY in run.tags or (those_of_the_ui_too and run.status in UNDER_WAY):
            instance.report_run_failed(run, "The run was stopped before it finished.")
