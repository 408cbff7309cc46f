"""A hash of the code that a step runs, found by following its imports so that nobody has to remember to bump it."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType

from dress_assets.files import hash_file, hash_value

_PIPELINE = Path(__file__).parent
_PACKAGE = _PIPELINE.parent
_IMPORT = re.compile(r"^\s*from dress_assets\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_SHAPES_NO_RESULT = {
    _PACKAGE / f"{name}.py" for name in ("study/errors", "files", "study/settings", "study/folder", "workers")
}


@cache
def code_version(function: Callable[..., object]) -> str:
    return hash_value({file.relative_to(_PACKAGE).as_posix(): _hash(file) for file in files_behind(function)})


def files_behind(function: Callable[..., object]) -> set[Path]:
    """The function's file and its helpers', the modules whose names they use, and all that those import."""
    assert isinstance(function, FunctionType)
    files, waiting = set(), set()
    for each in _with_helpers(function, set()):
        files.add(file := Path(each.__code__.co_filename))
        waiting |= {path for name in _names(each.__code__) for path in _origins(file).get(name, ())}
    while waiting:
        file = waiting.pop()
        if file not in files and file not in _SHAPES_NO_RESULT and not file.is_relative_to(_PIPELINE):
            files |= {file, *_data_files(file.parent)}
            waiting |= {path for paths in _origins(file).values() for path in paths}
    return files


def _with_helpers(function: FunctionType, found: set[FunctionType]) -> set[FunctionType]:
    found.add(function)
    for value in map(function.__globals__.get, _names(function.__code__)):
        if isinstance(value, FunctionType) and value.__module__.startswith(__package__) and value not in found:
            _with_helpers(value, found)
    return found


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)


@cache
def _origins(file: Path) -> dict[str, list[Path]]:
    """For each name that the file imports from this package, the file that it comes from."""
    origins = {}
    for module, names in _IMPORT.findall(file.read_text("utf-8")):
        base = _PACKAGE.joinpath(*module.split("."))
        for name, alias in re.findall(r"(\w+)(?: as (\w+))?", names):
            choices = (base / f"{name}.py", base / name / "__init__.py", base.with_suffix(".py"), base / "__init__.py")
            origins[alias or name] = [path for path in choices if path.is_file()][:1]
    return origins


@cache
def _data_files(folder: Path) -> list[Path]:
    return [path for path in folder.rglob("*") if path.suffix in (".html", ".css", ".js", ".csv", ".j2")]


_hash = cache(hash_file)
