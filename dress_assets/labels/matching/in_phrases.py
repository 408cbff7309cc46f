"""The names of conditions that stand inside a longer phrase.

"Sudden attacks of migraine" lists migraine, but "pulmonary oedema" does not list every oedema.
"""

from collections.abc import Callable, Iterator, Sequence

from dress_assets.labels.matching.meanings import Meaning, Unit, joined, lexicon
from dress_assets.labels.matching.negation import asserts
from dress_assets.labels.matching.word_lists import WordLists
from dress_assets.labels.matching.word_roles import DROPPABLE, HIGH, LOW, NEUTRAL, SITES, is_a_measurement
from dress_assets.labels.phrases import is_vague
from dress_assets.labels.wording import plain_words

_LONGEST_TERM_SOUGHT = 8
_LONGEST_NAME = 4
"""Both are in words. What is longer than a name is prose."""

_LISTS = WordLists("in_phrases")
_LISTING = plain_words(_LISTS.words("listing"))
_FOOTNOTE_MARKS = frozenset("bcdefgh")
_SETTING = plain_words(_LISTS.words("setting"))


def names_in(form: str, is_a_term: Callable[[Meaning], object]) -> Iterator[Meaning]:
    """The longest whole terms that the phrase lists, up to where it turns to their setting."""
    units = lexicon().units(form)
    spans = list(_longest_terms(units, is_a_term))
    is_a_run = len(spans) > 2  # such as a table that was flattened into text: its names divide each other
    named = {place for start, end in spans for place in range(start, end)} if is_a_run else set()
    last = None
    for start, end in spans:
        if last is not None and any(unit.words in _SETTING for unit in units[last:start]):
            return
        if _stands_alone(units, start, end, named) and asserts(form, _words(units[start:end])):
            last = end
            if not is_a_measurement(name := joined(units[start:end])):
                yield name


def _longest_terms(units: Sequence[Unit], is_a_term: Callable[[Meaning], object]) -> Iterator[tuple[int, int]]:
    start = 0
    while start < len(units):
        for end in range(min(start + _LONGEST_TERM_SOUGHT, len(units)), start, -1):
            span = units[start:end]
            if span[0].meaning and span[-1].meaning and is_a_term(joined(span)) and not is_vague(_words(span)):
                yield start, end
                start = end - 1
                break
        start += 1


def _stands_alone(units: Sequence[Unit], start: int, end: int, named: set[int]) -> bool:
    """Whether these units are a whole name, and not part of a narrower one. `named` are the places of other names."""

    def is_edge(place: int, step: int) -> bool:
        if not 0 <= place < len(units) or place in named:
            return True
        if (unit := units[place]).words in _LISTING or unit.words[0].isdigit() or unit.words in _FOOTNOTE_MARKS:
            return True
        if len(units) > _LONGEST_NAME:
            return unit.meaning <= NEUTRAL
        return unit.meaning <= DROPPABLE - {"disorder"} and is_edge(place + step, step)

    before = next((units[place] for place in range(start - 1, -1, -1) if units[place].meaning), None)
    if before and before.meaning in (LOW, HIGH) and before.words not in _LISTING:
        return False
    after = next((place for place in range(end, len(units)) if units[place].meaning), None)
    is_placed = after is not None and after not in named and units[after].meaning <= SITES
    return not is_placed and is_edge(start - 1, -1) and is_edge(end, 1)


def _words(units: Sequence[Unit]) -> str:
    return " ".join(unit.words for unit in units)
