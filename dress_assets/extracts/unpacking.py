"""The bytes of one file, unpacked as they are read if it is gzipped or lies in a zip archive."""

import gzip
import io
import lzma
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from dress_assets.study.errors import DressError

MOST_EXPANSION = 250
"""How many times its packed size a file may be. Real deliveries expand 5 to 50 times."""
_ANY_EXPANSION_BELOW = 64 << 20
_UNPACKING_FAULTS = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, struct.error)
_MEMBER_HEADER = struct.Struct("<4s22xHH")  # the signature, and the lengths of the name and of the extra field


def plain_name(name: str) -> PurePosixPath:
    """In lower case, and without `.gz`."""
    return PurePosixPath(name.lower().replace("\\", "/").removesuffix(".gz"))


@dataclass(frozen=True)
class File:
    path: Path
    name: str
    """What the user would call it: its place inside the delivery."""
    size: int
    """In bytes; for a gzipped file, packed."""
    members: tuple[zipfile.ZipInfo, ...] = field(default=(), compare=False)
    """The way to it through the archives that hold it."""

    @classmethod
    def of(cls, path: Path, name: str | None = None) -> "File":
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
    def suffix(self) -> str:
        return plain_name(self.name).suffix

    @contextmanager
    def open(self, any_order: bool = False) -> Iterator[IO[bytes]]:
        """The unpacked bytes. Faults met while the block reads them are put in the user's terms.

        With `any_order`, a member that was stored unpacked can be read anywhere at once, but has no checksum.
        """
        with ExitStack() as stack:
            try:
                stream: IO[bytes] = stack.enter_context(self.path.open("rb"))
                for member in self.members:
                    stream = _open_member(stream, member, any_order or member is not self.members[-1])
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


def _open_member(archive: IO[bytes], member: zipfile.ZipInfo, any_order: bool) -> IO[bytes]:
    """Go straight to the member. `ZipFile` would read the whole directory again for each, which is quadratic."""
    if member.flag_bits & 1:
        raise RuntimeError("encrypted")
    archive.seek(member.header_offset)
    signature, *lengths = _MEMBER_HEADER.unpack(archive.read(_MEMBER_HEADER.size))
    if signature != b"PK\x03\x04":
        raise zipfile.BadZipFile
    start = archive.seek(sum(lengths), io.SEEK_CUR)
    if any_order and member.compress_type == zipfile.ZIP_STORED:
        return cast(IO[bytes], Window(archive, start, member.file_size))
    return cast(IO[bytes], zipfile.ZipExtFile(archive, "r", member))


class Window(io.RawIOBase):
    """A file of `size` bytes that begins at the place `start` of the stream."""

    def __init__(self, stream: IO[bytes], start: int, size: int) -> None:
        self._stream, self._start, self._size, self._place = stream, start, size, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._place = max(offset + (0, self._place, self._size)[whence], 0)
        return self._place

    def readinto(self, buffer: Any) -> int:
        self._stream.seek(self._start + self._place)
        block = self._stream.read(max(min(len(buffer), self._size - self._place), 0))
        buffer[: len(block)] = block
        self._place += len(block)
        return len(block)


class _BoundedGzip(gzip.GzipFile):
    """Gzip does not declare its size reliably, so the limit is held while reading."""

    def __init__(self, packed: IO[bytes], file: File) -> None:
        super().__init__(fileobj=packed, mode="rb")
        self._name, self._packed = file.name, min(file.size, file.path.stat().st_size)

    def read(self, size: Any = -1) -> bytes:
        block = super().read(size)
        check_expansion(self._name, self.tell(), self._packed)
        return block


def check_expansion(name: str, unpacked: int, packed: int) -> None:
    if unpacked > max(_ANY_EXPANSION_BELOW, MOST_EXPANSION * packed):
        raise DressError(
            f"{name} expands to more than {MOST_EXPANSION} times its size, which no real table does. "
            "If you trust it, unpack it yourself and name the unpacked files."
        )
