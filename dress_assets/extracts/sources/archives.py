"""Listing the files in a zip archive, and in the zips that it holds, without unpacking them to disk."""

import io
import zipfile
from collections.abc import Iterator
from pathlib import PurePosixPath

from dress_assets.extracts.unpacking import File, Window, check_expansion
from dress_assets.study.errors import DressError

_DEEPEST_ARCHIVE = 2
_LONGEST_INNER_DIRECTORY = 16 << 20
_MOST_BYTES_SKIPPED = 16 << 30


def is_litter(name: str) -> bool:
    """Whether a file or folder is one that systems and tools leave about."""
    return name.startswith((".", "~$", "__MACOSX", "_SUCCESS", "_temporary")) and name not in (".", "..")


def unpacked(file: File) -> Iterator[File]:
    """The files in an archive; any other file stands for itself."""
    size = 0
    for member in _members(file):
        size += member.size
        check_expansion(file.name, size, file.size)
        yield member


def _members(file: File) -> Iterator[File]:
    if not file.name.lower().endswith(".zip"):
        yield file
        return
    if len(file.members) >= _DEEPEST_ARCHIVE:
        raise DressError(f"{file.name} lies inside {_DEEPEST_ARCHIVE} other archives. Unpack the outer one.")
    entries = _directory(file)
    check_expansion(file.name, sum(entry.file_size for entry in entries), file.size)
    if len({entry.filename for entry in entries}) < len(entries):
        raise DressError(f"{file.name} holds two files of one name. Unpack it, and keep the right one.")
    # Each file of a zip that was itself compressed is reached by unpacking all that comes before it.
    if _is_compressed(file) and sum(entry.header_offset for entry in entries) > max(_MOST_BYTES_SKIPPED, 8 * file.size):
        raise DressError(f"{file.name} holds too many files to be read inside another zip. Unpack the outer one.")
    for entry in entries:
        if not entry.is_dir() and not any(map(is_litter, PurePosixPath(entry.filename).parts)):
            name = f"{file.name}/{entry.filename}"
            yield from _members(File(file.path, name, entry.file_size, (*file.members, entry)))


def _is_compressed(file: File) -> bool:
    return any(member.compress_type != zipfile.ZIP_STORED for member in file.members)


def _directory(archive: File) -> list[zipfile.ZipInfo]:
    with archive.open(any_order=True) as stream:
        try:
            if not _is_compressed(archive):
                return zipfile.ZipFile(stream).infolist()
            # Every step back would unpack it from its start, so its end, where the directory is, is kept.
            skipped = stream.seek(max(archive.size - _LONGEST_INNER_DIRECTORY, 0))
            return zipfile.ZipFile(Window(io.BytesIO(stream.read()), -skipped, archive.size)).infolist()
        except (OSError, ValueError, NotImplementedError) as fault:
            raise archive.unreadable(fault) from None
