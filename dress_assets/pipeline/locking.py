"""Having a study to oneself. Commands and the UI's runs take turns, so only one ever writes or makes requests."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from dress_assets.cache.freshness import Recipe
from dress_assets.cache.store import Store
from dress_assets.pipeline.overview import update_overview
from dress_assets.pipeline.server import read_server
from dress_assets.pipeline.session import Fetching, Session
from dress_assets.review.decisions import remember_order
from dress_assets.study.errors import DressError, os_errors_explained
from dress_assets.study.folder import Study
from dress_assets.workers import Progress, no_progress

_OPEN: dict[tuple[Path, int], Session] = {}


@contextmanager
def open_session(
    study: Study,
    recipes: Mapping[str, Recipe],
    fetching: Fetching = "never",
    progress: Progress = no_progress,
    say: Callable[[str], None] = print,
) -> Iterator[Session]:
    """Within a session of this thread, that session: so a command's runs share its lock and what it has loaded."""
    if (place := (study.root, threading.get_ident())) in _OPEN:
        yield _OPEN[place]
        return
    with os_errors_explained(), locked(study, say):
        read_server(study, progress, say)
        with suppress(DressError, OSError):  # the drugs that read the file say what is wrong with it
            remember_order(study)
        session = _OPEN[place] = Session(study, recipes, fetching, progress)
        try:
            yield session
        except DressError:
            with suppress(DressError, OSError):  # the first fault is the one to tell
                update_overview(session)
            raise
        else:
            update_overview(session)
        finally:
            del _OPEN[place]
            for notice in sorted(session.account.notices):
                say(notice)


@contextmanager
def locked(study: Study, say: Callable[[str], None]) -> Iterator[None]:
    """The system frees the lock if the process is killed."""
    Store(study.store).mark_format()
    with locked_if_free(study) as is_free:
        if not is_free:
            say("Another run is using this study. Waiting for it to finish.")
        with nullcontext() if is_free else _lock(study):
            yield


@contextmanager
def locked_if_free(study: Study) -> Iterator[bool]:
    """Yields whether the lock was had."""
    lock = _lock(study)
    with suppress(Timeout):
        lock.acquire(blocking=False)
    try:
        yield lock.is_locked
    finally:
        lock.release()


def _lock(study: Study) -> BaseFileLock:
    return FileLock(study.store / "run.lock", thread_local=False)
