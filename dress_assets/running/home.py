"""The study's Dagster home: making it, and migrating one that release 0.1.0 wrote."""

import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import dagster as dg

from dress_assets.files import UNFINISHED, write_whole
from dress_assets.pipeline.connections import connections_kept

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
"""
_SECTION = re.compile(r"^\w+:.*\n(?:[ \t].*\n)*", re.MULTILINE)
_OLD_CLASSES = re.compile(r"dress_assets\.pipeline\.event_log|class: NoOpComputeLogManager")
_OLD_HEADING = "# DRESS writes this file, and undoes changes to it."


def prepare_home(home: Path) -> None:
    """The caller holds the study's lock."""
    settings = home / "dagster.yaml"
    text = settings.read_text("utf-8-sig") if settings.exists() else _SETTINGS
    if "dress_assets.pipeline.event_log" in text:
        kept = _SECTION.sub(lambda section: "" if _OLD_CLASSES.search(section[0]) else section[0], f"{text.rstrip()}\n")
        write_whole(settings, kept.replace(_OLD_HEADING, _SETTINGS.splitlines()[0]))
    elif not settings.exists():
        write_whole(settings, text)
    if not (home / "history" / "runs").exists():
        _make_databases(home)


def _make_databases(home: Path) -> None:
    """Made elsewhere and moved in, since a run killed while Dagster makes its tables would leave them broken."""
    scratch = home / f".databases{UNFINISHED}"
    shutil.rmtree(scratch, ignore_errors=True)
    write_whole(scratch / "dagster.yaml", _SETTINGS)
    with connections_kept(scratch), dg.DagsterInstance.from_config(str(scratch)) as instance:
        instance.get_runs_count(), instance.all_asset_keys(), instance.all_instigator_state()
    if (old_log := home / "history" / "event_log.db").exists():
        _split_log(old_log, scratch / "history" / "runs" / "index.db")
    for name in ("schedules", "history/runs.db", "history/runs"):
        if not (home / name).exists():
            (home / name).parent.mkdir(exist_ok=True)
            (scratch / name).rename(home / name)
    shutil.rmtree(scratch)


def _split_log(old_log: Path, index: Path) -> None:
    """The release kept all events in one file. Dagster's default has the same tables in an index and a file a run.

    The old file stays as it is.
    """
    blank = shutil.copy(index, index.parent.with_name("blank.db"))
    with closing(sqlite3.connect(old_log)) as old:
        runs = [run for (run,) in old.execute("SELECT DISTINCT run_id FROM event_logs") if re.fullmatch(r"[\w-]*", run)]
        tables = [name for (name,) in old.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        for table in set(tables) - {"alembic_version", "secondary_indexes"}:
            _copy_rows(old, index, table)
        for run in runs:
            _copy_rows(old, shutil.copy(blank, index.with_name(f"{run}.db")), "event_logs", "WHERE run_id = ?", run)


def _copy_rows(old: sqlite3.Connection, file: Path | str, table: str, condition: str = "", *values: str) -> None:
    rows = old.execute(f'SELECT * FROM "{table}" {condition}', values)
    columns = [f'"{column[0]}"' for column in rows.description]
    with closing(sqlite3.connect(file)) as new, new:
        new.executemany(f'INSERT INTO "{table}" ({", ".join(columns)}) VALUES ({", ".join("?" * len(columns))})', rows)
