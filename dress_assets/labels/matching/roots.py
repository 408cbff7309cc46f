"""The parts that medical words are made of: English words, with their Greek and Latin equivalents. Model-labelled.

A line gives a meaning, then what else has that meaning: words, roots (`hepat-`) and endings (`-itis`). It may use the
lines above it. Roots and endings are spelt as `wording.plain` leaves them: `hem-`, not `haem-`.
"""

SITES = """
abdomen: abdomin-, abd, abdo, belly, tummy
adrenal: adrenocortical, adrenal cortex, adrenal gland, suprarenal, corticoadrenal
anus: anal, perianal, ano-
artery: arteri-, arter-
back: dors-
bile: biliary, chol-, chole-
bladder: cyst-, vesical, urinary bladder
blood: hem-, hemat-, -emia, -emic, serum, plasma, bloody, haematological, haematologic
bone: oste-, osseous, bony, skeletal
brain: cerebr-, encephal-
breast: mast-, mammary
bronchus: bronch-, bronchi
chest: thorax, thorac-
colon: col-, large intestine, large bowel
conjunctiva: conjunctiv-
cornea: kerat-
duodenum: duoden-
ear: ot-, aural
eye: ocul-, ophthalm-, eyeball
eyelid: blephar-, lid, palpebral, eye lid
face: faci-
finger: dactyl-
gallbladder: gall bladder, cholecyst-
genital: genitalia, genito-
urine genital: genitourinary, urogenital
glomerulus: glomerul-
lens: lenticular
sclera: scleral
endometrium: endometri-
sinus: sinus-
peritoneum: periton-
pericardium: pericard-
myocardium: myocard-
meninges: mening-
ligament: ligamentous
salivarygland: salivary gland, sialaden-, sialoaden-
gum: gingiv-
hair: trich-
head: cephal-
heart: cardi-, cardiac, card-
intestine: intestin-, bowel, enter-
joint: arthr-, articular
kidney: renal, nephr-, reno-
larynx: laryng-
arm: upper limb, upper extremity
leg: lower limb, lower extremity
limb: extremity
lip: cheil-
liver: hepat-
lung: pulmon-
lymph: lymph-, lymphatic
lymph node: lymphaden-, lymph gland
marrow: bone marrow
mouth: oral, stomat-, oro-, buccal, oral cavity
mucosa: mucos-, mucous membrane
muscle: muscul-, my-, myos-
nail: onych-, ungual
neck: cervico-
nerve: neur-
nervoussystem: nervous system
nose: nasal, rhin-, naso-
oesophagus: esophag-, gullet
ovary: ovar-, oophor-
pancreas: pancreat-
pelvis: pelv-
penis: penile
pharynx: pharyng-, pharynx-, throat
pleura: pleur-
prostate: prostat-
rectum: rectal, proct-, rect-
retina: retin-
macula: macul-
nipple: areola
skin: cutis, derm-, dermat-, cutaneous
spine: spinal, spondyl-, vertebral
spleen: splen-
stomach: gastr-
stomach intestine: gut, digestive, gi, gastrointestinal tract, digestive system, digestive tract
tendon: tendin-, tendon-, teno-
testis: testicle, testicular, orch-, orchid-
thyroid: thyr-, thyroid gland
tongue: gloss-, lingual
tooth: dental, odont-
ureter: ureter-
urethra: urethr-
urine: urinary, -uria, uro-, pee, wee
uterus: uterine, womb, metr-
vagina: vagin-, colp-
vein: venous, phleb-
vessel: vascul-, angi-, vaso-, blood vessel
vulva: vulv-, vulvar
cervix: cervix uteri, uterine cervix
epididymis: epididym-
fallopiantube: fallopian tube, salping-
choroid: chori-, choroid-
cartilage: chondr-
epigastrium: epigastric
ileum: ile-
jejunum: jejun-
tonsil: tonsill-
trachea: trache-
synovium: synov-
breath: breathing, resp, respiration, respiratory, respiratory tract, airway, -pnea
hearing: auditory, -acusis, -acusia
smell: olfactory, -osmia, sense of smell
taste: gustatory, -geusia, sense of taste
vision: visual, sight, eyesight, -opsia
speech: speaking, -phasia
voice: vocal, -phonia
swallowing: deglutition
menstruation: menstrual, menses, period, menstrual cycle, menstrual period, -menorrhea
urination: micturition, passing urine, passing water, peeing, voiding
"""

SITES_WITH_ONE_NAME = """
    ankle armpit axilla buttock calf cheek elbow flank foot forearm groin hand hip jaw knee scalp shoulder thigh
    thumb toe wrist gland organ tissue body duct valve pupil iris scrotum perineum
    palate appendix diaphragm
"""

