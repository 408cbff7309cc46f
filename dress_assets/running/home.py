"""The study's Dagster home: making it, reaching it in any folder, and migrating one that release 0.1.0 wrote."""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import dagster as dg

from dress_assets.files import UNFINISHED, write_whole
from dress_assets.pipeline import ledger
from dress_assets.study.errors import DressError

_SETTINGS = """\
# Dagster's settings for this study. DRESS keeps your changes.
telemetry:
  enabled: false
nux:
  enabled: false
python_logs:
  python_log_level: INFO
concurrency:
  runs:
    max_concurrent_runs: 3  # they take turns with the study, but start up side by side
run_queue:
  dequeue_interval_seconds: 1
retention:
  sensor:
    purge_after_days:
      skipped: 1
      failure: 1
"""
_SECTION = re.compile(r"^\w+:.*\n(?:[ \t].*\n)*", re.MULTILINE)
_OLD_CLASSES = re.compile(r"dress_assets\.pipeline\.event_log|class: NoOpComputeLogManager")
_OLD_HEADING = "# DRESS writes this file, and undoes changes to it."


@contextmanager
def prepared_home(home: Path) -> Iterator[Path]:
    """The path to give Dagster. The caller holds the study's lock while the home is made."""
    settings = home / "dagster.yaml"
    text = settings.read_text("utf-8-sig") if settings.exists() else _SETTINGS
    if "dress_assets.pipeline.event_log" in text:
        kept = _SECTION.sub(lambda section: "" if _OLD_CLASSES.search(section[0]) else section[0], f"{text.rstrip()}\n")
        write_whole(settings, kept.replace(_OLD_HEADING, _SETTINGS.splitlines()[0]))
    elif not settings.exists():
        write_whole(settings, text)
    with _plain_path(home) as plain:
        if not (home / "history" / "runs").exists():
            _make_databases(plain)
        yield plain


@contextmanager
def _plain_path(folder: Path) -> Iterator[Path]:
    """Dagster puts its path into addresses and file patterns as it stands, so their signs are got round by a link."""
    if not re.search(r"[%?*\[]", str(folder)):
        yield folder
        return
    with TemporaryDirectory(prefix="dress-") as private:
        try:
            (link := Path(private, "dagster")).symlink_to(folder, target_is_directory=True)
        except OSError:
            raise DressError(
                f"Dagster cannot use {folder}: its path has one of % ? * [, and this system allows no link to it. "
                "Rename the folder."
            ) from None
        yield link


def _make_databases(home: Path) -> None:
    """Made elsewhere and moved in, since a run killed while Dagster makes its tables would leave them broken."""
    scratch = home / f".databases{UNFINISHED}"
    for leftover in (scratch, home / ledger.FOLDER):
        shutil.rmtree(leftover, ignore_errors=True)
    write_whole(scratch / "dagster.yaml", _SETTINGS)
    with dg.DagsterInstance.from_config(str(scratch)) as instance:
        instance.get_run_records(limit=1), instance.get_asset_keys(), instance.all_instigator_state()
        if (home / "history" / "event_log.db").exists():
            _replay_old_log(home / "history", scratch / "old", instance)
    for name in ("schedules", "history/runs.db", "history/runs"):
        if not (home / name).exists():
            (home / name).parent.mkdir(exist_ok=True)
            (scratch / name).rename(home / name)
    shutil.rmtree(scratch)


def _replay_old_log(history: Path, scratch: Path, instance: dg.DagsterInstance) -> None:
    """The release kept all events in one file, with the tables of Dagster's index. That file stays as it is.

    Dagster reads a run's events from a file with the run's name, so a copy of it takes each run's name in turn.
    """
    runs = scratch / "history" / "runs"
    runs.mkdir(parents=True)
    for path in history.glob("runs.db*"):
        shutil.copy(path, runs.parent)
    for path in history.glob("event_log.db*"):
        shutil.copy(path, runs)
    write_whole(scratch / "dagster.yaml", _SETTINGS)
    with dg.DagsterInstance.from_config(str(scratch)) as old:
        name = "event_log"
        for run_id in (record.dagster_run.run_id for record in old.get_run_records(ascending=True)):
            for path in list(runs.glob(f"{name}.db*")):
                path.rename(path.with_stem(run_id))
            name = run_id
            for event in old.all_logs(run_id):
                instance.store_event(event)
