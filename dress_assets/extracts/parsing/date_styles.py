"""Settling how each column of dates was written, from all its rows: its order of day and month, century and zone."""

from collections import defaultdict
from collections.abc import Sequence

from dress_assets.extracts.parsing.date_order import DateColumn, is_month_first
from dress_assets.extracts.text.date_columns import DateStyle
from dress_assets.study.errors import DressError

_HOUR = 3600
_EARLIEST_MIDNIGHT = {"utc": 13 * _HOUR, "other": 21 * _HOUR}
"""In UTC, Sydney's is at 13:00. A time that is not written in UTC must be later: it could be a clinic's hour."""
_MIDNIGHT_IN_INDIA = 18 * _HOUR + 1800
_ENDS_OF_FOLLOW_UP = ("transferred", "died", "collected")
_YEARS_IN_FULL = (
    "Export it with years of four digits: in Oracle after ALTER SESSION SET NLS_DATE_FORMAT = 'YYYY-MM-DD', "
    "in SAS with the format yymmdd10."
)


def settle_styles(columns: Sequence[DateColumn], date_order: str, time_zone: str) -> tuple[list[DateStyle], list[str]]:
    """A style for each column, and warnings. The parts of a table share their times of day."""
    tables, evidence = defaultdict(list), defaultdict[tuple[str, str], set[str]](set)
    for column in columns:
        tables[column.file.layout.table].append(column)
        evidence[column.file.layout.name, column.role].update(column.evidence)
    styles = []
    warnings: dict[tuple[str, str], str] = {}
    for column in columns:
        key, place = (column.file.layout.name, column.role), column.file.place(None, column.role)
        midnights = _are_midnights(evidence[key])
        styles.append(
            DateStyle(is_month_first(column, tables[column.file.layout.table], date_order), time_zone, midnights)
        )
        if "short_year" in column.evidence and column.role != "end_date":  # a wrong century is no plausible supply
            _check_centuries(column)
            warnings.setdefault(
                ("", "short_year"),
                f"{place}: its years have two digits. In every such column, 00 to 29 were read as 2000 to 2029, and "
                f"50 to 99 as 1950 to 1999. Is that wrong for any date? {_YEARS_IN_FULL}",
            )
        if midnights and _clocks(set(column.evidence)):
            warnings.setdefault(
                key,
                f"{place}: its times are all midnights of another zone, such as 23:00 in UTC for a summer's day in "
                "London, so each was taken as the day that it begins. If that is wrong, export the column as dates.",
            )
        elif "in UTC" in column.evidence:
            warnings.setdefault(
                key,
                f"{place}: its times are in UTC, and each was taken on its day there. If the practices are in "
                'another zone, set it in dress.toml, as in time_zone = "Europe/London".',
            )
    return styles, list(warnings.values())


def _check_centuries(column: DateColumn) -> None:
    if "no_century" in column.evidence:
        doubt = "some lie between 30 and 49, so their centuries cannot be told"
    elif "perhaps_no_date" in column.evidence and column.role in _ENDS_OF_FOLLOW_UP:
        doubt = "one may stand for no date, as 31-DEC-99 does for the year 9999 and 01-JAN-00 for 1900"
    else:
        return
    raise DressError(
        f"{column.file.place(None, column.role)}: its years have two digits, and {doubt}. {_YEARS_IN_FULL}"
    )


def _clocks(evidence: set[str]) -> list[tuple[str, int]]:
    """The times of day but for those written as 00:00, each with whether it was written in UTC."""
    return [(kind, int(clock)) for kind, _, clock in (key.partition(" ") for key in evidence) if clock.isdigit()]


def _are_midnights(evidence: set[str]) -> bool:
    """Whether all times are at one late hour, or at two neighbouring ones for summer and winter."""
    clocks = _clocks(evidence)
    times = [clock for _, clock in clocks]
    return (
        bool(clocks)
        and max(times) - min(times) <= _HOUR
        and all(clock >= _EARLIEST_MIDNIGHT[kind] for kind, clock in clocks)
        and all(clock % _HOUR == 0 or clock == _MIDNIGHT_IN_INDIA for clock in times)
    )