PROCESSES = """
high: raised, increased, elevated, elevation, excess, excessive, rise, gain, hyper-, heightened, enhanced, \
exaggerated, overactive, overactivity
low: decreased, reduced, reduction, lowered, diminished, loss, lost, lack, deficiency, deficit, depletion, hypo-, \
-penia, -penic, drop in, fall in, suppression, suppressed, underactive, inhibition, inhibited
fast: rapid, tachy-, racing
slow: brady-, slowed, slowing
long: prolonged, prolongation, lengthened
disorder: disease, disturbance, abnormal, abnormality, problem, altered, alteration, change, imbalance, condition, \
derangement, deranged, unusual, variation
impairment: impaired, dysfunction, insufficiency, difficulty, difficult, trouble, poor, inadequate, defect, dys-
pathy: -pathy, -pathic
positive: pos
negative: neg
pain: painful, ache, aching, -ach, -algia, -algic, -odynia, -dynia, sore, soreness
inflammation: inflamed, inflammatory, -itis, -itic
bleeding: bleed, haemorrhage, -rrhage, -rrhagia, blood loss
swelling: swollen, puffy, puffiness
oedema: -edema, oedematous
enlargement: enlarged, -megaly, hypertrophy
spasm: -spasm, spasmodic
cramp: cramping
paralysis: palsy, -plegia
weakness: weak, -asthenia, -paresis
discharge: -rrhea, runny
dry: dryness, sicca, xer-
red: redness, reddening, erythema, erythr-
stone: calculus, lith-, -lithiasis
clot: thrombus, thrombosis, thromb-, blood clot
embolism: embolus, embolic, -embolism, -embolic
narrowing: stenosis, stricture, constriction, -constriction, -stenosis
dilatation: dilation, dilated, -dilatation, -dilation, -ectasia, -ectasis
obstruction: blockage, blocked, occlusion
rupture: ruptured, torn
toxicity: toxic, -toxicity, -toxic, -toxicosis
injury: damage
necrosis: -necrosis
atrophy: wasting, -atrophy
ulcer: ulceration
infection: infectious, infective
perforation: perforated
late: delayed, delay, retarded
breakdown: -lysis, -lytic
fibrosis: -fibrosis
hardening: sclerosis, -sclerosis
stasis: -stasis, -static
tumour: neoplasm, neoplasia
cancer: malignancy, malignant neoplasm, malignant tumour, neoplasm malignant
fungus: fungal, myc-
fungus infection: mycosis, -mycosis
virus: viral
bacteria: bacterial
lump: mass
rash: eruption, exanthem, exanthema, skin rash, skin eruption
itch: itchy, itchiness, pruritus, pruritic, pruritis
discolouration: discoloured, colour change, colour variation, \
staining, stained, abnormal colour, colour abnormal, chromat-, -chromia
feeling: feel
sensation: sense, sensory, -esthesia
movement: -kinesia, -kinesis
tone: -tonia, -tonus, -tonic, tonicity, muscle tone
reflex: -reflexia
sweating: sweat, perspiration, diaphoresis, -hidrosis, -idrosis
saliva: salivation, sial-
sleep: -somnia
temperature: -thermia, body temperature
light: photo-, sunlight
volume: vol-
function: functioning
level: count
sensitivity: sensitive, -sensitivity, -sensitive, sensitisation
allergy: allergic, hypersensitivity, allergic reaction, hypersensitivity reaction
stiffness: stiff, rigidity, rigid
irregular: irregularity
worsening: aggravated, aggravation, exacerbated, exacerbation, worse, deterioration, flare
frequency: frequent
retention: retained
postoperative: post procedural, postprocedural, postop, post op
exertion: exercise, effort
night: nocturnal
withdrawal syndrome: discontinuation syndrome
short: shortened
drug: medicine, medication, medicament
generalised: general, systemic
localised: local
dystrophy: -dystrophy
healing: wound healing
motility: peristalsis
odour: malodour
newborn: neonatal, neonate
stool: faeces, faecal, poo, motion
sputum: phlegm
sexual: sex
mood: affect
mental: psychiatric, psychological
behaviour: behavioural, conduct
thinking: thought
sperm: spermatozoa, spermatogenesis
walking: gait
"""

SUBSTANCES = """
potassium: kal-, potass-
sodium: natr-
calcium: calc-, calci-
magnesium: magnes-
phosphate: phosphat-, phosphorus
chloride: chlor-
glucose: sugar, glyc-, glycos-, glucos-
urate: uric acid, uric-, uricos-
lipid: lipid-, fat, lipo-
niacin: nicotinic acid
folate: folic acid
b12: vitamin b12, cobalamin
haematocrit: pcv, packed cell volume
esr: sedimentation rate, erythrocyte sedimentation rate, red blood cell sedimentation rate
ldh: lactate dehydrogenase, lactic dehydrogenase, lactic acid dehydrogenase
gfr: glomerular filtration rate
protein: protein-
ketone: keton-, keto-
ammonia: ammon-
oxygen: ox-
carbondioxide: carbon dioxide, -capnia
cell: cyt-
platelet: thrombocyte, thrombocyt-
leucocyte: white cell, white blood cell, wbc, leuk-, leukocyt-
erythrocyte: red cell, red blood cell, rbc, erythrocyt-
neutrophil: neutr-
lymphocyte: lymphocyt-
granulocyte: granulocyt-
transaminase: aminotransferase, transaminas-
alanine transaminase: alt, sgpt
aspartate transaminase: ast, sgot
creatine kinase: creatine phosphokinase, cpk, ck
glutamyltransferase: gamma glutamyltransferase, gamma glutamyl transferase, gamma gt, ggt, \
gamma glutaryl transferase, gamma glutamyl transpeptidase
alkalinephosphatase: alkaline phosphatase, phosphatase alkaline, alk phos, alp
tsh: thyroid stimulating hormone, thyrotropin
thyroxine: t4
psa: prostate specific antigen, prostatic specific antigen
crp: c reactive protein
aptt: activated partial thromboplastin time, partial thromboplastin time
bicarbonate: hco3
monocyte: monocyt-
bilirubin: bilirubin-
cholesterol: cholesterol-
triglyceride: triglycerid-
albumin: albumin-
iron: ferr-, sider-
inr: international normalised ratio
ecg: electrocardiogram, ekg
eeg: electroencephalogram
qt: qt interval, qtc, qtc interval, q t, q t interval, ecg qt, electrocardiogram qt
"""
