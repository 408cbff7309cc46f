"""Every source of a delivery. A new kind of place is a module with a function `take`, and a line in `KINDS`."""

from collections.abc import Collection
from pathlib import Path

from dress_assets.extracts.postgresql import copies
from dress_assets.extracts.sources import delta, duckdb_files, parquet, text_files
from dress_assets.extracts.sources.folders import list_files
from dress_assets.extracts.sources.source import Source

KINDS = (copies, delta, duckdb_files, parquet, text_files)
"""In turn, each one's `take(files)` returns its sources, and the files that it leaves for the next."""


def list_sources(root: Path, leave_out: Collection[Path] = ()) -> list[Source]:
    files, sources = list_files(root, leave_out), []
    for kind in KINDS:
        found, files = kind.take(files)
        sources += found
    return sorted(sources, key=lambda source: source.name)
