"""Read codes as they are written, and as spreadsheets leave them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

import pandas as pd

_WELL_FORMED = re.compile(r"[0-9A-Za-z][0-9A-Za-z.]{4}([0-9A-Za-z.]{2})?")
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)([Ee][+-]?\d+)?")
_SCIENTIFIC = re.compile(r"\d(?:[.,](\d+))?[Ee][+-]\d+")
_TERM_CODES = ("", "00", *map(str, range(11, 20)))


def five_characters(written: str) -> str:
    """The code without the two characters that only choose a synonym, and with `…` as three dots again."""
    written = written.replace("…", "...")
    return written[:5] if _WELL_FORMED.fullmatch(written) else written


def full_code(written: str, code: str) -> str:
    """The code with the two characters of the term that was written, or empty if it does not show them.

    `code` is what the value stands for, also if it has lost its case or has been turned into a number.
    """
    written = written.replace("…", "...")
    if len(written) == 7 and written[:5].upper() == code.upper():
        return code + written[5:]
    if written == code or not is_number(written):
        return ""
    return next((each for each in spellings(code, written) if each[5:] not in ("", "00")), "")


def spellings(code: str, number: str) -> list[str]:
    """The code, with or without a term's two characters, in each form that a spreadsheet turns into this number."""
    value = float(number.replace(",", "."))
    return [each for each in (code + term for term in _TERM_CODES) if is_number(each) and float(each) == value]


def is_well_formed(written: str) -> bool:
    return _WELL_FORMED.fullmatch(written.replace("…", "...")) is not None


def are_well_formed(written: pd.Series) -> pd.Series:
    """`is_well_formed` for a whole dictionary at once."""
    return written.str.replace("…", "...").str.fullmatch(_WELL_FORMED.pattern)


def is_number(written: str) -> bool:
    """Whether a spreadsheet would take this for a number."""
    return _NUMBER.fullmatch(written.replace(",", ".")) is not None


class ReadDictionary:
    """Finds the five-character codes that a written value can stand for."""

    def __init__(self, codes: Iterable[str]) -> None:
        self.codes = frozenset(codes)

    def readings(self, written: str) -> list[str]:
        """The value itself if the dictionary has it; else what it may have been. Empty if nothing fits."""
        code = five_characters(written)
        if code in self.codes:
            return [code]
        if is_number(written):
            return self.number_readings(written)
        return [padded] if (padded := code.ljust(5, ".")) in self.codes else []

    def number_readings(self, written: str) -> list[str]:
        """The codes that a spreadsheet turns into this number. `6.63E+102` may have been rounded."""
        number = float(written.replace(",", "."))
        if shown := _SCIENTIFIC.fullmatch(written):
            digits = max(len(shown[1] or ""), 2)
            near = [value for value in self._by_number if abs(value - number) <= number / 10**digits]
            same = [value for value in near if f"{value:.{digits}e}" == f"{number:.{digits}e}"]
            return sorted({code for value in same for code in self._by_number[value]})
        return sorted(self._by_number.get(number, ()))

    def case_readings(self, code: str) -> list[str]:
        """The codes that differ from this one at most in case."""
        return self._by_upper.get(code.upper(), [])

    @cached_property
    def _by_number(self) -> dict[float, set[str]]:
        found = defaultdict(set)
        for code in filter(lambda code: is_number(code + "00"), self.codes):
            for written in filter(is_number, (code + term for term in _TERM_CODES)):
                found[float(written)].add(code)
        return found

    @cached_property
    def _by_upper(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for code in sorted(self.codes):
            found[code.upper()].append(code)
        return found
