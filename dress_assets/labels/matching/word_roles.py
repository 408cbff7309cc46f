"""What a word does beside the name of a condition: qualify it, place it, or make something else of it.

The lists are model-labelled.
"""

import re
from collections.abc import Iterator

from dress_assets.labels.matching.meanings import Meaning, Unit, lexicon, parts_of
from dress_assets.labels.wording import plain_words

SITES = lexicon().sites
LOW, HIGH = parts_of("low"), parts_of("high")
JOINING = plain_words("and or with without due by caused associated following after during for as but not no")

QUALIFIERS = parts_of(
    """acute chronic subacute severe serious mild moderate slight minor major marked transient temporary persistent
    recurrent reversible irreversible sudden worsening generalised localised occasional intermittent fatal
    unexplained nontraumatic idiopathic nonspecific secondary acquired
    symptomatic asymptomatic significant extreme very new onset"""
)
"""They say how much or how long, and leave the condition what it is."""

NEUTRAL = QUALIFIERS | parts_of(
    """symptom syndrome disorder attack episode event state reaction sign feeling type case tract system like
    tendency reactivation junction"""
)
"""After a condition's name they add nothing: "gout attack"."""

ABOUT_CARE = parts_of(
    """monitoring clinic review vaccination vaccine immunisation immunity immune screening test testing score scale
    questionnaire index chart diary leaflet education advice counselling management plan care control treatment therapy
    agent prevention assessment register nurse specialist service group study antibody antigen titre serology
    carrier contact exposure status virus factor reflex threshold trigger relief tolerance rate ratio measurement
    estimation examination operation procedure repair injection mixture preparation normal stable improved improving
    better controlled inhibitor suppressant character duration pattern assay detection level
    swab sample culture category"""
)
"""They say what was done about a condition, or what was measured."""

ANOTHER_CAUSE = parts_of(
    """congenital hereditary newborn perinatal fetal birth traumatic postoperative puerperal postpartum
    obstetric injury wound fracture abortive dietary csf poisoning adverse tolerated
    suspected possible query anti pseudo normal"""
)
"""With one of these a term is not the condition as a drug would cause it."""

NO_KIND = parts_of("high low fast slow long short positive negative no non not absent site") | (
    (ABOUT_CARE | ANOTHER_CAUSE) - parts_of("postoperative")
)
"""Beside a condition's name, these make something other than a kind of it."""

_GENERAL = NEUTRAL | parts_of(
    """impairment pathy irregular high low failure suspected risk female male age advanced outcome surgery adverse side
    effect drug following after during due"""
)
_MEASURED = parts_of("level test culture")
_RESULTS = parts_of("high low long short disorder impairment positive")
_IN_THE_BLOOD = parts_of("blood fasting random total")
_ALIKE_ANYWHERE = parts_of("rash itch allergy weakness stiffness clot cramp sweating")
_MANY_SENSES = parts_of(
    """depression failure arrest block collapse complication crisis stress distress tension dependence irritation
    discomfort tenderness lesion cyst abscess haematoma fistula polyp burn wound death congestion intolerance
    instability protrusion overload secretion infarction ischaemia hyperplasia degeneration fall cold hot pressure
    incontinence urgency erosion prolapse hernia bloating blister peeling retardation deformity poisoning"""
)
_ADJECTIVE = re.compile(r"\w{2}(?:al|ic|ous|ary|ory|ar|ive|ile|form|oid|ed|ant|(?<!m)ent)$")
_UNSPECIFIC = (lexicon().processes - _ALIKE_ANYWHERE) | _MANY_SENSES
_OPPOSITES = [
    (parts_of(one), parts_of(other))
    for one, other in [("high", "low"), ("fast", "slow"), ("long", "short"), ("dilatation", "narrowing")]
]


def are_opposed(one: Meaning, other: Meaning) -> bool:
    return any(
        (up <= one and down <= other and not up <= other) or (down <= one and up <= other and not down <= other)
        for up, down in _OPPOSITES
    )


def without_neutral_words(meaning: Meaning) -> Iterator[Meaning]:
    """Severe acute pancreatitis is acute pancreatitis, or else pancreatitis. An abnormal test is not just a test."""
    neutral = meaning & NEUTRAL
    if neutral and ABOUT_CARE.isdisjoint(meaning):
        shorter = [*(meaning - {part} for part in sorted(neutral)), meaning - neutral]
        yield from (each for each in shorter if not is_empty(each))


def is_empty(meaning: Meaning) -> bool:
    """Whether it names no condition: only parts of the body, or only words such as "severe symptoms"."""
    return meaning <= _GENERAL or (meaning <= SITES and not meaning > {"blood"})


def is_a_measurement(meaning: Meaning) -> bool:
    """Whether it names something measured, and no result: "serum glucose", but not "raised serum glucose"."""
    is_measured = not meaning.isdisjoint(_MEASURED) or meaning - _IN_THE_BLOOD <= lexicon().substances
    return is_measured and meaning.isdisjoint(_RESULTS)


def is_specific(meaning: Meaning) -> bool:
    """Whether it names one condition even with no more said, as "alkalosis" does and "infection" does not."""
    is_a_substance = len(meaning) == 1 and meaning <= lexicon().substances
    return not (meaning <= SITES or meaning <= _UNSPECIFIC or is_a_substance)


def is_modifier(unit: Unit) -> bool:
    """Whether the word only says which kind of a condition is meant, as "postural" or "hypokalaemic" does."""
    parts = unit.meaning - HIGH - LOW or unit.meaning
    return unit.meaning <= SITES or (_ADJECTIVE.search(unit.words) is not None and NO_KIND.isdisjoint(parts))
