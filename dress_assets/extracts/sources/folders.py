"""The files of a delivery, wherever they lie: in folders, gzipped, or inside zip archives, read in place."""

import gzip
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from dress_assets.study.errors import DressError

MOST_EXPANSION = 250
"""How many times its packed size a file may be. Real deliveries expand 5 to 50 times."""
_ANY_EXPANSION_BELOW = 64 << 20
_DEEPEST_ARCHIVE = 2
_UNPACKING_FAULTS = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError)


@dataclass(frozen=True)
class Source:
    """One file. `members` leads to it through the archives that hold it."""

    path: Path
    name: str
    """What the user would call it: its place inside the delivery."""
    size: int
    """In bytes; for a gzipped file, packed."""
    members: tuple[str, ...] = ()

    @classmethod
    def of(cls, path: Path, name: str | None = None) -> "Source":
        try:
            return cls(path, name or str(path), path.stat().st_size)
        except OSError as fault:
            raise DressError(f"{path} cannot be read: {fault.strerror}. Restore it or remove it.") from None

    @property
    def is_gzipped(self) -> bool:
        return self.name.lower().endswith(".gz")

    @property
    def is_plain(self) -> bool:
        return not self.members and not self.is_gzipped

    @property
    def plain_name(self) -> PurePosixPath:
        """In lower case, and without `.gz`."""
        return PurePosixPath(self.name.lower().replace("\\", "/").removesuffix(".gz"))

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """The unpacked bytes. Faults met while the block reads them are put in the user's terms."""
        with ExitStack() as stack:
            try:
                stream: IO[bytes] = stack.enter_context(self.path.open("rb"))
                for member in self.members:
                    stream = stack.enter_context(stack.enter_context(zipfile.ZipFile(stream)).open(member))
            except (OSError, RuntimeError, ValueError, *_UNPACKING_FAULTS) as fault:
                raise self.unreadable(fault) from None
            if self.is_gzipped:
                stream = cast(IO[bytes], stack.enter_context(_BoundedGzip(stream, self)))
            try:
                yield stream
            except (OSError, *_UNPACKING_FAULTS) as fault:
                raise self.unreadable(fault) from None

    def unreadable(self, fault: Exception) -> DressError:
        if isinstance(fault, OSError) and fault.strerror:
            return DressError(f"{self.name} cannot be read: {fault.strerror}. Check the file and its permissions.")
        if isinstance(fault, RuntimeError):
            return DressError(f"{self.name} is encrypted, or packed in a way that we cannot read. Unpack it first.")
        return DressError(f"{self.name} is cut short or damaged, and cannot be unpacked. Copy it again.")


class _BoundedGzip(gzip.GzipFile):
    """Gzip does not declare its size reliably, so the limit is held while reading."""

    def __init__(self, packed: IO[bytes], source: Source) -> None:
        super().__init__(fileobj=packed, mode="rb")
        self._name, self._packed = source.name, min(source.size, source.path.stat().st_size)

    def read(self, size: Any = -1) -> bytes:
        block = super().read(size)
        _check_expansion(self._name, self.tell(), self._packed)
        return block


def _check_expansion(name: str, unpacked: int, packed: int) -> None:
    if unpacked > max(_ANY_EXPANSION_BELOW, MOST_EXPANSION * packed):
        raise DressError(
            f"{name} expands to more than {MOST_EXPANSION} times its size, which no real table does. "
            "If you trust it, unpack it yourself and name the unpacked files."
        )


def list_sources(root: Path, leave_out: Collection[Path] = ()) -> list[Source]:
    """Every file at or below `root`, by name. Hidden files and the paths in `leave_out` are passed over."""
    if not root.exists():
        raise DressError(f"The extract {root} does not exist. Give its folder, zip or DuckDB file with --extract.")
    if root.is_dir():
        files = [Source.of(path, path.relative_to(root).as_posix()) for path in _walk(root, leave_out)]
    else:
        files = [Source.of(root, root.name)]
    sources = []
    for file in files:
        size = 0
        for source in _unpack(file):
            size += source.size
            _check_expansion(file.name, size, file.size)
            sources.append(source)
    return sorted(sources, key=lambda source: source.name)


def _walk(root: Path, leave_out: Collection[Path]) -> Iterator[Path]:
    def refuse(fault: OSError) -> None:
        raise DressError(f"{fault.filename} cannot be listed: {fault.strerror}. Check its permissions.")

    seen = {path.resolve() for path in leave_out}
    for folder, folders, files in os.walk(root, onerror=refuse, followlinks=True):
        seen.add(Path(folder).resolve())
        folders[:] = [f for f in sorted(folders) if not _is_litter(f) and Path(folder, f).resolve() not in seen]
        yield from (Path(folder, file) for file in files if not _is_litter(file))


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$", "__MACOSX", "_SUCCESS")) and name not in (".", "..")


def _unpack(source: Source) -> Iterator[Source]:
    if not source.name.lower().endswith(".zip"):
        yield source
        return
    if len(source.members) >= _DEEPEST_ARCHIVE:
        raise DressError(f"{source.name} lies inside {_DEEPEST_ARCHIVE} other archives. Unpack the outer one.")
    with source.open() as stream:
        try:
            entries = zipfile.ZipFile(cast(io.BufferedIOBase, stream)).infolist()
        except (OSError, ValueError, NotImplementedError) as fault:
            raise source.unreadable(fault) from None
    _check_expansion(source.name, sum(entry.file_size for entry in entries), source.size)
    if len({entry.filename for entry in entries}) < len(entries):
        raise DressError(f"{source.name} holds two files of one name. Unpack it, and keep the right one.")
    for entry in entries:
        if not entry.is_dir() and not any(map(_is_litter, PurePosixPath(entry.filename).parts)):
            name = f"{source.name}/{entry.filename}"
            yield from _unpack(Source(source.path, name, entry.file_size, (*source.members, entry.filename)))
