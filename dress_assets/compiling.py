"""Compiling loops with numba, and keeping the machine code in step with its source."""

import shutil
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import platformdirs

from dress_assets.source_hash import PACKAGE, source_hash, with_imports

Loop = TypeVar("Loop", bound=Callable[..., Any])
_LOADING = threading.Lock()
_BESIDE_THE_SOURCE = PACKAGE / "__pycache__"


def compiled(loop: Loop) -> Loop:
    """Compile the loop on first use, and keep the machine code. It runs without the interpreter's lock."""
    return cast(Loop, _Compiled(loop, is_inlined=False))


def inlined(helper: Loop) -> Loop:
    """For a small helper of compiled loops, which is built into each."""
    return cast(Loop, _Compiled(helper, is_inlined=True))


class _Compiled:
    """numba takes a third of a second to load, so it is not loaded until a loop is called."""

    def __init__(self, function: Callable[..., Any], is_inlined: bool) -> None:
        update_wrapper(self, function)
        self._function, self._is_inlined = function, is_inlined

    def __call__(self, *arguments: Any) -> Any:
        with _LOADING:
            dispatcher = self.dispatcher
        return dispatcher(*arguments)

    @cached_property
    def dispatcher(self) -> Any:
        import numba

        plain, names = self._function, self._function.__globals__
        called = {
            name: names[name].dispatcher for name in plain.__code__.co_names if isinstance(names.get(name), _Compiled)
        }
        function = FunctionType(plain.__code__, names | called, plain.__name__, plain.__defaults__)
        if self._is_inlined:
            return numba.njit(inline="always")(function)
        # numba notices a change only in the loop's own file, but builds in what the loop imports. So the machine code
        # is kept in a folder that is named after all of that source.
        usual = numba.config.CACHE_DIR
        folder = _cache_folder(Path(plain.__code__.co_filename), usual, numba.config.BOUNDSCHECK)
        if folder is None:
            return numba.njit(nogil=True)(function)
        numba.config.CACHE_DIR = str(folder)
        try:
            return numba.njit(cache=True, nogil=True)(function)
        finally:
            numba.config.CACHE_DIR = usual


@cache
def _cache_folder(module: Path, chosen_root: str, checks_bounds: bool) -> Path | None:
    """None if there is nowhere to write. The shared temporary folder will not do: others could plant code there."""
    name = ".".join(module.relative_to(PACKAGE).with_suffix("").parts)
    version = source_hash(with_imports([module]))[:16]
    for root in _cache_roots(chosen_root):
        if _can_write(folder := root / f"{name}-{version}{'-checked' if checks_bounds else ''}"):
            for other in root.glob(f"{name}-*") if root == _BESIDE_THE_SOURCE else []:
                if not other.name.startswith(f"{name}-{version}"):
                    shutil.rmtree(other, ignore_errors=True)
            return folder
    return None


def _cache_roots(chosen_root: str) -> Iterator[Path]:
    if chosen_root:
        yield Path(chosen_root)
    yield _BESIDE_THE_SOURCE
    with suppress(RuntimeError):  # for a user with no home there is this error, or a path that begins with ~
        if (own := platformdirs.user_cache_path("dress")).is_absolute():
            yield own


def _can_write(folder: Path) -> bool:
    """Found by trying, since permissions do not tell of a full disk or of what a file server allows."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as trial:
            trial.write(b"trial")
    except OSError:
        return False
    return True
