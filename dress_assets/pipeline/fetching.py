"""Requesting a drug's addresses. What they give goes into history/, which the source `saved_pages` observes."""

from weakref import WeakKeyDictionary

from dress_assets.labels import netdoctor
from dress_assets.pipeline.observed.pages import history_file
from dress_assets.pipeline.session import Session

_CLIENTS: WeakKeyDictionary[Session, netdoctor.Client] = WeakKeyDictionary()  # one a session, to wait between drugs too


def addresses_due(session: Session, slug: str) -> list[str]:
    urls = session.settings.drugs[slug].netdoctor_url
    if session.fetching == "all":
        return urls
    return netdoctor.untried(urls, history_file(session.scope(slug))) if urls and session.fetching == "new" else []


def fetch_addresses(session: Session, slug: str) -> list[str]:
    """Return a reason to read the drug's pages again, if there is one."""
    if not (due := addresses_due(session, slug)):
        return []
    if session not in _CLIENTS:
        settings = session.settings
        limits = (settings.request_timeout_seconds, settings.request_delay_seconds, settings.request_retries)
        _CLIENTS[session] = netdoctor.Client(*limits)
    netdoctor.fetch(due, history_file(session.scope(slug)), _CLIENTS[session], session.today)
    return ["its addresses were fetched again"]
