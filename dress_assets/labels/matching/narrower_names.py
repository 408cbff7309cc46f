"""What a dictionary may have in place of a name that it lacks. Model-labelled.

A line gives a name, then names of the same thing or of a kind of it. None is broader: a leaflet that lists
"febrile neutropenia" does not list every neutropenia.
"""

WHOLE_NAMES = """
skin reaction > rash, drug eruption, urticaria, skin irritation
skin allergy > allergic dermatitis, allergic contact dermatitis, allergic urticaria
skin bleeding > purpura, petechiae, spontaneous bruising
skin lesion > skin lump, papule, macule
pigmentation disorder > hyperpigmentation, hypopigmentation
pustular rash > pustules
papular rash > papules
macular rash > macules
vesiculobullous rash > vesicular eruption, vesicles
hair texture abnormal > coarse hair, brittle hair, dry hair
nail discolouration > leuconychia, yellow nail syndrome, melanonychia, white nails
tongue discolouration > black hairy tongue, tongue colour abnormal
injection site reaction > injection site pain, injection site erythema, injection site swelling
local reaction > injection site pain, injection site erythema, injection site swelling
wound complication > wound dehiscence, postoperative wound infection, wound infected
fluid retention > oedema, peripheral oedema, generalised oedema, ankle oedema
fluid imbalance > fluid overload, dehydration, fluid retention, volume depletion
allergic oedema > angioedema
appetite disorder > appetite loss, appetite increased
appetite absent > appetite loss
temperature regulation disorder > hypothermia, hyperthermia, heat intolerance, cold intolerance
temperature intolerance > heat intolerance, cold intolerance
eye inflammation > conjunctivitis, uveitis, keratitis, iritis, scleritis, endophthalmitis
eye allergy > allergic conjunctivitis, chronic allergic conjunctivitis
eye irritation > gritty eye, itchy eye, burning eye
eye discomfort > gritty eye, eye pain
ocular toxicity > toxic maculopathy, toxic optic neuropathy
chorioretinopathy > central serous retinopathy
retinal pigment epitheliopathy > retinal pigment epithelial detachment, retinal pigmented epithelial dystrophy
lacrimation disorder > watering eyes, dry eyes
hearing disorder > hearing loss, hearing impairment, hyperacusis
bone marrow disorder > bone marrow depression, aplastic anaemia, myelofibrosis
bone marrow failure > bone marrow depression, aplastic anaemia
bone marrow toxicity > bone marrow depression
haematotoxicity > bone marrow depression, drug induced neutropenia
cytopenia > pancytopenia, leucopenia, thrombocytopenia, neutropenia
haemolysis > haemolytic anaemia, acquired haemolytic anaemia
acquired haemophilia > acquired factor viii deficiency, haemorrhagic disorder due to circulating anticoagulants
platelet aggregation inhibition > qualitative platelet defect
platelet dysfunction > qualitative platelet defect
neurotoxicity > toxic encephalopathy, toxic neuropathy
cardiotoxicity > toxic myocarditis, cardiomyopathy due to drugs and other external agents
pulmonary toxicity > drug induced interstitial lung disorder
cardiac inflammation > myocarditis, pericarditis, endocarditis
cardiac infection > infective endocarditis, infective myocarditis, infective pericarditis
serositis > pleurisy, pericarditis
cardiovascular insufficiency > heart failure, peripheral circulatory failure
ventricular dysfunction > left ventricular cardiac dysfunction, left ventricular systolic dysfunction
left ventricular dysfunction > left ventricular cardiac dysfunction, left ventricular systolic dysfunction
intraventricular conduction defect > bundle branch block, left bundle branch block, right bundle branch block
supraventricular arrhythmia > supraventricular tachycardia, atrial fibrillation, atrial flutter
ventricular arrhythmia > ventricular tachycardia, ventricular fibrillation, ventricular extrasystoles
tachyarrhythmia > paroxysmal tachycardia, supraventricular tachycardia, ventricular tachycardia
bradyarrhythmia > sinus bradycardia, sick sinus syndrome
vasospasm > spasm of peripheral artery, coronary artery spasm, arterial spasm
peripheral venous disease > venous insufficiency, chronic venous insufficiency, chronic peripheral venous hypertension
venous thromboembolism > deep vein thrombosis, pulmonary embolism
respiratory depression > bradypnoea, respiratory rate slow, shallow breathing
respiratory gas exchange disorder > hypoxaemia, hypercapnia
liver impairment > liver failure, liver function test abnormal
hepatobiliary disease > liver disease, biliary tract disease
liver enzyme increased > liver enzymes abnormal, transaminases raised, alt raised, ast raised
cholestatic hepatitis > toxic liver disease with cholestasis
cholestatic liver injury > toxic liver disease with cholestasis
toxic hepatitis > toxic liver disease with acute hepatitis, toxic liver disease with hepatitis
gastrointestinal pain > abdominal pain, intestinal colic
gastrointestinal ulcer > peptic ulcer, gastric ulcer, duodenal ulcer, intestinal ulcer
gastrointestinal necrosis > intestinal infarction, intestinal gangrene
digestion impaired > indigestion
mucosal ulceration > mouth ulcer
renal tubular disorder > renal tubular acidosis, acute tubular necrosis, phosphate losing tubular disorder
renal tubular dysfunction > renal tubular acidosis, phosphate losing tubular disorder
renal necrosis > renal cortical necrosis, renal medullary necrosis, acute tubular necrosis
glomerulonephropathy > glomerular disease, glomerulonephritis
urinary tract inflammation > cystitis, urethritis
ejaculation disorder > premature ejaculation, retrograde ejaculation, delayed ejaculation
ovulation disorder > anovulation, anovulatory cycle, female infertility of anovulatory origin
libido disorder > loss of libido, libido increased
abnormal dreams > vivid dreams, bizarre dreams, unpleasant dreams, nightmares
parasomnia > sleepwalking, night terrors, nightmares
abnormal behaviour > strange behaviour, bizarre behaviour, inappropriate behaviour
mood altered > mood swings, depressed mood, elevated mood
suicidal behaviour > attempted suicide
acute psychosis > acute and transient psychotic disorder
perception disturbance > hallucinations, illusions
cerebellar syndrome > cerebellar ataxia
repetitive speech > perseveration, palilalia, echolalia
musculoskeletal stiffness > joint stiffness, muscle stiffness
muscle necrosis > rhabdomyolysis, ischaemic infarction of muscle
ligament rupture > ligament tear
allergic dermatitis > allergic contact dermatitis, allergic intrinsic eczema
swollen tongue > macroglossia, enlarged tongue
tongue oedema > swollen tongue
swollen gums > gingival enlargement
neutropenia > agranulocytosis
sore throat > acute pharyngitis
ovarian and fallopian tube disorders > ovarian fallopian tube and broad ligament disorder
skin necrosis > spreading cutaneous gangrene
enanthema > mouth rash, koplik spots
mucosal disorder > mucositis, oral mucositis
mouth blistering > vesicular stomatitis
pharyngeal ulceration > ulcerative pharyngitis, acute ulcerative pharyngitis
haemorrhagic diarrhoea > haemorrhagic dysentery
perinephric collection > perinephric abscess, perinephric haematoma
urine odour abnormal > urine smell fishy, urine smell ammoniacal
reticulocytosis > red blood cells reticulocytes present
toxicity to various agents > drug poisoning, drug and medicament poisoning
bone density decreased > osteopenia, osteoporosis
spondyloarthropathy > ankylosing spondylitis, inflammatory spondylopathy
thromboembolism > pulmonary embolism, deep vein thrombosis, embolism and thrombosis
hepatitis fulminant > acute hepatic failure, acute necrosis of liver
weight fluctuation > weight gain, weight loss
helicobacter infection > helicobacter gastritis, helicobacter pylori gastrointestinal tract infection
colon adenoma > adenomatous polyp of colon
hypercapnia > type 2 respiratory failure, chronic type 2 respiratory failure
noncardiogenic pulmonary oedema > adult respiratory distress syndrome
incomplete precocious puberty > precocious thelarche, precocious pubarche, premature adrenarche
jc virus infection > progressive multifocal leucoencephalopathy
human herpesvirus 6 infection > roseola infantum, exanthema subitum
device related infection > infection due to internal prosthetic device implant or graft
device pacing issue > mechanical complication of cardiac pacemaker
airway complication of anaesthesia > failed or difficult intubation
feeling of body temperature change > feels hot feverish, feeling cold
aortic valve incompetence > aortic incompetence non rheumatic, rheumatic aortic insufficiency
aortic valve stenosis > aortic stenosis, aortic stenosis non rheumatic
"""

