"""What a word does beside the name of a condition: qualify it, place it, or make something else of it."""

import re
from collections.abc import Iterator
from itertools import combinations

from dress_assets.labels.matching.meanings import Meaning, Unit, lexicon, parts_of
from dress_assets.labels.matching.word_lists import WordLists
from dress_assets.labels.wording import plain_words

_LISTS = WordLists("word_roles")

SITES = lexicon().sites
LOW, HIGH = parts_of("low"), parts_of("high")
JOINING = plain_words(_LISTS.words("joining"))

QUALIFIERS = parts_of(_LISTS.words("qualifiers"))
NEUTRAL = QUALIFIERS | parts_of(_LISTS.words("neutral"))
ABOUT_CARE = parts_of(_LISTS.words("about care"))
ANOTHER_CAUSE = parts_of(_LISTS.words("another cause"))
NO_KIND = parts_of(_LISTS.words("no kind")) | ((ABOUT_CARE | ANOTHER_CAUSE) - parts_of("postoperative"))

_GENERAL = NEUTRAL | parts_of(_LISTS.words("general"))
DROPPABLE = NEUTRAL - parts_of(_LISTS.words("never dropped"))
_MEASURED = parts_of(_LISTS.words("measured"))
_RESULTS = parts_of(_LISTS.words("results"))
_IN_THE_BLOOD = parts_of(_LISTS.words("in the blood"))
_MANY_SENSES = parts_of(_LISTS.words("many senses"))
_ADJECTIVE = re.compile(r"\w{2}(?:al|ic|ous|ary|ory|ar|ive|ile|form|oid|ed|ant|(?<!m)ent)$")
_OPPOSITES = [(parts_of(one), parts_of(other)) for one, other in _LISTS.pairs("opposites")]


def are_opposed(one: Meaning, other: Meaning) -> bool:
    return any(
        (up <= one and down <= other and not up <= other) or (down <= one and up <= other and not down <= other)
        for up, down in _OPPOSITES
    )


def without_neutral_words(meaning: Meaning) -> Iterator[Meaning]:
    """Severe acute pancreatitis is acute pancreatitis, or else pancreatitis. An abnormal test is not just a test."""
    neutral = meaning & DROPPABLE
    if len(meaning - neutral) > 1:  # "dysthymic disorder" is dysthymia, but "eye movement disorder" is not eye movement
        neutral -= {"disorder"}
    if neutral and ABOUT_CARE.isdisjoint(meaning):
        shorter = [meaning - set(parts) for size in (1, 2) for parts in combinations(sorted(neutral), size)]
        shorter.append(meaning - neutral)
        yield from (each for each in shorter if not is_empty(each))


def is_empty(meaning: Meaning) -> bool:
    """Whether it names no condition: only parts of the body, or only words such as "severe symptoms"."""
    return meaning <= _GENERAL or (meaning <= SITES and not meaning > {"blood"})


def is_a_measurement(meaning: Meaning) -> bool:
    """Whether it names something measured, and no result: "serum glucose", but not "raised serum glucose"."""
    is_measured = not meaning.isdisjoint(_MEASURED) or meaning - _IN_THE_BLOOD <= lexicon().substances
    return is_measured and meaning.isdisjoint(_RESULTS)


def has_kinds(meaning: Meaning) -> bool:
    """Whether a longer term that holds the name can be a kind of it. "Premenstrual tension" is no kind of tension."""
    is_a_substance = len(meaning) == 1 and meaning <= lexicon().substances
    return not (is_empty(meaning) or is_a_substance or (len(meaning) == 1 and meaning <= _MANY_SENSES))


def is_modifier(unit: Unit) -> bool:
    """Whether the word only says which kind of a condition is meant, as "postural" or "hypokalaemic" does."""
    parts = unit.meaning - HIGH - LOW or unit.meaning
    return unit.meaning <= SITES or (_ADJECTIVE.search(unit.words) is not None and NO_KIND.isdisjoint(parts))
