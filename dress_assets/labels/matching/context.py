"""Whether a longer text that holds a condition's name is about that condition. The word lists are model-labelled.

"Tension headache" is a headache, but "Headache clinic" is not. "Severe migraine" lists migraine, but "pulmonary
oedema" does not list every oedema.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from dress_assets.labels.matching.meanings import LINKS, UNSAID, Meaning, Unit, joined, lexicon, parts_of
from dress_assets.labels.wording import plain_words

QUALIFIERS = parts_of(
    """acute chronic subacute severe serious mild moderate slight minor major marked transient temporary persistent
    recurrent reversible irreversible sudden worsening generalised localised occasional intermittent fatal possible
    unexplained nonspecific secondary acquired symptomatic asymptomatic significant extreme very new onset"""
)
"""They say how much or how long, and leave the condition what it is."""

NEUTRAL = QUALIFIERS | parts_of(
    """symptom syndrome disorder attack episode event state reaction sign feeling type case tract system like
    tendency reactivation"""
)
"""After a condition's name they add nothing: "gout attack"."""

_GENERAL = NEUTRAL | parts_of("impairment pathy irregular high low failure")
_JOINING = plain_words("and or with without due by caused associated following after during for as but not no")
_CAUSES = plain_words("in to by following after during for from about against re")
"""What follows one of these is the cause or the setting, not the thing recorded: "Dementia in Parkinson's disease"."""
_ABOUT_CARE = parts_of(
    """monitoring clinic review vaccination vaccine immunisation immunity immune screening test testing score scale
    questionnaire index chart diary leaflet education advice counselling management plan care control treatment therapy
    drug agent prevention assessment register nurse specialist service group study antibody antigen titre serology
    carrier contact exposure status virus factor reflex threshold trigger relief tolerance rate ratio measurement
    estimation examination operation procedure repair injection mixture preparation behaviour normal stable improved
    improving better controlled inhibitor suppressant character duration pattern
    assay detection level swab sample category"""
)
_RESULTS, _READINGS = parts_of("high low abnormal"), parts_of("test result reading level")
_ANOTHER_CAUSE = parts_of(
    """congenital hereditary newborn perinatal fetal birth traumatic postoperative puerperal postpartum
    obstetric injury wound fracture abortive suspected query anti pseudo normal"""
)
_NO_KIND = parts_of("high low fast slow long short positive negative no non not absent site") | (
    (_ABOUT_CARE | _ANOTHER_CAUSE) - parts_of("drug postoperative")
)
"""Beside a condition's name, these make something other than a kind of it."""
_ALIKE_ANYWHERE = parts_of("rash itch allergy clot cramp sweating")
_MANY_SENSES = parts_of(
    """depression failure arrest block collapse complication crisis stress distress tension dependence irritation
    discomfort tenderness lesion cyst abscess haematoma fistula polyp burn wound death congestion intolerance
    instability protrusion overload secretion infarction ischaemia hyperplasia degeneration fall cold hot pressure
    incontinence urgency erosion prolapse hernia bloating blister peeling retardation deformity poisoning"""
)
_ADJECTIVE = re.compile(r"\w{2}(?:al|ic|ous|ary|ory|ar|ive|ile|form|oid|ed|ant|(?<!m)ent)$")
_LONGEST_NAME = 5
_LOW, _HIGH = parts_of("low"), parts_of("high")
_OPPOSITES = [
    (parts_of(one), parts_of(other))
    for one, other in [("high", "low"), ("fast", "slow"), ("long", "short"), ("dilatation", "narrowing")]
]
_LISTING = plain_words(
    """and or with by as is are was were be been has have had may can could might will include included including
    cause caused causes experience experienced develop developed reported observed seen occur occurred occurs get
    treat treats treating treatment relieve relieves relieving relief prevent prevents preventing prevention
    prophylaxis management reduce ease for some any also both either common commonly uncommon rare rarely frequent
    frequently most more such like than that which who if when while where because after during following before
    especially particularly usually sometimes often active confirmed suspected established known adult patient"""
)
_SETTING = plain_words("in with after during following when while if who because before")


