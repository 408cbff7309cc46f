"""Telling whether a delivery's files have changed, without reading the large ones."""

import json
from pathlib import Path

from dress_assets.cache.store import read_json
from dress_assets.files import FileStamp, stamp, write_whole

_LARGEST_HASHED_BYTES = 16 << 20


class FileIdentities:
    """`memory` is a file that keeps hashes from one run to the next."""

    def __init__(self, memory: Path) -> None:
        self._memory = memory
        self._known = {name: kept for name, kept in read_json(memory).items() if isinstance(kept, list)}
        self._seen: dict[str, list[str]] = {}

    def of(self, path: Path) -> str:
        """A small file is known by its content. A large one is known by its size and times, so as to be read once."""
        if (name := str(path)) not in self._seen:
            now, known = stamp(path), self._known.get(name, [])
            if path.stat().st_size > _LARGEST_HASHED_BYTES:
                self._seen[name] = [now, now]
            else:
                is_same = known[1:] == [now] and FileStamp(*known).holds(path)
                self._seen[name] = known if is_same else list(FileStamp.of(path))
        return self._seen[name][0]

    def remember(self) -> None:
        if self._seen and self._seen != self._known:
            write_whole(self._memory, json.dumps(self._seen))
