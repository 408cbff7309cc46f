"""Dates that databases and spreadsheets write where there is none."""

from datetime import date

import numpy as np

from dress_assets.extracts.text.dates import NO_DATE, day_number

LAST_PLACEHOLDER = day_number(date(1900, 1, 1))
"""SQL Server writes this for an empty date, spreadsheets 1899-12-30, and CPRD 1860-01-01. No record is as old."""
FAR_FUTURE = day_number(date(2099, 1, 1))
"""From here on a date, such as 2099-12-31 or 9999-12-31, means "not yet"."""
EPOCHS = [day_number(date(year, 1, 1)) for year in (1904, 1960, 1970)]
"""Day zero of old spreadsheets, of SAS and Stata, and of R. Real dates too, so only the context can tell."""


def without_placeholders(days: np.ndarray) -> np.ndarray:
    return np.where(((days >= 0) & (days <= LAST_PLACEHOLDER)) | (days >= FAR_FUTURE), NO_DATE, days)
