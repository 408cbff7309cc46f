"""Choosing the runs that a command launches: the extract's, one that counts for all drugs, and then each drug's."""

import multiprocessing
import sys
from collections.abc import Collection, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

from dress_assets.cache.freshness import up_to_the_passes, upstream
from dress_assets.pipeline.fetching import addresses_due
from dress_assets.pipeline.locking import join
from dress_assets.pipeline.session import Account, Session
from dress_assets.running.stopping import stop_with_parent
from dress_assets.study.errors import DressError
from dress_assets.workers import no_progress

_FETCHED = "netdoctor_scrape"
_session: Session
"""In a worker process, its copy of the command's session."""


def bring_up_to_date(session: Session, drugs: Sequence[str] = (), keys: Collection[str] | None = None) -> None:
    """Have Dagster materialise what is out of date among `keys` and all that they are made from.

    A fault in the extract is raised. A drug's is noted in `session.account.failures`, and costs the others nothing.
    """
    wanted = upstream(session.recipes, session.recipes if keys is None else keys)
    if stale := [key for key in session.freshness.stale() if key in wanted]:
        _prepare(session, {"": stale})
        _run(session, stale, "")
    if "" in session.account.failures:
        raise DressError(session.account.failures[""])
    due = {slug: stale for slug in drugs if (stale := [key for key in _due(session, slug) if key in wanted])}
    if not due:
        return
    _prepare(session, {})
    session.waiting = list(due)
    if len(due) > 1:
        _count_for_all(session, due)
    session.waiting = []
    due = {slug: stale for slug, stale in due.items() if stale and slug not in session.account.failures}
    session.workers.progress("Ranking", 0, len(due))
    for done, slug in enumerate(_run_each(session, due), start=1):
        session.forget(slug)
        session.workers.progress("Ranking", done, len(due))


def _due(session: Session, slug: str) -> list[str]:
    stale = set(session.freshness.stale(slug))
    if _fetches(session, slug):
        stale |= {key for key in session.recipes if _FETCHED in upstream(session.recipes, [key])}
    return [key for key in session.recipes if key in stale]


def _fetches(session: Session, slug: str) -> bool:
    try:
        return bool(addresses_due(session, slug))
    except (DressError, OSError):
        return True  # the run will say what is wrong


def _count_for_all(session: Session, due: dict[str, list[str]]) -> None:
    """One drug's passes over the shards fill the store for all that wait, so that their own runs open no shard."""
    passes = up_to_the_passes(session.recipes)
    for slug in due:
        if stale := [key for key in session.freshness.stale(slug) if key in passes and key in due[slug]]:
            _run(session, stale, slug)
            due[slug] = [key for key in due[slug] if key not in stale]


def _run_each(session: Session, due: Mapping[str, list[str]]) -> Iterator[str]:
    """On Linux, in forked processes, which need not load the libraries again. Requests go one at a time."""
    processes = min(session.workers.local_count, len(due))
    if processes < 2 or sys.platform != "linux" or any(_fetches(session, slug) for slug in due):
        for slug, keys in due.items():
            _run(session, keys, slug)
            yield slug
        return
    _prepare(session, due)
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("fork"), _start_worker, (session,))
    try:
        for slug, account in zip(due, pool.map(_run_in_worker, due.items()), strict=True):
            session.account.add(account)
            yield slug
    except BrokenProcessPool:
        raise DressError(
            "A worker process was killed, perhaps for lack of memory. Lower threads, and run again."
        ) from None
    except BaseException:
        for process in multiprocessing.active_children():
            process.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(session: Session) -> None:
    global _session
    _session, session.workers.progress = session, no_progress
    join(session)
    stop_with_parent()


def _run_in_worker(due: tuple[str, list[str]]) -> Account:
    slug, keys = due
    _session.account = Account()
    _run(_session, keys, slug)
    _session.forget(slug)
    return _session.account


def _prepare(session: Session, runs: Mapping[str, list[str]]) -> None:
    from dress_assets.running.instance import prepare  # Dagster is loaded only if there is something to do

    prepare(session, runs)


def _run(session: Session, keys: Sequence[str], slug: str) -> None:
    from dress_assets.running.instance import materialise

    materialise(session, keys, slug)
