"""Whether a dictionary's term that holds a condition's name is a kind of that condition.

"Tension headache" is a headache, but "Headache clinic" is not.
"""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from dress_assets.labels.matching.meanings import LINKS, UNSAID, Meaning, Unit, joined, lexicon, parts_of
from dress_assets.labels.matching.word_lists import WordLists
from dress_assets.labels.matching.word_roles import (
    ABOUT_CARE,
    ANOTHER_CAUSE,
    HIGH,
    JOINING,
    LOW,
    NEUTRAL,
    QUALIFIERS,
    SITES,
    are_opposed,
    is_modifier,
)
from dress_assets.labels.wording import plain_words

_LISTS = WordLists("in_terms")
_CAUSES = plain_words(_LISTS.words("before a cause"))
_AFTER_A_CAUSE = plain_words(_LISTS.words("after a cause"))
_BETWEEN_PARTS = LINKS | JOINING
_HARMLESS = NEUTRAL | parts_of("behaviour")
_RESULTS = parts_of(_LISTS.words("results"))
_HARMLESS_AFTER_A_RESULT = _HARMLESS | parts_of(_LISTS.words("harmless after a result"))
_IN_NAMES_OF_DISEASES, _KINDS_OF_FEVER = parts_of("fever influenza"), parts_of(_LISTS.words("kinds of fever"))
_SPECIMENS = parts_of(_LISTS.words("specimens"))
_BY_DRUGS, _SECONDARY = parts_of("toxic drug"), parts_of("secondary")
_NOT_THE_CONDITION = ANOTHER_CAUSE | parts_of(_LISTS.words("not the condition"))
_NOUNS = lexicon().conditions | lexicon().processes


def naming_words(units: Sequence[Unit], meaning: Meaning, form: str) -> Iterator[tuple[str, bool]]:
    """The words of the term that have the meaning, where the term is a kind of it, and whether they follow "with".

    `form` is the phrase as written. Other words for it must end their part of the term, or they may be an adjective.
    """
    others = joined(takewhile(lambda unit: unit.words != "not", units)) - meaning
    if not _NOT_THE_CONDITION.isdisjoint(others) or (not _SPECIMENS.isdisjoint(others) and _is_a_result(meaning)):
        return
    if "cancer" in meaning and len(meaning) > 1 and others >= _SECONDARY:  # it began elsewhere
        return
    for start, end in _spans(units, meaning):
        words = " ".join([unit.words for unit in units[start:end]])
        if (
            _may_follow(units[end:], meaning, words == form and not units[end - 1].meaning <= SITES)
            and _may_precede(units[:start], meaning, words)
            and not _makes_another_name(units[:start], meaning, words == form)
        ):
            yield words, any(unit.words == "with" for unit in units[:start]) and _BY_DRUGS.isdisjoint(others)


def _is_a_result(meaning: Meaning) -> bool:
    return ("red" in meaning or not meaning.isdisjoint(_RESULTS)) and meaning.isdisjoint(SITES)


def _spans(units: Sequence[Unit], meaning: Meaning) -> Iterator[tuple[int, int]]:
    """Each run of units with just this meaning. It may pass a qualifier, or a site as in "anal and rectal polyp"."""
    allowed = meaning | UNSAID
    for start, first in enumerate(units):
        if not first.meaning or not first.meaning <= allowed:
            continue
        taken = []
        for end in range(start, len(units)):
            if (unit := units[end]).words == "with" and any(other.meaning for other in units[:start]):
                break
            if unit.meaning <= allowed:
                taken.append(unit)
                if joined(taken) == meaning:
                    yield start, end + 1
                    break
            elif not (unit.meaning <= QUALIFIERS or _is_other_site(units, end)):
                break


def _is_other_site(units: Sequence[Unit], place: int) -> bool:
    """Whether this is one of two sites that "and" or "or" joins, or that word itself."""
    return any(
        0 < middle < len(units) - 1
        and units[middle].words in ("and", "or")
        and units[middle - 1].meaning | units[middle + 1].meaning <= SITES
        for middle in (place - 1, place, place + 1)
    )


def _may_precede(before: Sequence[Unit], meaning: Meaning, words: str) -> bool:
    """Nothing may that makes the name a mere cause, or that turns it round ("diminished sweating")."""
    meant = [place for place, unit in enumerate(before) if unit.meaning]
    if not meant:
        return True
    if any(unit.words in _CAUSES for unit in before[meant[0] + 1 :]):
        return False
    if (last := before[meant[-1]]).meaning == LOW:
        return last.words == "low" and words.startswith("back")
    return not (are_opposed(last.meaning, meaning) or last.meaning <= ABOUT_CARE)


def _makes_another_name(before: Sequence[Unit], meaning: Meaning, is_literal: bool) -> bool:
    """Whether the word before turns it into something else: "tick fever" for pyrexia, "starch excess"."""
    if not before or (last := before[-1]).meaning <= NEUTRAL or last.words in _BETWEEN_PARTS:
        return False
    if meaning <= _IN_NAMES_OF_DISEASES:
        return not last.meaning <= _KINDS_OF_FEVER
    is_a_level = meaning >= LOW or meaning >= HIGH
    return is_a_level and not is_literal and not is_modifier(last) and last.words not in ("drug", "benign")


def _may_follow(after: Sequence[Unit], meaning: Meaning, is_literal: bool) -> bool:
    """Latin and letters may ("angina pectoris", "hepatitis B"), but no noun that takes over ("cough syncope")."""
    if len(after) > 1 and after[0].words in _AFTER_A_CAUSE and after[1].words not in _BETWEEN_PARTS:
        return False
    harmless = _HARMLESS if meaning.isdisjoint(_RESULTS) else _HARMLESS_AFTER_A_RESULT
    for place, unit in enumerate(takewhile(lambda unit: unit.words not in _BETWEEN_PARTS, after)):
        if unit.meaning <= harmless:
            continue
        if not is_literal or unit.meaning == LOW or not ABOUT_CARE.isdisjoint(unit.meaning):
            return False
        is_listed = any(other.words in ("and", "or") for other in after)
        if place == 0 and unit.meaning <= _NOUNS and not is_modifier(unit) and not is_listed:
            return False
    return True