PARTS = """
pathy > disorder
disorder > impairment, pathy
impairment > low function, failure
low function > impairment
disorder function > impairment
impairment function > impairment
long time > high time
high pulse > fast pulse
low pulse > slow pulse
oedema > swelling
swelling > oedema
spasm > cramp
cramp > spasm
discomfort > pain
feeling > sensation
sensation > feeling
symptom > syndrome
syndrome > symptom
tumour > cancer
cancer > carcinoma
necrosis > gangrene
procedural > postoperative
overgrowth > infection
granulocyte > neutrophil
rupture > tear
bleeding > haematoma
haematoma > bleeding
hyperplasia > enlargement
lump > swelling
hyperaemia > red
total low > low
total high > high
activity high > high
perforation > perforation ulcer
bacteria > pyogenic
infective > pyogenic, bacterial, viral
thrombosis > embolism thrombosis
discolouration > pigmentation
fungus infection > candidiasis
carcinoma > cancer
vulva vagina > vagina, vulva
mouth pharynx > pharynx, mouth
pharynx larynx > pharynx, larynx
nose pharynx > pharynx
stomach intestine > intestine, stomach
liver bile > liver, bile
muscle bone > muscle, joint
anus rectum > anus, rectum
eye > conjunctiva, cornea, retina
heart > myocardium
intestine > colon, small intestine
urine tract > bladder, urethra
limb > leg, arm
upper limb > arm
mouth mucosa > mouth
genital > vulva, penis, vagina, genital organ
liver cell > liver
cns > brain
coronary artery > coronary
lung alveolar > lung
"""
"""These apply to a part of a name, and only if the name itself finds nothing: "eye haemorrhage" finds a retinal one."""
