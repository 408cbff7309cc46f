"""One shard's rows of the patient table, with what the other tables about persons add to them."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from dress_assets.extracts.cleaning.keys import KeyIndex
from dress_assets.extracts.cleaning.placeholder_dates import EPOCHS, FAR_FUTURE, LAST_PLACEHOLDER, without_placeholders
from dress_assets.extracts.parsing.index import ParsedExtract
from dress_assets.extracts.text.dates import LAST_DAY, NO_DATE, UNREADABLE, date_of

DATES = ["registered", "transferred", "died"]
_ROW = np.dtype([("key", "u8"), *((role, "i4") for role in (*DATES, "born", "sex", "practice"))])

Oddities = Counter[tuple[str, str]]
"""For a table and the rest of a sentence that begins with a number, that number."""


def rows_of(
    parsed: ParsedExtract, table: str, shard: int, shards: int, practices: Sequence[np.ndarray] = ()
) -> np.ndarray:
    """Sorted. A role that the table lacks holds `NO_DATE`. `practices` numbers those of each part."""
    found = [np.empty(0, _ROW)]
    for part, entry in enumerate(parsed.of(table)):
        for _, runs in parsed.runs(entry, range(shard, shard + 1), shards):
            rows = np.empty(runs.lengths.sum(), _ROW)
            rows["key"], rows["practice"] = runs.row_keys(), practices[part][runs.columns["value"]] if practices else 0
            for role in (*DATES, "born", "sex"):
                rows[role] = runs.columns.get(role, NO_DATE)
            found.append(rows)
    rows = np.concatenate(found)
    return rows[np.lexsort([rows[name] for name in ("practice", *reversed(DATES), "key")])]


def clear_placeholders(rows: np.ndarray, oddities: Oddities, has_periods: bool) -> None:
    """Take a date that stands for none as none. A period that ends in the far future is still open.

    A registration in 1900 can mean "long ago", so it is none only if the row has that date for another thing too.
    """
    for role in DATES:
        days = rows[role]
        is_zero = ((days >= 0) & (days <= LAST_PLACEHOLDER)) | (np.isin(days, EPOCHS) & (days < rows["registered"]))
        if role == "registered":
            is_zero &= (days == rows["transferred"]) | (days == rows["died"])
        for day, count in zip(*np.unique(days[is_zero], return_counts=True), strict=True):
            oddities["patients", f"date(s) of {date_of(int(day))} were read as no date."] += count
        never = LAST_DAY if has_periods and role == "transferred" else NO_DATE
        rows[role] = np.select([is_zero, days >= FAR_FUTURE], [NO_DATE, never], days)


def fill_details(rows: np.ndarray, persons: np.ndarray, deaths: np.ndarray, oddities: Oddities) -> None:
    """Give all of a patient's rows one year of birth, sex and death: the earliest, if there are several."""
    keys, owners = np.unique(rows["key"], return_inverse=True)
    index = KeyIndex(keys)
    for role, noun in (("born", "year(s) of birth"), ("sex", "value(s) of sex")):
        values = np.zeros(len(keys), np.int32)
        for table, source in (("patients", rows), ("persons", persons)):
            oddities[table, f"{noun} could not be read, and count as unknown."] += (source[role] == UNREADABLE).sum()
            places = index.find(source["key"])
            np.maximum.at(values, places[places >= 0], source[role][places >= 0])
        rows[role] = values[owners]
    if len(deaths):
        places, days = index.find(deaths["key"]), without_placeholders(deaths["died"])
        oddities["deaths", "death(s) have no usable date, so they end no follow-up."] += (days < 0).sum()
        oddities["deaths", "death(s) are of nobody who has a period of follow-up."] += (places < 0).sum()
        earliest, is_usable = np.full(len(keys), LAST_DAY, np.int32), (places >= 0) & (days >= 0)
        np.minimum.at(earliest, places[is_usable], days[is_usable])
        rows["died"] = np.where(earliest < LAST_DAY, earliest, NO_DATE)[owners]


def joined_periods(rows: np.ndarray, oddities: Oddities) -> np.ndarray:
    """A person's periods that touch or overlap become one. The rows are sorted, and their dates are valid."""
    if not len(rows):
        return rows
    # Each person's days lie above all of the previous person's, so that one running maximum serves everybody.
    offsets = np.unique(rows["key"], return_inverse=True)[1].astype(np.int64) * 2 * LAST_DAY
    reach = np.maximum.accumulate(offsets + rows["transferred"])
    gaps = (offsets + rows["registered"])[1:] - reach[:-1]
    overlap = (
        "period(s) overlap another of the same person, and were joined to it. "
        "If the folder or database holds two data sets, their people have been merged: keep one."
    )
    oddities["patients", overlap] += (gaps < 0).sum()
    firsts = np.flatnonzero(np.append(True, gaps > 1))
    joined = rows[firsts]
    joined["transferred"] = np.maximum.reduceat(rows["transferred"], firsts)
    return joined
