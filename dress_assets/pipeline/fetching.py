"""Requesting a drug's addresses. What they give goes into history/, which the source `saved_pages` observes."""

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from dress_assets.labels.sources.pages.listing import fetch, untried
from dress_assets.pipeline.observed.pages import addresses_of, history_file
from dress_assets.pipeline.session import Session
from dress_assets.study.errors import DressError

if TYPE_CHECKING:
    from dress_assets.labels.sources.pages.client import Client

FETCHED = "netdoctor_scrape"
"""The asset that makes the requests."""
_CLIENTS: "WeakKeyDictionary[Session, Client]" = WeakKeyDictionary()  # one a session, to wait between drugs too


def addresses_due(session: Session, slug: str) -> list[str]:
    """None, once the session has requested them."""
    if session.fetching == "never" or slug in session.fetched or slug not in session.settings.drugs:
        return []
    urls = addresses_of(session.settings.drugs[slug])
    return untried(urls, history_file(session.scope(slug))) if urls and session.fetching == "new" else urls


def has_addresses_due(session: Session, slug: str) -> bool:
    try:
        return bool(addresses_due(session, slug))
    except (DressError, OSError):
        return True  # the run will say what is wrong


def fetch_addresses(session: Session, slug: str) -> list[str]:
    """Return a reason to read the drug's pages again, if there is one."""
    if not (due := addresses_due(session, slug)):
        return []
    session.fetched.add(slug)
    from dress_assets.labels.sources.pages.client import Client

    if session not in _CLIENTS:
        settings = session.settings
        limits = (settings.request_timeout_seconds, settings.request_delay_seconds, settings.request_retries)
        _CLIENTS[session] = Client(*limits)
    name = session.settings.drugs[slug].name
    fetch(due, history_file(session.scope(slug)), _CLIENTS[session], session.today, name)
    return ["its addresses were fetched again"]
