"""The cache on disk.

    store/format.json
    store/extract/<asset>.json and store/drugs/<drug>/<asset>.json    each artefact's record
    store/extract/<asset>-<random>/ and so on                         its files
    store/parts/                                                      the parsed delivery

An artefact is written to a new folder, and exists from the moment that its record names that folder. So it
appears whole or not at all, and the one before it stays good until then.
"""

import json
import shutil
import uuid
from collections.abc import Callable, Collection
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
import pyarrow.parquet as pq

from dress_assets.files import UNFINISHED, FileStamp, hash_value, stamp, write_whole
from dress_assets.study.errors import DressError

FORMAT = 1
Loaded = TypeVar("Loaded")


@dataclass(frozen=True)
class Record:
    causes: dict[str, str]
    """All that the artefact was made from, by name. It is reused while these stay the same."""
    version: str
    """The hash of its content. If that stays the same, nothing after it is computed again."""
    folder: str
    seals: dict[str, Any]
    warnings: list[str]
    facts: dict[str, Any]
    because: list[str]
    """The changes outside the pipeline that last changed its content."""


@dataclass(frozen=True)
class Artefact:
    root: Path
    record: Record
    _loaded: dict[Any, Any] = field(default_factory=dict)

    @property
    def folder(self) -> Path:
        return self.root / self.record.folder

    @property
    def facts(self) -> dict[str, Any]:
        return self.record.facts

    def table(self, name: str) -> pd.DataFrame:
        with pq.ParquetFile(self.folder / f"{name}.parquet") as file:
            return file.read(use_threads=False).to_pandas(use_threads=False)

    def load(self, reader: Callable[["Artefact"], Loaded]) -> Loaded:
        """Read once, however many drugs ask."""
        if reader not in self._loaded:
            self._loaded[reader] = reader(self)
        return self._loaded[reader]


class Store:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.parts = root / "parts"
        self._format_file = root / "format.json"
        found = self._format()
        if found is not None and found > FORMAT:
            raise DressError(
                f"The store {root} has format {found}, from a newer DRESS; this one reads format {FORMAT}. "
                "Upgrade DRESS, or delete that folder to have it rebuilt."
            )

    def mark_format(self) -> None:
        if self._format() != FORMAT:
            write_whole(self._format_file, json.dumps({"format": FORMAT}))

    def read(self, key: str, drug: str | None) -> Artefact | None:
        """The artefact as it was recorded; `is_whole` says whether its files still are so."""
        try:
            fields = json.loads(self._record_file(key, drug).read_bytes())
            is_sound = fields.pop("checksum") == hash_value(fields)
            return Artefact(self.root, Record(**fields)) if is_sound else None
        except (OSError, ValueError, TypeError, KeyError, AttributeError):
            return None

    def is_whole(self, artefact: Artefact) -> bool:
        return all(FileStamp(*seal).holds(self.root / name) for name, seal in artefact.record.seals.items())

    def restamp(self, key: str, drug: str | None, artefact: Artefact) -> None:
        """After a study is copied, its whole files have new stamps. Note them, to spare hashing them every time."""
        seals = {name: [seal[0], stamp(self.root / name)] for name, seal in artefact.record.seals.items()}
        if seals != artefact.record.seals:
            self._write(key, drug, replace(artefact.record, seals=seals))

    def new_folder(self, key: str, drug: str | None) -> Path:
        self.sweep(key, drug)
        folder = self._record_file(key, drug).with_name(f"{key}-{uuid.uuid4().hex[:8]}")
        folder.mkdir(parents=True)
        return folder

    def commit(self, key: str, drug: str | None, record: Record) -> Artefact:
        self._write(key, drug, record)
        self.sweep(key, drug)
        return Artefact(self.root, record)

    def sweep(self, key: str, drug: str | None) -> None:
        """Delete what is superseded, and what killed runs left."""
        current, scope = self.read(key, drug), self._record_file(key, drug).parent
        for folder in scope.glob(f"{key}-*"):
            if not (current and folder == current.folder):
                shutil.rmtree(folder, ignore_errors=True)
        remove_unfinished(scope)

    def sweep_parts(self, keep: Collection[str]) -> None:
        for folder in self.parts.glob("*"):
            if folder.name in keep:
                remove_unfinished(folder)
            else:
                shutil.rmtree(folder, ignore_errors=True)

    def _write(self, key: str, drug: str | None, record: Record) -> None:
        fields = asdict(record)
        write_whole(self._record_file(key, drug), json.dumps({**fields, "checksum": hash_value(fields)}))

    def _record_file(self, key: str, drug: str | None) -> Path:
        return (self.root / "drugs" / drug if drug else self.root / "extract") / f"{key}.json"

    def _format(self) -> int | None:
        try:
            return int(json.loads(self._format_file.read_bytes())["format"])
        except (OSError, ValueError, TypeError, KeyError):
            return None


def remove_unfinished(folder: Path) -> None:
    for path in folder.glob(f"*{UNFINISHED}"):
        path.unlink(missing_ok=True)
