"""Words that are near enough when a phrase matches nothing as it stands. Model-labelled.

A line gives parts of a meaning, then what may stand in for them, the nearest first.
"""

NEAR = """
pathy > disorder
disorder > impairment, pathy, symptom, irregular
impairment > disorder, low, low function, late
low function > impairment
disorder function > impairment, disorder
impairment function > impairment
low > impairment
long > high
high pulse > fast pulse
low pulse > slow pulse
oedema > swelling
swelling > oedema, enlargement
enlargement > swelling
spasm > cramp
cramp > spasm, pain
discomfort > pain
tenderness > pain
irritation > inflammation, pain, itch
toxicity > toxicity disorder
lesion > disorder
erosion > ulcer
feeling > sensation
sensation > feeling, skin sensation
reaction > disorder
symptom > syndrome, disorder
syndrome > symptom, disorder, poisoning
tumour > cancer
ulcer > ulcer inflammation
ischaemia > ischaemia inflammation
necrosis > gangrene
dissection > dissection aneurysm
procedural > postoperative
overgrowth > infection
granulocyte > neutrophil
high lacrimation > lacrimation
jitteriness > nervousness
secretion > discharge
behaviour > symptom
dry > dry inflammation
blister > blister inflammation
dystrophy > disorder
fragility > thin
skin bleeding > purpura, bruise
allergy oedema > angioedema
platelet aggregation low > platelet defect
odour disorder > odour, smell
cancer > carcinoma
carcinoma > cancer
failure > impairment, low
depression level > low, disorder, low level
discolouration > colour dark
rupture > tear
collapse > failure
impairment > failure
toxicity > toxicity pathy, toxicity inflammation
spasm > colic
atrophy > dystrophy
bleeding > haematoma
haematoma > bleeding
bleeding tendency > bleeding disorder
overload > high
hyperplasia > enlargement
lump > swelling
seizure > epilepsy, epilepsy seizure
late > impairment
retardation > low, late
pathy > inflammation
paralysis > lesion, weakness
hyperaemia > red
allergy > allergy disorder
"""

NEAR_SITES = """
vulva vagina > vagina, vulva
mouth pharynx > pharynx, mouth
pharynx larynx > pharynx, larynx
stomach intestine > intestine, abdomen, stomach
muscle bone > muscle, joint
eye > conjunctiva, cornea, macula
heart > myocardium
intestine > colon
breast > nipple
mucosa > mouth mucosa
urine tract > bladder
anus > rectum
myocardium > heart, heart wall
limb > leg
larynx > pharynx
nose pharynx > pharynx
anus rectum > anus, rectum
tongue > mouth
mouth mucosa > mouth
conjunctiva > eye
genital > vulva, penis, genital organ
liver cell > liver
cns > brain
coronary artery > coronary
vessel > peripheral artery, artery
"""
