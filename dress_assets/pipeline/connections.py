"""Keeping connections to Dagster's SQLite files open during a run.

Dagster makes a new SQLAlchemy engine for every event and query, which opens the file and compiles the statement
again. That took two thirds of a run. This dialect, through SQLAlchemy's own hooks, lets those engines share both.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Engine, dialects
from sqlalchemy.dialects.sqlite import dialect as usual_dialect
from sqlalchemy.util import LRUCache

_IDLE: dict[Path, dict[str, list["_Connection"]]] = {}
"""By Dagster home, and then by file."""
_STATEMENTS: Any = LRUCache(500)


class _Connection(sqlite3.Connection):
    file: str


class KeptOpen(usual_dialect):  # type: ignore[valid-type, misc]
    supports_statement_cache = True

    @classmethod
    def get_dialect_cls(cls, url: URL) -> Any:
        return cls if _idle(url.database or "") is not None else usual_dialect

    @classmethod
    def engine_created(cls, engine: Engine) -> None:
        if isinstance(engine.dialect, cls):
            engine.update_execution_options(compiled_cache=_STATEMENTS)

    def connect(self, file: str, **options: Any) -> _Connection:
        if idle := _idle(file):
            return idle.pop()
        connection = super().connect(file, **options | {"factory": _Connection, "check_same_thread": False})
        connection.file = file
        connection.execute(
            "PRAGMA synchronous = NORMAL"
        )  # safe with a write-ahead log, and spares waiting for the disk
        return connection

    def do_close(self, connection: _Connection) -> None:
        if (idle := _idle(connection.file)) is None:
            connection.close()
        else:
            idle.append(connection)

    def __eq__(self, other: object) -> bool:
        """A compiled statement is filed under its dialect."""
        return isinstance(other, KeptOpen)

    def __hash__(self) -> int:
        return hash(KeptOpen)


def _idle(file: str) -> list[_Connection] | None:
    """None for a database that is not ours to keep open."""
    return next((files[file] for home, files in _IDLE.items() if file.startswith(str(home))), None)


@contextmanager
def connections_kept(home: Path) -> Iterator[None]:
    if home in _IDLE:
        yield
        return
    dialects.registry.register("sqlite", __name__, KeptOpen.__name__)
    _IDLE[home] = defaultdict(list)
    try:
        yield
    finally:
        for connections in _IDLE.pop(home).values():
            for connection in connections:
                connection.close()