def are_opposed(one: Meaning, other: Meaning) -> bool:
    return any(
        (up <= one and down <= other and not up <= other) or (down <= one and up <= other and not down <= other)
        for up, down in _OPPOSITES
    )


def naming_words(units: Sequence[Unit], meaning: Meaning, form: str, may_skip: bool = False) -> Iterator[str]:
    """The words of a dictionary's term that have the meaning, where the term is a kind of it.

    `form` is the phrase as written. Other words for it must end their part of the term, or they may be an adjective.
    With `may_skip` one other word can stand among them, as in "renal cortical necrosis".
    """
    for start, end in _spans(units, meaning, may_skip):
        words = " ".join([unit.words for unit in units[start:end]])
        is_literal = words == form and not units[end - 1].meaning <= lexicon().sites
        if (
            _may_follow(units[end:], meaning, is_literal)
            and _may_precede(units, start, meaning)
            and _ANOTHER_CAUSE.isdisjoint(joined(takewhile(lambda unit: unit.words != "not", units)) - meaning)
        ):
            yield words


def _spans(units: Sequence[Unit], meaning: Meaning, may_skip: bool) -> Iterator[tuple[int, int]]:
    """Each run of units with just this meaning. It may pass a qualifier, or a site as in "anal and rectal polyp"."""
    allowed = meaning | UNSAID
    for start, first in enumerate(units):
        if not first.meaning or not first.meaning <= allowed:
            continue
        taken, skips = [], int(may_skip)
        for end in range(start, len(units)):
            if (unit := units[end]).words == "with" and any(other.meaning for other in units[:start]):
                break
            if unit.meaning <= allowed:
                taken.append(unit)
                if joined(taken) == meaning:
                    yield start, end + 1
                    break
            elif not (unit.meaning <= QUALIFIERS or _is_other_site(units, end)):
                is_linked = units[end - 1].words in LINKS or any(
                    other.words in LINKS for other in units[end + 1 : end + 2]
                )
                if not skips or is_linked or unit.words in _JOINING or not _NO_KIND.isdisjoint(unit.meaning):
                    break
                skips -= 1


def without_neutral_words(meaning: Meaning) -> Iterator[Meaning]:
    """Severe acute pancreatitis is acute pancreatitis, or else pancreatitis. An abnormal test is not just a test."""
    neutral = meaning & NEUTRAL
    if neutral and _ABOUT_CARE.isdisjoint(meaning):
        shorter = [*(meaning - {part} for part in sorted(neutral)), meaning - neutral]
        yield from (each for each in shorter if not is_empty(each))


def is_empty(meaning: Meaning) -> bool:
    """Whether it names no condition: only parts of the body, or only words such as "severe symptoms"."""
    return meaning <= _GENERAL or (meaning <= lexicon().sites and not meaning > {"blood"})


def is_modifier(unit: Unit) -> bool:
    """Whether the word only says which kind of a condition is meant, as "postural" or "cortical" does."""
    if unit.meaning <= lexicon().sites:
        return True
    return _ADJECTIVE.search(unit.words) is not None and _NO_KIND.isdisjoint(
        unit.meaning - {"high", "low"} or unit.meaning
    )


def _is_other_site(units: Sequence[Unit], place: int) -> bool:
    """Whether this is one of two sites that "and" or "or" joins, or that word itself."""
    return any(
        0 < middle < len(units) - 1
        and units[middle].words in ("and", "or")
        and units[middle - 1].meaning | units[middle + 1].meaning <= lexicon().sites
        for middle in (place - 1, place, place + 1)
    )


