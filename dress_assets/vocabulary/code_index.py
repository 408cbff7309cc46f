"""Looking up an extract's codes by what users write. Each index is built once, when it is first needed."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property

from dress_assets.vocabulary.code_kinds import Kind
from dress_assets.vocabulary.codes import Vocabulary, prefixes
from dress_assets.vocabulary.numbers import LongNumbers, whole_number
from dress_assets.vocabulary.placeholders import is_no_code
from dress_assets.vocabulary.read_codes import ReadDictionary

RESULT = re.compile(r"(.+?)\s*:\s*(high|low|abnormal)", re.IGNORECASE)
"""A test's code with its result."""


class CodeIndex:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary

    def kind_here(self, kind: Kind, values: Iterable[str]) -> Kind | None:
        """What a column of this kind holds for this extract. None matters most: ICD-10's K041 is not Read's K041."""
        system = self.vocabulary.system
        if kind == "code" or kind in self.alias_kinds or system == "plain":
            return kind
        if kind in {"read": ("readcode",), "omop": ("conceptid", "snomed")}[system]:
            return kind
        numbers = [whole_number(value.strip("\"'= ")) for value in values if not is_no_code(value)]
        if kind == "medcode" and system == "read" and not all(re.fullmatch(r"\d{1,6}", each) for each in numbers):
            # No medcode of GOLD's: THIN calls its Read codes so, and users of Aurum their medcodeids.
            return "medcodeid" if "medcodeid" in self.alias_kinds else "code"
        is_like_snomed = numbers and all(re.fullmatch(r"\d{3,}[01]0\d", each) for each in numbers)
        return "snomed" if kind == "conceptid" and is_like_snomed and "snomed" in self.alias_kinds else None

    def terms_named(self, code: str, full_code: str) -> frozenset[str]:
        """The `term_id`s of a seven-character Read code. Empty, for all, if the dictionary does not say which."""
        terms = self.terms.get(code, [])
        if not any(full for _, full in terms) and any(term_id for term_id, _ in terms):
            return frozenset()
        return frozenset({full_code, *(term_id for term_id, full in terms if full == full_code)})

    def lacks_term(self, code: str, full_code: str) -> bool:
        """Whether the dictionary tells the code's terms apart, and has no such term."""
        listed = {full for _, full in self.terms.get(code, ()) if full}
        return bool(listed) and full_code not in listed

    def is_widened(self, code: str, term_ids: Collection[str]) -> bool:
        """Whether these are only some of the code's terms, while its records do not say which they have."""
        if not term_ids or code not in self._recorded_without_term:
            return False
        terms = self.terms.get(code, [])
        if any(term_id for term_id, _ in terms):
            return any(term_id and term_id not in term_ids for term_id, _ in terms)
        return len(term_ids) < len(terms) or f"{code}00" not in term_ids

    @cached_property
    def dictionary(self) -> ReadDictionary:
        return ReadDictionary([*self.vocabulary.terms["code"].tolist(), *self.vocabulary.codes["code"].tolist()])

    @cached_property
    def alias_kinds(self) -> set[str]:
        return set(self.vocabulary.aliases["kind"].unique())

    @cached_property
    def aliases(self) -> dict[str, list[tuple[str, str, str]]]:
        """By identifier: each `kind`, `code` and `term_id` that it stands for."""
        found = defaultdict(list)
        columns = (self.vocabulary.aliases[name].tolist() for name in ("alias", "kind", "code", "term_id"))
        for alias, kind, code, term_id in zip(*columns, strict=True):
            found[alias].append((kind, code, term_id))
        return dict(found)

    @cached_property
    def alias_lengths(self) -> set[int]:
        return set(map(len, self.aliases))

    @cached_property
    def terms(self) -> dict[str, list[tuple[str, str]]]:
        """By code: each term's `term_id` and `full_code`."""
        found = defaultdict(list)
        columns = (self.vocabulary.terms[name].tolist() for name in ("code", "term_id", "full_code"))
        for code, term_id, full_code in zip(*columns, strict=True):
            found[code].append((term_id, full_code))
        return dict(found)

    @cached_property
    def with_values(self) -> dict[str, list[str]]:
        """An observation such as "allergy to drug" stands for its codes with every value too. A result is no value."""
        found = defaultdict(list)
        for code in self.vocabulary.codes["code"].tolist():
            if ":" in code and not RESULT.fullmatch(code):
                found[code.partition(":")[0]].append(code)
        return {code: codes for code, codes in found.items() if code.isdigit()}

    @cached_property
    def long_numbers(self) -> LongNumbers:
        return LongNumbers([*self.aliases, *self.dictionary.codes])

    def has_branch(self, stem: str) -> bool:
        return stem in self._lineage_names or (not self.vocabulary.has_concepts and stem in self._prefixes)

    @cached_property
    def _prefixes(self) -> set[str]:
        return {prefix for code in self.dictionary.codes for prefix in prefixes(code)}

    @cached_property
    def _lineage_names(self) -> set[str]:
        return set("|".join(self.vocabulary.codes["lineage"].tolist()).split("|")) - {""}

    @cached_property
    def _recorded_without_term(self) -> set[str]:
        recorded = self.vocabulary.recorded
        return set(recorded.loc[recorded["term_id"] == "", "code"].tolist())
