"""From what users write in label files, outcomes and truth files to the codes of an extract.

A value may be a code, a branch (`K04%`), or another identifier of a code: a GOLD medcode, an Aurum medcodeid or a
SNOMED identifier. What a spreadsheet has changed is mended only where it has one reading, and where the rest of
the column shows the same damage. A code is never mended into another.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.numbers import DIGITS_KEPT, LongNumbers, is_scientific, may_be_rounded, whole_number
from dress_assets.vocabulary.read_codes import ReadDictionary, five_characters, is_number

Status = Literal["found", "mended", "unknown", "ambiguous", "rounded"]

_KINDS = {
    "code": "",
    **dict.fromkeys(("readcode", "cleansedreadcode", "read2", "readv2", "read2code", "conceptid"), "own"),
    "medcode": "medcode",
    "medcodeid": "medcodeid",
    **dict.fromkeys(("snomed", "snomedid", "snomedcode", "snomedctcode", "snomedctconceptid", "sctid"), "snomed"),
}
CODE_COLUMNS = tuple(_KINDS)
"""The headers under which users write codes, in lower case and without separators."""

_AS_TEXT = "Format the column as text, and type the code again."


class Resolved(NamedTuple):
    written: str
    codes: tuple[str, ...]
    """As the vocabulary writes them; a branch keeps its `%`. Empty unless found or mended."""
    status: Status
    note: str = ""
    """What the user should be told, if anything, after the name of the file and the line."""
    term_ids: frozenset[str] = frozenset()
    """The terms of those codes that the value names. Empty if it names them all."""

    def names(self, term_id: str) -> bool:
        """Whether it names this recorded term of one of its codes. A record that tells no term has them all."""
        return not (self.term_ids and term_id) or term_id in self.term_ids

    @property
    def is_refused(self) -> bool:
        return self.status in ("ambiguous", "rounded")


def resolve_codes(values: Sequence[str], vocabulary: Vocabulary, column: str = "") -> list[Resolved]:
    """Give a file's whole column, with its header: they tell what bare numbers are, and whether case was lost."""
    if not values:
        return []
    resolver = _Column(values, vocabulary, _KINDS.get(re.sub("[^a-z0-9]", "", column.lower()), ""))
    resolved = {value: resolver.resolve(value) for value in dict.fromkeys(values)}
    return [resolved[value] for value in values]


def _bare(written: str) -> str:
    """Without the marks with which people keep a spreadsheet off a code."""
    return written.strip().strip("\"'= ")


