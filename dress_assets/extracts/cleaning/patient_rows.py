"""One shard's rows of the patient table, with what the other tables about persons add to them."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from dress_assets.extracts.cleaning.keys import KeyIndex
from dress_assets.extracts.parsing.index import ParsedExtract
from dress_assets.extracts.text.dates import LAST_DAY, NO_DATE, UNREADABLE, date_of
from dress_assets.extracts.text.placeholder_dates import EPOCHS, LAST_PLACEHOLDER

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
        rows[role] = np.select([is_zero, days >= LAST_DAY], [NO_DATE, never], days)


def greatest(keys: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each row, the greatest of its patient's values. The keys are sorted."""
    firsts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1])[: len(keys)])
    return np.maximum.reduceat(values, firsts).repeat(np.diff(firsts, append=len(keys)))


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
    earliest = np.full(len(keys), LAST_DAY, np.int32)
    dead = {"patients": rows[rows["died"] >= 0], "persons": persons[persons["died"] != NO_DATE], "deaths": deaths}
    for table, source in dead.items():
        places, days = index.find(source["key"]), source["died"]
        has_date = (days > LAST_PLACEHOLDER) & (days < LAST_DAY)
        is_death = has_date | (days < 0) | (table == "deaths")  # elsewhere, a placeholder stands for the living
        oddities[table, "death(s) have no usable date, so they end no follow-up."] += (is_death & ~has_date).sum()
        oddities[table, "death(s) are of nobody who has a period of follow-up."] += (is_death & (places < 0)).sum()
        np.minimum.at(earliest, places[has_date & (places >= 0)], days[has_date & (places >= 0)])
    rows["died"] = np.where(earliest < LAST_DAY, earliest, NO_DATE)[owners]
