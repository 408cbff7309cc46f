"""Patients' words for what a dictionary names otherwise. The table is model-labelled.

Unlike `synonyms` it works one way, on phrases only: "fits" finds seizures, but "seizures" does not find "Fit for work".
"""

import re
from itertools import islice

from dress_assets.labels.matching.descriptions import any_of, described_in, lines_of
from dress_assets.labels.wording import plain_lines

_TABLE = """
feeling nauseous: nausea
feeling and being sick, feeling or being sick: nausea, vomiting
stomach ache, stomach pain, stomachache, stomach cramps: abdominal pain
upset stomach, stomach upset: dyspepsia
wind, passing gas: flatulence
loose stools, runny poo: diarrhoea
black stools, tarry stools, black poo: melaena
coughing up blood: haemoptysis
piles: haemorrhoids
bleeding in the stomach, bleeding from the stomach, bleeding in the intestine, \
stomach bleeding: gastrointestinal haemorrhage
acid reflux: oesophageal reflux, gastro-oesophageal reflux
yellowing of the skin, yellowing of the eyes, yellow skin: jaundice
water infection: urinary tract infection
pain when peeing: dysuria
racing heart, increased heart rate: tachycardia
decreased heart rate: bradycardia
irregular heartbeat, abnormal heartbeat, abnormal heart rhythm: arrhythmia
awareness of heartbeat, pounding heartbeat: palpitations
swollen ankles, swelling of the ankles: ankle swelling, ankle oedema
difficulty breathing, difficulty in breathing, breathing difficulties, trouble breathing: breathlessness
blackouts: syncope
feeling dizzy, feel dizzy: dizziness
spinning sensation, sensation of spinning: vertigo
fits: convulsions
shaking, shakiness: tremor
feeling sleepy, feel sleepy, feeling drowsy, feel drowsy: drowsiness
difficulty sleeping, difficulty in sleeping, trouble sleeping: insomnia
feeling tired, feel tired: fatigue
feeling unwell, feeling generally unwell: malaise
feeling anxious, feeling nervous: anxiety
feeling confused: confusion
feeling depressed, low mood: depression, depressed mood
forgetfulness: amnesia
buzzing in the ears: tinnitus
itchy skin: pruritus
hair thinning: alopecia
sensitivity of the skin to sunlight: photosensitivity
high temperature: fever
breast enlargement in men: gynaecomastia
thrush: candidiasis
severe allergic reaction, serious allergic reaction: anaphylaxis
farting: flatulence
hard stools, difficulty pooing: constipation
blood in poo, blood in stools, bloody stools: rectal bleeding
peeing more often, needing to pee more often, peeing more than usual: urinary frequency
unable to pee, difficulty peeing: urinary retention
leaking urine, loss of bladder control: urinary incontinence
whites of eyes turn yellow, skin turns yellow: jaundice
putting on weight: weight gain
losing weight: weight loss
not feeling hungry: appetite loss
lack of energy, low energy: fatigue, lethargy
hearing voices, seeing things: hallucinations
thoughts of harming yourself, thoughts about ending your life: suicidal ideation
mini stroke: transient ischaemic attack
blood clot in the lung: pulmonary embolism
blood clot in the leg: deep vein thrombosis
blood poisoning: sepsis
bruising easily, easy bruising: bruising
brittle bones, thinning of the bones, bone thinning: osteoporosis
metallic taste, bitter taste, unpleasant taste: taste disorder
tight chest: chest tightness
pale skin: pallor
spots, pimples: acne
drug induced liver injury, liver injury, liver damage, hepatocellular injury: hepatotoxicity
"""

_REWORDED = """
low number of, reduced number of, decreased number of, reduce number of, lower number of, \
 fall in number of, drop in number of, \
decrease in number of, reduction in number of, low amount of, too little, too few, not enough, fewer, shortage of, \
too low, lower than normal, lower than usual, lower levels, fall, falls, may fall, may drop, may decrease, go down: low
high number of, increased number of, increase in number of, high amount of, increased amount of, excessive amount of, \
too much, too many, more than usual, more than normal, too high, higher than normal, higher than usual, higher, \
may rise, may increase, go up, going up: high
lining of, wall of: of
sudden: acute
kidney injury, renal injury: kidney failure
uneven: irregular
epileptic fit: convulsion
"""
"""Lay words for a part of a name."""
_VERBS = re.compile(r"\b(?:you|have|having|has|get|is|are|becomes?) (?:a )?(?!not\b|no\b)")
"""They add nothing to a complaint: "you have a dry mouth", "your urine is dark"."""
_MOST_REPLACED = 5


def _by_plain_form(table: str) -> dict[str, list[str]]:
    return {form: medical for lay, medical in lines_of(table) for form in plain_lines("\n".join(lay))}


LAY_WORDS = _by_plain_form(_TABLE)
"""Plain form to plain forms."""
_ANY = any_of(LAY_WORDS)
_PARTS = _by_plain_form(_REWORDED)
_ANY_PART = any_of(_PARTS)


def in_medical_words(words: str) -> list[str]:
    """The plain words again, with a lay expression in them replaced by each of its equivalents."""
    bare = _VERBS.sub("", words)
    forms = [
        bare[: found.start()] + medical + bare[found.end() :]
        for found in islice(_ANY.finditer(bare), _MOST_REPLACED)
        for medical in LAY_WORDS[found[0]]
    ]
    forms.append(_ANY_PART.sub(lambda found: _PARTS[found[0]][0], bare))
    return [form for form in dict.fromkeys(forms + described_in(words)) if form != words]
