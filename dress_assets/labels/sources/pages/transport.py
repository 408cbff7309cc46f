"""One HTTP request, bounded in time and size. Manners belong to the client."""

import string
import threading
from collections.abc import Mapping
from concurrent.futures import Future
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import quote, urldefrag

import requests
import urllib3
from requests.cookies import RequestsCookieJar

from dress_assets.labels.sources.reading.faults import PageFault, PassingFault

_TIMED_OUT = "the request timed out"


class Reply(NamedTuple):
    status: int
    headers: Mapping[str, str]
    body: bytes
    """Read only on success, and only until it is seen to be too large."""
    location: str | None
    """Where it redirects to, if it does."""


class _Session(requests.Session):
    def get_redirect_target(self, resp: requests.Response) -> None:
        """Even when told not to follow a redirect, requests would read its body, with no limit."""


def as_sent(url: str) -> str:
    """The address as requests will send it, so that robots.txt is asked about the same: `/a/../b#c` is `/b`."""
    try:
        return str(requests.Request("GET", urldefrag(url).url).prepare().url)
    except ValueError:
        raise PageFault("the address is not valid") from None


def get(url: str, headers: Mapping[str, str], cookies: RequestsCookieJar, timeout: float, most_bytes: int) -> Reply:
    """The whole exchange must end within `timeout`.

    A socket's own time-out starts again with each byte, so the exchange runs in a thread that we can leave.
    """
    outcome: Future[Reply] = Future()
    opened: list[requests.Response] = []

    def exchange() -> None:
        try:
            with _Session() as session:
                session.cookies = cookies
                with session.get(url, headers=headers, timeout=timeout, stream=True) as response:
                    opened.append(response)
                    body = _body(response, most_bytes) if response.status_code // 100 == 2 else b""
                outcome.set_result(Reply(response.status_code, response.headers, body, _location(response)))
        except Exception as fault:
            outcome.set_exception(fault)

    threading.Thread(target=exchange, daemon=True).start()
    try:
        return outcome.result(timeout)
    except (TimeoutError, requests.Timeout):
        for response in opened:
            with suppress(OSError, RuntimeError, ValueError, AttributeError):
                response.raw.shutdown()  # wakes the thread, if it is still reading
        raise PassingFault(_TIMED_OUT) from None
    except requests.exceptions.SSLError:
        raise PageFault("the site's certificate could not be verified") from None
    except requests.exceptions.ContentDecodingError:
        raise PassingFault("the reply was damaged") from None
    except ValueError:
        raise PageFault("the address is not valid") from None
    except (OSError, urllib3.exceptions.HTTPError) as fault:
        stalled = any(isinstance(cause, urllib3.exceptions.ReadTimeoutError) for cause in fault.args)
        raise PassingFault(_TIMED_OUT if stalled else "the connection failed or broke off") from None


def _location(response: requests.Response) -> str | None:
    """A header's bytes arrive as Latin-1 text. Escaped one by one, they go back as they came, UTF-8 or not."""
    return quote(response.headers["Location"].encode("latin-1"), string.punctuation) if response.is_redirect else None


def _body(response: requests.Response, most_bytes: int) -> bytes:
    body = bytearray()
    for block in response.iter_content(1 << 14):
        body += block
        if len(body) > most_bytes:
            break
    return bytes(body)
