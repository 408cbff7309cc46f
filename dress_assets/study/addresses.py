"""A server's address, and keeping its secrets out of all that is written or shown.

libpq says what an address means, and which of its options are secret. The public form is the user's own text with
those cut out, and counts only if libpq reads it as the same address. An address in any doubt is not shown at all.
"""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, unquote, unquote_to_bytes

from dress_assets.study import libpq
from dress_assets.study.errors import DressError

HIDDEN = "postgresql://(not shown)"
QUOTE_IT = "Give the whole address after --extract, in quotation marks."

# libpq 18's keywords: for telling an address from a path, and for opening a study where libpq is not installed.
_SECRETS = "password sslpassword oauth_client_secret scram_client_key scram_server_key"
_SHOWN = """service user passfile channel_binding connect_timeout dbname host hostaddr port client_encoding options
    application_name fallback_application_name keepalives keepalives_idle keepalives_interval keepalives_count
    tcp_user_timeout sslmode sslnegotiation sslcompression sslcert sslkey sslcertmode sslrootcert sslcrl sslcrldir
    sslsni requirepeer require_auth min_protocol_version max_protocol_version ssl_min_protocol_version
    ssl_max_protocol_version gssencmode krbsrvname gsslib gssdelegation target_session_attrs load_balance_hosts
    oauth_issuer oauth_client_id oauth_scope"""
_KEYWORDS = dict.fromkeys(_SHOWN.split(), True) | dict.fromkeys(_SECRETS.split(), False)
_ANY_KEYWORD, _ANY_SECRET = "|".join(_KEYWORDS), "|".join(_SECRETS.split())

_SECRET = rf"(?<![\w.])({_ANY_SECRET}|pgpassword|pwd)\s*=|://[^/@\s]*:[^/@\s]*@"
_ANY_SERVER = rf"{_SECRET}|\w\w://|postgres(ql)?:[/\\]|^\s*(({_ANY_KEYWORD})\s*=|jdbc:|[^/\\:\s]+:(?![/\\])[^@]*@)"
_SCHEME = re.compile(r"(?:jdbc:)?postgres(?:ql)?(?:\+\w+)?://", re.IGNORECASE)
_PREFIX = "postgresql://"
_HOST = r"(?:\[[^]@]*]|[^[:@/?,]*)(?::\d*)?"
_URI = re.compile(rf"{_PREFIX}(?:([^@/]*)@)?+({_HOST}(?:,{_HOST})*)(/[^?]*)?(?:\?(.*))?", re.DOTALL)
_PAIR = re.compile(r"\s*(\w+)\s*=\s*+(?:'(?:\\.|[^'\\])*'|(?!')(?:\\.|[^\s\\])*+)", re.DOTALL | re.ASCII)
_SECRET_IN_QUERY = re.compile(rf"(?<=[?&])({_ANY_SECRET})=([^&]*)", re.IGNORECASE)
# To the last @ before the options: an @ among those never ends a password.
_RAW_PASSWORD = re.compile(rf"{_PREFIX}([^:/?]*):((?:(?!\?[^@]*=).)*)@(([^?]*).*)", re.DOTALL)


@dataclass(frozen=True)
class Address:
    public: str
    options: dict[str, bytes] = field(repr=False)
    """With the secrets, so they are for connecting only."""


def is_address(text: str) -> bool:
    """Whether it names a server of any kind, however faultily, and so is no path and may hold a password."""
    return re.search(_ANY_SERVER, text, re.IGNORECASE) is not None


def path_or_address(extract: str | os.PathLike[str]) -> Path | str:
    """An address stays text, since a path would lose one of its slashes."""
    text = os.fspath(extract)
    return text if is_address(text) and (isinstance(extract, str) or not Path(text).exists()) else Path(text)


