"""Reading a dictionary of terms and one of products. A format whose dictionaries differ has a subclass."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar

import pandas as pd

from dress_assets.extracts.layouts import Layout
from dress_assets.extracts.lookups.code_damage import CURE, CodeReader
from dress_assets.extracts.lookups.recorded import RecordedCodes
from dress_assets.extracts.lookups.refusals import (
    refuse_conflicts,
    refuse_folded_read_codes,
    refuse_numbers_for_read_codes,
    whole_numbers,
)
from dress_assets.extracts.sources.table_files import read_lookup
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import System, Vocabulary, prefix_vocabulary
from dress_assets.vocabulary.numbers import (
    DIGITS_KEPT,
    LongNumbers,
    is_scientific,
    may_be_rounded,
    ungrouped,
    whole_number,
)
from dress_assets.vocabulary.placeholders import is_placeholder
from dress_assets.vocabulary.read_codes import ReadDictionary, are_well_formed, five_characters, full_code
from dress_assets.vocabulary.terms import result_in

PRODUCT_COLUMNS = [
    *("code", "name", "other_names", "substance", "route", "formulation", "strength"),
    *("bnf", "bnf_name", "atc", "atc_name", "atc_distance", "ingredients", "concept_class"),
]
"""All text, as the dictionary writes it, and empty where it does not say."""

Meanings = dict[str, str]
"""The code that each value in the records stands for. A value that is no code is left out."""

_ZERO = re.compile(r"0+([.,]0+)?")
_BNF_CODE = r"\d[\d.,]{4}"
_DOTTED = re.compile(r"[1-9]\d?\d?(\.\d{3})+")
"""With points between the thousands. It cannot be mended: `1.000` would be taken for 1."""


@dataclass
class DictionaryReader:
    recorded: RecordedCodes
    system: System
    layouts: tuple[Layout, ...]
    trust_case: bool
    warnings: list[str] = field(default_factory=list)

    key_name: ClassVar[str] = "medcode"
    """What users call the key that the events hold in place of the code, if they do."""
    product_digits: ClassVar[int] = 0
    """Where product codes have a fixed width, from which spreadsheets drop the leading zeros."""

    def events(self) -> tuple[Meanings, Vocabulary]:
        terms = self._terms
        if self._events_hold_keys:
            keyed = terms[terms["key"] != ""]
            codes = dict(zip(keyed["key"].tolist(), keyed["code"].tolist(), strict=True))
            keys = self.keys("events", codes)
            meanings = {value: codes.get(key, f"{self.key_name}:{key}") for value, key in keys.items()}
        else:
            meanings = self._as_written(terms["code"])
        outside_tree = set(terms.loc[terms["outside_tree"], "code"].tolist())
        described = terms[["code", "description", "term_id", "full_code"]].rename(columns={"description": "term"})
        vocabulary = prefix_vocabulary(self.system, meanings.values(), described.astype("str"), outside_tree)
        return meanings, replace(vocabulary, aliases=self._aliases(terms))

    def further_codes(self, value: str) -> list[str]:
        """Hook: the codes that a value of the events stands for, beyond its first."""
        return []

    def term_ids(self, meanings: Meanings) -> dict[str, str]:
        """The term of each value of the events. Where only some Read codes have one, the rest have the preferred."""
        if self._events_hold_keys:
            return {value: whole_number(value) for value in meanings}
        if self.system != "read":
            return {}
        full_codes = {value: full_code(value, code) for value, code in meanings.items()}
        if not any(full_codes.values()):
            return {}
        return {value: full or f"{meanings[value]}00" for value, full in full_codes.items()}

    def result(self, written: str) -> str:
        """Whether a record's result is `high`, `low` or `abnormal`. Empty if it is none of them."""
        return result_in(written)

    def products(self) -> tuple[Meanings, pd.DataFrame]:
        """The table has the `PRODUCT_COLUMNS`, and a row for each product that is listed or prescribed."""
        rows = self.product_rows()
        rows = rows.assign(written=rows["code"], atc=rows["atc"].str.upper())[rows["code"] != ""]
        rows["name"] = rows["name"].where(rows["name"] != "", rows["other_names"])
        rows = rows[(rows["name"] + rows["substance"] + rows["atc"]) != ""]
        rows = rows.assign(code=whole_numbers(rows, "code"), bnf=[ungrouped(each) for each in rows["bnf"].tolist()])
        keys = self.keys("prescriptions", set(rows["code"].tolist()))
        meanings = {value: self._padded(key) for value, key in keys.items()}
        rows["code"] = [self._padded(code) for code in rows["code"].tolist()]
        refuse_conflicts(rows, "code", ["name", "substance", "atc"])
        products = rows[PRODUCT_COLUMNS].astype("str").sort_values(PRODUCT_COLUMNS).drop_duplicates("code", keep="last")
        codes = sorted({*meanings.values(), *products["code"].tolist()})
        return meanings, products.set_index("code").reindex(codes, fill_value="").reset_index().astype("str")

    def product_rows(self) -> pd.DataFrame:
        """Hook: the product dictionary's rows, with a column for each role."""
        rows = read_lookup(self.recorded.files("products"), [*PRODUCT_COLUMNS, "units", "bnf_other"])
        lacks_unit = rows["strength"].str.fullmatch(r"[\d.,]+")
        is_other_code = ~rows["bnf"].str.contains("[1-9]") & rows["bnf_other"].str.match(_BNF_CODE)
        return rows.assign(
            strength=rows["strength"].mask(lacks_unit, rows["strength"] + rows["units"]),
            bnf=rows["bnf"].mask(is_other_code, rows["bnf_other"]),
            bnf_name=rows["bnf_name"].mask(rows["bnf_name"].str.match(_BNF_CODE), ""),
        )

    def route(self, written: str) -> str:
        """The words for a prescription's own route."""
        return written

    def completed(self, terms: pd.DataFrame) -> pd.DataFrame:
        """Hook: give a `code` to terms that have none, and say whether it lies `outside_tree`."""
        return terms

    def keys(self, table: str, listed: Collection[str]) -> Meanings:
        """For values that are keys into a dictionary, the key. Zero is none."""
        keys = {value: whole_number(value) for value in self.recorded.rows(table)}
        unlisted = {value: key for value, key in keys.items() if key not in listed}
        long_keys = [key for key in keys.values() if len(key) > DIGITS_KEPT]
        are_all_round = bool(long_keys) and all(map(may_be_rounded, long_keys))
        long_numbers = LongNumbers(listed if unlisted or are_all_round else ())
        for value, key in unlisted.items():
            if is_scientific(key) or long_numbers.rounded_to(key):
                raise self.not_in_full(table, value)
        if unlisted:
            self._refuse_thousands_points(table, listed, set(unlisted.values()))
        if are_all_round and any(map(long_numbers.rounded_to, long_keys)):
            self.warnings.append(
                f"{self.recorded.files_of(table)}: every long code looks rounded, and the dictionary has "
                f"others that a spreadsheet turns into the same numbers. If so, different codes are merged. {CURE}"
            )
        placeholders = self.placeholders(table, unlisted)
        return {value: key for value, key in keys.items() if key != "0" and value not in placeholders}

    def not_in_full(self, table: str, value: str) -> DressError:
        return DressError(f"{self.recorded.place_of(table, value)}: the code is not a whole number in full. {CURE}")

    def placeholders(self, table: str, unlisted: Collection[str]) -> set[str]:
        """Of the values that the dictionary lacks, those that stand for no code. The user is told of them."""
        if found := set(filter(is_placeholder, unlisted)):
            rows = {value: count for value, count in self.recorded.rows(table).items() if value in found}
            self.warnings.append(
                f"{self.recorded.files_of(table)}: {sum(rows.values()):,} row(s) were dropped because a "
                f"placeholder, such as {max(rows, key=rows.__getitem__)[:20]!r}, stands in place of the code."
            )
        return found

    def _refuse_thousands_points(self, table: str, listed: Collection[str], unlisted: set[str]) -> None:
        for these, others in ((listed, unlisted), (unlisted, listed)):
            for key in sorted(key for key in these if _DOTTED.fullmatch(key) and key.replace(".", "") in others):
                files, plain = self.recorded.files_of(table), key.replace(".", "")
                raise DressError(f"{files} and its dictionary write one code as {key} and as {plain}. {CURE}")

    @cached_property
    def _events_hold_keys(self) -> bool:
        layout = next(each for each in self.layouts if each.table == "terms")
        return "key" in layout.columns and (not layout.is_optional("key") or bool((self._terms["key"] != "").any()))

    def _padded(self, code: str) -> str:
        return code.zfill(self.product_digits) if code.isdigit() else code

    @cached_property
    def _terms(self) -> pd.DataFrame:
        """The dictionary's rows that have a code, with each code's preferred term first."""
        terms = read_lookup(self.recorded.files("terms"), ["key", "code", "description", "snomed"])
        dotted = terms["code"].str.replace("…", "...")
        terms = terms.assign(written=terms["code"], synonym=dotted.str.slice(5), full_code="", outside_tree=False)
        if self.system == "read":
            refuse_numbers_for_read_codes(terms)
            terms["code"] = dotted.str.slice(0, 5).where(are_well_formed(dotted), dotted)
            terms["full_code"] = dotted.where(are_well_formed(dotted) & (terms["synonym"] != ""), "")
            if not self.trust_case:
                refuse_folded_read_codes(terms)
        terms["key"] = whole_numbers(terms, "key")
        terms = self.completed(terms)
        terms = terms[terms["code"] != ""]
        refuse_conflicts(terms[terms["key"] != ""], "key", ["code"])
        # Only where nothing else tells the preferred term does the order of the rows matter.
        terms["term_id"] = terms["key"].where(terms["key"] != "", terms["full_code"])
        terms = terms.assign(tie=terms["description"].where(terms["synonym"] != "", ""))
        return terms.sort_values(["code", "synonym", "tie"], kind="stable").reset_index(drop=True)

    def _aliases(self, terms: pd.DataFrame) -> pd.DataFrame:
        kinds = {self.key_name: "key", "snomed": "snomed"}
        tables = (terms[["code", "term_id"]].assign(kind=kind, alias=terms[role]) for kind, role in kinds.items())
        aliases = pd.concat(tables).astype("str").drop_duplicates()
        return aliases[aliases["alias"] != ""].sort_values(["kind", "alias", "code", "term_id"], ignore_index=True)

    def _as_written(self, codes: pd.Series) -> Meanings:
        """Where the events hold the codes themselves."""
        dictionary, is_read = ReadDictionary(codes.tolist()), self.system == "read"
        written = list(self.recorded.rows("events"))
        unlisted = {v for v in written if (five_characters(v) if is_read else v) not in dictionary.codes}
        no_codes = self.placeholders("events", unlisted) | set(filter(_ZERO.fullmatch, unlisted))
        written = [value for value in written if value not in no_codes]
        if not is_read:
            has_points = codes.str.contains(".", regex=False).any()  # as in ICD, where 250.0 is not 250
            return {value: value if has_points else value.removesuffix(".0") for value in written}
        reader = CodeReader(
            dictionary,
            lambda file, value: self.recorded.place_of("events", value, file),
            self.trust_case,
            self.warnings,
        )
        return reader.read(written, self.recorded.events_by_file)
