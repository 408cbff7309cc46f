"""A server's address, and keeping its password out of all that is written or shown."""

import os
import re
from pathlib import Path
from urllib.parse import quote, unquote

from dress_assets.study.errors import DressError

_ANY_SERVER = re.compile(r"\s*([a-z][\w+.:-]+://|(host|hostaddr|port|dbname|user|password|service) *=)", re.IGNORECASE)
_SCHEME = re.compile(r"\s*(?:jdbc:)?postgres(?:ql)?(?:\+\w+)?://", re.IGNORECASE)
_SECRET_OPTION = re.compile(r"(?<=[?&])((?:ssl)?password)=([^&]*)&?", re.IGNORECASE)
# A password may hold any character unescaped, so it runs to the last @. But `host:5432/db?user=a@b` has none.
_USER_AND_PASSWORD = re.compile(r"([^:/?]*):(?!\d+(?:/[^?@]*)?\?\w+=)(.*)@([^@]*)", re.DOTALL)
_PATIENCE = {"connect_timeout": "15", "keepalives_idle": "30", "keepalives_interval": "10", "keepalives_count": "6"}


def is_address(extract: str) -> bool:
    """Whether it names a server of any kind, and so is no path and may hold a password."""
    return _ANY_SERVER.match(extract) is not None


def path_or_address(extract: str | os.PathLike[str]) -> Path | str:
    """An address stays text, since a path would lose one of its slashes."""
    return extract if isinstance(extract, str) and is_address(extract) else Path(extract)


def without_password(address: str) -> str:
    return _split(address)[0]


def connection_string(address: str) -> str:
    """For libpq, which finds all else by itself: PGPASSWORD, .pgpass, service files and certificates."""
    public, secrets = _split(address)
    options = {name: value for name, value in _PATIENCE.items() if f"{name}=" not in public}
    if "PGCONNECT_TIMEOUT" in os.environ:
        options.pop("connect_timeout", None)
    added = "&".join(f"{name}={quote(value, safe='')}" for name, value in (options | secrets).items())
    return public + (added and ("&" if "?" in public else "?") + added)


def scrubbed(message: str) -> str:
    """libpq quotes a connection string that it cannot parse."""
    return re.sub(r"[?&](ssl)?password=[\w%.~-]*", "", message)


def _split(address: str) -> tuple[str, dict[str, str]]:
    if not (scheme := _SCHEME.match(address)):
        raise DressError(
            "The extract names a server, but not as postgresql://user@host/database. No other server can be read: "
            "write the address so, or export the tables as Parquet or CSV."
        )
    rest = address[scheme.end() :].strip()
    secrets = {name.lower(): unquote(value) for name, value in _SECRET_OPTION.findall(rest)}
    rest = _SECRET_OPTION.sub("", rest).rstrip("?&")
    if found := _USER_AND_PASSWORD.fullmatch(rest):
        rest, secrets = f"{found[1].replace('@', '%40')}@{found[3]}", {"password": unquote(found[2])} | secrets
    return f"postgresql://{rest}", secrets
