"""A prescription's days of supply: its own, else its product's usual gap between repeats, else `DEFAULT_DAYS`."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from dress_assets.compiling import compiled
from dress_assets.extracts.parsing.measures import LONGEST_SUPPLY, STATED
from dress_assets.extracts.parsing.pieces import Runs
from dress_assets.extracts.shards import Records

DEFAULT_DAYS = 28
_FEWEST_GAPS = 5
_WIDEST_SPREAD = 2.5
"""Of the upper quartile of a product's gaps over the lower. A mix of 28 and 56 days passes, and chance gives 3 to 5."""
_LENGTHS = LONGEST_SUPPLY + 1


def _no_counts() -> pd.Series:
    return pd.Series([], pd.Index([], "int64"), "int64")


@dataclass(frozen=True)
class Repeats:
    """Counts of kept prescriptions that add up over shards. They are sparse, since most products are never used."""

    gaps: pd.Series = field(default_factory=_no_counts)
    """To the patient's next prescription of the product, by `product * _LENGTHS + days`."""
    lacking: pd.Series = field(default_factory=_no_counts)
    """Those with no days of their own, by product. Every prescribed product is listed."""
    stated: int = 0
    from_quantity: int = 0

    def __add__(self, other: "Repeats") -> "Repeats":
        pairs = ((self.gaps, other.gaps), (self.lacking, other.lacking))
        gaps, lacking = (one.add(more, fill_value=0).astype(np.int64) if len(one) else more for one, more in pairs)
        return Repeats(gaps, lacking, self.stated + other.stated, self.from_quantity + other.from_quantity)


def own_days(
    records: Records, pieces: Sequence[tuple[Runs, np.ndarray]], owners: Sequence[np.ndarray]
) -> tuple[np.ndarray, Repeats]:
    """For each of a shard's prescriptions, the days that its rows give, or 0.

    Rows of one product on one day give the longest that is stated, or else the longest from a quantity. A sum would
    double the supply wherever a row was entered or delivered twice.
    """
    supply = np.zeros(len(records.day), np.int16)
    for (runs, numbers), found in zip(pieces, owners, strict=True):
        if "supply" in runs.columns:
            days, values, given = (runs.columns[role] for role in ("date", "value", "supply"))
            _keep_greatest(records, found, runs.lengths, days, numbers.take(values), given, supply)
    products = np.flatnonzero(is_used := _used(records.code, records.code.max(initial=0) + 1))
    gaps, lacking = np.zeros((len(products), _LENGTHS), np.int32), np.zeros(len(products), np.int64)
    _count_repeats(records, supply, is_used.cumsum() - 1, gaps, lacking)
    gaps[:, 0] = 0
    place, days = np.nonzero(gaps)
    counts = pd.Series(gaps[place, days], products[place] * _LENGTHS + days), pd.Series(lacking, products)
    stated = int(np.count_nonzero(supply > STATED))
    return supply & (STATED - 1), Repeats(*counts, stated, int(np.count_nonzero(supply)) - stated)


def usual_days(repeats: Repeats) -> np.ndarray:
    """By product, the days of a prescription that has none of its own."""
    days, gaps = np.full(repeats.lacking.index.to_numpy().max(initial=0) + 1, DEFAULT_DAYS), _usual_gaps(repeats)
    days[gaps.index] = gaps
    return days


def supply_table(repeats: Repeats) -> pd.DataFrame:
    """How many prescriptions took their days from each source."""
    usual = repeats.lacking[_usual_gaps(repeats).index].sum()
    sources = {
        "stated": repeats.stated,
        "quantity over daily dose": repeats.from_quantity,
        "usual gap between repeats": usual,
        f"{DEFAULT_DAYS} days": repeats.lacking.sum() - usual,
    }
    return pd.DataFrame({"days of supply": list(sources), "prescriptions": list(sources.values())})


def _usual_gaps(repeats: Repeats) -> pd.Series:
    """The median gap of each product that is repeated regularly. The gaps between illnesses say nothing of supply."""
    gaps = repeats.gaps.sort_index()
    product, days = np.divmod(gaps.index.to_numpy(), _LENGTHS)
    totals = gaps.groupby(product).sum().astype(np.int64)
    running, before = gaps.to_numpy().cumsum(), totals.cumsum() - totals
    lower, median, upper = (days[running.searchsorted(before + totals * share)] for share in (0.25, 0.5, 0.75))
    return pd.Series(median, totals.index)[(totals >= _FEWEST_GAPS) & (upper <= _WIDEST_SPREAD * lower)]


@compiled
def _used(codes: np.ndarray, size: int) -> np.ndarray:
    is_used = np.zeros(size, np.bool_)
    for code in codes:
        is_used[code] = True
    return is_used


@compiled
def _keep_greatest(
    records: Records,
    owners: np.ndarray,
    lengths: np.ndarray,
    days: np.ndarray,
    codes: np.ndarray,
    given: np.ndarray,
    supply: np.ndarray,
) -> None:
    """Give each row's supply to the kept record with its patient, day and product, if there is one."""
    stop = 0
    for run, patient in enumerate(owners):
        start, stop = stop, stop + lengths[run]
        if patient < 0:
            continue
        first, last = records.first_row[patient], records.first_row[patient + 1]
        own_days = records.day[first:last]
        for row in range(start, stop):
            place = first + np.searchsorted(own_days, days[row]) if given[row] else last
            while place < last and records.day[place] == days[row]:
                if records.code[place] == codes[row]:
                    supply[place] = max(supply[place], given[row])
                place += 1


@compiled
def _count_repeats(
    records: Records, supply: np.ndarray, place_of: np.ndarray, gaps: np.ndarray, lacking: np.ndarray
) -> None:
    """The first column of `gaps` takes those that are too long, so that there is no branch to mispredict."""
    first_row, days, codes = records
    latest = np.full(len(lacking), -_LENGTHS, np.int64)
    for patient in range(len(first_row) - 1):
        for row in range(np.uint64(first_row[patient]), np.uint64(first_row[patient + 1])):
            place, time = np.uint64(place_of[np.uint64(codes[row])]), (patient << 32) + days[row]
            gap = time - latest[place]
            gaps[place, np.uint64(gap * (gap < _LENGTHS))] += 1
            latest[place] = time
            lacking[place] += supply[row] == 0