class _Column:
    def __init__(self, values: Sequence[str], vocabulary: Vocabulary, kind: str) -> None:
        self._vocabulary, self._has_read_codes = vocabulary, vocabulary.system == "read"
        self._values = [value for value in map(_bare, values) if value and not value.endswith("%")]
        self._dictionary = ReadDictionary([*vocabulary.terms["code"].tolist(), *vocabulary.codes["code"].tolist()])
        # THIN calls its Read codes medcodes, so a header counts only if the extract has such identifiers.
        self._kind = kind if kind == "own" or kind in set(vocabulary.aliases["kind"].unique()) else ""

    def resolve(self, written: str) -> Resolved:
        value = _bare(written)
        if value.endswith("%"):
            return self._branch(written, value.rstrip("% "))
        if self._is_rounded(value):
            note = f"the code {written!r} has been rounded by a spreadsheet. {_AS_TEXT} A # before it keeps it whole."
            return Resolved(written, (), "rounded", note)
        readings = self._readings(value)
        if len(set(readings.values())) > 1:
            choices = " or ".join(f"{name} ({self._vocabulary.describe(codes[0])})" for name, codes in readings.items())
            cure = _AS_TEXT if self._kind or not self._by_alias(value) else "Name the column after its kind of code."
            return Resolved(written, (), "ambiguous", f"the code {written!r} could be {choices}. {cure}")
        if not readings:
            twins = self._dictionary.case_readings(five_characters(value))
            hint = f" Case matters: {' and '.join(map(repr, twins))} would be another code." if twins else ""
            return Resolved(written, (), "unknown", f"the code {written!r} is not in the extract's dictionary.{hint}")
        codes = next(iter(readings.values()))
        term_ids = self._term_ids(value, codes, is_alias=not readings.keys().isdisjoint(self._by_alias(value)))
        if self._has_read_codes and codes not in [(five_characters(value),), *self._by_alias(value).values()]:
            return Resolved(written, codes, "mended", f"the code {written!r} was read as {codes[0]!r}.", term_ids)
        return Resolved(written, codes, "found", self._doubt(value), term_ids)

    def _term_ids(self, value: str, codes: tuple[str, ...], is_alias: bool) -> frozenset[str]:
        if is_alias:
            named = {term_id for pairs in self._alias_terms(value).values() for _, term_id in pairs}
            return frozenset(() if "" in named else named)
        value = value.replace("…", "...")
        if not (self._has_read_codes and len(value) == 7 and value[:5].upper() == codes[0].upper()):
            return frozenset()
        full_code, terms = codes[0] + value[5:], self._terms_of_codes.get(codes[0], [])
        if terms and not any(full for _, full in terms) and any(term_id for term_id, _ in terms):
            return frozenset()  # the dictionary does not say which of its keys this is
        return frozenset({full_code, *(term_id for term_id, full in terms if full == full_code)})

    def _readings(self, value: str) -> dict[str, tuple[str, ...]]:
        """For each thing that the value can be, in the user's words, its codes."""
        aliased = self._by_alias(value)
        is_named_alias = self._kind not in ("", "own") and whole_number(value).isdigit()
        if is_named_alias or (aliased and (value.startswith("#") or self._has_only_aliases)):
            return aliased
        own = self._own_codes(value)
        if aliased and not value.isdigit() and len(value) == 7 and own == [value[:5]]:
            aliased = {}  # 1622.00 is a Read code in full
        return {repr(code): (code, *self._with_values.get(code, ())) for code in own} | aliased

    def _own_codes(self, value: str) -> list[str]:
        known = self._dictionary.codes
        if not self._has_read_codes:
            number = value.removesuffix(".0") if self._vocabulary.system == "plain" else whole_number(value)
            return [code for code in (value, number) if code in known or code in self._with_values][:1]
        if value in known or (value.startswith("#") and (value := whole_number(value)) in known):
            return [value]
        if self._has_lost_case and (twins := self._dictionary.case_readings(five_characters(value))):
            return [five_characters(value)] if five_characters(value) in known else twins
        if len(value) == 7 and value.isdigit() and not value.endswith("00") and not "11" <= value[5:] <= "29":
            return self._dictionary.number_readings(value)  # no term has such an ending: it is some other identifier
        return self._dictionary.readings(value)

    def _by_alias(self, value: str) -> dict[str, tuple[str, ...]]:
        return {name: tuple(sorted({code for code, _ in pairs})) for name, pairs in self._alias_terms(value).items()}

    def _alias_terms(self, value: str) -> dict[str, set[tuple[str, str]]]:
        named, _, number = value.rpartition(":")
        kind = named.lower() or self._kind
        found = self._aliases.get(whole_number(number), {})
        return {f"{each} {number}": pairs for each, pairs in found.items() if kind in ("", each)}

    @cached_property
    def _has_only_aliases(self) -> bool:
        """Whether every value of the column can be another identifier, and some can be nothing else."""
        return all(map(self._by_alias, self._values)) and not all(map(self._own_codes, self._values))

    @cached_property
    def _has_lost_case(self) -> bool:
        letters = "".join(self._values)
        return letters.isupper() or letters.islower()

    def _is_rounded(self, value: str) -> bool:
        if is_scientific(number := whole_number(value)):
            return not (self._has_read_codes and self._kind in ("", "own") and self._could_be_read_code(value))
        if not (may_be_rounded(number) and self._long_numbers.rounded_to(number)):
            return False
        return not (number in self._aliases or number in self._dictionary.codes)

    def _could_be_read_code(self, value: str) -> bool:
        """`6.63E+102` can. `1.23E+17` is likelier a long identifier, where the extract has any of its length."""
        digits = int(re.split("[Ee]", value)[1][:6]) + 1
        is_like_alias = any(len(alias) == digits for alias in self._aliases)
        return is_number(value) and not is_like_alias and bool(self._dictionary.readings(value))

    def _doubt(self, value: str) -> str:
        """A rounded identifier can be another that the dictionary has. Any long one that is whole shows it is not."""
        if (
            may_be_rounded(value)
            and not self._has_whole_long_number
            and (others := self._long_numbers.rounded_to(value))
        ):
            return (
                f"the code {value!r} is taken as written, but a spreadsheet turns {others[0]} into it too. "
                "If it is right, put a # before it."
            )
        return ""

    @cached_property
    def _has_whole_long_number(self) -> bool:
        return any(len(value) > DIGITS_KEPT and value.isdigit() and not may_be_rounded(value) for value in self._values)

    def _branch(self, written: str, stem: str) -> Resolved:
        stem = stem if self._vocabulary.system == "plain" else re.sub(r"^(\d+)[.,]0+$", r"\1", stem)
        if self._has_read_codes and stem not in self._dictionary.codes:
            stem = five_characters(stem)
        stem = stem.rstrip(".") if self._has_read_codes else stem
        is_prefix = not self._vocabulary.has_concepts and f"|{stem}" in self._all_codes
        if stem and (is_prefix or stem in self._lineage_names):
            return Resolved(written, (f"{stem}%",), "found")
        return Resolved(written, (), "unknown", f"the branch {written!r} holds no code of this extract.")

    @cached_property
    def _aliases(self) -> dict[str, dict[str, set[tuple[str, str]]]]:
        """For each alias and kind, its codes, each with a term. A column without numbers needs none."""
        found: dict[str, dict[str, set[tuple[str, str]]]] = defaultdict(lambda: defaultdict(set))
        if any(re.search(r"^[^A-Za-z]*$|:|\dE", value, re.IGNORECASE) for value in self._values):
            columns = (self._vocabulary.aliases[name].tolist() for name in ("kind", "alias", "code", "term_id"))
            for kind, alias, code, term_id in zip(*columns, strict=True):
                found[alias][kind].add((code, term_id))
        return found

    @cached_property
    def _terms_of_codes(self) -> dict[str, list[tuple[str, str]]]:
        """Each term's `term_id` and `full_code`."""
        found = defaultdict(list)
        columns = (self._vocabulary.terms[name].tolist() for name in ("code", "term_id", "full_code"))
        for code, term_id, full_code in zip(*columns, strict=True):
            found[code].append((term_id, full_code))
        return found

    @cached_property
    def _with_values(self) -> dict[str, list[str]]:
        """An observation such as "allergy to drug" stands for its codes with every value too."""
        found = defaultdict(list)
        for code in self._vocabulary.codes["code"].tolist():
            if ":" in code:
                found[code.partition(":")[0]].append(code)
        return {code: codes for code, codes in found.items() if code.isdigit()}

    @cached_property
    def _long_numbers(self) -> LongNumbers:
        return LongNumbers([*self._aliases, *self._dictionary.codes])

    @cached_property
    def _all_codes(self) -> str:
        return "|" + "|".join(self._dictionary.codes)

    @cached_property
    def _lineage_names(self) -> set[str]:
        return set("|".join(self._vocabulary.codes["lineage"].tolist()).split("|"))
