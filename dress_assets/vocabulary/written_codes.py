"""From what users write in label files, outcomes and truth files to the codes of an extract.

A value may be a code, a branch (`K04%`), a test's result (`44J3.:high`), or another identifier of a code: a GOLD
medcode, an Aurum medcodeid, a SNOMED identifier or a retired OMOP concept. What a spreadsheet has changed is mended
only where it has one reading, and where the rest of the column shows the same damage. A code is never mended into
another.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from dress_assets.study.messages import Message
from dress_assets.vocabulary.code_index import RESULT, CodeIndex
from dress_assets.vocabulary.code_kinds import Kind, kind_of_header
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.numbers import DIGITS_KEPT, is_scientific, may_be_rounded, whole_number
from dress_assets.vocabulary.placeholders import is_no_code
from dress_assets.vocabulary.read_codes import five_characters, full_code, is_number, is_well_formed, spellings

Status = Literal["found", "mended", "followed", "no_such_term", "unknown", "ambiguous", "rounded"]

SAYS_MORE = "says more"
"""The kind of an unknown code's note, if it says more than that the code is unknown."""

_SHORT_NUMBER = re.compile(r"(?=.{5}$)\d+(\.\d+)?")
"""As long as a Read code, but a spreadsheet makes it of a longer one too."""
_AS_TEXT = "Format the column as text, and type the code again."


class Resolved(NamedTuple):
    written: str
    codes: tuple[str, ...]
    """As the vocabulary writes them; a branch keeps its `%`. Empty if it is unknown or refused."""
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
    return list(map(Column(values, CodeIndex(vocabulary), kind_of_header(column) or "code").resolve, values))


def bare(written: str) -> str:
    """Without the marks with which people keep a spreadsheet off a code. A number keeps its `#`, in front."""
    value = written.strip().strip("\"'= ")
    if "#" not in value:
        return value
    value = value.replace("#%", "%").strip("# ")
    return f"#{value}" if value.isdigit() else value