def without_password(address: str) -> str:
    """Without any other secret too. It never fails: what is wrong with an address is told on connecting."""
    try:
        return read_address(address).public
    except libpq.NotInstalledError:
        return _cut(_with_usual_scheme(address), _KEYWORDS) or HIDDEN
    except DressError:
        return HIDDEN


def read_address(address: str) -> Address:
    """As psql reads it. No error quotes it."""
    address = _with_usual_scheme(address)
    is_uri = address.startswith(_PREFIX)
    if not (is_uri or _PAIR.match(address)):
        raise DressError(
            "The extract names a server, but not as postgresql://user@host/database or host=... dbname=... "
            "No other server can be read: write the address so, or export the tables as Parquet or CSV."
        )
    keywords, faults = libpq.keywords(), []
    for text in _spellings(address) if is_uri else [address]:
        if isinstance(options := libpq.parse(text), str):
            faults.append(options)
        elif is_uri and not _URI.fullmatch(text):
            faults.append("Its host or port is not valid.")
        elif (public := _cut(text, keywords)) and libpq.parse(public) == {
            name: value for name, value in options.items() if keywords[name]
        }:
            return Address(public, options)
        else:
            faults = ["A password or an option seems to be part of another name in it."]
            break
    cure = (
        "Write postgresql://user@host:port/database?option=value&option=value, with %40 for any other @, %2F for /, "
        "%3F for ?, %26 for &, %3D for = and %25 for %"
        if is_uri
        else "Write host=... dbname=... user=..., with spaces between, and a value that is empty or has spaces in '...'"
    )
    raise DressError(
        f"The server's address cannot be read, and is not shown since it may hold a password. {faults[0]} {cure}."
    )


def _with_usual_scheme(address: str) -> str:
    """JDBC and SQLAlchemy have their own."""
    address = address.strip()
    return _PREFIX + address[scheme.end() :] if (scheme := _SCHEME.match(address)) else address


def _spellings(uri: str) -> Iterator[str]:
    """The address; and then, for one that psql could not use, with the percent-encoding that it may lack."""
    yield uri
    yield (uri := _SECRET_IN_QUERY.sub(lambda pair: f"{pair[1].lower()}={_encoded(pair[2])}", uri).replace(" ", "%20"))
    if found := _RAW_PASSWORD.fullmatch(uri):
        user, password, rest, place = found.groups()
        if "/" not in password or re.search("[/:]", place):  # or else that / may start the database's name
            yield f"{_PREFIX}{user.replace('@', '%40')}:{_encoded(password)}@{rest}"


def _encoded(value: str) -> str:
    return quote(unquote_to_bytes(value.encode(errors="surrogateescape")), safe="")


def _cut(address: str, keywords: Mapping[str, bool]) -> str:
    """The text without its secrets; empty if one might be left in it."""
    keywords = {**keywords, "ssl": True, "requiressl": True}  # which libpq turns into sslmode
    if uri := _URI.fullmatch(address):
        login, hosts, database, query = uri.groups("")
        if re.search(rf"\?({_ANY_KEYWORD})=", login) or re.search("@.*[/:]", database):
            return ""  # libpq takes an option for the login, or a password's end and the host for the database
        pairs = [(unquote(pair.partition("=")[0]), pair) for pair in query.split("&") if pair]
        options = "&".join(pair for name, pair in pairs if keywords.get(name))
        user = "" if uri[1] is None else login.partition(":")[0] + "@"
        public = f"{_PREFIX}{user}{hosts}{database}{options and '?'}{options}".strip()
    elif not _PAIR.sub("", address):
        pairs = [(pair[1], pair[0].strip()) for pair in _PAIR.finditer(address)]
        public = " ".join(pair for name, pair in pairs if keywords.get(name)) or _PREFIX
    else:
        return ""
    has_secret = re.search(_SECRET, unquote(public.removeprefix(_PREFIX)), re.IGNORECASE)
    return public if not has_secret and all(name in keywords for name, _ in pairs) else ""
