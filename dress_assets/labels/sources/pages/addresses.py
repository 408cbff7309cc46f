"""Web addresses: their hosts, where a redirect leads, and how they are shown."""

import re
from urllib.parse import urljoin, urlsplit

from dress_assets.labels.sources.reading.faults import PageFault

_DEFAULT_PORTS = {"http": 80, "https": 443}
_USER = re.compile(r"^(\w++://)[^/?#]*@")
_KEY = re.compile(r"([?&](?:[\w-]{0,20}(?:key|token|secret|password)|sig|signature)=)[^&#]*+", re.IGNORECASE)


def without_secrets(url: str) -> str:
    """The address as the history, warnings and reports name it: with no password, and no key to an API."""
    return _KEY.sub(r"\1...", _USER.sub(r"\1", url))


def host_of(url: str) -> str:
    """With its port, unless that is the usual one."""
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError:
        raise PageFault("the address is not valid") from None
    if parts.scheme not in _DEFAULT_PORTS or not parts.hostname:
        raise PageFault("the address does not start with http:// or https:// and a host")
    return parts.hostname if port in (None, _DEFAULT_PORTS[parts.scheme]) else f"{parts.hostname}:{port}"


def redirected(url: str, location: str, may_leave_the_host: bool) -> str:
    try:
        target = urljoin(url, location)
        if host_of(target) == host_of(url) or may_leave_the_host:
            return target
    except (ValueError, PageFault):
        target = location
    shown = without_secrets("".join(filter(str.isprintable, target)))[:300]
    raise PageFault(f"it redirects to another host, {shown} (if that is the page, give that address instead)")
