"""Whole names of one condition: eponyms, older names, and MedDRA's beside a clinician's. Model-labelled.

The names on a line mean the same, in any of their wordings. Unlike `synonyms`, they do not apply inside a longer name.
"""

_BLOOD_AND_CHEMISTRY = """
disseminated intravascular coagulation, defibrination syndrome, consumption coagulopathy
bleeding tendency, haemorrhagic condition
easy bruising, tendency to bruise, increased tendency to bruise, bruises easily
blood loss anaemia, posthaemorrhagic anaemia, anaemia due to blood loss, haemorrhagic anaemia
henoch schonlein purpura, allergic purpura, anaphylactoid purpura, iga vasculitis, haemorrhagic vasculitis
immune thrombocytopenia, idiopathic thrombocytopenic purpura, immune thrombocytopenic purpura, itp
myelodysplastic syndrome, myelodysplasia
polycythaemia, erythrocytosis
reticulocytosis, reticulocytes raised
macrocytosis, mean cell volume raised, mcv raised, macrocytic red cells
microcytosis, mean cell volume low, mcv low, microcytic red cells
basophilia, basophils raised
haemophagocytic lymphohistiocytosis, haemophagocytic syndrome, histiocytosis haematophagic
iron overload, acquired haemosiderosis
hypovitaminosis, vitamin deficiency, avitaminosis
metabolic syndrome, cardiometabolic syndrome, insulin resistance syndrome
hyperlipidaemia, hyperlipaemia, lipaemia
dyslipidaemia, lipids abnormal, disorder of lipid metabolism
glucose intolerance, impaired glucose tolerance, glucose tolerance decreased, carbohydrate tolerance decreased
ketosis, ketonaemia, acetonaemia
ketonuria, acetonuria
hypovolaemia, volume depletion
hypercapnia, hypercarbia, carbon dioxide retention, pco2 raised
blood urea increased, blood urea nitrogen increased, bun increased
liver function abnormal, liver function test abnormal, lft abnormal, liver dysfunction
alkaline phosphatase increased, hyperphosphatasaemia
glycosylated haemoglobin increased, hba1c raised, haemoglobin a1c raised
prothrombin time prolonged, prothrombin time increased
antinuclear antibody positive, antinuclear factor positive, anti nuclear factor positive, ana positive
adrenal insufficiency, adrenal suppression, adrenal hypofunction, hypoadrenalism, hypocorticism
cushing syndrome, hypercortisolism, hypercorticism, hyperadrenocorticism
cushingoid, cushingoid facies, moon face, cushingoid appearance
graves disease, basedow disease, toxic diffuse goitre
autoimmune thyroiditis, hashimoto thyroiditis, hashimoto disease
precocious puberty, sexual precocity, premature puberty
premature menopause, premature ovarian failure, early menopause
growth retardation, lack of growth, stunted growth, growth delay, slow growth
virilism, virilisation, masculinisation
multiple organ failure, multiple organ dysfunction syndrome
"""

