"""How patients' leaflets describe a condition without naming it. The table is model-labelled."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from dress_assets.labels.matching.negation import asserts
from dress_assets.labels.wording import plain, plain_lines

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
breasts … men/males, breast enlargement/growth, swelling/enlargement … male breasts: gynaecomastia
milk … breasts/nipples, breast milk production: galactorrhoea
periods … stop/stopping/stopped, no/missed/missing periods, absence/stopping of periods: amenorrhoea
bleeding/spotting between periods: intermenstrual bleeding
low/drop/fall … blood pressure … stand/standing, blood pressure … falls/drops … stand/standing: postural hypotension
aware/awareness/feeling/feel … heartbeat/beating, pounding/thumping/fluttering … heart/heartbeat/chest, \
heart … pounding/thumping/fluttering: palpitations
irregular/uneven/abnormal heartbeat/beats/rhythm, irregular/uneven/abnormal heart beat/rate/rhythm, \
changes/problems … heart rhythm, heart rhythm problems/changes/disturbance: arrhythmia
faster/quickened/quick heartbeat, faster heart beat/rate, heart beats/beating … faster/fast/quickly: tachycardia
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
killing/kill yourself/oneself/themselves, ending/end life, thoughts/thinking … suicide: suicidal ideation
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
high temperature: fever
painful sex/intercourse, pain during sex/intercourse: dyspareunia
cramps … calves/legs: leg cramps
unable/cannot/inability … control … bladder/urine: urinary incontinence
cannot/unable … pass water: urinary retention
unusual/excessive/increased/unwanted … hair growth, excess/increased/unwanted body/facial hair: hirsutism
urge/impulse … gamble, compulsive/excessive gambling: pathological gambling
water/fluid on/in lungs: pulmonary oedema
inflammation/inflamed … lungs, lung inflammation: pneumonitis
acid … coming/rising up: oesophageal reflux
liver … fail/fails, liver … stop working: liver failure
blood … spit/phlegm/sputum: haemoptysis
blood from nose: epistaxis
generally unwell: malaise
no/poor appetite, off food: appetite loss
harder/difficult/difficulty/unable … pregnant/conceive/conceiving: infertility
underactive thyroid: hypothyroidism
overactive thyroid: hyperthyroidism
hole/tear … stomach/gut/bowel/intestine: intestinal perforation
"""
"""These mean the condition in whatever longer phrase they stand. `/` divides a word's alternatives, and … is a gap."""
_LONGEST_GAP = 5
"""In words."""


def described_in(words: str) -> list[str]:
    """The conditions that plain words describe without naming them."""
    found = ((description.search(words), names) for description, names in _descriptions())
    return [name for place, names in found if place and asserts(words, place[0]) for name in names]


@cache
def _descriptions() -> list[tuple[re.Pattern[str], list[str]]]:
    return [(any_of(map(_described, lay)), medical) for lay, medical in lines_of(_DESCRIPTIONS)]


def _described(description: str) -> str:
    gap = rf"(?:\w++ ){{0,{_LONGEST_GAP}}}"
    words = (
        gap if word == "…" else f"(?:{plain(word.replace('/', ' ')).replace(' ', '|')}) "
        for word in description.split()
    )
    return "".join(words).rstrip()


def lines_of(table: str) -> Iterator[tuple[list[str], list[str]]]:
    """Each line's lay wordings as they are written, and its medical names in plain form."""
    for line in table.strip().splitlines():
        lay, medical = line.split(":")
        yield lay.split(","), plain_lines(medical.replace(",", "\n"))


def any_of(forms: Iterable[str]) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(sorted(forms, key=len, reverse=True))})\b")
