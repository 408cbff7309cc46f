"""Finding the terms of a dictionary that have a meaning, and that say that the patient has it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache

from dress_assets.labels.matching.in_terms import naming_words
from dress_assets.labels.matching.index import TermIndex
from dress_assets.labels.matching.meanings import Meaning, lexicon, meaning_of, spelt
from dress_assets.labels.matching.negation import asserts, is_hearsay
from dress_assets.labels.matching.word_roles import HIGH, LOW, NEUTRAL, is_empty
from dress_assets.vocabulary.branches import IRRELEVANT, in_branches
from dress_assets.vocabulary.codes import System, prefixes

_NOT_CONDITIONS = [branch for branch in IRRELEVANT["read"] if branch != "B"]
"""Occupations, history, procedures and the like. Cancers are irrelevant to the method, but they are conditions."""
_LONGEST_BRANCH = max(len(branch.lstrip("!")) for branch in _NOT_CONDITIONS)


class LookUp:
    """Its answers are rows of the index."""

    def __init__(self, index: TermIndex, system: System) -> None:
        self.index, self._system = index, system
        self._kinds: dict[tuple[Meaning, str, bool], list[int]] = {}

    def named(self, meaning: Meaning) -> list[int]:
        """The conditions that have a term with just this meaning."""
        rows = [] if is_empty(meaning) else self.index.rows_meaning(meaning)
        return [row for row in rows if self.is_condition(self.index.codes[row]) and self._affirms(row, None)]

    def kinds_of(self, meaning: Meaning, form: str = "", may_skip: bool = False) -> list[int]:
        """The conditions that are this or a kind of it, also under the other names that the dictionary gives it.

        If there are none, any other code of just this name. `naming_words` explains `form` and `may_skip`.
        """
        if (key := (meaning, form, may_skip)) not in self._kinds:
            self._kinds[key] = self._find_kinds(*key)
        return self._kinds[key]

    def _find_kinds(self, meaning: Meaning, form: str, may_skip: bool) -> list[int]:
        index, text = self.index, spelt(meaning)
        rows: list[int] = []
        others: list[int] = []
        is_ordered = meaning >= HIGH | LOW  # as a set, the parts no longer say which thing is high
        for row in [] if is_empty(meaning) else index.parts.rows_with_all(meaning):
            if is_ordered and form not in index.forms[row]:
                continue
            if index.meanings[row] == text:
                if self._affirms(row, None):
                    (rows if self.is_condition(index.codes[row]) else others).append(row)
            elif self.is_condition(index.codes[row]) and (may_skip or not self._is_mere_example(row)):
                found = naming_words(lexicon().units(index.forms[row]), meaning, form, may_skip)
                if any(self._affirms(row, words) for words in found):
                    rows.append(row)
        rows += [row for other in self._synonyms(rows, text) for row in self.named(other)]
        return rows or others

    def _synonyms(self, rows: Iterable[int], text: str) -> list[Meaning]:
        """Meanings that two codes or more give beside this one. One code's synonyms can be mere neighbours."""
        index = self.index
        codes = {index.codes[row]: index.rows_of_code(row) for row in rows if index.meanings[row] == text}
        times = Counter(other for terms in codes.values() for other in {index.meanings[row] for row in terms})
        return [Meaning(other.split()) for other, count in times.items() if count > 1 and other != text]

    def _is_mere_example(self, row: int) -> bool:
        """Whether the term is one of many that a catch-all code takes in, and is unlike the code's own term."""
        index, rows = self.index, self.index.rows_of_code(row)
        own, this = (set(index.meanings[n].split()) - NEUTRAL for n in (rows[0], row))
        return len(rows) > 2 and own.isdisjoint(this)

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