_HEART_AND_LUNGS = """
circulatory collapse, circulatory failure, peripheral circulatory failure, cardiovascular collapse
heart failure, cardiac insufficiency, cardiac decompensation
cardiac arrest, cardiorespiratory arrest, cardiopulmonary arrest
coronary artery disease, coronary heart disease, ischaemic heart disease
coronary atherosclerosis, coronary artery atherosclerosis
coronary insufficiency, coronary artery insufficiency
prinzmetal angina, variant angina, vasospastic angina
cardiac valve disease, heart valve disorder, valvulopathy, valvular heart disease
cardiac rupture, myocardial rupture, rupture of cardiac wall
stress cardiomyopathy, takotsubo cardiomyopathy
dilated cardiomyopathy, congestive cardiomyopathy
cor pulmonale, pulmonary heart disease
sick sinus syndrome, sinus node dysfunction, sinoatrial disease
complete heart block, complete atrioventricular block, third degree atrioventricular block
cardiac conduction disorder, conduction disorder, conduction defect
bigeminy, bigeminal pulse, ventricular bigeminy
irregular pulse, irregular heart rhythm
aortic dissection, dissecting aortic aneurysm
hypertensive crisis, hypertensive emergency
pulmonary hypertension, pulmonary arterial hypertension
raynaud phenomenon, raynaud syndrome, raynaud disease
peripheral vascular disease, peripheral arterial disease, peripheral arterial occlusive disease
phlebosclerosis, vein wall hypertrophy
temporal arteritis, giant cell arteritis, cranial arteritis
hypersensitivity vasculitis, leucocytoclastic vasculitis, allergic cutaneous vasculitis
cutaneous vasculitis, vasculitis limited to skin
granulomatosis with polyangiitis, wegener granulomatosis
eosinophilic granulomatosis with polyangiitis, churg strauss syndrome, churg strauss vasculitis
hypoperfusion, poor tissue perfusion, poor peripheral perfusion, poor peripheral circulation
peripheral coldness, cold extremities, cold peripheries
acute respiratory distress syndrome, adult respiratory distress syndrome, ards, shock lung
chronic obstructive pulmonary disease, chronic obstructive airways disease, copd
status asthmaticus, acute severe asthma, asthmatic crisis
hypersensitivity pneumonitis, extrinsic allergic alveolitis, allergic alveolitis
organising pneumonia, bronchiolitis obliterans organising pneumonia
nosocomial pneumonia, hospital acquired pneumonia
pneumocystis pneumonia, pneumocystis jirovecii pneumonia, pneumocystis carinii pneumonia, pneumocystosis
lower respiratory tract infection, chest infection, lung infection
common cold, acute coryza, coryza, acute nasopharyngitis
atelectasis, pulmonary collapse
pleurisy, pleuritis
pleuritic pain, pleuritic chest pain, painful respiration
sleep apnoea, sleep apnoea syndrome
increased bronchial secretion, sputum increased, copious sputum, bronchorrhoea
increased viscosity of bronchial secretion, tenacious sputum, abnormal sputum tenacious, thick sputum
productive cough, wet cough, chesty cough
dry cough, nonproductive cough
postnasal drip, upper airway cough syndrome
hay fever, seasonal allergy, seasonal rhinitis, seasonal allergic rhinitis, pollinosis, pollen allergy
rales, crackles, lung crepitations, fine crepitations, coarse crepitations
dry throat, pharyngitis sicca
"""

_GUT_AND_KIDNEYS = """
gastro oesophageal reflux, gastro oesophageal reflux disease, oesophageal reflux, acid reflux, gord, gerd
oesophageal achalasia, achalasia of cardia, cardiospasm, achalasia
gastroparesis, delayed gastric emptying, impaired gastric emptying, gastric stasis, gastric atony
gastrointestinal hypermotility, intestinal hypermotility
intestinal pseudo obstruction, pseudo obstruction
intestinal ischaemia, mesenteric ischaemia, intestinal vascular insufficiency
haematochezia, rectal bleeding, fresh blood in stool
bloody diarrhoea, haemorrhagic diarrhoea
steatorrhoea, fatty stool
tenesmus, rectal tenesmus
clostridium difficile colitis, pseudomembranous colitis, clostridium difficile enterocolitis
change of bowel habit, altered bowel function
defaecation urgency, faecal urgency, urgent desire for stool
retching, dry heaves
globus, globus sensation, globus pharyngeus, lump in throat, feeling of lump in throat
aphthous stomatitis, aphthous ulcer, oral aphthae, canker sore
oral candidiasis, oral thrush, candidiasis of mouth
oral herpes, herpes labialis, cold sore
angular cheilitis, angular stomatitis, perleche
gingival hyperplasia, gingival hypertrophy, gingival overgrowth
geographic tongue, benign migratory glossitis
black hairy tongue, hairy tongue, lingua villosa nigra
coated tongue, furred tongue
anal pruritus, pruritus ani
hepatic encephalopathy, portosystemic encephalopathy
budd chiari syndrome, hepatic vein thrombosis
hepatitis a, viral hepatitis a
hepatitis b, viral hepatitis b, viral serum hepatitis b, serum hepatitis
hepatitis c, viral hepatitis c
aerophagia, air swallowing, excessive air swallowing
erosive gastritis, gastric erosions
gastric outlet obstruction, gastric obstruction, pyloric obstruction, acquired pyloric obstruction
hard stool, faeces consistency hard
acute yellow liver atrophy, acute yellow atrophy
aptyalism, asialia, salivary hyposecretion
biliary colic, gallstone colic
borborygmi, abdominal rumbling
hepatic cirrhosis, cirrhosis
cholestatic jaundice, obstructive jaundice
bile duct stone, choledocholithiasis
renal impairment, impaired renal function, renal function decreased, renal function abnormal
end stage renal disease, end stage renal failure
prerenal failure, prerenal uraemia, acute prerenal failure, prerenal renal failure
minimal change disease, minimal change glomerulonephritis, minimal lesion glomerulonephritis, lipoid nephrosis
focal segmental glomerulosclerosis, focal glomerulosclerosis, focal and segmental glomerular lesions
renal colic, ureteric colic, ureteric spasm
flank pain, loin pain
irritable bladder, bladder irritation, bladder irritability
overactive bladder, detrusor instability, unstable bladder, hypertonic bladder, bladder spasm
neurogenic bladder, neuropathic bladder
stress urinary incontinence, stress incontinence
polyuria, urine output increased
oliguria, urine output decreased
urine flow decreased, poor urinary stream, poor stream, weak urinary stream
urine odour abnormal, urine smell abnormal, offensive urine, smelly urine
crystalluria, crystals in urine
cylindruria, urinary casts
nongonococcal urethritis, nonspecific urethritis
pyuria, leucocyturia, pus in urine
"""

