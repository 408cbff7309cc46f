"""The default matcher: which codes a phrase means, whatever words it and the dictionary use."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Set
from functools import cache, cached_property

from dress_assets.labels.matching.context import (
    NEUTRAL,
    heads,
    is_empty,
    naming_words,
    opens_a_setting,
    stands_alone,
    without_neutral_words,
)
from dress_assets.labels.matching.index import TermIndex
from dress_assets.labels.matching.lay_words import in_medical_words
from dress_assets.labels.matching.match import Match, NearCode
from dress_assets.labels.matching.meanings import Meaning, joined, lexicon, meaning_of, near_meanings, spelt
from dress_assets.labels.matching.nearest import nearest_rows
from dress_assets.labels.matching.negation import asserts, is_hearsay
from dress_assets.labels.phrases import is_vague, items
from dress_assets.labels.wording import plain
from dress_assets.vocabulary.branches import IRRELEVANT, in_branches
from dress_assets.vocabulary.codes import System, prefixes

_LONGEST_TERM_SOUGHT = 8
"""In words, when looking for a term inside a phrase."""
_MOST_SUGGESTIONS = 3
_NOT_CONDITIONS = [branch for branch in IRRELEVANT["read"] if branch != "B"]
"""Occupations, history, procedures and the like. Cancers are irrelevant to the method, but they are conditions."""


class MeaningMatcher:
    def __init__(self, index: Callable[[], TermIndex], system: System) -> None:
        """`index` is called only if there is something to match."""
        self._make_index, self._system = index, system
        self._is_condition = cache(self._is_condition)  # type: ignore[method-assign]
        self._kinds_of = cache(self._kinds_of)  # type: ignore[method-assign]

    def match(self, phrase: str, struck: Set[str] = frozenset(), any_kind: bool = False) -> Match:
        """The codes that the phrase means, but for what the plain forms in `struck` mean.

        With `any_kind` the phrase need not be a condition, and every term that affirms its words counts too.
        """
        strikes = _strikes(frozenset(struck))
        if (whole := plain(phrase)) in struck:
            return Match(frozenset(), frozenset({whole}))
        listed = [whole] if self._named(meaning_of(whole)) and "(" not in phrase else items(phrase)
        is_more = whole not in listed and meaning_of(whole) not in strikes
        rows = set(self._kinds_of(meaning_of(whole), whole) if is_more else ())
        if any_kind:
            rows.update(row for form in {whole, *listed} - struck for row in self._holding(form))
        hit: set[str] = set()
        for item in listed:
            for meaning, found in self._readings(item):
                hit |= strikes.get(meaning, set())
                rows.update(() if meaning in strikes else found)
        return Match(frozenset(self._index.codes[row] for row in rows), frozenset(hit))

    def nearest(self, phrase: str) -> list[NearCode]:
        index, found = self._index, {}
        for row in nearest_rows(index, plain(phrase)):
            if self._is_condition(index.codes[row]) and not index.doubtful[index.rows_of_code(row)[0]]:
                found.setdefault(index.meanings[row], NearCode(index.codes[row], index.terms[row]))
        return list({near.code: near for near in found.values()}.values())[:_MOST_SUGGESTIONS]

    @cached_property
    def _index(self) -> TermIndex:
        return self._make_index()

    def _readings(self, item: str) -> list[tuple[Meaning, list[int]]]:
        """What an item means, each meaning with its terms: as it stands, else nearly, else by the terms inside it."""
        forms = {form: meaning_of(form) for form in (item, *in_medical_words(item))}
        exact = [(meaning, self._kinds_of(meaning, form)) for form, meaning in forms.items()]
        if any(rows for _, rows in exact):
            return exact
        for meaning in forms.values():
            for shorter in without_neutral_words(meaning):
                if rows := self._named(shorter):
                    return [*exact, (shorter, rows)]
        for form, meaning in forms.items():
            if rows := next(filter(None, self._loosely(form, meaning)), None):
                return [(meaning, rows)]
        return exact + [found for form in forms for found in self._terms_inside(form) or self._broader(form)]

    def _loosely(self, form: str, meaning: Meaning) -> Iterator[list[int]]:
        """The terms for ever looser readings of the meaning."""
        readings = [] if is_empty(meaning) else [meaning, *without_neutral_words(meaning)]
        near = [other for reading in readings for other in near_meanings(reading)]
        yield from map(self._named, near)
        yield self._kinds_of(meaning, form, may_skip=True)
        yield from (self._kinds_of(other, "") for other in near)
        yield from (self._kinds_of(other, "", may_skip=True) for other in near)

    def _broader(self, form: str) -> list[tuple[Meaning, list[int]]]:
        found = ((head, self._named(head)) for head in heads(lexicon().units(form)))
        return next(([(head, rows)] for head, rows in found if rows), [])

    def _named(self, meaning: Meaning) -> list[int]:
        """The conditions that have a term with just this meaning."""
        rows = [] if is_empty(meaning) else self._index.rows_meaning(meaning)
        return [row for row in rows if self._is_condition(self._index.codes[row]) and self._affirms(row, None)]

    def _kinds_of(self, meaning: Meaning, form: str, may_skip: bool = False) -> list[int]:
        """The terms that mean this or a kind of it, also under the other names that the dictionary gives it."""
        index, text, rows, others = self._index, spelt(meaning), [], []
        is_ordered = {"high", "low"} <= meaning  # as a set, the parts no longer say which thing is high
        for row in [] if is_empty(meaning) else index.parts.rows_with_all(meaning):
            if is_ordered and form not in index.forms[row]:
                continue
            if index.meanings[row] == text:
                if self._affirms(row, None):
                    (rows if self._is_condition(index.codes[row]) else others).append(row)
            elif self._is_condition(index.codes[row]) and (may_skip or not self._is_mere_example(row)):
                found = naming_words(lexicon().units(index.forms[row]), meaning, form, may_skip)
                if any(self._affirms(row, words) for words in found):
                    rows.append(row)
        return rows + [row for other in self._synonyms(rows, text) for row in self._named(other)] or others

    def _synonyms(self, rows: Iterable[int], text: str) -> list[Meaning]:
        """Meanings that two codes or more give beside this one. One code's synonyms can be mere neighbours."""
        index = self._index
        codes = {index.codes[row]: index.rows_of_code(row) for row in rows if index.meanings[row] == text}
        times = Counter(other for terms in codes.values() for other in {index.meanings[row] for row in terms})
        return [Meaning(other.split()) for other, count in times.items() if count > 1 and other != text]

    def _is_mere_example(self, row: int) -> bool:
        """Whether the term is one of many that a catch-all code takes in, and is unlike the code's own term."""
        index, rows = self._index, self._index.rows_of_code(row)
        own, this = (set(index.meanings[n].split()) - NEUTRAL for n in (rows[0], row))
        return len(rows) > 2 and own.isdisjoint(this)

    def _holding(self, form: str) -> Iterator[int]:
        index = self._index
        for row in index.parts.rows_with_all(meaning_of(form)):
            if f" {form} " in f" {index.forms[row]} " and self._affirms(row, form):
                yield row

    def _terms_inside(self, form: str) -> list[tuple[Meaning, list[int]]]:
        """The longest whole terms that stand in a longer phrase, up to where it turns to their setting."""
        units, spans, start = lexicon().units(form), [], 0
        while start < len(units):
            ends = range(min(start + _LONGEST_TERM_SOUGHT, len(units)), start, -1) if units[start].meaning else ()
            for end in ends:
                words = " ".join(unit.words for unit in units[start:end])
                if units[end - 1].meaning and self._named(joined(units[start:end])) and not is_vague(words):
                    spans.append((start, end, words))
                    start = end - 1
                    break
            start += 1
        is_a_run = len(spans) > 2
        named = [is_a_run and any(start <= n < end for start, end, _ in spans) for n in range(len(units))]
        found, last = [], 0
        for start, end, words in spans:
            if found and any(map(opens_a_setting, units[last:start])):
                break
            if stands_alone(units, start, end, named) and asserts(form, words):
                last = end
                found.append((meaning := joined(units[start:end]), self._named(meaning)))
        return found

    def _affirms(self, row: int, words: str | None) -> bool:
        """Whether the code says that the patient has what these words of the term name, or else all its words.

        A synonym can lack the "H/O" or the "No" of its code's preferred term, so that is read too.
        """
        index = self._index
        if words and index.doubtful[row] and not asserts(index.terms[row], words):
            return False
        preferred, words = index.rows_of_code(row)[0], words or index.forms[row]
        if preferred == row or not index.doubtful[preferred] or is_hearsay(words):
            return True
        return not is_hearsay(index.forms[preferred]) and asserts(index.terms[preferred], words)

    def _is_condition(self, code: str) -> bool:
        if self._system != "read" or len(code) != 5:
            return True
        return not in_branches(["|".join(prefixes(code))], _NOT_CONDITIONS)[0]


@cache
def _strikes(struck: frozenset[str]) -> dict[Meaning, set[str]]:
    strikes: dict[Meaning, set[str]] = {}
    for strike in struck:
        for form in (strike, *in_medical_words(strike)):
            strikes.setdefault(meaning_of(form), set()).add(strike)
    return strikes
