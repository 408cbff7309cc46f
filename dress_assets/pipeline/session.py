"""What one run shares between its steps: the settings as they stood, the delivery, the workers, the web client."""

import json
from functools import cached_property
from pathlib import Path
from typing import Literal

from dress_assets.extracts.delivery import Delivery, find_delivery
from dress_assets.extracts.sources.folders import Source
from dress_assets.files import FileStamp, stamp, write_whole
from dress_assets.labels.netdoctor import Client
from dress_assets.pipeline.store import Store
from dress_assets.study.folder import Study
from dress_assets.workers import DaskWorkers, Progress, Workers, no_progress

Fetching = Literal["never", "new", "all"]
"""Which of a drug's addresses may be requested."""

_LARGEST_HASHED_BYTES = 16 << 20


class Session:
    def __init__(self, study: Study, fetching: Fetching = "never", progress: Progress = no_progress) -> None:
        self.study, self.fetching = study, fetching
        self.store, self.settings = Store(study.store), study.settings()
        address = self.settings.dask_scheduler
        self.workers = DaskWorkers(address, progress) if address else Workers(self.settings.threads, progress)
        self._identities: dict[Path, str] = {}
        self._seals_file = study.store / "delivery_hashes.json"
        self._seals: dict[str, FileStamp] = {}

    @cached_property
    def delivery(self) -> Delivery:
        return find_delivery(self.study.extract(self.settings), self.settings, self.study.own_folders)

    @cached_property
    def client(self) -> Client:
        settings = self.settings
        return Client(settings.request_timeout_seconds, settings.request_delay_seconds, settings.request_retries)

    def identity(self, source: Source) -> str:
        """A small file is known by its content. A large one is known by its size and times, so as to be read once."""
        path = source.path
        if path not in self._identities:
            try:
                is_large = path.stat().st_size > _LARGEST_HASHED_BYTES
                self._identities[path] = stamp(path) if is_large else self._seal(path).content
            except OSError as fault:
                raise source.unreadable(fault) from None
        return self._identities[path]

    def remember_hashes(self) -> None:
        if self._seals and self._seals != self._known_seals:
            write_whole(self._seals_file, json.dumps(self._seals))

    def _seal(self, path: Path) -> FileStamp:
        known = self._known_seals.get(str(path))
        self._seals[str(path)] = (
            known if known and known.stamp == stamp(path) and known.holds(path) else FileStamp.of(path)
        )
        return self._seals[str(path)]

    @cached_property
    def _known_seals(self) -> dict[str, FileStamp]:
        try:
            return {path: FileStamp(*seal) for path, seal in json.loads(self._seals_file.read_bytes()).items()}
        except (OSError, ValueError, TypeError, AttributeError):
            return {}
