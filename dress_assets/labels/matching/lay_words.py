"""Patients' words for what a dictionary names otherwise. The table is model-labelled.

Unlike `synonyms` it works one way, on phrases only: "fits" finds seizures, but "seizures" does not find "Fit for work".
"""

import re
from itertools import islice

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


def _read_table() -> dict[str, list[str]]:
    table: dict[str, list[str]] = {}
    for line in _TABLE.strip().splitlines():
        lay, medical = (plain_lines(side.replace(",", "\n")) for side in line.split(":"))
        table |= dict.fromkeys(lay, medical)
    return table


LAY_WORDS = _read_table()
"""Plain form to plain forms."""

_MOST_REPLACED = 5
_ANY = re.compile(rf"\b(?:{'|'.join(sorted(LAY_WORDS, key=len, reverse=True))})\b")


def in_medical_words(words: str) -> list[str]:
    """The plain words again, with a lay expression in them replaced by each of its equivalents."""
    return [
        words[: found.start()] + medical + words[found.end() :]
        for found in islice(_ANY.finditer(words), _MOST_REPLACED)
        for medical in LAY_WORDS[found[0]]
    ]
