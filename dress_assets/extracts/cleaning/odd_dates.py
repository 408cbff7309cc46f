"""Signs that a delivery's dates are not the days on which things happened: they were rounded, or shifted."""

import calendar
from collections.abc import Iterator
from itertools import groupby

import numpy as np
import pandas as pd

from dress_assets.extracts.cleaning.placeholder_dates import LAST_PLACEHOLDER, is_never
from dress_assets.extracts.parsing.index import IndexEntry, ParsedExtract
from dress_assets.extracts.text.dates import DAY_ZERO, date_of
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
_LAST_OF_MONTH = 31
_FEWEST_LATE_DAYS, _LEAST_LATE_SHARE = 3, 0.01


def piled_dates(parsed: ParsedExtract) -> Iterator[str]:
    """A warning for each column whose dates pile up on one day of the month or of the year, in all or in one file."""
    for layout in dict.fromkeys(entry.layout for entry in parsed.entries):
        entries = [entry for entry in parsed.entries if entry.layout == layout]
        files = [list(parts) for _, parts in groupby(entries, key=lambda entry: entry.file)]
        for role in _ROLES:
            warnings = (_piled(parsed, group, role) for group in [entries, *(files if len(files) > 1 else [])])
            if warning := next(filter(None, warnings), ""):
                yield warning


def _piled(parsed: ParsedExtract, entries: list[IndexEntry], role: str) -> str:
    days, rows = parsed.days(entries, role)
    is_real = (days > LAST_PLACEHOLDER) & ~is_never(days, parsed.shifted)
    if not is_real.any():
        return ""
    dates, rows = pd.DatetimeIndex(np.datetime64(DAY_ZERO) + days[is_real]), rows[is_real]
    day = np.where(dates.is_month_end, _LAST_OF_MONTH, dates.day)
    piles = {"year": _pile(100 * dates.month + day, rows, "year"), "month": _pile(day, rows, "month")}
    if not (found := [(share * (2 if unit == "year" else 1), unit) for unit, (_, share) in piles.items() if share]):
        return ""
    unit = max(found)[1]  # a pile on 1 January is one on the 1st too
    (month, number), share = divmod(piles[unit][0], 100), piles[unit][1]
    when = f"the {_ordinal(number)} of {calendar.month_name[month] or 'the month'}"
    return (
        f"{parsed.names_of(entries)}: {share:.0%} of the {_ROLES[role]} fall on {when}, so they seem to be known only "
        f"to the {unit}. {_EFFECTS.get(entries[0].table, _EFFECTS[''])} Ask for the exact dates."
    )


def _pile(places: np.ndarray, rows: np.ndarray, unit: str) -> tuple[int, float]:
    """The place in the calendar with most rows, and its share of them: 0 unless it stands out.

    Each place is judged without its fullest date, since one busy day, such as that of a change of system, is no pile.
    """
    found = pd.Series(rows).groupby(np.asarray(places)).agg(["sum", "max", "size"])
    spread = (found["sum"] - found["max"]).sort_values(ascending=False, kind="stable")
    place, others = spread.index[0], spread.iloc[3:].to_numpy().max(initial=0)  # the 1st and the 15th may both pile up
    stands_out = spread[place] >= max(_FEWEST_ROWS, _LEAST_SHARE[unit] * rows.sum(), 3 * others)
    is_pile = stands_out and found["size"][place] >= _FEWEST_DATES
    return int(place), found["sum"][place] / rows.sum() if is_pile else 0.0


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
