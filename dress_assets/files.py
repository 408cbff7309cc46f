"""Writing files whole or not at all, and telling whether a file has changed."""

import json
import os
import stat
import sys
import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import xxhash

UNFINISHED = ".unfinished"
"""The ending of a file that is still being written, or whose writer was killed."""

HAS_CHANGE_TIME = os.name != "nt"
OWNER_ONLY = 0o600

_ACCESS_LIST = "system.posix_acl_access"
_ALWAYS_HASHED_BYTES = 1 << 18
_SAMPLES, _SAMPLE_BYTES = 64, 1 << 14


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block succeeds.

    A symbolic link stays, and the file that it leads to is replaced. A file keeps its permissions and owners.
    """
    path = Path(os.path.realpath(path)) if path.is_symlink() else path
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}{UNFINISHED}")
    try:
        if path.is_file():
            scratch.touch(OWNER_ONLY)
        yield scratch
        if path.is_file():
            copy_permissions(path, scratch)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def copy_permissions(source: Path, target: Path) -> None:
    """As far as we may. If the group cannot be kept, the new group gets only what everyone has."""
    status = source.stat()
    if sys.platform != "win32":
        for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):
                os.chown(target, owner, group)
    if sys.platform == "linux":
        with suppress(OSError):
            os.removexattr(target, _ACCESS_LIST)  # one that it inherited from its folder
        with suppress(OSError):
            os.setxattr(target, _ACCESS_LIST, os.getxattr(source, _ACCESS_LIST))
    mode = stat.S_IMODE(status.st_mode)
    if target.stat().st_gid != status.st_gid:
        mode = mode & ~stat.S_IRWXG | (mode & stat.S_IRWXO) << 3
    with suppress(PermissionError):  # some network drives have no modes to set
        target.chmod(mode)


def write_together(contents: Mapping[Path, bytes]) -> None:
    """Write files durably. None is replaced until all are on the disk, so a full disk changes nothing."""
    with ExitStack() as stack:
        for path, content in contents.items():
            with stack.enter_context(replacing(path)).open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())


def write_whole(path: Path, content: bytes | str) -> None:
    """Write one file durably, whole or not at all. Text is written as UTF-8."""
    write_together({path: content.encode() if isinstance(content, str) else content})


def read_json(path: Path) -> dict[str, Any]:
    """One of the store's own files. If it is missing or damaged, it is empty and will be made again."""
    try:
        found = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return found if isinstance(found, dict) else {}


def remove_unfinished(folder: Path) -> None:
    for path in folder.glob(f".*{UNFINISHED}"):
        if path.is_file():
            path.unlink(missing_ok=True)


def hash_value(value: object) -> str:
    """The hash of anything that JSON can hold."""
    return hash_bytes(json.dumps(value, sort_keys=True).encode())


def hash_bytes(content: bytes) -> str:
    return xxhash.xxh3_128_hexdigest(content)


def hash_file(path: Path) -> str:
    digest = xxhash.xxh3_128()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()


def is_large(path: Path) -> bool:
    """A small file is always hashed, since that costs next to nothing."""
    return path.stat().st_size > _ALWAYS_HASHED_BYTES


def stamp(path: Path) -> str:
    """A cheap stand-in for the content. The change time moves even if the modified time is put back.

    Windows gives the time of creation under that name, so there the file's number and samples of it stand in.
    """
    status = path.stat()
    change = status.st_ctime_ns if HAS_CHANGE_TIME else f"{status.st_ino}:{_sample(path, status.st_size)}"
    return f"{status.st_size}:{status.st_mtime_ns}:{change}"


def _sample(path: Path, size: int) -> str:
    digest = xxhash.xxh3_64()
    with path.open("rb") as file:
        for start in range(0, size, max(size // _SAMPLES, _SAMPLE_BYTES)):
            file.seek(start)
            digest.update(file.read(_SAMPLE_BYTES))
    return digest.hexdigest()


class FileStamp(NamedTuple):
    """What a file held, and its stamp at the time."""

    content: str
    stamp: str

    @classmethod
    def of(cls, path: Path) -> "FileStamp":
        before = stamp(path)  # or a change during the reading would pass for the content that was read
        return cls(hash_file(path), before)

    def vouches_for(self, path: Path) -> bool:
        """Whether the file can be taken for the same without reading it."""
        try:
            return is_large(path) and stamp(path) == self.stamp
        except OSError:
            return False
