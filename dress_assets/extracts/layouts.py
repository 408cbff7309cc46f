"""The layout of one table of a format: the names of its files and of its columns.

Columns are known by their *role*, which is the same in every format:

    patients        practice, patient, flag, registered, transferred, died, born, sex
    persons         patient, born, sex, died, site (the practice): where these stand apart from the periods of follow-up
    deaths          patient, died: likewise
    events          practice, patient, flag, date, code; subject (whom it is about); value (completes the code);
                    result (of a test, in words), or number, operator, range_low, range_high
    prescriptions   practice, patient, flag, date, code; route; days_supply, end_date, quantity, daily_dose
    practices       practice, quality, collected
    terms           code, description; and key, where the events hold that in place of the code
    products        code, name, other_names, substance, route, formulation, strength, units, bnf, bnf_name, bnf_other,
                    atc
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import PurePosixPath

from dress_assets.study.errors import DressError, did_you_mean
from dress_assets.study.settings import TableSettings

TEXT = r"\.(csv|tsv|txt|tab|psv)"
PART = r"([-_. ]*\(?(part)?[-_. ]*\d[\d_-]*\)?|[-_.]part\w*)?"
"""How the parts of a table are numbered: `_001`, `.part2`, ` (1)`."""
PATIENT_TABLES = ("patients", "persons", "deaths", "events", "prescriptions")
"""The large tables, whose rows are about patients."""
QUALIFIED = "\0"
"""In a parsed value, it parts a code from its `result` or its `route`."""
NUMBER_ROLES = ("number", "range_low", "range_high", "days_supply", "quantity", "daily_dose")
"""The roles whose values may be fractions."""
_RANGE = ("range_low", "range_high")
_PARTNERS = {
    "number": _RANGE,
    "operator": _RANGE,
    **dict.fromkeys(_RANGE, ("number",)),
    "quantity": ("daily_dose",),
    "daily_dose": ("quantity",),
}
_USUAL_PRODUCT_NAMES = {
    "substance": "substance ingredient drugsubstance drugsubstancename substance_name active_ingredient",
    "route": "route routeofadministration route_of_admin",
    "formulation": "formulation dose_form",
    "strength": "strength substancestrength",
    "bnf": "bnf bnfcode",
    "atc": "atc atc_code atc5",
}
TELLING_WORDS = {
    "substance": "substance|ingredient|chemical|^(inn|vtm|active)",
    "route": "route|^roa$",
    "formulation": "formulation|form(name|desc|$)",
    "strength": "strength",
    "bnf": "bnf",
    "atc": "^atc|atc(code|$|\\d)|whoatc",
    "other_names": "emis.*term|term.*emis|^term$",
    "domain": "domain",
    "kind": "class",
    "vocabulary": "vocab",
}
"""For the dictionaries' optional roles: a column that has such a word in its name, and is not read, may be meant."""
_YES = ("1", "Y", "YES", "T", "TRUE")
PRACTICE_ENDING = r"\.([a-z]\d{4})(?:[-_.][^/]*)?"
"""How a file of one practice is named: `medical.a9001`."""


@dataclass(frozen=True)
class Layout:
    table: str
    pattern: str
    """A regular expression for the end of a file's name, in lower case, from a `/` on."""
    example: str
    columns: Mapping[str, str]
    """For each role, the column's name. `|` separates alternatives, and a final `?` makes it optional."""
    keep: tuple[str, ...] = ()
    """The values of `flag` that mark a valid row, in upper case."""
    relatives: tuple[str, ...] = ()
    """The values of `subject` that mark a row as being about a relative."""
    widths: Mapping[str, int] = field(default_factory=dict)
    needed: bool = True
    day_first: bool = False
    """Whether the format itself says that 01/02/2010 is in February."""
    alias: str = ""
    """Its name under [tables], where several layouts feed one table."""
    keep_is_given: bool = False
    """Whether `keep` is the user's."""
    globs: tuple[str, ...] = ()
    """The user's own patterns for its files, which replace `pattern`."""

    @property
    def name(self) -> str:
        return self.alias or self.table

    def claims(self, file: PurePosixPath) -> bool:
        if self.globs:
            return any(fits_glob(file, glob) for glob in self.globs)
        return bool(self.pattern) and re.search(f"/({self.pattern})$", f"/{file}") is not None

    def practice_in_name(self, file: PurePosixPath) -> str:
        """`a9001` for `medical.a9001`; empty for a file that is not named so."""
        found = re.fullmatch(rf"\w+{PRACTICE_ENDING}", file.name)
        return found[1] if found and "practice" in self.columns else ""

    def keeps(self, flag: str) -> bool:
        """Whether the flag marks a valid row. Programs rewrite a yes, such as `1` or `Y`, in their own way."""
        flag = re.sub(r"^(\d+)[.,]0+$", r"\1", flag.upper())
        return flag in self.keep or (flag in _YES and self.keep in (("1",), ("Y",)) and not self.keep_is_given)

    def names(self, role: str) -> list[str]:
        return self.columns[role].removesuffix("?").split("|")

    def is_optional(self, role: str) -> bool:
        return self.columns[role].endswith("?")

    def overridden(self, user: TableSettings) -> "Layout":
        for role in user.columns.keys() - self.columns.keys():
            raise DressError(
                f"dress.toml: [tables.{self.name}] has no column role {role!r}.{did_you_mean(role, self.columns)} "
                f"The roles are {', '.join(self.columns)}."
            )
        if "flag" in user.columns and not (user.keep or self.keep):
            raise DressError(f"dress.toml: [tables.{self.name}] names a flag column. List its valid values in keep.")
        return replace(
            self,
            globs=tuple(user.files),
            needed=self.needed or bool(user.files),
            example=" or ".join(user.files) or self.example,
            columns={**self.columns, **{role: name.strip().lower() for role, name in user.columns.items()}},
            widths={name.lower(): width for name, width in user.widths.items()} or self.widths,
            keep_is_given=bool(user.keep),
            keep=tuple(value.upper() for value in user.keep) or self.keep,
        )


def product_columns(**own: str) -> dict[str, str]:
    """A product dictionary's columns. Those that any may have go by the format's own names, then by the usual ones."""
    usual = {
        role: "|".join(dict.fromkeys([*own.get(role, "").removesuffix("?").split("|"), *names.split()])).lstrip("|")
        for role, names in _USUAL_PRODUCT_NAMES.items()
    }
    return own | {role: f"{names}?" for role, names in usual.items()}


def is_of_use(role: str, present: Collection[str]) -> bool:
    """Some roles say nothing alone: a number needs a range, and a quantity a daily dose."""
    return role not in _PARTNERS or any(partner in present for partner in _PARTNERS[role])


def fits_glob(file: PurePosixPath, glob: str) -> bool:
    return fnmatchcase(f"/{file}", "*/" + glob.lower().removesuffix(".gz"))
