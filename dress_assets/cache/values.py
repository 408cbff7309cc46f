"""Saving a value as plain files, and loading it again. Unlike a pickle, loading runs no stored code.

A value is made of data frames, arrays, paths within the store, what JSON holds, messages, and our data classes.
"""

import json
from dataclasses import fields, is_dataclass
from datetime import date
from importlib import import_module
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from dress_assets.study.messages import Message

_OUTLINE = "value.json"
_QUICK_PARQUET = {"use_dictionary": False, "write_statistics": False, "compression": "lz4"}
_CONTAINERS: dict[str, Any] = {"list": list, "tuple": tuple, "set": set, "frozenset": frozenset}


def save_value(value: object, folder: Path, store: Path) -> None:
    """The same value always gives the same bytes."""
    folder.mkdir(exist_ok=True)
    numbers = count()

    def outline(part: Any) -> Any:
        if isinstance(part, np.generic):
            return part.item()
        if isinstance(part, Message):
            return ["message", part, part.kind]
        if part is None or isinstance(part, str | int | float):
            return part
        if isinstance(part, pd.DataFrame):
            pq.write_table(
                pa.Table.from_pandas(part, nthreads=1), folder / (name := f"{next(numbers)}.parquet"), **_QUICK_PARQUET
            )
            return ["table", name]
        if isinstance(part, np.ndarray) and part.dtype == object:
            return ["objects", outline(part.tolist())]
        if isinstance(part, np.ndarray):
            with pa.output_stream(folder / (name := f"{next(numbers)}.zst")) as file:
                file.write(part.tobytes())
            return ["array", name, part.dtype.str, part.shape]
        if isinstance(part, Path):
            is_own = part.is_relative_to(folder)
            return ["path", is_own, part.relative_to(folder if is_own else store).as_posix()]
        if isinstance(part, date):
            return ["date", part.isoformat()]
        if is_dataclass(part) or hasattr(part, "_fields"):
            names = [field.name for field in fields(part) if field.init] if is_dataclass(part) else part._fields
            kind = type(part)
            return ["class", kind.__module__, kind.__name__, {name: outline(getattr(part, name)) for name in names}]
        if isinstance(part, dict):
            return ["dict", [[outline(key), outline(item)] for key, item in part.items()]]
        if type(part) in _CONTAINERS.values():
            items = sorted(part) if isinstance(part, set | frozenset) else part
            return [type(part).__name__, [outline(item) for item in items]]
        raise TypeError(f"The store cannot hold a {type(part).__name__}.")

    (folder / _OUTLINE).write_text(json.dumps(outline(value)), "utf-8")


def load_value(folder: Path, store: Path) -> Any:
    def filled(outline: Any) -> Any:
        match outline:
            case ["table", name]:
                with pq.ParquetFile(folder / name) as file:
                    return file.read(use_threads=False).to_pandas(use_threads=False)
            case ["objects", items]:
                return np.array(filled(items), object)
            case ["array", name, dtype, shape]:
                with pa.input_stream(folder / name) as file:
                    file.readinto((array := np.empty(shape, dtype)).reshape(-1).view(np.uint8))
                return array
            case ["path", is_own, name]:
                return (folder if is_own else store) / name
            case ["message", text, kind]:
                return Message(text, kind)
            case ["date", day]:
                return date.fromisoformat(day)
            case ["class", module, name, parts]:
                return _data_class(module, name)(**{field: filled(part) for field, part in parts.items()})
            case ["dict", pairs]:
                return {filled(key): filled(item) for key, item in pairs}
            case [container, items]:
                return _CONTAINERS[container](map(filled, items))
        return outline

    return filled(json.loads((folder / _OUTLINE).read_bytes()))


def _data_class(module: str, name: str) -> Any:
    kind: Any = getattr(import_module(module), name) if module.startswith("dress_assets.") else None
    if not (is_dataclass(kind) or hasattr(kind, "_fields")):
        raise TypeError(f"{module}.{name} is not one of our data classes.")
    return kind
