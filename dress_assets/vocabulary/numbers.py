"""Codes that are whole numbers, as programs write them and as spreadsheets round them."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterable
from decimal import Decimal

_WHOLE = re.compile(r"(-?)0*(\d+?)(?:[.,]0+)?")
_GROUPED = re.compile(r"-?[1-9]\d?\d?(?:([, '])\d{3}(?:\1\d{3})*|(?:\.\d{3}){2,})(?:\.00?)?")
_EXACT_POWER = re.compile(r"-?\d(\.\d{1,5})?e\+(0\d|10)|0E-\d\d?")  # R's 1e+05, and a decimal column's zero
_EVERY_DIGIT = re.compile(r"([1-9])\.(\d{4,})[Ee]\+(\d\d)")
_SCIENTIFIC = re.compile(r"-?\d([.,]\d+[Ee][+-]?|[Ee][+-])\d+")
DIGITS_KEPT = 15
"""By a spreadsheet. A floating-point number keeps one or two more."""


def whole_number(written: str) -> str:
    """`8001` for `08001`, `8001.0`, `8,001`, `#8001` or `8001#`. What is no whole number stays as it is."""
    if written[:1].isalpha():
        return written
    if found := _WHOLE.fullmatch(ungrouped(unicodedata.normalize("NFKC", written).strip("#"))):
        return "0" if found[2] == "0" else found[1] + found[2]
    if _EXACT_POWER.fullmatch(written) and (number := Decimal(written)) == int(number):
        return str(int(number))
    if (found := _EVERY_DIGIT.fullmatch(written)) and len(found[2]) == int(found[3]):
        return found[1] + found[2]
    return written


def ungrouped(written: str) -> str:
    """Without the marks between thousands, if it is a number that has them."""
    return re.sub(r"\.0$|\.00$|[,. ']", "", written) if _GROUPED.fullmatch(written) else written


def is_scientific(written: str) -> bool:
    """Whether it is written as `1.23457E+17`, which has lost digits."""
    return _SCIENTIFIC.fullmatch(written) is not None


class LongNumbers:
    """The identifiers of a dictionary that have more digits than a spreadsheet keeps."""

    def __init__(self, identifiers: Iterable[str]) -> None:
        self._numbers = sorted({int(each) for each in identifiers if _is_long(each)})

    def rounded_to(self, written: str) -> list[str]:
        """The other identifiers that become this one in a spreadsheet, or as a floating-point number."""
        if not may_be_rounded(written):
            return []
        number, step = int(written), 10 ** (len(written) - DIGITS_KEPT)
        near = self._numbers[bisect_left(self._numbers, number - step) : bisect_left(self._numbers, number + step)]
        roundings = (
            (each, (each // step * step, (each + step // 2) // step * step, int(float(each)))) for each in near
        )
        return [str(each) for each, results in roundings if each != number and number in results]


def may_be_rounded(written: str) -> bool:
    """Whether it is a long number with nothing but zeros, or a floating-point number's noise, in its last places."""
    if not _is_long(written):
        return False
    number = int(written)
    return not written[DIGITS_KEPT:].strip("0") or (number > 2**53 and int(float(number)) == number)


def _is_long(written: str) -> bool:
    return DIGITS_KEPT < len(written) <= 20 and written.isascii() and written.isdigit()
