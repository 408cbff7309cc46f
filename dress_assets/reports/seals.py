"""Telling whether an export's files are still as they were written. Each page ends with its folder's checksums."""

import re
from collections.abc import Mapping
from pathlib import Path

from dress_assets.files import hash_bytes

_SEAL = re.compile(rb"<!-- Checksums of the exported files:((?: [\w.]+=\w+)+) -->\n")


def sealed(files: Mapping[str, bytes], page: str) -> dict[str, bytes]:
    checksums = "".join(f" {name}={_checksum(content)}" for name, content in files.items())
    return {**files, page: files[page] + f"<!-- Checksums of the exported files:{checksums} -->\n".encode()}


def seal_of(page: Path) -> dict[str, str]:
    """By the file's name. Empty if the page is missing, or has no seal."""
    found = _SEAL.search(page.read_bytes()) if page.is_file() else None
    return dict(each.split("=") for each in found[1].decode().split()) if found else {}


def is_as_sealed(path: Path, seal: Mapping[str, str]) -> bool:
    return seal.get(path.name) == _checksum(_SEAL.sub(b"", path.read_bytes()))


def _checksum(content: bytes) -> str:
    return hash_bytes(content)[:16]
