"""Which codes of a dictionary a phrase means: by whole words, or by substring as in the paper."""

import re
from collections.abc import Iterator, Set
from functools import cached_property
from typing import Literal, NamedTuple

import pandas as pd

from dress_assets.labels.lay_words import LAY_WORDS, in_medical_words
from dress_assets.labels.negation import CUE_WORDS, asserts, is_hearsay
from dress_assets.labels.phrases import is_vague, items
from dress_assets.labels.term_index import WordIndex, plain_array, text_array
from dress_assets.labels.wording import holds, plain

Matching = Literal["words", "substring"]

_LONGEST_TERM_SOUGHT = 12
"""In words, when looking for a term inside a phrase."""

_LINKS = frozenset({"of", "in"})
_FALSE_FRIENDS = {
    plain(word): [plain(expression) for expression in expressions.split(",")]
    for word, expressions in {
        "fit": "fit for, fit to, fit note, fit and well, keep fit, fit again, physically fit, not fit",
        "wind": "wind instrument, high wind",
        "stroke": "heat stroke, sun stroke, stroke volume",
        "depression": "st depression, st segment depression, marrow depression, respiratory depression",
        "fever": "hay fever",
    }.items()
}
"""Model-labelled: expressions in which a word means something else."""


class Match(NamedTuple):
    codes: frozenset[str]
    struck: frozenset[str] = frozenset()
    """The struck wordings that would otherwise have been looked for."""


class WordMatcher:
    """Matches whole words in any term of a code, where the term affirms them."""

    def __init__(self, terms: pd.DataFrame) -> None:
        """`terms` has `code` and `term`, with each code's preferred term first."""
        self._codes: list[str] = terms["code"].tolist()
        self._terms: list[str] = terms["term"].tolist()
        forms = plain_array(self._terms)
        self._forms: list[str] = forms.to_pylist()
        self._whole_terms = frozenset(self._forms)
        self._index = WordIndex(forms)
        self._doubtful = self._index.rows_with_any(CUE_WORDS)
        self._preferred = dict(zip(reversed(self._codes), range(len(self._codes) - 1, -1, -1), strict=True))
        self._found: dict[str, frozenset[str]] = {}

    def match(self, phrase: str, struck: Set[str] = frozenset()) -> Match:
        """The codes that the phrase means, leaving out the wordings in `struck`, which are in plain form."""
        whole = plain(phrase)
        if whole in struck:
            return Match(frozenset(), frozenset({whole}))
        listed = items(phrase)
        # To strike "feeling sick" is to strike the "(nausea)" that explains it.
        dropped = {form for item in listed if item in struck for form in _wordings(item)}
        wordings = {form for item in listed for form in _wordings(item)} - dropped
        inner = {term for form in wordings - struck for term in self._longest_terms_in(form)}
        codes: set[str] = set()
        for form in ({whole} | wordings) - struck:
            codes |= self._codes_affirming(form)
        for term in inner - struck:
            codes |= self._codes_named(term)
        return Match(frozenset(codes), frozenset((dropped | wordings | inner) & struck))

    def _codes_affirming(self, words: str) -> frozenset[str]:
        if words not in self._found:
            self._found[words] = frozenset(self._codes[row] for row in self._rows_affirming(words))
        return self._found[words]

    def _rows_affirming(self, words: str) -> Iterator[int]:
        """Terms with the words in a row, or with no others in any order: "Pain in joint"."""
        content = set(words.split()) - _LINKS
        false_friends = _FALSE_FRIENDS.get(words, ())
        for row in self._index.rows_with_rarest(content):
            form = self._forms[row]
            if holds(form, words):
                if self._affirms(row, words) and not any(holds(form, other) for other in false_friends):
                    yield row
            elif len(form) <= len(words) + 6 and set(form.split()) - _LINKS == content:
                yield row

    def _affirms(self, row: int, words: str) -> bool:
        """A synonym can lack the "H/O" or the "No" of its code's preferred term, so that is read too."""
        if row in self._doubtful and not asserts(self._terms[row], words):
            return False
        preferred = self._preferred[self._codes[row]]
        if preferred == row or preferred not in self._doubtful or is_hearsay(words):
            return True
        return not is_hearsay(self._forms[preferred]) and asserts(self._terms[preferred], words)

    def _longest_terms_in(self, form: str) -> list[str]:
        """The longest whole terms that stand in a longer phrase; several only if they are equally long."""
        if form in LAY_WORDS or form in self._whole_terms:
            return []
        words = form.split()
        for length in range(min(len(words) - 1, _LONGEST_TERM_SOUGHT), 0, -1):
            spans = (" ".join(words[start : start + length]) for start in range(len(words) - length + 1))
            terms = [s for s in spans if s in self._whole_terms and not is_vague(s) and asserts(form, s)]
            if terms:
                return [term for term in terms if len(term) == max(map(len, terms))]
        return []

    def _codes_named(self, term: str) -> set[str]:
        rows = self._index.rows_with_rarest(term.split())
        return {self._codes[row] for row in rows if self._forms[row] == term and self._affirms(row, term)}


def _wordings(item: str) -> list[str]:
    """The item, in medical words too, and with "swelling of ankle" as "ankle swelling"."""
    words = item.split()
    turned = [f"{words[2]} {words[0]}"] if len(words) == 3 and words[1] in _LINKS else []
    return [item, *turned, *in_medical_words(item)]


class SubstringMatcher:
    """The paper's way: any description that contains the phrase, in any case."""

    def __init__(self, terms: pd.DataFrame) -> None:
        preferred = terms.drop_duplicates("code")
        self._codes: list[str] = preferred["code"].tolist()
        self._descriptions = [term.lower() for term in preferred["term"].tolist()]
        self._index = WordIndex(text_array(self._descriptions))

    def match(self, phrase: str, struck: Set[str] = frozenset()) -> Match:
        if (whole := plain(phrase)) in struck:
            return Match(frozenset(), frozenset({whole}))
        if not (text := " ".join(phrase.lower().rstrip(". ").split())):
            return Match(frozenset())
        rows = self._index.rows_with_any(self._words_containing(max(text.split(), key=len)))
        return Match(frozenset(self._codes[row] for row in rows if text in self._descriptions[row]))

    def _words_containing(self, piece: str) -> Iterator[str]:
        for found in re.finditer(f"{re.escape(piece)}[^ ]*", self._all_words):
            yield self._all_words[self._all_words.rfind(" ", 0, found.start()) + 1 : found.end()]

    @cached_property
    def _all_words(self) -> str:
        return " ".join(self._index.words)


def make_matcher(terms: pd.DataFrame, matching: Matching = "words") -> WordMatcher | SubstringMatcher:
    return SubstringMatcher(terms) if matching == "substring" else WordMatcher(terms)
