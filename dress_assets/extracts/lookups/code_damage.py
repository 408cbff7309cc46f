"""Read codes in the records that a spreadsheet has changed: mended where one reading fits, and else refused."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.study.errors import DressError
from dress_assets.vocabulary.read_codes import ReadDictionary, five_characters, is_number, is_well_formed

_AS_SPREADSHEETS_WRITE = re.compile(r"(0|[1-9]\d*)([.,]\d*[1-9]|[.,]0)?|\d([.,]\d+)?[Ee][+-]\d+")
_NEARLY_ALL = 0.9
_SURE_TO_HAVE_LOWER_CASE = 200  # codes; about a quarter of the real ones have such a letter
CURE = "Export the file again with the column as text, and do not save it from a spreadsheet."

ByFile = Callable[[], Iterable[tuple[str, pa.ChunkedArray]]]
"""Gives each file's name, with the values that stand in it."""


def is_damaged_number(written: str) -> bool:
    """Whether this can only be a number, and no Read code."""
    return is_number(written) and not is_well_formed(written)


@dataclass
class CodeReader:
    dictionary: ReadDictionary
    place_of: Callable[[str, str], str]
    """From a file's name and a value to the place where it stands."""
    trust_case: bool
    warnings: list[str] = field(default_factory=list)

    def read(self, written: Collection[str], by_file: ByFile) -> dict[str, str]:
        """The five-character code of each written value. Damage is judged file by file, if there is any sign."""
        codes = {value: five_characters(value) for value in written}
        unknown = {value for value, code in codes.items() if code not in self.dictionary.codes}
        if any(is_number(value) or self.dictionary.case_readings(codes[value]) for value in unknown):
            for file, column in by_file():
                values = codes.keys() & column.to_pylist()
                codes |= self._mend_numbers(file, values, unknown)
                codes |= self._mend_case(file, {value: codes[value] for value in values})
        for value in unknown:
            if not is_number(value) and (padded := self.dictionary.readings(codes[value])):
                codes[value] = padded[0]
        if not self.trust_case:
            self._check_case_of_all(set(codes.values()))
            self._check_case_of_parts(set(codes.values()), by_file)
        return codes

    def _mend_numbers(self, file: str, values: set[str], unknown: set[str]) -> dict[str, str]:
        numbers = sorted(filter(_AS_SPREADSHEETS_WRITE.fullmatch, values))
        untouched = any(is_number(v) and is_well_formed(v) for v in values.difference(numbers))
        suspects = [v for v in numbers if v in unknown and not (untouched and is_well_formed(v))]
        if not any(is_damaged_number(value) or self.dictionary.readings(value) for value in suspects):
            return {}
        mended = {}
        # In a damaged file even `74400`, itself a code, may have been `744E2`.
        for value in suspects if untouched else numbers:
            readings = sorted({*self.dictionary.readings(value), *self.dictionary.number_readings(value)})
            if len(readings) > 1 or (not readings and is_damaged_number(value)):
                guess = f"It could be {' or '.join(readings[:4])}." if readings else "No code in the dictionary fits."
                raise DressError(
                    f"{self.place_of(file, value)}: a Read code has been turned into the number {value}. {guess} {CURE}"
                )
            if readings and readings[0] != five_characters(value):
                mended[value] = readings[0]
        value, code = next(iter(mended.items()))
        self.warnings.append(
            f"{file}: {len(mended)} Read code(s) had been turned into numbers. "
            f"Each had one possible reading and was mended, such as {value} to {code}"
        )
        return mended

    def _mend_case(self, file: str, codes: Mapping[str, str]) -> dict[str, str]:
        letters = "".join(codes.values())
        if self.trust_case or not (letters.isupper() or letters.islower()):
            return {}
        readings = {value: self.dictionary.case_readings(code) for value, code in sorted(codes.items())}
        changed = {value: found[0] for value, found in readings.items() if found and codes[value] not in found}
        if not changed:
            return {}
        for value, found in readings.items():
            if len(found) > 1:
                raise self._lost_case(self.place_of(file, value), found)
        self.warnings.append(
            f"{file}: {len(changed)} Read code(s) had lost their case. Each had one reading and was mended."
        )
        return changed

    def _check_case_of_all(self, used: set[str]) -> None:
        """Upper-casing leaves no unknown code where every lower-case code has an upper-case twin."""
        if not "".join(used).isupper():
            return
        twins = [found for code in sorted(used) if len(found := self.dictionary.case_readings(code)) > 1]
        if len(self.dictionary.codes) >= _SURE_TO_HAVE_LOWER_CASE and "".join(self.dictionary.codes).isupper():
            self.warnings.append(
                "No Read code in the events or in the dictionary has a lower-case letter. If both were upper-cased, "
                "different codes are merged. If not, set trust_code_case = true."
            )
        if not twins:
            return
        upper = {code for code in self.dictionary.codes if code == code.upper()}
        if len(used & upper) >= max(_NEARLY_ALL * len(upper), 20):
            raise self._lost_case(self.place_of("", twins[0][0]), twins[0])
        self.warnings.append(
            f"No Read code in the events has a lower-case letter. If they were upper-cased, {len(twins)} code(s) "
            f"are merged with others, such as {' and '.join(twins[0])} If not, set trust_code_case = true."
        )

    def _check_case_of_parts(self, used: set[str], by_file: ByFile) -> None:
        """One file of several can be upper-cased too, but so can a small one be by chance."""
        twins = {code.upper(): code for code in sorted(used) if code != code.upper() and code.upper() in used}
        for file, column in by_file() if twins else ():
            is_upper = column.equals(pc.ascii_upper(column))
            if is_upper and (merged := sorted(twins.keys() & map(five_characters, column.to_pylist()))):
                self.warnings.append(
                    f"{file}: unlike other files, it has no Read code with a lower-case letter. If it was "
                    f"upper-cased, {twins[merged[0]]} is merged with {merged[0]} If not, set trust_code_case = true."
                )
                return

    @staticmethod
    def _lost_case(place: str, readings: list[str]) -> DressError:
        return DressError(
            f"{place}: the Read codes seem to have been upper-cased or lower-cased, which merges different codes, "
            f"such as {' and '.join(readings)} Export the file again with their case kept. "
            "If they are right as they stand, set trust_code_case = true in dress.toml."
        )
