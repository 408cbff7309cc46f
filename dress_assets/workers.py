"""Running one function over many pieces of work, on local threads or on a Dask cluster."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from importlib import import_module
from typing import Any, TypeVar

from dress_assets.study.errors import DressError

Piece = TypeVar("Piece")
Result = TypeVar("Result")

Progress = Callable[[str, int, int], None]
"""Is told the name of the work, the pieces done, and the pieces in all."""

_MOST_SHARDS_PER_TASK = 8
_MOST_THREADS_BY_DEFAULT = 8  # each thread holds a shard, so this bounds memory


def no_progress(work: str, done: int, total: int) -> None:
    """For callers that show none."""


class Workers:
    """Local threads. Arrow, numpy and the compiled loops all release the interpreter's lock."""

    def __init__(self, threads: int = 0, progress: Progress = no_progress) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        self.local_count = self.count = threads or min(cores, _MOST_THREADS_BY_DEFAULT)
        self.progress = progress

    def map(self, work: str, function: Callable[[Piece], Result], pieces: Sequence[Piece]) -> Iterator[Result]:
        """Yield the results in the order of the pieces, holding only a few at a time."""
        self.progress(work, 0, len(pieces))
        for done, result in enumerate(self._results(function, pieces), start=1):
            self.progress(work, done, len(pieces))
            yield result

    def stretches(self, shards: int) -> list[range]:
        """The shards, a few neighbours to a task so that they share its fixed costs, and evenly over the workers."""
        tasks = min(shards, self.count * -(-shards // (self.count * _MOST_SHARDS_PER_TASK)))
        return [range(shards * task // tasks, shards * (task + 1) // tasks) for task in range(tasks)]

    def _results(self, function: Callable[[Piece], Result], pieces: Sequence[Piece]) -> Iterator[Result]:
        import_module("numba")  # here, since it parses Python as it loads, which can crash in threads on Python 3.11
        pool, is_stopped = ThreadPoolExecutor(self.count), False
        try:
            yield from _in_order(lambda piece: pool.submit(function, piece), pieces, 2 * self.count)
        except BaseException as fault:
            is_stopped = not isinstance(fault, Exception | GeneratorExit)
            raise
        finally:
            pool.shutdown(wait=not is_stopped)


class DaskWorkers(Workers):
    """The workers of a `dask.distributed` scheduler. They must see the study and the delivery at our paths."""

    def __init__(self, address: str, progress: Progress = no_progress, threads: int = 0) -> None:
        super().__init__(threads, progress)
        self.address = address

    def stretches(self, shards: int) -> list[range]:
        with self._connect() as client:
            self.count = max(sum(client.nthreads().values()), 1)
        return super().stretches(shards)

    def _results(self, function: Callable[[Piece], Result], pieces: Sequence[Piece]) -> Iterator[Result]:
        with self._connect() as client:
            from distributed import KilledWorker

            shared = client.submit(_unwrap, _Wrapped(function), pure=False)  # sent once, not with each piece
            ahead = 2 * sum(client.nthreads().values())
            try:
                yield from _in_order(
                    lambda piece: client.submit(_call, shared, _Wrapped(piece), pure=False), pieces, ahead
                )
            except (CancelledError, KilledWorker):
                raise DressError(
                    f"The Dask cluster at {self.address} stopped, or its workers keep dying. "
                    "See their logs, give each thread 1 GiB, and run again."
                ) from None

    def _connect(self) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise DressError(
                "dress.toml sets dask_scheduler, but Dask is not installed. "
                'Run pip install ".[dask]" in the DRESS folder, or remove the setting.'
            ) from None
        client = None
        try:
            client = Client(self.address, timeout=10, set_as_default=False)
            client.wait_for_workers(1, timeout=60)
        except (OSError, ValueError):
            if client:
                client.close()
            raise DressError(
                f"No Dask scheduler with workers answers at {self.address}. "
                "Start them, or remove dask_scheduler from dress.toml."
            ) from None
        return client


def _in_order(submit: Callable[[Piece], Future[Result]], pieces: Sequence[Piece], ahead: int) -> Iterator[Result]:
    pending: deque[Future[Result]] = deque()
    try:
        for piece in pieces:
            pending.append(submit(piece))
            if len(pending) > ahead:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


class _Wrapped:
    """Keeps Dask from taking our tuples and data classes apart in search of tasks."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _unwrap(wrapped: _Wrapped) -> Any:
    return wrapped.value


def _call(function: Callable[[Any], Any], piece: _Wrapped) -> Any:
    return function(piece.value)
