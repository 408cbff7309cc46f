"""What a format is: its tables' layouts, and the hooks that it overrides where it differs from the rest."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import ClassVar, Self

from dress_assets.extracts.layouts import Layout
from dress_assets.extracts.lookups.reader import DictionaryReader
from dress_assets.study.errors import DressError, did_you_mean
from dress_assets.study.settings import Settings, TableSettings
from dress_assets.vocabulary.codes import System
from dress_assets.vocabulary.numbers import whole_number

UNKNOWN, MALE, FEMALE = 0, 1, 2

_SEXES = {
    **dict.fromkeys(("1", "m", "male", "man"), MALE),
    **dict.fromkeys(("2", "f", "female", "woman"), FEMALE),
    **dict.fromkeys(("", "0", "3", "4", "9", "i", "u", "x", "o", "indeterminate", "unknown", "other"), UNKNOWN),
}
_YEAR = re.compile(r"(?<![\d.])(1[89]\d\d|2[0-4]\d\d)(?=\d{4}\b|\d\d\b|\D|$)")


@dataclass(frozen=True)
class Format:
    """Each format is one instance of its own subclass."""

    name: str
    """Its value of the setting `format`."""
    title: str
    system: System
    layouts: tuple[Layout, ...]
    merged_practices: frozenset[str] = frozenset()
    """Their patients are left out, since other practices repeat them."""

    dictionary_reader: ClassVar[type[DictionaryReader]] = DictionaryReader
    has_periods: ClassVar[bool] = False
    """Whether a row of the patient table is one period of a person's follow-up, which states its own end."""
    patients_move: ClassVar[bool] = False
    """Whether one identifier in two practices can be one person. The vendors number each practice's patients anew."""
    other_files: ClassVar[str] = ""
    """A regular expression for the whole names of files that belong to such a delivery, and are not read."""

    def configured(self, settings: Settings) -> Self:
        """With the user's changes from dress.toml."""
        names = [layout.name for layout in self.layouts]
        for name in sorted(settings.tables.keys() - set(names)):
            raise DressError(
                f"dress.toml: {self.title} has no table {name!r}.{did_you_mean(name, names)} "
                f"Its tables are {', '.join(names)}."
            )
        return self.with_tables(settings.tables)

    def with_tables(self, tables: Mapping[str, TableSettings]) -> Self:
        layouts = tuple(each.overridden(tables[each.name]) if each.name in tables else each for each in self.layouts)
        return replace(self, layouts=layouts)

    def is_chosen_by(self, tables: Mapping[str, TableSettings]) -> bool:
        """Whether the user's [tables] alone say that the delivery has this format."""
        return False

    def is_other_file(self, file: PurePosixPath) -> bool:
        return re.fullmatch(self.other_files, file.name) is not None

    def remarks(self, unread: list[PurePosixPath]) -> Iterator[str]:
        """Warnings about those of the `other_files` that a user may expect to be read."""
        return iter(())

    def birth_year(self, written: str) -> int | None:
        """From a year or a date. 0 if it is not known, and None if it cannot be read."""
        if found := _YEAR.search(written):
            return int(found[1])
        return UNKNOWN if whole_number(written) in ("", "0") else None

    def sex(self, written: str) -> int | None:
        """None if it cannot be read."""
        return _SEXES.get(whole_number(written).lower())

    def practice_in_identifier(self, has_practice_table: bool) -> tuple[int, int | None]:
        """The slice of a patient's identifier that may name the practice, where no column does."""
        return (0, 5) if has_practice_table else (0, 0)

    def practices_of(self, patients: Mapping[str, int], listed: Collection[str]) -> dict[str, str]:
        """The practice of each such slice, given how many patients have it and which practices are listed."""
        only = next(iter(listed)) if len(listed) == 1 else ""
        return {piece: name if (name := whole_number(piece)) in listed else only for piece in patients}
