"""Time zones: those that are written after a time, and the one that the user names."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from dress_assets.study.errors import DressError, did_you_mean

DAY = 86400
"""In seconds."""

_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+])(\d\d?):?(\d\d)?(?::\d\d)?")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_YEARS_1800_TO_2500 = (-170 * 366 * DAY, 530 * 365 * DAY)


def written_offset(text: str) -> int | None:
    """The seconds by which `Z`, `UTC` or `+01:00` is ahead of UTC. Other names, such as `BST`, are local time."""
    if text.upper() in ("Z", "UTC", "GMT", "ETC/UTC"):
        return 0
    if (found := _OFFSET.fullmatch(text.upper())) and int(found[2]) < 15:
        return int(f"{found[1]}1") * (int(found[2]) * 3600 + int(found[3] or 0) * 60)
    return None


def zone_named(name: str) -> tzinfo:
    if (offset := written_offset(name)) is not None:
        return timezone(timedelta(seconds=offset))
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise DressError(
            f"There is no time zone {name!r}.{did_you_mean(name, available_timezones())} "
            'Name one as in time_zone = "Europe/London" in dress.toml.'
        ) from None


def offsets_in(name: str, instants: np.ndarray) -> np.ndarray:
    """How far the zone's clocks are ahead of UTC at each instant, given in seconds from 1970."""
    numbers, days = pd.factorize(instants.clip(*_YEARS_1800_TO_2500) // DAY)
    first, last = (np.array([_offset(name, day * DAY + t) for day in days.tolist()], np.int64) for t in (0, DAY))
    offsets = first[numbers]
    changing = np.flatnonzero((first != last)[numbers])
    offsets[changing] = [_offset(name, instant) for instant in (instants[changing] // 900 * 900).tolist()]
    return offsets


@lru_cache(maxsize=1 << 17)
def _offset(name: str, instant: int) -> int:
    offset = (_EPOCH + timedelta(seconds=instant)).astimezone(zone_named(name)).utcoffset()
    return int(offset.total_seconds()) if offset else 0
