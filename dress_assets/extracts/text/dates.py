"""Dates as they are written. A column has few distinct dates, so each is read once, in plain Python."""

import calendar
import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal

from dress_assets.extracts.text.batches import EMPTY_WORDS

DAY_ZERO = date(1800, 1, 1)
LAST_DAY = (1 << 18) - 1
"""Days are counted from `DAY_ZERO`. Later dates than this, such as 9999-12-31, count as this: "never"."""

NO_DATE, PARTIAL, UNREADABLE = -1, -2, -3

Rounding = Literal["earliest", "latest"] | None

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[0-2]\d[0-5]\d[0-5]\d)?(?:[.,]0+)?")
_WITH_EXPONENT = re.compile(r"([12])\.(\d{7}(?=0*[Ee]\+07)|\d{1,7}(?=E7))0*[Ee](?:\+0)?7")  # with every digit
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:-00\.00\.00[.0]*)?")  # Db2 joins a midnight on
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")
_NAMED = re.compile(r"(?P<day>\d\d?)[-/. ]?(?P<month>[a-z]{3,9})[-/., ]*(?P<year>\d{4})")
_NAMED_FIRST = re.compile(r"(?P<month>[a-z]{3,9})\.? +(?P<day>\d\d?),? +(?P<year>\d{4})")
_SHORT_YEAR = re.compile(r"(?P<day>\d\d?)[-/ ]?(?P<month>[a-z]{3})[-/ ]?(?P<year>\d\d)")  # of Oracle and SAS
_NO_CENTURY = range(30, 50)
"""Two-digit years below these are read as 20xx, and the rest as 19xx. A column with none of these has a gap of
twenty years, so it does not reach back to the 1920s."""
_ENDS_OF_A_CENTURY = ((1999, 12, 30), (1999, 12, 31), (2000, 1, 1), (2001, 1, 1), (1953, 1, 1))
"""What is left of 1899-12-30, 9999-12-31, 1900-01-01, 0001-01-01 and 1753-01-01, which all stand for no date."""
_NOTHING = re.compile(r"0*([.,]0*)?|[-/ ?]+|nat|none|n/?a|<na>|-inf(inity)?|\.[a-z_]", re.IGNORECASE)
_LEAST_DATES = ((1, 1, 1), (1753, 1, 1))  # of .NET and of SQL Server, which stand for none


def day_number(when: date) -> int:
    return min((when - DAY_ZERO).days, LAST_DAY)


def date_of(day: int) -> date:
    return date.max if day >= LAST_DAY else DAY_ZERO + timedelta(days=day)


@lru_cache(maxsize=1 << 18)
def read_date(text: str, month_first: bool = False, rounding: Rounding = None) -> int:
    """The day's number, or why there is none. `rounding` places a date whose day or month is 00."""
    if text in EMPTY_WORDS or _NOTHING.fullmatch(text):
        return NO_DATE
    if text.lower() in ("infinity", "inf", "99999999"):  # PostgreSQL, R, and fixed widths
        return LAST_DAY
    if (parts := _year_month_day(text, month_first)) is None:
        return UNREADABLE
    if parts in _LEAST_DATES:
        return NO_DATE
    year, month, day = parts
    if not year:
        return UNREADABLE if month or day else NO_DATE
    if year < DAY_ZERO.year or month > 12:
        return UNREADABLE
    if not (month and day):
        if rounding is None:
            return PARTIAL
        month = month or (1 if rounding == "earliest" else 12)
        day = 1 if rounding == "earliest" else calendar.monthrange(year, month)[1]
    try:
        return day_number(date(year, month, day))
    except ValueError:
        return UNREADABLE


def _year_month_day(text: str, month_first: bool) -> tuple[int, int, int] | None:
    if found := _WITH_EXPONENT.fullmatch(text):
        text = found[1] + found[2].ljust(7, "0")
    if found := _COMPACT.fullmatch(text) or _YEAR_FIRST.fullmatch(text):
        return int(found[1]), int(found[2]), int(found[3])
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, found.groups())
        return (year, first, second) if month_first else (year, second, first)
    text = text.lower()
    if found := _NAMED.fullmatch(text) or _NAMED_FIRST.fullmatch(text) or _SHORT_YEAR.fullmatch(text):
        year = int(found["year"])
        if len(found["year"]) == 2:
            year += 2000 if year < _NO_CENTURY.start else 1900
        for number, name in enumerate(_MONTHS, start=1):
            if name.startswith(found["month"]):
                return year, number, int(found["day"])
    return None


def century_evidence(texts: Iterable[str]) -> dict[str, str]:
    """Examples of a `short_year`, of one with `no_century` that we can tell, and of one that is `perhaps_no_date`."""
    evidence: dict[str, str] = {}
    for text in texts:
        if _SHORT_YEAR.fullmatch(text.lower()) and (parts := _year_month_day(text, month_first=False)):
            evidence.setdefault("short_year", text)
            if parts[0] % 100 in _NO_CENTURY:
                evidence.setdefault("no_century", text)
            if parts in _ENDS_OF_A_CENTURY:
                evidence.setdefault("perhaps_no_date", text)
    return evidence


def order_evidence(texts: Iterable[str]) -> dict[str, str]:
    """An example of each order that the dates bear out; under `either`, one that reads differently both ways."""
    evidence: dict[str, str] = {}
    for found in filter(None, map(_YEAR_LAST.fullmatch, texts)):
        order = "day_first" if int(found[1]) > 12 else "month_first" if int(found[2]) > 12 else "either"
        if order not in evidence and read_date(found[0]) != read_date(found[0], month_first=True):
            evidence[order] = found[0]
    return evidence
