"""Patients' words for what a dictionary names otherwise. The table is model-labelled.

Unlike `synonyms` it works one way, on phrases only: "fits" finds seizures, but "seizures" does not find "Fit for work".
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice

from dress_assets.labels.matching.negation import asserts
from dress_assets.labels.wording import plain, plain_lines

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

_DESCRIPTIONS = """
ringing/buzzing/hissing/whistling/humming/noises … ears, ears ring/ringing: tinnitus
hearing … worse, hard of hearing, difficulty/trouble hearing: hearing loss
spinning, room/surroundings … spin/spins: vertigo
black/tarry … stools/poo/motions/faeces, stools/poo/motions … black/tarry: melaena
blood/bloody/bloodstained … stools/poo/motions/faeces, blood/bleeding … back passage, \
blood/bleeding from bottom: rectal bleeding
vomit/vomiting/vomited … blood, blood/bloody/bloodstained … vomit, coffee grounds: haematemesis
cough/coughing … blood: haemoptysis
blood/bloody/bloodstained in/with urine/pee/wee, bloody/bloodstained urine, passing/pass blood … urine: haematuria
yellow/yellowing/yellowish … skin/eyes, skin/eyes … yellow/yellowish: jaundice
get/getting/keep/keeping/maintain/maintaining/achieve/achieving erection, problems/difficulty with erections: impotence
painful/prolonged/persistent … erection: priapism
less/reduced/decreased/lack/loss … interest in sex: loss of libido
breasts … men/males, breast enlargement/swelling/growth, swelling/enlargement … male breasts: gynaecomastia
milk … breasts/nipples, breast milk production: galactorrhoea
periods … stop/stopping/stopped, no/missed/missing periods, absence/stopping of periods: amenorrhoea
bleeding/spotting between periods: intermenstrual bleeding
low/drop/fall … blood pressure … stand/standing, blood pressure … falls/drops … stand/standing: postural hypotension
aware/awareness/feeling/feel … heartbeat/beating, pounding/thumping/fluttering … heart/heartbeat/chest, \
heart … pounding/thumping/fluttering: palpitations
irregular/uneven/abnormal heartbeat/beats/rhythm, irregular/uneven/abnormal heart beat/rate/rhythm, \
changes/problems … heart rhythm, heart rhythm problems/changes: arrhythmia
faster heartbeat, faster heart beat/rate, heart beats/beating … faster/fast/quickly: tachycardia
slower heartbeat, slower heart beat/rate, heart beats/beating … slower/slowly: bradycardia
ankles … swell/swollen/swelling, swollen/swelling/puffy … ankles: ankle swelling, ankle oedema
build up of fluid, fluid build up, water retention: fluid retention
clots … legs: deep vein thrombosis
clots … lungs: pulmonary embolism
cannot/cant/unable/struggling/hard/difficult … breathe, breathing problems, problems breathing, \
out of breath: breathlessness
cannot/cant/unable/hard/difficult … swallow, swallowing problems, problems swallowing: dysphagia
scarring/scarred … lungs, lung scarring: pulmonary fibrosis
sinus infection, infection of sinuses: sinusitis
cannot/cant/unable/inability … sleep, not … able to sleep, difficulty/trouble/problems … sleeping/asleep, \
difficulty/trouble/problems getting to sleep: insomnia
seeing/hearing/see/hear/sensing things/voices: hallucinations
killing/kill yourself/oneself, ending/end life, thoughts/thinking … suicide: suicidal ideation
feeling/feel sad/low/down: depressed mood
remembering things, memory problems, problems/trouble/difficulty … memory/remembering: memory loss
tingling, prickling: paraesthesia
numbness, numb: numbness
shaky/shaking/trembling hands, shaking/trembling of hands: tremor
nerve damage … hands/feet/arms/legs, damage … nerves … hands/feet/arms/legs: peripheral neuropathy
way things/food taste, changes/change … taste, funny/strange/odd/bad/metallic taste: taste disorder
cloudy/clouding … lens: cataract
increased/raised/high pressure in/inside eye: ocular hypertension
cannot/cant/unable/inability … urine/urinate/pee, not … able … urine/urinate/pee, \
 cannot/unable/difficulty … empty/emptying bladder: \
urinary retention
urine/urinate/urinating/water/pee/peeing more often/frequently, frequent need/urge … urinate/urine/pee: \
urinary frequency
pain/burning/stinging when/on/while … urine/urinating/urinate/pee/peeing: dysuria
kidneys … stop working, kidneys fail: renal failure
kidneys … not working: renal impairment
muscle breakdown, breakdown of … muscle: rhabdomyolysis
hair … thin/thinner/thinning/falling/fall/falls, lose/losing/thinning … hair: alopecia
sensitive/sensitivity … sun/sunlight, skin … sensitive/sensitivity … light, sensitive/sensitivity … skin … light: \
photosensitivity
itching/itchiness of/on/all, skin … itchy/itches: pruritus
rash on/over/all/with, itchy/red/lumpy/raised/widespread rash: rash
bruise/bruising … easily: bruising
put/putting/gain/gaining on weight, gain/gaining weight: weight gain
lose/losing weight: weight loss
thin/thinning/weak/weakening/weakened … bones: osteoporosis
broken bones: fracture
generally unwell: malaise
no/poor appetite, off food: appetite loss
harder/difficult/difficulty/unable … pregnant/conceive/conceiving: infertility
underactive thyroid: hypothyroidism
overactive thyroid: hyperthyroidism
hole/tear … stomach/gut/bowel/intestine: intestinal perforation
"""
"""These mean the condition in whatever longer phrase they stand. `/` divides a word's alternatives, and … is a gap."""

_REWORDED = """
low number of, reduced number of, decreased number of, lower number of, fall in number of, drop in number of, \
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
_MOST_REPLACED, _LONGEST_GAP = 5, 5


def _lines(table: str) -> Iterator[tuple[list[str], list[str]]]:
    for line in table.strip().splitlines():
        lay, medical = line.split(":")
        yield lay.split(","), plain_lines(medical.replace(",", "\n"))


def _by_plain_form(table: str) -> dict[str, list[str]]:
    return {form: medical for lay, medical in _lines(table) for form in plain_lines("\n".join(lay))}


def _any_of(forms: Iterable[str]) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(sorted(forms, key=len, reverse=True))})\b")


def _described(description: str) -> str:
    gap = rf"(?:\w++ ){{0,{_LONGEST_GAP}}}"
    words = (
        gap if word == "…" else f"(?:{plain(word.replace('/', ' ')).replace(' ', '|')}) "
        for word in description.split()
    )
    return "".join(words).rstrip()


LAY_WORDS = _by_plain_form(_TABLE)
"""Plain form to plain forms."""
_ANY = _any_of(LAY_WORDS)
_PARTS = _by_plain_form(_REWORDED)
_ANY_PART = _any_of(_PARTS)


@cache
def _descriptions() -> list[tuple[re.Pattern[str], list[str]]]:
    return [(_any_of(map(_described, lay)), medical) for lay, medical in _lines(_DESCRIPTIONS)]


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


def described_in(words: str) -> list[str]:
    """The conditions that plain words describe without naming them."""
    found = ((description.search(words), names) for description, names in _descriptions())
    return [name for place, names in found if place and asserts(words, place[0]) for name in names]
