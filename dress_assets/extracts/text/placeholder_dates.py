"""Dates that databases and spreadsheets write where there is none."""

from datetime import date

import numpy as np

from dress_assets.extracts.text.dates import LAST_DAY, NO_DATE, day_number

LAST_PLACEHOLDER = day_number(date(1900, 1, 1))
"""SQL Server writes this for an empty date, spreadsheets 1899-12-30, and CPRD 1860-01-01. No record is as old."""
FAR_FUTURE = day_number(date(2099, 1, 1))
"""From here on a date, such as 2099-12-31 or 9999-12-31, means "not yet", unless the delivery's dates are shifted."""
_OMOP_NEVER = day_number(date(2099, 12, 31))
EPOCHS = [day_number(date(year, 1, 1)) for year in (1904, 1960, 1970)]
"""Day zero of old spreadsheets, of SAS and Stata, and of R. Real dates too, so only the context can tell."""


def is_never(days: np.ndarray, shifted: bool) -> np.ndarray:
    """Whether each means "not yet". Among shifted dates, only 2099-12-31 and those from `LAST_DAY` on do."""
    return (days == _OMOP_NEVER) | (days >= LAST_DAY) if shifted else days >= FAR_FUTURE


def without_placeholders(days: np.ndarray, shifted: bool) -> np.ndarray:
    return np.where(((days >= 0) & (days <= LAST_PLACEHOLDER)) | is_never(days, shifted), NO_DATE, days)
