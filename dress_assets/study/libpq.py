"""libpq's own parser of addresses, through psycopg, which the extra `postgres` installs. Nothing here connects."""

import re

from dress_assets.study.errors import DressError, did_you_mean

_BEFORE_ANY_QUOTATION = re.compile(r'(?:[A-Za-z0-9 /%()-]|"[]=]")*')


class NotInstalledError(DressError):
    def __init__(self) -> None:
        super().__init__(
            "The extract is in PostgreSQL, whose drivers are not installed. "
            'Run pip install ".[postgres]" in the DRESS folder.'
        )


def keywords() -> dict[str, bool]:
    """libpq's options, each with whether it may be shown. Passwords may not; nor debug options, as SCRAM keys are."""
    try:
        from psycopg import pq
    except ImportError:
        raise NotInstalledError from None
    return {option.keyword.decode(): not option.dispchar for option in pq.Conninfo.parse(b"")}


def parse(address: str) -> dict[str, bytes] | str:
    """The options that the address sets; or why libpq rejects it, without the pieces of it that libpq quotes."""
    known = keywords()
    from psycopg import OperationalError, pq

    try:
        options = pq.Conninfo.parse(address.encode(errors="surrogateescape"))
    except OperationalError as fault:
        reason = _BEFORE_ANY_QUOTATION.findall(str(fault))[0].strip().removesuffix(" after")
        unknown = (name for name in re.findall(r"(\w+)\s*=", address) if name not in known)
        return f"libpq says: {reason}.{did_you_mean(next(unknown, '').lower(), known)}"
    return {option.keyword.decode(): option.val for option in options if option.val is not None}