_NERVES_AND_MIND = """
bell's palsy, bell's facial palsy
benign intracranial hypertension, idiopathic intracranial hypertension, pseudotumor cerebri
guillain barre syndrome, acute inflammatory demyelinating polyneuropathy, acute infective polyneuritis
facial palsy, facial nerve palsy, viith nerve paralysis, seventh nerve palsy
peroneal nerve palsy, common peroneal nerve lesion, lateral popliteal nerve lesion
restless legs, restless legs syndrome, ekbom syndrome
motor neurone disease, motor neuron disease
grand mal seizure, generalised tonic clonic seizure
partial seizure, focal seizure
involuntary movements, involuntary muscle contractions, abnormal involuntary movements
orofacial dyskinesia, buccoglossal syndrome, buccolingual dyskinesia, oral dyskinesia
asterixis, flapping tremor, liver flap
foot drop, drop foot
quadriplegia, tetraplegia
vasovagal syncope, vasovagal attack, vasovagal reaction
torticollis, wry neck
neck stiffness, nuchal rigidity
muscle weakness, muscle power reduced, loss of power
postural dizziness, dizziness on standing up, dizziness on standing
depressed level of consciousness, decreased level of consciousness, consciousness decreased
loss of consciousness, unconscious, unconsciousness
disturbance in attention, poor concentration, lack of concentration, change in sustained attention
cognitive disorder, cognitive impairment, cognitive decline, cognitive deficit, mental impairment
memory impairment, memory disturbance, forgetful
dysarthria, slurred speech
logorrhoea, pressure of speech, talkativeness
burning sensation, burning of skin, skin burning sensation
extradural haematoma, extradural haemorrhage
subdural haematoma, subdural haemorrhage
cerebral haematoma, intracerebral haematoma
depressed mood, low mood, feeling depressed, feeling low
dysphoria, dysphoric mood
completed suicide, suicide
poor quality sleep, poor sleep pattern, poor sleep
lhermitte sign, lhermitte phenomenon
hangover, alcohol hangover
mood altered, mood disturbance
bipolar disorder, bipolar affective disorder, manic depression, manic depressive psychosis
panic attack, panic reaction
aggression, aggressive behaviour, aggressiveness
jitteriness, feeling jittery, nervousness
emotional distress, distressed, emotional upset
tearfulness, tearful, weepiness
flat affect, blunted affect, emotional blunting
pathological gambling, gambling disorder, compulsive gambling
suicide attempt, parasuicide, para suicide, attempted suicide
sleep terror, night terrors
early morning awakening, terminal insomnia, late insomnia, early waking
hyperactivity, psychomotor hyperactivity, overactivity
attention deficit hyperactivity disorder, attention deficit disorder with hyperactivity, adhd
tourette disorder, gilles de la tourette syndrome, gilles de la tourette disorder
anorgasmia, inhibited orgasm
orgasm abnormal, orgasmic dysfunction
"""

