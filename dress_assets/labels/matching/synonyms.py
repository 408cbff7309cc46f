"""Names of one condition that share no root. Model-labelled.

The lines are written as in `roots`. A word that a dictionary uses in another sense too belongs in `lay_words`.
"""

KEPT_AS_THEY_ARE = """
    colic burning tearing lower upper hypochondrium hypochondriasis hypoplasia hyperplasia dysplasia dystrophy
    dyspepsia dysentery dependent sedative stimulant cystic cystitis colitis cardia primary organic general periodic
    conditioning motional spastic phobic alcoholic testing stoma hypovolaemia hypervolaemia hyperaemia idiopathic
    lacrimal retinol venom hypnotic orally fasting scabies dysaesthesia affective conduction erythroderma urinalysis
    ventriculomegaly suicidal
"""
"""Not to be taken apart, or taken for another form of a shorter word."""

OTHER_SENSES = """
    hay fever, heat stroke, sun stroke, stroke volume, st depression, st segment depression, wind instrument, high
    wind, fit for, fit to, fit note, fit and well, keep fit, fit again, physically fit, not fit, fit test, pulmonary
    hypertension, portal hypertension, diabetes insipidus, high density, low density, yellow fever, rheumatic fever,
    glandular fever, scarlet fever, q fever, typhoid fever, whooping cough, electric shock, shell shock, culture
    shock, low grade, high grade, period of, cold sore, pressure sore, bed sore, ear drop, intracranial hypotension,
    foot and mouth, acid base balance, fluid balance, night blindness, colour blindness, amniotic fluid, tumour
    flare, cystic fibrosis, mass volume, mucous colitis, membranous colitis, vincent angina, ludwig angina, tic
    douloureux, eruption cyst, tooth eruption, teeth eruption, general paresis, lymphocytic depletion, erythema
    multiforme, erythema nodosum, erythema marginatum, erythema migrans, erythema infectiosum, erythema induratum,
    erythema ab igne, erythema annulare, cerebral palsy, growing pains, electrical shock, ataxia telangiectasia,
    fluid rhinorrhoea, pyoderma gangrenosum, granuloma annulare, granuloma inguinale, paralysis agitans, lupus
    vulgaris, lupus pernio, urticaria pigmentosa, mycosis fungoides, behavioural disorder, personality disorder,
    conduct disorder, maple syrup urine, dysphoric disorder, optic disc pallor, red reflex, papillary muscle,
    colloid milium, caries of mastoid, baghdad boil, tympanic atelectasis, creeping eruption, herpes gestationis,
    sudden infant death, cot death, brain death, clotting time, bence jones, neurocirculatory asthenia, dialysis
    disequilibrium, intentional weight loss, air hunger, acne scar, spinal muscular atrophy, peroneal muscular
    atrophy, hodgkin granuloma, development and eruption, drug reaction with eosinophilia and systemic symptoms
"""
"""Expressions in which a word does not mean what it means alone."""

