"""Where a simulation's files go, and replacing an earlier simulation without harming anything else."""

import json
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import xxhash

from dress_assets.files import UNFINISHED, hash_file, write_together
from dress_assets.simulation.writers import WRITERS
from dress_assets.study.errors import DressError

MARKER = "SIMULATED.txt"

_RECEIPT = ".simulated.json"  # the hash of each file that we wrote beside the extract
_OURS = {MARKER, ".DS_Store"}.union(
    *({*writer.other_files, *(table.name for table in writer.tables)} for writer in WRITERS.values())
)


def _is_ours(name: str) -> bool:
    return name in _OURS or re.sub(r"_\d+\.", "_{}.", name) in _OURS


class SimulationFolder:
    def __init__(self, path: Path):
        self.path = path
        self.extract = path / "extract"

    def clear(self, names: list[str]) -> None:
        """Remove an earlier simulation. If anything else is in the way of these files, remove nothing."""
        earlier = self.untouched_files()
        self._check_extract()
        for path in (self.path / name for name in names):
            if path.exists() and path not in earlier:
                raise DressError(
                    f"{path} was not written by a simulation, or has been edited since. "
                    "Move it away, or simulate into another study folder."
                )
        if self.extract.exists():
            self.extract.replace(self._scratch())  # so that half an extract is never left under its name
            self._scratch()
        for path in earlier:
            path.unlink()

    @contextmanager
    def new_extract(self) -> Iterator[Path]:
        """Yield an empty folder that becomes the extract only if the block succeeds."""
        scratch = self._scratch()
        scratch.mkdir(parents=True)
        try:
            yield scratch
            scratch.replace(self.extract)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)

    def write_beside(self, contents: Mapping[str, bytes]) -> None:
        hashes = {name: xxhash.xxh3_128_hexdigest(content) for name, content in contents.items()}
        files = {**contents, _RECEIPT: json.dumps(hashes, indent=1).encode()}
        write_together({self.path / name: content for name, content in files.items()})

    def _scratch(self) -> Path:
        """The path of an unfinished extract, with nothing there."""
        scratch = self.path / f".extract{UNFINISHED}"
        shutil.rmtree(scratch, ignore_errors=True)
        return scratch

    def _check_extract(self) -> None:
        if not self.extract.exists() and not self.extract.is_symlink():
            return
        if self.extract.is_dir() and not self.extract.is_symlink():
            names = [path.name for path in self.extract.iterdir()]
            if not names or (MARKER in names and all(map(_is_ours, names))):
                return
        raise DressError(
            f"{self.extract} holds something other than an earlier simulation. "
            "Move it away, or simulate into another study folder."
        )

    def untouched_files(self) -> set[Path]:
        """The label files and the truth that are still as a simulation wrote them."""
        try:
            hashes = dict(json.loads((self.path / _RECEIPT).read_bytes()))
        except (OSError, ValueError, TypeError):
            return set()
        present = [path for path in (*self.path.glob("*.csv"), *self.path.glob("labels/*.csv")) if path.is_file()]
        written = {path: hashes.get(path.relative_to(self.path).as_posix()) for path in present}
        return {path for path, content in written.items() if content and content == hash_file(path)}
