"""A Delta table: a folder of Parquet files, of which only its log can tell those that still count."""

import json
import re
from collections import defaultdict
from dataclasses import dataclass
from urllib.parse import unquote

from dress_assets.extracts.sources.parquet import ParquetSource
from dress_assets.extracts.sources.source import Expected, FileSource, Source, Table
from dress_assets.extracts.unpacking import File
from dress_assets.study.errors import DressError

_IN_LOG = re.compile(r"(|.*/)_delta_log/(.*)")
_COMMIT = re.compile(r"\d{20}\.json")
_LARGEST_COMMIT = 256 << 20


def take(files: list[File]) -> tuple[list[Source], list[File]]:
    logs: dict[str, dict[str, File]] = defaultdict(dict)
    for file in files:
        if found := _IN_LOG.fullmatch(file.name):
            logs[found[1]][found[2]] = file
    sources: list[Source] = []
    for folder, log in logs.items():
        own = {file.name.removeprefix(folder): file for file in files if file.name.startswith(folder)}
        files = [file for file in files if not file.name.startswith(folder)]
        live = _live_files(log)
        if live is not None and live <= own.keys():
            sources += [ParquetSource(own[name].name, own[name].size, own[name]) for name in live]
        else:
            sources.append(_Unread(f"{folder}_delta_log.parquet", 0, log[max(log)], folder))
    return sources, files


def _live_files(log: dict[str, File]) -> set[str] | None:
    """Replay the commits. None if the first ones have been cleared away, or files alone do not give the rows."""
    commits = sorted(filter(_COMMIT.fullmatch, log))
    if not commits or int(commits[-1][:20]) != len(commits) - 1:
        return None
    live: set[str] = set()
    for commit in commits:
        with log[commit].open() as stream:
            lines = stream.read(_LARGEST_COMMIT).splitlines()
        try:
            actions = [json.loads(line) for line in lines if line.strip()]
            added, removed = ([action[kind] for action in actions if kind in action] for kind in ("add", "remove"))
            if any(file.get("deletionVector") for file in added) or log[commit].size > _LARGEST_COMMIT:
                return None
            live -= {unquote(file["path"]) for file in removed}
            live |= {unquote(file["path"]) for file in added}
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            return None
    return live


@dataclass(frozen=True)
class _Unread(FileSource):
    """It is named like a part of its table, so that it stops a run only if the table is needed."""

    folder: str

    @property
    def why_unread(self) -> str:
        return (
            f"{self.folder or 'The extract'} is a Delta table that cannot be read from its files: its log is cut "
            "short or marks single rows as deleted, or a file is missing. Export the table as plain Parquet or CSV."
        )

    def open(self, expected: Expected) -> Table:
        raise DressError(self.why_unread)
