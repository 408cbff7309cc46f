"""The default matcher: which codes a phrase means, whatever words it and the dictionary use."""

import textwrap
from collections.abc import Callable, Set
from functools import cached_property, lru_cache

from dress_assets.labels.matching.in_phrases import names_in
from dress_assets.labels.matching.index import TermIndex
from dress_assets.labels.matching.lay_words import in_medical_words
from dress_assets.labels.matching.look_up import LookUp
from dress_assets.labels.matching.match import Match, NearCode
from dress_assets.labels.matching.meanings import Meaning, lexicon, meaning_of
from dress_assets.labels.matching.nearest import nearest_rows
from dress_assets.labels.matching.other_names import narrower_names, same_names, with_parts_replaced
from dress_assets.labels.matching.word_roles import is_a_measurement, is_empty, without_neutral_words
from dress_assets.labels.phrases import items
from dress_assets.labels.wording import plain
from dress_assets.vocabulary.codes import System

_MOST_SUGGESTIONS = 3
_LONGEST_INVERTED = 4
"""In words."""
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
            return Match(*(frozenset().union(*filter(None, parts)) for parts in zip(*pieces, strict=True)))
        terms, strikes = self._terms, _strikes(frozenset(struck))
        if (whole := plain(phrase)) in struck:
            return Match(frozenset(), frozenset({whole}))
        listed = [whole] if self._named(meaning_of(whole)) and "(" not in phrase else items(phrase)
        is_more = whole not in listed and meaning_of(whole) not in strikes
        rows = terms.with_other_wordings(terms.kinds_of(meaning_of(whole), whole) if is_more else (), meaning_of(whole))
        if any_kind:
            rows.update(row for form in {whole, *listed} - struck for row in terms.holding(form))
        loose: set[int] = set()
        hit: set[str] = set()
        for item in listed:
            if len(listed) > 1 and not any_kind and is_a_measurement(meaning_of(item)):
                continue
            forms = {form: meaning_of(form) for form in (self._in_usual_order(item), *in_medical_words(item))}
            exact = [(meaning, self._under_any_name(meaning, form)) for form, meaning in forms.items()]
            is_settled = any(found or meaning in strikes for meaning, found in exact)
            for readings, gathered in ((exact, rows), ([] if is_settled else self._looser_readings(forms), loose)):
                for meaning, found in readings:
                    hit |= strikes.get(meaning, set())
                    gathered.update(() if meaning in strikes else terms.with_other_wordings(found, meaning))
        close, further = (frozenset(terms.index.codes[row] for row in each) for each in (rows, loose))
        return Match(close | further, frozenset(hit), further - close, frozenset(rows | loose))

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

    def _in_usual_order(self, form: str) -> str:
        """MedDRA puts the noun first. That matters where the words make a fixed name, as in "hypertension portal"."""
        if 1 < len(words := form.split()) <= _LONGEST_INVERTED and not self._named(meaning_of(form)):
            units = lexicon().units
            for turned in map(" ".join, (words[::-1], words[-1:] + words[:-1], words[1:] + words[:1])):
                if len(units(turned)) < len(units(form)) and self._named(meaning_of(turned)):
                    return turned
        return form

    def _under_any_name(self, meaning: Meaning, form: str) -> list[int]:
        """The condition and its kinds, by this name and by the others that the word lists give it."""
        terms = self._terms
        names = [(meaning, form), *((meaning_of(name), name) for name in same_names(meaning))]
        rows = [row for name in names for row in terms.kinds_of(*name, strictly=True)]
        rows += [row for other in narrower_names(meaning) for row in terms.named(other)]
        rows = rows or [row for name in names for row in terms.kinds_of(*name)]
        if rows or is_empty(meaning):
            return rows
        for others in with_parts_replaced(meaning):
            if rows := [row for other in others for row in self._named(other) or terms.kinds_of(other, strictly=True)]:
                break
        return rows

    def _named(self, meaning: Meaning) -> list[int]:
        """The terms with just this meaning, or with just one of those that the word lists give for it."""
        others = [*map(meaning_of, same_names(meaning)), *narrower_names(meaning)]
        return [row for each in (meaning, *others) for row in self._terms.named(each)]

    def _looser_readings(self, forms: dict[str, Meaning]) -> list[Reading]:
        """An item without its words of degree or course, or else the whole names that it lists."""
        for meaning in forms.values():
            for shorter in without_neutral_words(meaning):
                if rows := self._named(shorter):
                    return [(shorter, rows)]
        for form in forms:
            if readings := [(name, self._named(name)) for name in names_in(form, self._named)]:
                return readings
        return []


@lru_cache(maxsize=16)
def _strikes(struck: frozenset[str]) -> dict[Meaning, set[str]]:
    """The struck wordings by what they mean."""
    strikes: dict[Meaning, set[str]] = {}
    for strike in struck:
        for form in (strike, *in_medical_words(strike)):
            strikes.setdefault(meaning_of(form), set()).add(strike)
    return strikes
