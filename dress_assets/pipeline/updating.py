"""Computing what is out of date for many drugs: what they share, then their counts in shared scans, then the rest."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial

from dress_assets.cache.freshness import in_order, up_to_the_scans, upstream
from dress_assets.pipeline.caching import CachedFunction
from dress_assets.pipeline.fetching import FETCHED, has_addresses_due
from dress_assets.pipeline.publishing import publish
from dress_assets.pipeline.session import Session
from dress_assets.pipeline.side_by_side import side_by_side

_DRUGS_TOLD_TOGETHER = 20


def wanted_assets(session: Session, keys: Collection[str] | None) -> list[str]:
    """These assets, or all, each after all that it is made from."""
    wanted = upstream(session.recipes, session.recipes if keys is None else keys)
    return [key for key in in_order(session.recipes) if key in wanted]


def assets_due(session: Session, slug: str, wanted: Sequence[str]) -> list[str]:
    """Of one drug, or of the extract."""
    due = {*session.freshness.stale(slug), *([FETCHED] if has_addresses_due(session, slug) else [])}
    return [key for key in wanted if key in due]


def update(
    session: Session, functions: Mapping[str, CachedFunction], slugs: Sequence[str], keys: Collection[str] | None
) -> Iterator[list[str]]:
    """As it goes, yields the drugs that have something new in the store, and [""] for the extract.

    Faults are noted in the session's account. A drug's costs the others nothing, and the extract's ends the work.
    """
    wanted, failures = wanted_assets(session, keys), session.account.failures
    compute = partial(_compute, session, functions)
    if FETCHED in wanted and (fetching := [slug for slug in slugs if has_addresses_due(session, slug)]):
        compute([FETCHED], *fetching)  # here, so that requests go one at a time
        yield fetching
    for key in assets_due(session, "", wanted):
        compute([key], "")
        yield [""]
        if "" in failures:
            return
    for slug in slugs:
        with suppress(Exception), session.account.noting_faults("drug_products", slug):
            session.adopt(slug)

    due = {slug: assets_due(session, slug, wanted) for slug in slugs if slug not in failures}
    due = {slug: keys for slug, keys in due.items() if keys}
    for key in (key for key in wanted if key in up_to_the_scans(session.recipes)):
        compute([key], *(slug for slug in due if key in due[slug]))
    finished = []
    for slug in side_by_side(session, "Ranking", lambda slug: compute(due[slug], slug), list(due)):
        finished.append(slug)
        if len(finished) == _DRUGS_TOLD_TOGETHER:
            yield finished
            finished = []
    yield finished


def _compute(session: Session, functions: Mapping[str, CachedFunction], keys: Sequence[str], *slugs: str) -> None:
    """Each asset for each drug that has its inputs. If a shared scan fails, each of its drugs is tried alone."""
    for function in (functions[key] for key in keys):
        ready = [slug for slug in slugs if session.freshness.inputs(function.recipe, slug) is not None]
        with suppress(Exception):
            function.in_one_scan(session, ready)
        for slug in ready:
            with suppress(Exception), session.account.noting_faults(function.recipe.key, slug):
                publish(session, slug, function(session, slug))
