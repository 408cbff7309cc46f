"""Signs that a delivery's dates are not the days on which things happened: they were rounded, or shifted."""

import calendar
from collections.abc import Iterator
from functools import cache
from itertools import groupby

import numpy as np

from dress_assets.extracts.parsing.index import IndexEntry, ParsedExtract
from dress_assets.extracts.text.dates import DAY_ZERO, LAST_DAY, date_of
from dress_assets.extracts.text.placeholder_dates import LAST_PLACEHOLDER, is_never
from dress_assets.study.errors import DressError

_ROLES = {
    "date": "dates",
    "registered": "starts of follow-up",
    "transferred": "ends of follow-up",
    "died": "dates of death",
}
_EFFECTS = {
    "events": (
        "Events that followed a prescription can then fall before it, or outside the risk window, so side effects are "
        "missed or look like the illness that was treated."
    ),
    "prescriptions": (
        "Day 0 is then wrong, and events fall on the wrong side of it, so side effects are missed and the illness that "
        "was treated can look like one."
    ),
    "": "Follow-up then starts or ends on the wrong day, so events near its edges are wrongly counted or left out.",
}
_LEAST_SHARE = {"year": 0.05, "month": 0.1}
_FEWEST_ROWS, _FEWEST_DATES = 20, 4
_LAST_OF_MONTH, _MONTH = 31, 32
_FEWEST_LATE_DAYS, _LEAST_LATE_SHARE = 3, 0.01


def piled_dates(parsed: ParsedExtract, *tables: str) -> Iterator[str]:
    """A warning for each column whose dates pile up on one day of the month or of the year, in all or in one file."""
    for layout in dict.fromkeys(entry.layout for entry in parsed.of(*tables)):
        entries = [entry for entry in parsed.entries if entry.layout == layout]
        files = [list(parts) for _, parts in groupby(entries, key=lambda entry: entry.file)]
        for role in _ROLES:
            warnings = (_piled(parsed, group, role) for group in [entries, *(files if len(files) > 1 else [])])
            if warning := next(filter(None, warnings), ""):
                yield warning


def _piled(parsed: ParsedExtract, entries: list[IndexEntry], role: str) -> str:
    days, rows = parsed.days(entries, role)
    is_real = (days > LAST_PLACEHOLDER) & ~is_never(days, parsed.shifted)
    rows, in_year = rows[is_real], _places_in_year()[days[is_real]]
    (place, yearly), (number, monthly) = _pile(in_year, rows, "year"), _pile(in_year % _MONTH, rows, "month")
    if not (yearly or monthly):
        return ""
    is_yearly = 2 * yearly > monthly  # a pile on 1 January is one on the 1st too
    unit, share, (month, number) = (
        ("year", yearly, divmod(place, _MONTH)) if is_yearly else ("month", monthly, (0, number))
    )
    when = f"the {_ordinal(number)} of {calendar.month_name[month] or 'the month'}"
    return (
        f"{parsed.names_of(entries)}: {share:.0%} of the {_ROLES[role]} fall on {when}, so they seem to be known only "
        f"to the {unit}. {_EFFECTS.get(entries[0].table, _EFFECTS[''])} Ask for the exact dates."
    )


def _pile(places: np.ndarray, rows: np.ndarray, unit: str) -> tuple[int, float]:
    """The place in the calendar with most rows, and its share of them: 0 unless it stands out.

    Each place is judged without its fullest date, since one busy day, such as that of a change of system, is no pile.
    """
    totals, fullest = np.zeros((2, 13 * _MONTH), np.int64)
    np.add.at(totals, places, rows)
    np.maximum.at(fullest, places, rows)
    spread = totals - fullest
    place, others = spread.argmax(), np.sort(spread)[-4]  # not the second, as the 1st and the 15th may both pile up
    stands_out = spread[place] >= max(_FEWEST_ROWS, _LEAST_SHARE[unit] * rows.sum(), 3 * others)
    is_pile = stands_out and np.count_nonzero(places == place) >= _FEWEST_DATES
    return int(place), totals[place] / rows.sum() if is_pile else 0.0


@cache
def _places_in_year() -> np.ndarray:
    """By day, its month times `_MONTH`, plus its day of the month. Every month's last day is `_LAST_OF_MONTH`."""
    dates = np.datetime64(DAY_ZERO) + np.arange(LAST_DAY + 1)
    months = dates.astype("datetime64[M]")
    day = np.where(np.roll(months, -1) > months, _LAST_OF_MONTH, (dates - months).astype(np.int64) + 1)
    return (months.astype(np.int64) % 12 + 1) * _MONTH + day


def _ordinal(day: int) -> str:
    endings = {1: "st", 2: "nd", 3: "rd", 21: "st", 22: "nd", 23: "rd"}
    return "last day" if day == _LAST_OF_MONTH else f"{day}{endings.get(day, 'th')}"


def late_dates(parsed: ParsedExtract, first_late: int) -> list[str]:
    """Stop if most of a table is dated from this day on, where nothing counts; warn if more than slips are."""
    warnings = []
    for table, role in (("patients", "registered"), ("events", "date"), ("prescriptions", "date")):
        days, rows = parsed.days(parsed.of(table), role)
        is_real = (days > LAST_PLACEHOLDER) & ~is_never(days, shifted=True)
        if not (is_late := is_real & (days >= first_late)).any():
            continue
        share = rows[is_late].sum() / rows[is_real].sum()
        message = (
            f"{parsed.files_of(table)}: {share:.0%} of the {_ROLES[role]} lie in the future, up to the year "
            f"{date_of(int(days[is_late].max())).year}, so their rows do not count. If the dates were shifted to hide "
            "identities, as in MIMIC, set shifted_dates = true in dress.toml."
        )
        if share > 0.5:
            raise DressError(message)
        if share >= _LEAST_LATE_SHARE and is_late.sum() >= _FEWEST_LATE_DAYS:
            warnings.append(message)
    return warnings
