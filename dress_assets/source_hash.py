"""A hash of the source behind some modules, found by following their imports, so that nobody has to bump a version."""

import os
import re
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType

from dress_assets.files import hash_file, hash_value

PACKAGE = Path(__file__).parent
_IMPORT = re.compile(r"from dress_assets(?:\.([\w.]+))? import (\([^)]*\)|[^\n#]*)")
_DATA = (".html", ".css", ".js", ".csv", ".toml", ".txt")
_SHAPES_NO_RESULT = ("files.py", "workers.py", "compiling.py", "source_hash.py", "study", "cache", "pipeline")


def source_hash(files: Iterable[Path]) -> str:
    return hash_value({_name(file): _hash(file) for file in files})


def with_imports(modules: Iterable[Path]) -> set[Path]:
    """The modules, all that they import from this package, and the data files beside each."""
    files, waiting = set(), set(modules)
    while waiting:
        file = waiting.pop()
        if file not in files and _name(file).partition("/")[0] not in _SHAPES_NO_RESULT:
            files |= {file, *_data_files().get(file.parent, [])}
            waiting |= {*imports_of(file).values(), *_plug_ins(file)}
    return files


def files_behind(function: Callable[..., object]) -> set[Path]:
    """The function's own file, the modules whose names it or its helpers there use, and all that those import."""
    own = Path(function.__code__.co_filename)
    names: set[str] = set()
    waiting = [function.__code__]
    while waiting:
        code = waiting.pop()
        helpers = [function.__globals__.get(name) for name in set(code.co_names) - names]
        names |= set(code.co_names)
        waiting += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
        waiting += [f.__code__ for f in helpers if isinstance(f, FunctionType) and f.__module__ == function.__module__]
    return {own} | with_imports(file for name, file in imports_of(own).items() if name in names)


def package_hash() -> str:
    return source_hash(_files())


@cache
def imports_of(file: Path) -> dict[str, Path]:
    """For each name that the file imports from this package, the file that it comes from."""
    origins = {}
    for module, names in _IMPORT.findall(file.read_text("utf-8")):
        for name, alias in re.findall(r"(\w+)(?: as (\w+))?", names):
            if found := _modules().get(f"{module}.{name}".lstrip(".")) or _modules().get(module):
                origins[alias or name] = found
    return origins


@cache
def _files() -> list[Path]:
    """The package's source and data files."""
    found = []
    for folder, subfolders, names in os.walk(PACKAGE):
        subfolders[:] = set(subfolders) - {"__pycache__"}
        found += [Path(folder, name) for name in names if name.endswith((".py", *_DATA))]
    return found


@cache
def _modules() -> dict[str, Path]:
    """By dotted name within the package."""
    named = ((re.sub(r"/?(__init__)?\.py$", "", _name(file)), file) for file in _files() if file.suffix == ".py")
    return {name.replace("/", "."): file for name, file in named}


@cache
def _name(file: Path) -> str:
    return file.relative_to(PACKAGE).as_posix()


@cache
def _plug_ins(file: Path) -> list[Path]:
    """A module that finds the others in its folder by itself imports them all."""
    finds_others = "iter_modules" in file.read_text("utf-8")
    return [*file.parent.glob("*.py"), *file.parent.glob("*/__init__.py")] if finds_others else []


@cache
def _data_files() -> dict[Path, list[Path]]:
    """By the nearest folder around them that has modules."""
    packages = {file.parent for file in _modules().values()}
    found: dict[Path, list[Path]] = {}
    for file in _files():
        if file.name.endswith(_DATA):
            found.setdefault(next(folder for folder in file.parents if folder in packages), []).append(file)
    return found | {PACKAGE: []}


_hash = cache(hash_file)
