"""Working on several drugs at once. On Linux that is in forked processes, which need not load the libraries again."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

from dress_assets.pipeline.account import Account
from dress_assets.pipeline.session import Session
from dress_assets.study.errors import DressError
from dress_assets.workers import no_progress

_forked: tuple[Session, Callable[[str], None]]
"""In a worker process: its copy of the session, and the task."""


def side_by_side(session: Session, work: str, task: Callable[[str], None], slugs: Sequence[str]) -> Iterator[str]:
    """Yields each drug once its task is done. What the task leaves is in the store and in the session's account."""
    session.workers.progress(work, 0, len(slugs))
    for done, slug in enumerate(_each(session, task, slugs), start=1):
        session.forget(slug)
        session.workers.progress(work, done, len(slugs))
        yield slug


def _each(session: Session, task: Callable[[str], None], slugs: Sequence[str]) -> Iterator[str]:
    processes = min(session.workers.local_count, len(slugs))
    if processes < 2 or sys.platform != "linux":
        for slug in slugs:
            task(slug)
            yield slug
        return
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("fork"), _start_worker, (session, task))
    try:
        for slug, account in zip(slugs, pool.map(_work_on, slugs), strict=True):
            session.account.add(account)
            yield slug
    except BrokenProcessPool:
        raise DressError(
            "A worker process was killed, perhaps for lack of memory. Lower threads, and run again."
        ) from None
    except BaseException:
        for process in set(multiprocessing.active_children()) - others:
            process.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(session: Session, task: Callable[[str], None]) -> None:
    """It ends with its parent, or it would outlive one that is killed, and keep the study locked."""
    global _forked
    _forked, session.workers.progress = (session, task), no_progress
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _work_on(slug: str) -> Account:
    session, task = _forked
    session.account = Account(faults=session.account.faults)
    task(slug)
    session.forget(slug)
    return session.account
