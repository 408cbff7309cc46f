"""A hash of the source behind some modules, found by following their imports, so that nobody has to bump a version."""

import re
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType

from dress_assets.files import hash_file, hash_value

PACKAGE = Path(__file__).parent
_IMPORT = re.compile(r"^\s*from dress_assets(?:\.([\w.]+))? import (\([^)]*\)|.*)", re.MULTILINE)
_DATA = (".html", ".css", ".js", ".csv", ".toml", ".txt")
_SHAPES_NO_RESULT = ("files.py", "workers.py", "compiling.py", "source_hash.py", "study", "cache", "pipeline")


def source_hash(files: Iterable[Path]) -> str:
    return hash_value({file.relative_to(PACKAGE).as_posix(): _hash(file) for file in files})


def with_imports(modules: Iterable[Path]) -> set[Path]:
    """The modules, all that they import from this package, and the data files beside each."""
    files, waiting = set(), set(modules)
    while waiting:
        file = waiting.pop()
        if file not in files and file.relative_to(PACKAGE).parts[0] not in _SHAPES_NO_RESULT:
            files |= {file, *_data_files(file.parent)}
            waiting |= {*imports_of(file).values(), *_plug_ins(file)}
    return files


def files_behind(function: Callable[..., object]) -> set[Path]:
    """The function's own file, the modules whose names it or its helpers there use, and all that those import."""
    own = Path(function.__code__.co_filename)
    names, waiting = set(), [function.__code__]
    while waiting:
        code = waiting.pop()
        helpers = [function.__globals__.get(name) for name in set(code.co_names) - names]
        names |= set(code.co_names)
        waiting += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
        waiting += [f.__code__ for f in helpers if isinstance(f, FunctionType) and f.__module__ == function.__module__]
    return {own} | with_imports(file for name, file in imports_of(own).items() if name in names)


def package_hash() -> str:
    return source_hash(file for file in PACKAGE.rglob("*") if file.suffix in (".py", *_DATA))


@cache
def imports_of(file: Path) -> dict[str, Path]:
    """For each name that the file imports from this package, the file that it comes from."""
    origins = {}
    for module, names in _IMPORT.findall(file.read_text("utf-8")):
        base = PACKAGE.joinpath(*module.split("."))
        for name, alias in re.findall(r"(\w+)(?: as (\w+))?", names):
            choices = (base / f"{name}.py", base / name / "__init__.py", base.with_suffix(".py"), base / "__init__.py")
            if found := next(filter(_is_file, choices), None):
                origins[alias or name] = found
    return origins


@cache
def _plug_ins(file: Path) -> list[Path]:
    """A module that finds the others in its folder by itself imports them all."""
    return list(file.parent.glob("*.py")) if "iter_modules" in file.read_text("utf-8") else []


@cache
def _data_files(folder: Path) -> list[Path]:
    return [] if folder == PACKAGE else [path for path in folder.rglob("*") if path.suffix in _DATA]


_hash, _is_file = cache(hash_file), cache(Path.is_file)
