"""Knowing files by their content, without reading a large one again while its stamp holds."""

import json
import re
from collections.abc import Generator, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing, suppress
from pathlib import Path

from dress_assets.files import FileStamp, hash_file, is_large, read_json, stamp, write_whole
from dress_assets.workers import Workers

_HASH = re.compile(r"[0-9a-f]{32}")
_BYTES_BETWEEN_NOTES = 256 << 20


class FileIdentities:
    """`memory` is a file that keeps the hashes of one set of files, each with the stamp under which it was taken.

    Any command may write it, with no lock: every entry is true by itself, and a lost one costs only a reading.
    """

    def __init__(self, memory: Path, workers: Workers | None = None) -> None:
        self._memory, self._workers = memory, workers or Workers()
        self._seen: dict[Path, str] = {}

    def of(self, path: Path) -> str:
        """The hash of the file as it was when we first looked."""
        if path not in self._seen:
            self._seen[path] = hash_file(path)
        return self._seen[path]

    def look_at(self, paths: Iterable[Path]) -> None:
        """Give the whole set at once. A file that cannot be read is passed over, so that `of` says why."""
        remembered, known, unknown = read_json(self._memory), {}, []
        for path in dict.fromkeys(paths):
            with suppress(OSError):
                if is_large(path):
                    match remembered.get(str(path)):
                        case [str(content), then] if then == stamp(path) and _HASH.fullmatch(content):
                            known[path] = FileStamp(content, then)
                        case _:
                            unknown.append(path)
        if unknown:
            self._learn(unknown, known)
        self._seen = {path: kept.content for path, kept in known.items()} | self._seen

    def _learn(self, paths: Sequence[Path], known: dict[Path, FileStamp]) -> None:
        """Notes are made along the way, so that a command which is stopped has not read in vain."""
        unnoted = 0
        with closing(_side_by_side(paths, self._workers)) as hashed:
            for path, kept, size in hashed:
                known[path], unnoted = kept, unnoted + size
                if unnoted >= _BYTES_BETWEEN_NOTES:
                    self._remember(known)
                    unnoted = 0
        if unnoted:
            self._remember(known)

    def _remember(self, known: Mapping[Path, FileStamp]) -> None:
        with suppress(OSError):  # a study that we may only read
            if self._memory.parent.is_dir():
                write_whole(self._memory, json.dumps({str(path): kept for path, kept in known.items()}))


def damaged(written: Mapping[Path, FileStamp], folder: Path) -> set[Path]:
    """Those of our own files that no longer hold what we wrote. Stamps that have moved are noted in `folder`."""
    doubted = [path for path, kept in written.items() if not kept.vouches_for(path)]
    identities, found = FileIdentities(folder / ".hashes.json"), set(doubted)
    identities.look_at(doubted)
    for path in doubted:
        with suppress(OSError):
            if identities.of(path) == written[path].content:
                found.remove(path)
    return found


def _side_by_side(paths: Sequence[Path], workers: Workers) -> Generator[tuple[Path, FileStamp, int], None, None]:
    """Each file that can be read, with its size, as soon as it is hashed."""
    pool, work = ThreadPoolExecutor(workers.local_count), "Checking the files' content"
    try:
        workers.progress(work, 0, len(paths))
        tasks = [pool.submit(lambda path: (path, FileStamp.of(path), path.stat().st_size), path) for path in paths]
        for done, task in enumerate(as_completed(tasks), start=1):
            workers.progress(work, done, len(paths))
            if not isinstance(task.exception(), OSError):
                yield task.result()
        pool.shutdown()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