SAME = """
bladder inflammation: cystitis
colon inflammation: colitis
bp: blood pressure, arterial pressure
high bp: hypertension, hypertensive, hypertensive disease
low bp: hypotension, hypotensive
high intraocular pressure: ocular hypertension
high intracranial pressure: intracranial hypertension
postural: orthostatic
pulse: heart rate, heartbeat, heart beat, pulse rate
fast pulse: tachycardia
slow pulse: bradycardia
arrhythmia: dysrhythmia, cardiac arrhythmia, cardiac dysrhythmia, heart rhythm disorder, cardiac rhythm disorder
extrasystole: ectopic beat, premature beat, premature contraction, premature depolarisation
atrioventricular: av, atrio ventricular
atrium: atrial
ventricle: ventricular
myocardial infarction: heart attack
angina: angina pectoris
stroke: cerebrovascular accident, cva
transient ischaemic attack: tia, transient cerebral ischaemia
circulatory: circulation
deep vein thrombosis: dvt
syncope: faint, fainting, passing out
dizziness: giddiness, giddy, lightheadedness, light headedness, light headed, lightheaded
seizure: convulsion
drowsiness: somnolence, sleepiness, sleepy
insomnia: sleeplessness
fatigue: tiredness, tired
asthenia: debility
tremor: trembling
paraesthesia: pins and needles, tingling
numbness: numb, hypoaesthesia
memory loss: amnesia
anxiety: anxious, anxiousness
nervousness: nervous tension
restlessness: restless
mania: manic
paranoia: paranoid
psychosis: psychotic disorder
confusion: confusional, confusional state
suicidal thinking: suicidal ideation, thoughts of suicide, suicide ideation
dependence: addiction, dependency
parkinsonism: parkinsonian
concentration: attention
libido: sex drive, sexual drive, sexual desire
high libido: hypersexuality
impotence: erectile dysfunction, erection problem
nightmare: bad dream
emotional lability: affect lability, labile mood, mood swing, emotional instability
incoordination: coordination abnormal, lack of coordination
tooth grinding: bruxism
sleepwalking: somnambulism, sleep walking
nausea: nauseous, nauseated, feeling sick, feel sick, queasiness
vomiting: emesis, being sick, be sick, throwing up, -emesis
dyspepsia: indigestion
heartburn: pyrosis
belching: eructation, burping
hiccup: hiccough, singultus
bloating: bloated, distension, distended, distention
swallowing impairment: dysphagia
swallowing pain: odynophagia
appetite loss: anorexia
anorexianervosa: anorexia nervosa
appetite high: hyperphagia, polyphagia
thirst high: polydipsia
bad breath: halitosis, breath odour
saliva high: ptyalism, sialorrhoea, salivary hypersecretion
mouth dry: xerostomia
skin dry: xeroderma, xerosis
tooth decay: caries, dental caries
jaundice: icterus
gallstone: cholelithiasis, gall stone, gallbladder calculus
fatty liver: hepatic steatosis
breathlessness: breathless, dyspnoea, shortness of breath, short of breath
breath fast: tachypnoea
respiratorydepression: respiratory depression, breathing depressed
marrow low: marrow depression, bone marrow depression, myelosuppression
cns: central nervous system
cns low: cns depression, central nervous system depression
nose bleeding: epistaxis, nosebleed
nose congestion: stuffy nose, blocked nose
hoarseness: hoarse, hoarse voice
influenza: flu
fever: pyrexia, febrile
chill: shivering, rigor
bruise: contusion, ecchymosis
petechia: petechial
hair loss: alopecia
hair high: hirsutism, hirsuties
urticaria: hives, nettle rash
angioedema: angioneurotic oedema
blister: bulla, bullous, vesicle, vesicular
peeling: exfoliation, desquamation, exfoliative
boil: furuncle, furunculosis
wart: verruca
shingles: herpes zoster
candidiasis: candida, candidal, candidosis, moniliasis, monilial, candida infection
sepsis: septicaemia
anaphylaxis: anaphylactic, anaphylactic reaction, anaphylactic shock
flushing: flush, flushed
hot flush: hot flash
double vision: diplopia
blurred: blurring, blurry
squint: strabismus
short sight: myopia
pupil dilatation: mydriasis
pupil narrowing: miosis
lacrimation: watering eye, watery eye, epiphora
bulging eye: exophthalmos, proptosis
hearing loss: deafness, deaf
tinnitus: ringing in ear
taste loss: ageusia
smell loss: anosmia
taste disorder: dysgeusia, taste perversion, parageusia
smell disorder: parosmia, dysosmia
urination pain: dysuria
urination frequency: pollakiuria, urinary frequency
urination urgency: urinary urgency
urination hesitancy: urinary hesitation, urinary hesitancy
enuresis: bedwetting, bed wetting
acute kidney failure: acute kidney injury
uraemia: azotaemia
heavy menstruation: menorrhagia, heavy menstrual bleeding
menstruation pain: dysmenorrhoea
intermenstrual bleeding: metrorrhagia
miscarriage: spontaneous abortion
diabetes: diabetes mellitus, diabetic
thyroid high: thyrotoxicosis, overactive thyroid
thyroid low: underactive thyroid
siadh: inappropriate antidiuretic hormone secretion, inappropriate adh secretion, \
inappropriate secretion of antidiuretic hormone
low oxygen: hypoxia
high eosinophil: eosinophilia
high neutrophil: neutrophilia
high leucocyte: leucocytosis
high platelet: thrombocytosis, thrombocythaemia
high lymphocyte: lymphocytosis
low lymphocyte: lymphopenia
reflex absent: areflexia
reflex high: brisk reflex
lymph node enlargement: lymphadenopathy, swollen gland
coagulation: clotting
coagulation disorder: coagulopathy
lupus: lupus erythematosus
osteoarthritis: osteoarthrosis
fluid: water
urine infection: urinary tract infection, uti
brain bleeding: intracerebral haemorrhage, haemorrhagic stroke
ischaemic stroke: cerebral infarction
interstitial: tubulointerstitial, tubulo interstitial
androgenic: androgenetic
prostate hyperplasia: prostatic hypertrophy, enlarged prostate, prostate enlargement
self harm: self injury, self injurious behaviour, self mutilation
twitching: twitch, fasciculation
drooling: dribbling of saliva, dribbles saliva
bleeding tendency: haemorrhagic diathesis, bleeding diathesis
pseudomembranous colitis: antibiotic associated colitis
tonic clonic: grand mal
absence seizure: petit mal
valve incompetence: valve regurgitation, valve insufficiency
pregnancy: gestational
aorta: aortic
liver cell: hepatocellular
consciousness level: state of consciousness
skin lump: skin nodule
dissection: dissecting
opacity: opacification
balance disorder: unsteadiness, unsteady, off balance, disequilibrium
pigmentation low: depigmentation, leucoderma
multiple organ: multi organ, multiorgan
venoocclusive: veno occlusive
drooling: dribbling from mouth
blood disorder: blood dyscrasia
haemospermia: haematospermia
sinoatrial: sinus node, sinoatrial node, sino atrial
faecal impaction: faecaloma
presyncope: near syncope, felt faint, feeling faint, feel faint
lethargy: listless, sluggishness
stammer: stutter, stuttering, stammering, dysphemia
pituitary: hypophyseal
pituitary inflammation: hypophysitis
fluid overload: hypervolaemia
euphoria: euphoric mood, elevated mood, elation
low erythrocyte: erythropenia
thyroid crisis: thyrotoxic crisis, thyroid storm
faecal incontinence: anal incontinence, bowel incontinence
renal medullary: renal papillary
pulmonary eosinophilia: eosinophilic pneumonia
jitteriness: jittery
atherosclerosis: arteriosclerosis, atheroma
herpes: herpesvirus, herpes virus, herpesviral, herpetic
urinalysis: urine analysis
high lactate: hyperlactataemia, hyperlactacidaemia, lactic acidaemia
choreoathetosis: choreo athetosis
false aneurysm: pseudoaneurysm, vascular pseudoaneurysm
pituitary bleeding: pituitary apoplexy
high intestine motility: hyperperistalsis, intestinal hurry
hypogonadism: androgen deficiency
epidural: extradural
slow thinking: bradyphrenia, thought retardation
brittle nail: onychoclasis, onychorrhexis, broken nail
nail loss: onychomadesis, nail shedding
earwax: cerumen, ear wax
impacted: impaction
insect: arthropod
vitamin: vit
sequela: late effect
syndrome: synd
symptom: sympt
spasticity: spastic, muscle spasticity
incompetence: incompetent
nephrosis: nephrotic
amenorrhoea: absence of menstruation, absent periods
eczema: eczematous
leukaemia: leukaemic
wheezing: wheeze, wheezy
cyanosis: cyanosed, cyanotic
dehydration: dehydrated
obesity: obese
infertility: sterility, infertile
haemorrhoid: haemorrhoidal
"""
