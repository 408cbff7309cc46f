"""Reading a column of dates or times as days, batch after batch, and noting what tells how it was written."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from dress_assets.compiling import compiled
from dress_assets.extracts.text.batches import bare, buffers_of, is_text
from dress_assets.extracts.text.dates import (
    DAY_ZERO,
    LAST_DAY,
    UNREADABLE,
    Rounding,
    century_evidence,
    order_evidence,
    read_date,
)
from dress_assets.extracts.text.interning import Interner
from dress_assets.extracts.text.times import NO_TIME, split_times
from dress_assets.extracts.text.zones import DAY, offsets_in, written_offset, zone_named

_MOST_CLOCKS = 5
"""Once a column has shown this many times of day, they are not midnights, and no more are noted."""

_LONGEST_BARE_DATE = 11
_LOCAL = 1 << 20  # in place of an offset, where no zone is written
_NOON = DAY // 2
_DAY_OF_1970 = -int(np.datetime64(DAY_ZERO).astype(np.int64))
_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_AFTER_TIME = re.compile(r"(?:([AP])\.?M\.?)? *(.*)", re.IGNORECASE | re.DOTALL)


class DateStyle(NamedTuple):
    month_first: bool = False
    zone: str = ""
    """Times that name their own zone are moved to this one. With none, each stays on the day that is written."""
    midnights: bool = False
    """Whether the times that `zone` does not move are midnights of some other zone, and begin the next day."""


class DateReader:
    def __init__(self, style: DateStyle, rounding: Rounding = None) -> None:
        if style.zone:
            zone_named(style.zone)
        self.style, self.rounding = style, rounding
        self.evidence: dict[str, str] = {}
        """Examples of each order of day and month, and of short years; and keys such as `utc 82800`, for times."""
        self._dates, self._days = Interner(), np.empty(0, np.int32)
        self._ends, self._meanings = Interner(), np.empty((0, 2), np.int32)
        self._clocks: set[str] = set()
        self.rows = np.zeros(LAST_DAY + 1 - UNREADABLE, np.int64)
        """How many have been read, by day. The marks, being negative, are at its end."""

    @property
    def days(self) -> np.ndarray:
        """The distinct days that have been read, in order."""
        return np.flatnonzero(self.rows[: LAST_DAY + 1])

    @property
    def has_unreadable(self) -> bool:
        return bool(self.rows[UNREADABLE])

    def read(self, column: pa.Array) -> np.ndarray:
        """Each row's day, or why it has none."""
        if pa.types.is_timestamp(column.type):
            days = self._on_their_days(*_split_timestamps(column))
        elif is_text(column) and np.diff(buffers_of(column)[0]).max(initial=0) > _LONGEST_BARE_DATE:
            dates, clocks, ends = split_times(column)
            days = self._on_their_days(dates, *self._with_ends(clocks, ends))
        else:
            days = self._read_dates(column)
        _count(days, self.rows)
        return days

    def _read_dates(self, dates: pa.Array) -> np.ndarray:
        numbers, new = self._dates.number(dates)
        if len(new):
            texts = bare(new).to_pylist()
            days = np.array([read_date(text, self.style.month_first, self.rounding) for text in texts], np.int32)
            self._days = np.concatenate([self._days, days])
            self.evidence = order_evidence(texts) | century_evidence(texts) | self.evidence
        return self._days.take(numbers)

    def _with_ends(self, clocks: np.ndarray, ends: pa.StringArray) -> tuple[np.ndarray, np.ndarray]:
        """The times on the 24-hour clock, and their offsets from UTC."""
        numbers, new = self._ends.number(ends)
        if len(new):
            meanings = np.array([_meaning(text) for text in bare(new).to_pylist()], np.int32)
            self._meanings = np.concatenate([self._meanings, meanings])
        if (self._meanings[:, 0] >= 0).any():
            halves = self._meanings[:, 0].take(numbers)
            clocks = np.where(halves >= 0, clocks % _NOON + halves, clocks)
        return clocks, self._meanings[:, 1].take(numbers)

    def _on_their_days(self, dates: pa.Array, clocks: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        days = self._read_dates(dates)
        staying = (clocks != NO_TIME) & (days >= 0) & (days < LAST_DAY)
        if self.style.zone:
            rows = np.flatnonzero(staying & (offsets != _LOCAL))
            instants = (days[rows].astype(np.int64) - _DAY_OF_1970) * DAY + clocks[rows] - offsets[rows]
            days[rows] = ((instants + offsets_in(self.style.zone, instants)) // DAY + _DAY_OF_1970).clip(0, LAST_DAY)
            staying[rows] = False
        if (rows := np.flatnonzero(staying & (clocks > 0))).size:
            offsets = offsets[rows]
            in_utc = clocks[rows] - np.where(offsets == _LOCAL, 0, offsets)
            self._note_clocks(in_utc, offsets == 0)
            if self.style.midnights:
                days[rows] += (in_utc + DAY - 1) // DAY
        return days

    def _note_clocks(self, clocks: np.ndarray, written_in_utc: np.ndarray) -> None:
        if written_in_utc.any():
            self.evidence["in UTC"] = ""
        if len(self._clocks) < _MOST_CLOCKS:
            seen = np.flatnonzero(np.bincount(2 * ((clocks - 1) % DAY + 1) + written_in_utc))[:_MOST_CLOCKS]
            self._clocks |= {f"{'utc' if number % 2 else 'other'} {number // 2}" for number in seen.tolist()}
            self.evidence |= dict.fromkeys(sorted(self._clocks), "")


@compiled
def _count(days: np.ndarray, rows: np.ndarray) -> None:
    for day in days:
        rows[day] += 1


def _meaning(end: str) -> tuple[int, int]:
    """The seconds at which AM or PM begins, or -1; and the offset from UTC."""
    half, zone = _AFTER_TIME.fullmatch(end).groups()  # type: ignore[union-attr]
    offset = written_offset(zone)
    return -1 if not half else _NOON * (half in "Pp"), _LOCAL if offset is None else offset


def _split_timestamps(column: pa.TimestampArray) -> tuple[pa.Array, np.ndarray, np.ndarray]:
    """The dates, times and offsets, as they would be written in the column's own zone."""
    seconds = column.view(pa.int64()).fill_null(0).to_numpy() // _PER_SECOND[column.type.unit]
    offsets = np.full(len(column), _LOCAL)
    if column.type.tz:
        offsets = offsets_in(column.type.tz, seconds)
        seconds = seconds + offsets
    days, clocks = np.divmod(seconds, DAY)
    days = days.clip(*np.array(["0001-01-01", "9999-12-31"], "datetime64[D]").astype(np.int64)).astype(np.int32)
    return pa.array(days, pa.date32(), mask=column.is_null().to_numpy(zero_copy_only=False)), clocks, offsets
