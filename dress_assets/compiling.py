"""Compiling loops with numba, and keeping the machine code in step with its source."""

import os
import shutil
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs

from dress_assets.source_hash import PACKAGE, source_hash, with_imports

Loop = TypeVar("Loop", bound=Callable[..., Any])


def compiled(loop: Loop) -> Loop:
    """Compile the loop on first use, and keep the machine code. It runs without the interpreter's lock.

    numba notices a change only in the loop's own file, but builds in what the loop imports. So the machine code is
    kept in a folder that is named after all of that source.
    """
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_cache_folder(Path(loop.__code__.co_filename)))
    try:
        return numba.njit(cache=True, nogil=True)(loop)
    finally:
        numba.config.CACHE_DIR = usual


@cache
def _cache_folder(module: Path) -> Path:
    name = ".".join(module.relative_to(PACKAGE).with_suffix("").parts)
    version = source_hash(with_imports([module]))[:16] + ("-checked" if numba.config.BOUNDSCHECK else "")
    if numba.config.CACHE_DIR or not os.access(PACKAGE, os.W_OK):
        return Path(numba.config.CACHE_DIR or platformdirs.user_cache_dir("dress"), f"{name}-{version}")
    root = PACKAGE / "__pycache__"
    for superseded in root.glob(f"{name}-*"):
        if not superseded.name.startswith(f"{name}-{version[:16]}"):
            shutil.rmtree(superseded, ignore_errors=True)
    return root / f"{name}-{version}"
