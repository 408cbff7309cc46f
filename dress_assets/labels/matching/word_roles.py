"""What a word does beside the name of a condition: qualify it, place it, or make something else of it.

The lists are model-labelled.
"""

import re
from collections.abc import Iterator
from itertools import combinations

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
    swab sample culture category ph distance grading staging"""
)
"""They say what was done about a condition, or what was measured."""

ANOTHER_CAUSE = parts_of(
    """congenital hereditary newborn perinatal fetal birth traumatic postoperative puerperal postpartum obstetric
    injury wound fracture abortive abortion pregnancy maternal antenatal postnatal antepartum childbirth delivery
    delivered labour amniotic placental gravidarum neonatorum inherited constitutional infant sequela abrasion bite
    splinter puncture cut concussion psychogenic hysterical nonimmune since dietary csf poisoning adverse tolerated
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
DROPPABLE = NEUTRAL - parts_of("secondary acquired idiopathic nontraumatic fatal junction minor major")
"""A name means the same without these. "Acquired haemophilia" is another disease than haemophilia."""
_MEASURED = parts_of("level test culture")
_RESULTS = parts_of("high low long short disorder impairment positive")
_IN_THE_BLOOD = parts_of("blood fasting random total")
_MANY_SENSES = parts_of(
    """arrest block collapse complication crisis stress distress tension irritation discomfort lesion congestion
    intolerance instability protrusion overload secretion cold hot pressure urgency bloating retardation injury trauma
    regurgitation coagulation haemoglobin aura stinging extravasation exhaustion irritability weakness discharge
    obstruction dilatation narrowing enlargement retention withdrawal sensitivity toxicity nodule"""
)
_ADJECTIVE = re.compile(r"\w{2}(?:al|ic|ous|ary|ory|ar|ive|ile|form|oid|ed|ant|(?<!m)ent)$")
_OPPOSITES = [
    (parts_of(one), parts_of(other))
    for one, other in [
        ("high", "low"),
        ("fast", "slow"),
        ("long", "short"),
        ("dilatation", "narrowing"),
        ("positive", "negative"),
        ("drowsiness", "insomnia"),
        ("diarrhoea", "constipation"),
    ]
]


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
