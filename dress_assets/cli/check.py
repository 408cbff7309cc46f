"""`dress check`."""

import tempfile
from argparse import Namespace
from datetime import UTC, date, datetime
from pathlib import Path

from dress_assets.cli import terminal
from dress_assets.extracts.checking import check_delivery
from dress_assets.extracts.postgresql.copying import copy_tables
from dress_assets.study.addresses import without_password
from dress_assets.study.folder import Study
from dress_assets.study.settings import Settings
from dress_assets.workers import Workers

_MOST_NAMED = 10


def main(arguments: Namespace) -> int:
    study, is_server = Study.at(arguments.study), isinstance(arguments.path, str)
    name = without_password(arguments.path) if is_server else arguments.path.expanduser().resolve()
    settings = study.settings()
    if not arguments.study and settings.extract and name not in (settings.extract, study.extract(settings)):
        settings = Settings()  # the default study describes some other delivery
    with terminal.progress_bar() as progress, tempfile.TemporaryDirectory(prefix="dress-check-") as scratch:
        workers, path = Workers(settings.threads, progress), Path(scratch, "server") if is_server else Path(name)
        if is_server:
            copy_tables(arguments.path, settings, path, datetime.now(UTC), progress, terminal.say)
        found = check_delivery(path, settings, study.own_folders, Path(scratch), workers, date.today())
    terminal.show(f"{name}: {found.format}\n", "bold")
    for table in found.tables:
        terminal.show_table(table)
        terminal.show()
    if found.ignored:
        more = f", and {len(found.ignored) - _MOST_NAMED} more" if len(found.ignored) > _MOST_NAMED else ""
        terminal.show(f"Not read: {', '.join(found.ignored[:_MOST_NAMED])}{more}")
    for warning in found.warnings:
        terminal.warn(warning)
    for error in found.errors:
        terminal.error(error)
    if found.errors:
        terminal.show(f"The delivery cannot be used: it has {len(found.errors)} error(s).")
        return 1
    terminal.show("The delivery can be used.")
    return 0
