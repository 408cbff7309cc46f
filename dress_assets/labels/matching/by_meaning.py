"""The default matcher: which codes a phrase means, whatever words it and the dictionary use."""

import textwrap
from collections.abc import Callable, Iterator, Set
from functools import cached_property, lru_cache

from dress_assets.labels.matching.in_phrases import broader_names, names_in
from dress_assets.labels.matching.index import TermIndex
from dress_assets.labels.matching.lay_words import in_medical_words
from dress_assets.labels.matching.look_up import LookUp
from dress_assets.labels.matching.match import Match, NearCode
from dress_assets.labels.matching.meanings import Meaning, lexicon, meaning_of, near_meanings, parts_of
from dress_assets.labels.matching.nearest import nearest_rows
from dress_assets.labels.matching.word_roles import (
    NEUTRAL,
    is_a_measurement,
    is_empty,
    is_modifier,
    is_specific,
    without_neutral_words,
)
from dress_assets.labels.phrases import items
from dress_assets.labels.wording import plain
from dress_assets.vocabulary.codes import System

_NEEDED_FOR_KINDS = parts_of("acute chronic syndrome reaction")
"""Without these a name's own term may still fit, but its kinds do not: an acute illness is no chronic one."""
_MOST_SUGGESTIONS = 3
_LONGEST_PIECE = 1_000
"""In characters. A longer phrase is read in pieces, so that the time keeps in step with its length."""

Reading = tuple[Meaning, list[int]]
"""Something that a phrase means, and the rows of the index that have it."""


class MeaningMatcher:
    def __init__(self, index: Callable[[], TermIndex], system: System) -> None:
        """`index` is called only if there is something to match."""
        self._make_index, self._system = index, system

    def match(self, phrase: str, struck: Set[str] = frozenset(), any_kind: bool = False) -> Match:
        """The codes that the phrase means, but for what the plain forms in `struck` mean.

        With `any_kind` the phrase need not be a condition, and every term that affirms its words counts too.
        """
        if len(phrase) > _LONGEST_PIECE:
            pieces = [self.match(piece, struck, any_kind) for piece in textwrap.wrap(phrase, _LONGEST_PIECE) or [""]]
            return Match(*(frozenset().union(*parts) for parts in zip(*pieces, strict=True)))
        terms, strikes = self._terms, _strikes(frozenset(struck))
        if (whole := plain(phrase)) in struck:
            return Match(frozenset(), frozenset({whole}))
        listed = [whole] if terms.named(meaning_of(whole)) and "(" not in phrase else items(phrase)
        is_more = whole not in listed and meaning_of(whole) not in strikes
        rows = set(terms.kinds_of(meaning_of(whole), whole) if is_more else ())
        if any_kind:
            rows.update(row for form in {whole, *listed} - struck for row in terms.holding(form))
        loose: set[int] = set()
        hit: set[str] = set()
        for item in listed:
            if len(listed) > 1 and not any_kind and is_a_measurement(meaning_of(item)):
                continue
            forms = {form: meaning_of(form) for form in (item, *in_medical_words(item))}
            exact = [(meaning, terms.kinds_of(meaning, form)) for form, meaning in forms.items()]
            is_settled = any(found or meaning in strikes for meaning, found in exact)
            for readings, gathered in ((exact, rows), ([] if is_settled else self._looser_readings(forms), loose)):
                for meaning, found in readings:
                    hit |= strikes.get(meaning, set())
                    gathered.update(() if meaning in strikes else found)
        close, further = (frozenset(terms.index.codes[row] for row in each) for each in (rows, loose))
        return Match(close | further, frozenset(hit), further - close)

    def nearest(self, phrase: str) -> list[NearCode]:
        index = self._terms.index
        found: dict[str, NearCode] = {}
        for row in nearest_rows(index, plain(phrase)):
            if self._terms.is_condition(index.codes[row]) and not index.doubtful[index.rows_of_code(row)[0]]:
                found.setdefault(index.meanings[row], NearCode(index.codes[row], index.terms[row]))
        return list({near.code: near for near in found.values()}.values())[:_MOST_SUGGESTIONS]

    @cached_property
    def _terms(self) -> LookUp:
        return LookUp(self._make_index(), self._system)

    def _looser_readings(self, forms: dict[str, Meaning]) -> list[Reading]:
        """The first looser reading of an item's wordings that some term has."""
        for loosen in (self._without_qualifiers, self._in_near_words, self._names_inside):
            for form, meaning in forms.items():
                if readings := next((each for each in loosen(form, meaning) if each and each[0][1]), None):
                    return readings
        return []

    def _without_qualifiers(self, form: str, meaning: Meaning) -> Iterator[list[Reading]]:
        return ([(shorter, self._terms.named(shorter))] for shorter in without_neutral_words(meaning))

    def _in_near_words(self, form: str, meaning: Meaning) -> Iterator[list[Reading]]:
        if is_empty(meaning):
            return
        terms, shorter = self._terms, list(without_neutral_words(meaning))
        near = [other for reading in (meaning, *shorter) for other in near_meanings(reading)]
        yield from ([(meaning, terms.named(other))] for other in near)
        yield [(meaning, terms.kinds_of(meaning, form, may_skip=True))]
        for may_skip in (False, True):
            yield from ([(meaning, terms.kinds_of(other, may_skip=may_skip))] for other in near)
        for other in shorter:
            if is_specific(other - NEUTRAL) and (meaning - other).isdisjoint(_NEEDED_FOR_KINDS):
                units = [unit for unit in lexicon().units(form) if unit.meaning <= other]
                if not all(map(is_modifier, units)):
                    yield [(other, terms.kinds_of(other, " ".join(unit.words for unit in units)))]

    def _names_inside(self, form: str, meaning: Meaning) -> Iterator[list[Reading]]:
        yield [(name, self._terms.named(name)) for name in names_in(form, self._terms.named)]
        yield from ([(name, self._terms.named(name))] for name in broader_names(form))


@lru_cache(maxsize=16)
def _strikes(struck: frozenset[str]) -> dict[Meaning, set[str]]:
    """The struck wordings by what they mean."""
    strikes: dict[Meaning, set[str]] = {}
    for strike in struck:
        for form in (strike, *in_medical_words(strike)):
            strikes.setdefault(meaning_of(form), set()).add(strike)
    return strikes
