"""Fetching with good manners: robots.txt, waits, back-off, conditional requests, and no wandering."""

import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import NamedTuple
from urllib.parse import urljoin, urlsplit

from protego import Protego
from requests.cookies import RequestsCookieJar

from dress_assets import __version__
from dress_assets.labels.sources.pages import transport
from dress_assets.labels.sources.pages.addresses import host_of, redirected, without_secrets
from dress_assets.labels.sources.pages.transport import Reply
from dress_assets.labels.sources.reading.faults import LARGEST_PAGE, TOO_LARGE, PageFault, PassingFault

ROBOT_NAME = "DRESS"
USER_AGENT = f"{ROBOT_NAME}/{__version__} (dress-assets; drug-safety research)"
LONGEST_WAIT = 60
"""Seconds. A site that asks for more is left alone for the rest of that time."""

_MOST_REDIRECTS = 10
_WHOLE_PAGE = {200, 203}
_LARGEST_ROBOTS_FILE = 1 << 20
"""RFC 9309 asks that at least 500 KiB be read, and allows the rest to be left."""
_WORTH_RETRYING = {408, 429, 500, 502, 503, 504}
_CONDITIONS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


class Page(NamedTuple):
    body: bytes
    validators: dict[str, str]
    """The request headers that ask for the page only if it has changed."""
    address: str
    """Where it was found, after any redirects."""


@dataclass
class _Host:
    gap: float
    next_request: float = 0
    """By the monotonic clock."""


class Client:
    """Share one among all the drugs of a run: it remembers each site's robots.txt and cookies, and when to ask."""

    def __init__(self, timeout: float = 20, delay: float = 2, retries: int = 3) -> None:
        self.timeout = timeout
        self.delay = delay
        self.retries = retries
        self._hosts: dict[str, _Host] = {}
        self._robots: dict[str, Protego | PageFault] = {}
        self._cookies = RequestsCookieJar()
        self._one_at_a_time = threading.Lock()

    def get(self, url: str, validators: Mapping[str, str], answered_at: str = "") -> Page | None:
        """The page, or None if the validators show it unchanged. Raises PageFault.

        Validators say nothing of another page, so they are sent only to the address `answered_at`, if that is known.
        """

        def ask(address: str) -> Reply:
            if not self._rules_for(address).can_fetch(address, ROBOT_NAME):
                raise PageFault(f"robots.txt does not allow {urlsplit(address).path or '/'}")
            conditions = validators if answered_at in ("", without_secrets(address)) else {}
            reply = self._persist(address, conditions, LARGEST_PAGE)
            if reply.status not in _WHOLE_PAGE and not reply.location and not (reply.status == 304 and conditions):
                raise PageFault(f"the site answered HTTP {reply.status}")
            return reply

        with self._one_at_a_time:
            url, reply = _follow(url, ask, may_leave_the_host=False)
        if reply.status == 304:
            return None
        if len(reply.body) > LARGEST_PAGE:
            raise PageFault(TOO_LARGE)
        found = {condition: reply.headers.get(header, "") for header, condition in _CONDITIONS.items()}
        validators = {name: value for name, value in found.items() if value and value.isprintable()}
        return Page(reply.body, validators, without_secrets(url))

    def _rules_for(self, url: str) -> Protego:
        address = urljoin(url, "/robots.txt")
        if address not in self._robots:
            try:
                self._robots[address] = self._read_robots(address)
            except PageFault as fault:
                self._robots[address] = PageFault(f"robots.txt could not be read, as {fault}")
        if isinstance(rules := self._robots[address], PageFault):
            raise rules
        return rules

    def _read_robots(self, address: str) -> Protego:
        """As RFC 9309 has it: no file allows everything, and a server that fails to say allows nothing.

        The file may redirect to any host. Its rules are still those of the host that was asked.
        """
        _, reply = _follow(address, lambda url: self._persist(url, {}, _LARGEST_ROBOTS_FILE), may_leave_the_host=True)
        if reply.status // 100 not in (2, 4):
            raise PageFault(f"the site answered HTTP {reply.status}")
        body = reply.body if len(reply.body) <= _LARGEST_ROBOTS_FILE else reply.body.rpartition(b"\n")[0]
        rules = Protego.parse(body.decode("utf-8-sig", errors="replace"))
        host = self._hosts[host_of(address)]
        if (asked := rules.crawl_delay(ROBOT_NAME) or 0) > host.gap:
            host.gap, host.next_request = asked, time.monotonic() + asked
        return rules

    def _persist(self, url: str, headers: Mapping[str, str], most_bytes: int) -> Reply:
        """Ask, and after a passing fault ask again, waiting twice as long each time."""
        host = self._hosts.setdefault(host_of(url), _Host(self.delay))
        for attempt in range(self.retries):
            try:
                return self._ask(host, url, headers, most_bytes)
            except PassingFault:
                back_off = min(self.delay * 2 ** (attempt + 1), LONGEST_WAIT)
                host.next_request = max(host.next_request, time.monotonic() + back_off)
                if host.next_request > time.monotonic() + self._patience:
                    raise
        return self._ask(host, url, headers, most_bytes)

    def _ask(self, host: _Host, url: str, headers: Mapping[str, str], most_bytes: int) -> Reply:
        if (wait := host.next_request - time.monotonic()) > self._patience:
            raise PageFault(f"the site asks for a wait of more than {LONGEST_WAIT} seconds")
        time.sleep(max(wait, 0))
        try:
            reply = transport.get(url, {"User-Agent": USER_AGENT, **headers}, self._cookies, self.timeout, most_bytes)
        finally:
            host.next_request = time.monotonic() + host.gap
        if reply.status in _WORTH_RETRYING or reply.location:
            asked = _seconds_asked(reply.headers.get("Retry-After", ""))
            host.next_request = max(host.next_request, time.monotonic() + asked)
        if reply.status in _WORTH_RETRYING:
            raise PassingFault(f"the site answered HTTP {reply.status}")
        return reply

    @property
    def _patience(self) -> float:
        return max(LONGEST_WAIT, self.delay)


def _follow(url: str, ask: Callable[[str], Reply], may_leave_the_host: bool) -> tuple[str, Reply]:
    """The address that the redirects end at, and its reply."""
    for _ in range(_MOST_REDIRECTS + 1):
        host_of(url)
        reply = ask(url := transport.as_sent(url))
        if not reply.location:
            return url, reply
        url = redirected(url, reply.location, may_leave_the_host)
    raise PageFault("the site redirects in circles")


def _seconds_asked(retry_after: str) -> float:
    """Retry-After is a number of seconds or a date."""
    try:
        if retry_after.strip().replace(".", "", 1).isdecimal():
            return float(retry_after)
        moment = parsedate_to_datetime(retry_after)
        return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
    except (ValueError, OverflowError):
        return 0