_SKIN_SENSES_AND_THE_REST = """
photosensitivity, photosensitivity reaction, photodermatitis, photodermatosis
phototoxicity, phototoxic reaction, drug phototoxic response
toxic epidermal necrolysis, lyell syndrome
exfoliative dermatitis, erythroderma, generalised exfoliative dermatitis
drug eruption, drug rash, dermatitis medicamentosa, toxic skin eruption
atopic dermatitis, atopic eczema
allergic dermatitis, allergic eczema
seborrhoeic dermatitis, seborrhoeic eczema
dyshidrotic eczema, pompholyx, dyshidrosis
stasis dermatitis, varicose eczema, venous eczema
acute febrile neutrophilic dermatosis, sweet syndrome
actinic keratosis, solar keratosis
seborrhoeic keratosis, seborrhoeic wart
basal cell carcinoma, rodent ulcer
melanocytic naevus, pigmented naevus
chloasma, melasma
hyperpigmentation, skin hyperpigmentation, skin darkening
hypopigmentation, skin hypopigmentation
skin striae, striae, stretch marks, striae atrophicae
skin fragility, thin skin, skin thinning
skin necrosis, cutaneous gangrene
decubitus ulcer, pressure sore, pressure ulcer, bed sore
miliaria, prickly heat, heat rash
hidradenitis, hidradenitis suppurativa
seborrhoea, oily skin, greasy skin, sebaceous glands overactivity
sebaceous hyperplasia, sebaceous gland hypertrophy
sweat discolouration, chromhidrosis
pallor, pale colour, pale skin
cold sweat, clammy, cold and clammy, clamminess
piloerection, goose flesh, goose bumps
onychomycosis, tinea unguium, fungal nail infection
nail dystrophy, dystrophia unguium, onychodystrophy
subcutaneous abscess, skin abscess
wound dehiscence, operation wound dehiscence, operation wound disruption
ingrowing nail, ingrown nail, onychocryptosis
impaired healing, delayed healing, wound healing badly
lipoatrophy, fat atrophy
wound discharge, wound secretion
lacrimation increased, excess lacrimation, watering eyes, tearing
ocular hyperaemia, red eye, bloodshot eye
dry eye, dry eye syndrome
ulcerative keratitis, corneal ulcer
conjunctival haemorrhage, subconjunctival haemorrhage
eyelid ptosis, ptosis, drooping eyelid, blepharoptosis
vitreous floaters, floaters, myodesopsia
photopsia, flashing lights, seeing flashes
asthenopia, eye strain
hypermetropia, hyperopia, long sighted
amblyopia, lazy eye
hordeolum, stye
chalazion, meibomian cyst
visual acuity reduced, poor visual acuity, deteriorating vision
unilateral blindness, blindness one eye
night blindness, nyctalopia
central serous chorioretinopathy, central serous retinopathy
scleral discolouration, coloured sclera
cerumen impaction, impacted cerumen, wax in ear
sensorineural deafness, neurosensory deafness, perceptive deafness
tympanic membrane perforation, perforated eardrum, perforated ear drum
osteonecrosis, avascular necrosis of bone, aseptic necrosis of bone
joint effusion, hydrarthrosis
intervertebral disc protrusion, prolapsed intervertebral disc, slipped disc, herniated disc
spinal compression fracture, collapsed vertebra, vertebral wedge fracture
adhesive capsulitis, frozen shoulder
premature epiphyseal closure, epiphyses premature fusion, epiphyseal arrest
lupus like syndrome, drug induced lupus, drug induced systemic lupus erythematosus
sjogren syndrome, sjogren disease
immune reconstitution syndrome, immune reconstitution inflammatory syndrome
genital pruritus, pruritus of genital organs
vulval pruritus, pruritus vulvae
breast discharge, nipple discharge
intermenstrual bleeding, breakthrough bleeding, spotting
atrophic vaginitis, atrophic vulvovaginitis, vaginal atrophy
premenstrual syndrome, premenstrual tension, premenstrual tension syndrome
ejaculation failure, anejaculation, aspermia
dyspareunia, painful intercourse
peyronie disease, plastic induration of penis
uterine leiomyoma, uterine fibroids, fibroids
adnexitis, salpingo oophoritis
feeling cold, feels cold, sensation of cold
feeling hot, feels hot feverish, sensation of heat
malaise, feeling unwell
influenza like illness, flu like symptoms, flu like syndrome, flu syndrome
mobility decreased, poor mobility
impaired driving ability, unfit to drive
body odour, skin odour abnormal, bromhidrosis
cholinergic syndrome, cholinergic poisoning, cholinergic crisis
anticholinergic syndrome, anticholinergic poisoning, parasympatholytic poisoning, antimuscarinic poisoning
ergot poisoning, ergotism, ergot alkaloid poisoning
legionella infection, legionellosis, legionnaires disease
infectious mononucleosis, glandular fever
physical assault, assault by bodily force
drug toxicity, toxicity to various agents
rubella, german measles
tinea pedis, athletes foot
varicella, chickenpox
pertussis, whooping cough
"""

SAME_NAMES = _BLOOD_AND_CHEMISTRY + _HEART_AND_LUNGS + _GUT_AND_KIDNEYS + _NERVES_AND_MIND + _SKIN_SENSES_AND_THE_REST