def _may_precede(units: Sequence[Unit], start: int, meaning: Meaning) -> bool:
    before = units[:start]
    if any(unit.words in _CAUSES and any(other.meaning for other in before[:n]) for n, unit in enumerate(before)):
        return False
    last = next((unit for unit in reversed(before) if unit.meaning), None)
    if last is None or (last.words == "low" and units[start].words.startswith("back")):
        return True
    return (
        last.meaning != _LOW and not are_opposed(last.meaning, meaning) and not last.meaning <= _ABOUT_CARE - {"drug"}
    )


def _may_follow(units: Sequence[Unit], meaning: Meaning, is_literal: bool) -> bool:
    """Latin and letters may ("angina pectoris", "hepatitis B"), but no noun that takes over ("cough syncope")."""
    harmless = NEUTRAL if meaning.isdisjoint(_RESULTS) else NEUTRAL | _READINGS
    may_take_over = all(unit.words not in ("and", "or") for unit in units)
    for unit in units:
        if unit.words in LINKS or unit.words in _JOINING:
            return True
        if unit.meaning <= harmless:
            continue
        if not is_literal or unit.meaning == _LOW or not _ABOUT_CARE.isdisjoint(unit.meaning):
            return False
        if (
            may_take_over
            and unit is units[0]
            and unit.meaning <= lexicon().conditions | lexicon().processes
            and not is_modifier(unit)
        ):
            return False
    return True


def heads(units: Sequence[Unit]) -> Iterator[Meaning]:
    """What a short name is a kind of, the closest first: neutropenia for "febrile neutropenia".

    Never a process that can happen anywhere, such as pain or necrosis, nor a word with several senses.
    """
    units = [unit for unit in units if unit.meaning]
    if len(units) > _LONGEST_NAME or any(unit.words in _LISTING or unit.words in _JOINING for unit in units):
        return
    for length in range(len(units) - 1, max(len(units) - 4, 0), -1):
        for start in range(len(units) - length, -1, -1):
            before, head, after = units[:start], units[start : start + length], units[start + length :]
            if (
                all(is_modifier(unit) or _NO_KIND.isdisjoint(unit.meaning) for unit in before)
                and all(unit.meaning <= NEUTRAL or (is_modifier(unit) and _is_no_place(unit)) for unit in after)
                and not all(map(is_modifier, head))
                and _is_specific(joined(head) - NEUTRAL)
            ):
                yield joined(head)


def _is_no_place(unit: Unit) -> bool:
    return not unit.meaning <= lexicon().sites or _ADJECTIVE.search(unit.words) is not None


def _is_specific(meaning: Meaning) -> bool:
    if len(meaning) > 1:
        return not meaning <= lexicon().sites
    return (
        not meaning <= lexicon().sites | lexicon().substances | (lexicon().processes - _ALIKE_ANYWHERE) | _MANY_SENSES
    )


def stands_alone(units: Sequence[Unit], start: int, end: int, named: Sequence[bool]) -> bool:
    """Whether these units of a phrase are a whole name, and not part of a narrower one.

    `named` says which units belong to other conditions' names, as they do in a table that was flattened into text.
    """

    def is_edge(place: int) -> bool:
        if not 0 <= place < len(units):
            return True
        unit = units[place]
        return named[place] or unit.meaning <= NEUTRAL or unit.words in _LISTING or unit.words[0].isdigit()

    before = next((n for n in range(start - 1, -1, -1) if units[n].meaning), -1)
    after = next((n for n in range(end, len(units)) if units[n].meaning), len(units))
    if before >= 0 and units[before].meaning in (_LOW, _HIGH) and units[before].words not in _LISTING:
        return False
    is_placed = after < len(units) and units[after].meaning <= lexicon().sites and not named[after]
    return not is_placed and is_edge(start - 1) and is_edge(end)


def opens_a_setting(unit: Unit) -> bool:
    """Whether what follows says in whom or when, as in "headache in people with gout"."""
    return unit.words in _SETTING