class Column:
    """Resolves a value in the light of the others of its column."""

    def __init__(self, values: Sequence[str], index: CodeIndex, kind: Kind) -> None:
        self._index, self._vocabulary = index, index.vocabulary
        self._has_read_codes, self._has_concepts = self._vocabulary.system == "read", self._vocabulary.has_concepts
        self._values = [v for v in map(bare, values) if not (v.endswith("%") or is_no_code(v) or RESULT.fullmatch(v))]
        self._is_foreign = kind == "foreign" and self._vocabulary.system != "plain"
        # THIN calls its Read codes medcodes, so a header counts only if the extract has such identifiers.
        is_there = kind in index.alias_kinds or (kind == "snomed" and self._has_concepts)
        self._kind = "own" if kind in ("readcode", "conceptid") else kind if is_there else ""

    def resolve(self, written: str) -> Resolved:
        value = bare(written)
        if self._is_foreign:
            return Resolved(written, (), "unknown", f"the code {written!r} is of a kind that this extract lacks.")
        if value.endswith("%"):
            return self._branch(written, value.rstrip("% "))
        if result := RESULT.fullmatch(value):
            test = self._code(written, bare(result[1]))
            codes = tuple(f"{code}:{result[2].lower()}" for code in test.codes)
            return test._replace(codes=codes, term_ids=frozenset())
        return self._code(written, value)

    def _code(self, written: str, value: str) -> Resolved:
        dictionary = self._index.dictionary
        if self._is_rounded(value):
            note = f"the code {written!r} has been rounded by a spreadsheet. {_AS_TEXT} A # before it keeps it whole."
            return Resolved(written, (), "rounded", note)
        readings = {} if is_no_code(value) and value not in dictionary.codes else self._readings(value)
        if len(set(readings.values())) > 1:
            return self._ambiguous(written, readings, _AS_TEXT if self._kind or not self._by_alias(value) else "")
        codes = next(iter(readings.values()), ())
        if successors := self._successors(value):
            return self._followed(written, (*codes, *successors))
        if not codes:
            twins = dictionary.case_readings(five_characters(value))
            hint = f" Case matters: {' and '.join(map(repr, twins))} would be another code." if twins else ""
            note = f"the code {written!r} is not in the extract's dictionary.{hint}"
            return Resolved(written, (), "unknown", Message(note, SAYS_MORE) if twins else note)
        if not readings.keys().isdisjoint(aliased := self._alias_terms(value)):
            named = {term_id for pairs in aliased.values() for _, term_id in pairs}
            return Resolved(written, codes, "found", self._doubt(value), frozenset(() if "" in named else named))
        if not self._has_read_codes or not is_well_formed(codes[0]):
            return Resolved(written, codes, "found", self._doubt(value))
        return self._read_code(written, value.removeprefix("#"), codes[0])

    def _read_code(self, written: str, value: str, code: str) -> Resolved:
        full = full_code(value, code)
        if not full and is_number(value) and (fitting := spellings(code, value)):
            full = fitting[-1] if code not in fitting or (value != code and self._names_terms) else ""
        full = full if full[5:].strip(".") else ""
        term_ids = self._index.terms_named(code, full) if full else frozenset()
        if full and self._index.lacks_term(code, full):
            note = f"the dictionary has the code {code!r}, but not its term {full!r}."
            return Resolved(written, (code,), "no_such_term", note, term_ids)
        if five_characters(value) != code:
            return Resolved(written, (code,), "mended", f"the code {written!r} was read as {full or code!r}.", term_ids)
        return Resolved(written, (code,), "found", "", term_ids)

    def _readings(self, value: str) -> dict[str, tuple[str, ...]]:
        """For each thing that the value can be, in the user's words, its codes."""
        aliased, number = self._by_alias(value), whole_number(value)
        if self._kind not in ("", "own") and number.isdigit():
            unlisted = f"{self._kind}:{number}"  # in the records, but not in the dictionary
            return aliased or ({unlisted: (unlisted,)} if unlisted in self._index.dictionary.codes else {})
        if aliased and (value.startswith("#") or self._has_only_aliases):
            return aliased
        own = self._own_codes(value)
        if aliased and not value.isdigit() and len(value) == 7 and own == [value[:5]]:
            aliased = {}  # 1622.00 is a Read code in full
        return {repr(code): (code, *self._index.with_values.get(code, ())) for code in own} | aliased

    def _own_codes(self, value: str) -> list[str]:
        dictionary, known = self._index.dictionary, self._index.dictionary.codes
        if not self._has_read_codes:
            number = whole_number(value) if self._has_concepts else value.removeprefix("#").removesuffix(".0")
            return [code for code in (value, number) if code in known or code in self._index.with_values][:1]
        if (value := value.removeprefix("#")) in known:
            return [value]
        if self._has_lost_case and (twins := dictionary.case_readings(five_characters(value))):
            return [five_characters(value)] if five_characters(value) in known else twins
        if len(value) == 7 and value.isdigit() and not value.endswith("00") and not "11" <= value[5:] <= "29":
            return dictionary.number_readings(value)  # no term has such an ending: it is some other identifier
        readings = dictionary.readings(value)
        if len(readings) > 1 and self._names_terms:
            return [code for code in readings if spellings(code, value) != [code]]
        return readings

    def _by_alias(self, value: str) -> dict[str, tuple[str, ...]]:
        return {name: tuple(sorted({code for code, _ in pairs})) for name, pairs in self._alias_terms(value).items()}

    def _alias_terms(self, value: str) -> dict[str, set[tuple[str, str]]]:
        named, _, number = value.rpartition(":")
        wanted, found = named.lower() or self._kind, defaultdict(set)
        if wanted != "own" and (identifier := whole_number(number)).isdigit():
            for kind, code, term_id in self._index.aliases.get(identifier, ()):
                if kind != "retired" and wanted in ("", kind):
                    found[f"{kind} {number}"].add((code.removesuffix("%"), term_id))
        return found

    def _successors(self, value: str) -> list[str]:
        if "retired" not in self._index.alias_kinds or self._kind not in ("", "own"):
            return []
        listed = self._index.aliases.get(whole_number(value), ())
        return sorted({code.removesuffix("%") for kind, code, _ in listed if kind == "retired"})

    def _followed(self, written: str, codes: tuple[str, ...]) -> Resolved:
        read_as = " and ".join(f"{code} ({self._vocabulary.describe(code)})".removesuffix(" ()") for code in codes)
        return Resolved(written, codes, "followed", f"the concept {written!r} is retired, and was read as {read_as}.")

    def _ambiguous(self, written: str, readings: dict[str, tuple[str, ...]], cure: str = "") -> Resolved:
        choices = " or ".join(f"{name} ({self._vocabulary.describe(codes[0])})" for name, codes in readings.items())
        cure = cure or "Name the column after its kind of code."
        return Resolved(written, (), "ambiguous", f"the code {written!r} could be {choices}. {cure}")

    @cached_property
    def _has_only_aliases(self) -> bool:
        """Whether every value of the column can be another identifier, and some can be nothing else."""
        return all(map(self._by_alias, self._values)) and not all(map(self._own_codes, self._values))

    @cached_property
    def _has_lost_case(self) -> bool:
        letters = "".join(self._values)
        return letters.isupper() or letters.islower()

    @cached_property
    def _names_terms(self) -> bool:
        """Whether the column's Read codes have seven characters, as far as a spreadsheet has left that to be seen."""
        values = [value.replace("…", "...") for value in self._values]
        lengths = {len(value) for value in values if is_well_formed(value) and not _SHORT_NUMBER.fullmatch(value)}
        return lengths == {7} or (not lengths and any(re.fullmatch(r"\d+[.,]1\d", value) for value in values))

    def _is_rounded(self, value: str) -> bool:
        if is_scientific(number := whole_number(value)):
            return not (self._has_read_codes and self._kind in ("", "own") and self._could_be_read_code(value))
        if not (may_be_rounded(number) and self._index.long_numbers.rounded_to(number)):
            return False
        return not (number in self._index.aliases or number in self._index.dictionary.codes)

    def _could_be_read_code(self, value: str) -> bool:
        """`6.63E+102` can. `1.23E+17` is likelier a long identifier, where the extract has any of its length."""
        is_like_alias = self._kind != "own" and int(re.split("[Ee]", value)[1][:6]) + 1 in self._index.alias_lengths
        return is_number(value) and not is_like_alias and bool(self._index.dictionary.readings(value))

    def _doubt(self, value: str) -> str:
        """A rounded identifier can be another that the dictionary has. Any long one that is whole shows it is not."""
        if not may_be_rounded(value) or self._has_whole_long_number:
            return ""
        others = self._index.long_numbers.rounded_to(value)
        note = "the code {!r} is taken as written, but a spreadsheet turns {} into it too. "
        return note.format(value, others[0]) + "If it is right, put a # before it." if others else ""

    @cached_property
    def _has_whole_long_number(self) -> bool:
        return any(len(value) > DIGITS_KEPT and value.isdigit() and not may_be_rounded(value) for value in self._values)

    def _branch(self, written: str, stem: str) -> Resolved:
        stem = stem if self._vocabulary.system == "plain" else re.sub(r"^(\d+)[.,]0+$", r"\1", stem)
        if self._has_read_codes:
            stem = (stem if stem in self._index.dictionary.codes else five_characters(stem)).rstrip(".")
        names = [stem]
        if self._has_concepts and (stem := whole_number(stem)).isdigit():
            names = {"own": [stem], "snomed": [f"SNOMED:{stem}"]}.get(self._kind, [stem, f"SNOMED:{stem}"])
        found = tuple(f"{name}%" for name in names if self._index.has_branch(name))
        if len(found) > 1:
            return self._ambiguous(written, {name: (name,) for name in found})
        if self._has_concepts:
            # A retired concept lies in no lineage, under its identifier or under its SNOMED code.
            aliased = [] if found else [code for codes in self._by_alias(stem).values() for code in codes]
            if successors := self._successors(stem) or aliased:
                return self._followed(written, (*found, *(f"{code}%" for code in successors)))
        if found:
            return Resolved(written, found, "found")
        return Resolved(written, (), "unknown", f"the branch {written!r} holds no code of this extract.")
