"""The cache on disk.

    store/format.json
    store/extract/<asset>.json and store/drugs/<partition>/<asset>.json    each asset's record
    store/extract/<asset>-<random>/ and so on                              its value, notes/ and results/
    store/parts/                                                           the parsed delivery
    store/delivery_hashes.json, and .hashes.json in a value's folder       what spares reading large files again

A value is written to a new folder, and exists from the moment that its record names that folder. So it appears whole
or not at all, and the one before it stays good until then. Only folders that are named as we name them are deleted.
"""

import json
import re
import shutil
import uuid
from collections.abc import Collection
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

from dress_assets.cache.identities import damaged
from dress_assets.cache.values import load_value
from dress_assets.files import FileStamp, hash_value, read_json, remove_unfinished, write_whole
from dress_assets.study.errors import DressError
from dress_assets.study.messages import Message, kind_of

FORMAT = 3
"""In a store of an earlier format, each asset is made once more, and then takes its forerunner's place."""
NOTES, RESULTS = "notes", "results"
_MESSAGES = ("warnings", "because")
"""In a record's file, each is a text, or a text and its kind."""
Value = TypeVar("Value")


@dataclass(frozen=True)
class Record:
    causes: dict[str, str]
    """All that the value was made from, by name. It is reused while these stay the same."""
    version: str
    """The hash of the value. If that stays the same, nothing after it is computed again."""
    noted_version: str
    """The hash of the value with its notes and warnings, for the assets that read those too."""
    folder: str
    stamps: dict[str, Any]
    warnings: list[str]
    checks: dict[str, str]
    """For each check, what is wrong; empty if it passed."""
    facts: dict[str, Any]
    because: list[str]
    """The changes outside the pipeline that last changed the value."""
    expires: str
    """For a value that depends on the date: the first day on which it may be wrong."""


@dataclass(frozen=True)
class Stored(Generic[Value]):
    """An asset in the store. Its files are read on first use."""

    root: Path
    record: Record

    @property
    def folder(self) -> Path:
        return self.root / self.record.folder

    @cached_property
    def value(self) -> Value:
        return load_value(self.folder, self.root)

    @cached_property
    def notes(self) -> dict[str, Any]:
        """What explains the value, and is no part of its version."""
        return load_value(self.folder / NOTES, self.root) if (self.folder / NOTES).exists() else {}

    @property
    def facts(self) -> dict[str, Any]:
        return self.record.facts

    @property
    def warnings(self) -> list[str]:
        return self.record.warnings

    @property
    def results(self) -> dict[Path, str]:
        """The files that it has for users, each with its hash."""
        prefix = f"{self.record.folder}/{RESULTS}/"
        return {self.root / name: kept[0] for name, kept in self.record.stamps.items() if name.startswith(prefix)}

    def is_whole(self) -> bool:
        written = {self.root / name: FileStamp(*kept) for name, kept in self.record.stamps.items()}
        return not damaged(written, self.folder)

    def unload(self) -> None:
        for name in ("value", "notes"):
            vars(self).pop(name, None)


class Store:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.parts = root / "parts"
        self._format_file = root / "format.json"
        if (found := self._format()) > FORMAT:
            raise DressError(
                f"The store {root} has format {found}, from a newer DRESS; this one reads format {FORMAT}. "
                "Upgrade DRESS, or delete that folder to have it rebuilt."
            )

    def mark_format(self) -> None:
        if self._format() != FORMAT:
            write_whole(self._format_file, json.dumps({"format": FORMAT}))

    def folder_of(self, partition: str) -> Path:
        return self.root / "drugs" / partition if partition else self.root / "extract"

    def has_record(self, key: str, partition: str) -> bool:
        return self._record_file(key, partition).exists()

    def read(self, key: str, partition: str = "") -> Stored | None:
        """The asset as it was last recorded, which may be out of date or damaged."""
        fields = read_json(self._record_file(key, partition))
        if fields.pop("checksum", "") != hash_value(fields):
            return None
        try:
            for name in _MESSAGES:
                fields[name] = [each if isinstance(each, str) else Message(*each) for each in fields[name]]
            return Stored(self.root, Record(**fields))
        except (TypeError, KeyError):
            return None

    def new_folder(self, key: str, partition: str) -> Path:
        folder = self.folder_of(partition) / f"{key}-{uuid.uuid4().hex[:8]}"
        folder.mkdir(parents=True)
        return folder

    def commit(self, key: str, partition: str, record: Record) -> Stored:
        fields = asdict(record)
        for name in _MESSAGES:
            fields[name] = [[text, kind] if (kind := kind_of(text)) else text for text in fields[name]]
        write_whole(self._record_file(key, partition), json.dumps({**fields, "checksum": hash_value(fields)}))
        return Stored(self.root, record)

    def sweep(self, key: str, partition: str) -> None:
        """Delete what is superseded, and what killed runs left."""
        current = self.read(key, partition)
        _remove_folders(self.folder_of(partition), f"{key}-[0-9a-f]{{8}}", [current.folder.name] if current else [])

    def sweep_parts(self, keep: Collection[str]) -> None:
        _remove_folders(self.parts, "[0-9a-f]{32}", keep)
        for name in keep:
            remove_unfinished(self.parts / name)

    def _record_file(self, key: str, partition: str) -> Path:
        return self.folder_of(partition) / f"{key}.json"

    def _format(self) -> int:
        found = read_json(self._format_file).get("format")
        return found if isinstance(found, int) else 0


def _remove_folders(parent: Path, pattern: str, keep: Collection[str]) -> None:
    for folder in parent.glob("*"):
        if folder.name not in keep and re.fullmatch(pattern, folder.name):
            shutil.rmtree(folder, ignore_errors=True)
    remove_unfinished(parent)
