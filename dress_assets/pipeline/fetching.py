"""Requesting a drug's addresses. What they give goes into history/, which the source `saved_pages` observes."""

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from dress_assets.labels.sources.pages.listing import fetch, untried
from dress_assets.pipeline.observed.pages import addresses_of, history_file
from dress_assets.pipeline.session import Session

if TYPE_CHECKING:
    from dress_assets.labels.sources.pages.client import Client

_CLIENTS: "WeakKeyDictionary[Session, Client]" = WeakKeyDictionary()  # one a session, to wait between drugs too


def addresses_due(session: Session, slug: str) -> list[str]:
    urls = addresses_of(session.settings.drugs[slug])
    if session.fetching == "all":
        return urls
    return untried(urls, history_file(session.scope(slug))) if urls and session.fetching == "new" else []


def fetch_addresses(session: Session, slug: str) -> list[str]:
    """Return a reason to read the drug's pages again, if there is one."""
    if not (due := addresses_due(session, slug)):
        return []
    from dress_assets.labels.sources.pages.client import Client

    if session not in _CLIENTS:
        settings = session.settings
        limits = (settings.request_timeout_seconds, settings.request_delay_seconds, settings.request_retries)
        _CLIENTS[session] = Client(*limits)
    fetch(due, history_file(session.scope(slug)), _CLIENTS[session], session.today)
    return ["its addresses were fetched again"]
