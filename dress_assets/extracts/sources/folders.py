"""Listing the files of a delivery: one file, or all that lie in a folder and its subfolders."""

import os
import re
from collections.abc import Collection, Iterator
from pathlib import Path

from dress_assets.extracts.sources.archives import is_litter, unpacked
from dress_assets.extracts.unpacking import File
from dress_assets.study.errors import DressError

_SPARK_PART = re.compile(r"(.*/)?part-\d{5}[^/]*\.csv")
"""Spark writes one with no bytes, not even a header, for a partition that has no rows."""


def list_files(root: Path, leave_out: Collection[Path] = ()) -> list[File]:
    """Every file at or below `root`, those in archives too. Hidden files and `leave_out` are passed over."""
    if not root.exists():
        raise DressError(f"The extract {root} does not exist. Give its folder, zip or DuckDB file with --extract.")
    if root.is_dir():
        files = [File.of(path, path.relative_to(root).as_posix()) for path in _walk(root, leave_out)]
    else:
        files = [File.of(root, root.name)]
    members = (member for file in files for member in unpacked(file))
    return [member for member in members if member.size or not _SPARK_PART.fullmatch(member.name)]


def _walk(root: Path, leave_out: Collection[Path]) -> Iterator[Path]:
    def refuse(fault: OSError) -> None:
        raise DressError(f"{fault.filename} cannot be listed: {fault.strerror}. Check its permissions.")

    seen = {path.resolve() for path in leave_out}
    for folder, folders, files in os.walk(root, onerror=refuse, followlinks=True):
        seen.add(Path(folder).resolve())
        folders[:] = [f for f in sorted(folders) if not is_litter(f) and Path(folder, f).resolve() not in seen]
        yield from (Path(folder, file) for file in files if not is_litter(file))
