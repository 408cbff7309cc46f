"""What a row's numbers say: whether a test's result is out of range, and how many days a prescription lasts."""

from collections.abc import Mapping

import numpy as np

RESULTS = ("", "low", "high")
LESS, MORE = 1, 2
OPERATORS = {
    **dict.fromkeys(("<", "<=", "4171756", "4171754"), LESS),
    **dict.fromkeys((">", ">=", "4172704", "4171755"), MORE),
}
"""As signs, and as OMOP's concepts."""

LONGEST_SUPPLY = 366
STATED = 1 << 9
"""Added to days of supply that the row states, so that the greater of two rows is also the more direct."""
_SLACK = 0.001  # 2.8 / 0.1 is a little over 28

Numbers = Mapping[str, np.ndarray]
"""By role, with NaN for none. A role that the file lacks is left out."""


def results(numbers: Numbers, operators: np.ndarray | int = 0) -> tuple[np.ndarray, int]:
    """Each row's place in `RESULTS`, and how many numbers were not judged because their range is reversed.

    Systems write 0 for a limit that they lack, so an upper limit of 0 counts only above a negative lower one.
    """
    number, none = numbers["number"], np.float32("nan")
    low, high = numbers.get("range_low", none), numbers.get("range_high", none)
    is_point = low == high
    high = np.where((high == 0) & ~(low < 0), none, high)
    is_reversed = low > high
    is_sound = ~(is_point | is_reversed)
    is_low, is_high = (number < low) & (operators != MORE), (number > high) & (operators != LESS)
    return (is_low + 2 * is_high) * is_sound, int(np.count_nonzero(is_reversed & ~np.isnan(number)))


def own_supply(numbers: Numbers, dates: Mapping[str, np.ndarray]) -> np.ndarray:
    """Each row's days: the first plausible of those stated, those to its end date, and quantity over daily dose.

    The first two have `STATED` added. It is 0 where none is plausible.
    """
    candidates = []
    if "days_supply" in numbers:
        candidates.append((numbers["days_supply"], STATED))
    if "end_date" in dates:
        candidates.append((np.where(dates["end_date"] < 0, 0, dates["end_date"] - dates["date"] + 1), STATED))
    if "quantity" in numbers:
        dose = numbers["daily_dose"]
        with np.errstate(over="ignore"):
            candidates.append((numbers["quantity"] / np.where(dose > 0, dose, np.float32("nan")), 0))
    supply = np.zeros(len(dates["date"]), np.int32)
    for days, mark in reversed(candidates):
        is_plausible = (days >= 1 - _SLACK) & (days <= LONGEST_SUPPLY)
        np.copyto(supply, np.ceil(days - _SLACK) + mark, "unsafe", is_plausible)
    return supply
