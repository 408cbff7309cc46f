"""Finding the terms of a dictionary that have a meaning, and that say that the patient has it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache

from dress_assets.labels.matching.in_terms import naming_words
from dress_assets.labels.matching.index import TermIndex
from dress_assets.labels.matching.meanings import Meaning, lexicon, meaning_of, spelt
from dress_assets.labels.matching.negation import asserts, is_hearsay
from dress_assets.labels.matching.word_roles import HIGH, LOW, NEUTRAL, SITES, are_opposed, has_kinds, is_empty
from dress_assets.vocabulary.branches import IRRELEVANT, in_branches
from dress_assets.vocabulary.codes import System, prefixes

_NOT_CONDITIONS = [branch for branch in IRRELEVANT["read"] if branch != "B"]
"""Occupations, history, procedures and the like. Cancers are irrelevant to the method, but they are conditions."""
_LONGEST_BRANCH = max(len(branch.lstrip("!")) for branch in _NOT_CONDITIONS)
_MANY_TERMS_BESIDE_THE_NAME, _MANY_TERMS_BESIDE_A_KIND = 4, 3
"""Among this many terms, one that is unlike its code's own may be a neighbour, or an old name ("rheumatic gout")."""


class LookUp:
    """Its answers are rows of the index."""

    def __init__(self, index: TermIndex, system: System) -> None:
        self.index, self._system = index, system
        self._kinds: dict[tuple[Meaning, str], tuple[list[int], list[int]]] = {}
        self._named: dict[Meaning, list[int]] = {}

    def named(self, meaning: Meaning) -> list[int]:
        """The conditions that have a term with just this meaning. A catch-all code counts only if no other has it."""
        if (known := self._named.get(meaning)) is not None:
            return known
        if not (rows := self._with_just(meaning)):
            return []
        rows = [row for row in rows if self.is_condition(self.index.codes[row])]
        self._named[meaning] = [row for row in rows if not self._is_mere_example(row, meaning)] or rows
        return self._named[meaning]

    def kinds_of(self, meaning: Meaning, form: str = "", strictly: bool = False) -> list[int]:
        """The conditions that are this or a kind of it, also under the other names that the dictionary gives it.

        If there are none, and unless `strictly`: those that come with it ("Diabetes with coma" for coma), or else any
        other code of just this name. `form` is the plain form of the name.
        """
        if (key := (meaning, form)) not in self._kinds:
            self._kinds[key] = self._find_kinds(*key)
        kinds, others = self._kinds[key]
        return kinds if kinds or strictly else others

    def _find_kinds(self, meaning: Meaning, form: str) -> tuple[list[int], list[int]]:
        index, text = self.index, spelt(meaning)
        is_ordered = meaning >= HIGH | LOW  # as a set, the parts no longer say which thing is high
        named = [row for row in self.named(meaning) if not is_ordered or form in index.forms[row]]
        kinds = named + [row for other in self._synonyms(named, text) for row in self.named(other)]
        complicated: list[int] = []
        for row in index.parts.rows_with_all(meaning) if has_kinds(meaning) else []:
            if index.meanings[row] == text or (is_ordered and form not in index.forms[row]):
                continue
            if self.is_condition(index.codes[row]) and not self._is_mere_example(row, meaning):
                for words, is_a_complication in naming_words(lexicon().units(index.forms[row]), meaning, form):
                    if self._affirms(row, words):
                        (complicated if is_a_complication else kinds).append(row)
        return kinds, complicated or ([] if is_ordered else self._with_just(meaning))

    def _with_just(self, meaning: Meaning) -> list[int]:
        rows = self.index.rows_meaning(meaning)
        return [row for row in rows if self._affirms(row, None)] if rows and not is_empty(meaning) else []

    def _synonyms(self, rows: Iterable[int], text: str) -> list[Meaning]:
        """Meanings that two codes or more give beside this one. One code's synonyms can be mere neighbours."""
        index = self.index
        codes = {index.codes[row]: index.rows_of_code(row) for row in rows}
        times = Counter(other for terms in codes.values() for other in {index.meanings[row] for row in terms})
        shared = [Meaning(other.split()) for other, count in times.items() if count > 1 and other != text]
        return [other for other in shared if "disorder" not in other and not other < set(text.split())]

    def _is_mere_example(self, row: int, meaning: Meaning) -> bool:
        """Whether the term is just one thing that a catch-all code takes in, as toothache in "Dental disorder"."""
        index, rows = self.index, self.index.rows_of_code(row)
        core, own = meaning - NEUTRAL, Meaning(index.meanings[rows[0]].split())
        is_the_name = index.meanings[row] == spelt(meaning)
        if row == rows[0] or core <= own or (is_the_name and self._system != "read"):  # SNOMED's synonyms are true ones
            return False
        if self._is_catch_all(rows[0]) or are_opposed(meaning, own):
            return True
        many = _MANY_TERMS_BESIDE_THE_NAME if is_the_name else _MANY_TERMS_BESIDE_A_KIND
        return len(rows) >= many and own.isdisjoint(core - SITES or core)

    def with_other_wordings(self, rows: Iterable[int], meaning: Meaning) -> set[int]:
        """These terms, which were found for this meaning, and those of their codes that say the same in other words.

        Such a term shares the complaint and not just the site, as "Pain in lumbar spine" does with "Low back pain".
        The terms of a catch-all code are only neighbours.
        """
        index, found = self.index, set(rows)
        for row in list(found):
            terms, own = index.rows_of_code(row), Meaning(index.meanings[row].split())
            if len(terms) > 1 and not self._is_catch_all(terms[0]):
                complaint = ((own & meaning) or own) - NEUTRAL - SITES - HIGH - LOW
                others = {other: Meaning(index.meanings[other].split()) for other in terms}
                found.update(each for each, its in others.items() if complaint & its and not are_opposed(own, its))
        return found

    def _is_catch_all(self, preferred: int) -> bool:
        return "disorder" in self.index.meanings[preferred].split() or self.index.forms[preferred].startswith("other ")

    def holding(self, form: str) -> Iterator[int]:
        """The terms of any kind that affirm these very words."""
        index = self.index
        for row in index.parts.rows_with_all(meaning_of(form)):
            if f" {form} " in f" {index.forms[row]} " and self._affirms(row, form):
                yield row

    def _affirms(self, row: int, words: str | None) -> bool:
        """Whether the code says that the patient has what these words of the term name, or else all its words.

        A synonym can lack the "H/O" or the "No" of its code's preferred term, so that is read too.
        """
        index = self.index
        if words and index.doubtful[row] and not asserts(index.terms[row], words):
            return False
        preferred, words = index.rows_of_code(row)[0], words or index.forms[row]
        if preferred == row or not index.doubtful[preferred] or is_hearsay(words):
            return True
        return not is_hearsay(index.forms[preferred]) and asserts(index.terms[preferred], words)

    def is_condition(self, code: str) -> bool:
        return self._system != "read" or len(code) != 5 or _is_read_condition(code[:_LONGEST_BRANCH])


@cache
def _is_read_condition(branch: str) -> bool:
    return not in_branches(["|".join(prefixes(branch))], _NOT_CONDITIONS)[0]
