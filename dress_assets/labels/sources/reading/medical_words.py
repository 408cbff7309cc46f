"""The words that tell a condition from the prose around it. They are model-labelled, and hold no licensed terms."""

import re

from dress_assets.labels.wording import fold


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


VERBS = _words(
    """is are was were be been being has have had may can could might will would should must do does did occur occurs
    occurred occurring include includes included reported observed seen noted developed develop develops experienced
    experience received receive receiving treated taking given who appear appears appeared showed shown show shows
    cause causes led lead leads resulted consisted consist consists remains remain"""
)
PEOPLE = _words(
    """patient patients subject subjects participants individuals adult adults children child adolescents infants
    neonates women men boys girls people those persons volunteers population populations elderly males females"""
)
NOT_IN_A_NAME = VERBS | PEOPLE
NOT_IN_A_NAME |= _words(
    """example instance
    a an the this that these their its it they there which whom whose when where while whether if than then as by
    for from with within without into over under about above below between among across during after before until
    since through throughout upon per via vs versus plus both either each all any some most more less least few fewer
    many several other others another such same also only even very however therefore thus so but not no nor none one
    two three four five six seven eight nine ten first twice once often sometimes ever still well due like you your eg
    ie e.g i.e etc incl including following followed follow see refer listed described discussed summarized summarised
    presented identified considered compared associated related induced attributed defined characterized characterised
    manifest manifested manifesting manifestations accompanied leading resulting result results causing caused
    requiring required require requires involving involved consisting comprising ranging reporting reports report case
    cases incidence incidences frequency frequencies risk risks percentage proportion number numbers total overall
    median mean average majority range event events adverse undesirable side effect effects experiences finding
    findings features evidence signs sign symptoms symptom episode episodes development onset occurrence occurrences
    severity duration table tables section sections figure study studies trial trials placebo comparator control
    controlled group groups arm arms cohort dose doses dosing dosage mg kg treatment treatments therapy therapies use
    used using exposure exposed discontinuation discontinued discontinuations clinical postmarketing post-marketing
    marketing data grade grades term terms class system category meddra preferred n day days week weeks month months
    year years hours baseline greater higher common uncommon rare frequent infrequent occasional isolated known
    unknown possible potential additional selected certain significant important serious mild moderate reversible
    excerpt summary description tabulated list parameter parameters uln limit times produce trigger indicated licensed
    prescribed adjunct combination monotherapy management relief prevention prophylaxis treat treats treating relieve
    relieves prevent prevents reduce reduces help helps resolved became become found made make get got having
    experiencing developing reflect suggest suggests evident laboratory immunogenicity existing identify suggestive
    consistent regardless causality relationship pediatric paediatric geriatric"""
)
GOVERNS_A_NOUN = _words(
    """loss pain pains increase increases decrease decreases elevation elevations reduction reductions change changes
    inflammation swelling worsening exacerbation exacerbations aggravation reactivation precipitation prolongation
    shortness lack disturbance disturbances impairment ulceration perforation level levels sense feeling sensation
    blood ringing tightness weakness numbness dryness discolouration discoloration rise fall drop difficulty
    hyperpigmentation eruptions damage resistance immunity reactions infection infections retention blurring syndrome
    failure tendency complication complications yellowing abnormalities formation inability alteration bleeding flare
    cancer carcinoma disease disorders"""
)
"""The name goes on after "of", "in" or "to": loss of appetite, pain in extremity."""

_CONDITIONS = _words(
    """abscess abortion abuse ache acne addiction aggression agitation akathisia allergy allergies aneurysm anger
    angina anxiety apathy arrest asthma attack bite bleed bleeding blindness blister bloating block blurred bruising
    burn burning cancer cataract chills cholesterol clot cold colic collapse coma confusion congestion constipation
    contusion convulsion cough cramp crisis cyst damage deafness death defect deficiency dehydration delirium delusion
    dependence depression diabetes discharge discomfort disease disorder distension distress disturbance dizziness
    dream drowsiness dryness dysfunction eczema effusion embolism embolus epilepsy eructation eruption erythema
    exanthema extravasation failure fainting fall fatigue fever fibrillation fistula flatulence flu flush flushing
    flutter fracture gangrene gout hallucination heartburn hemorrhoid herpes hiccup hives hostility ideation illness
    impairment impotence incontinence indigestion infarction infection infertility inflammation influenza injury
    insufficiency intolerance irritability irritation itch itching itchy jaundice lesion lethargy libido loss lupus
    malaise malignancy malignancies mania melena migraine miscarriage nausea neoplasm nervousness nightmare numbness
    nystagmus obesity obstruction occlusion overgrowth pain pallor palpitation palsy panic perforation petechiae
    photosensitivity polyp prolongation pruritus psoriasis purpura rash reaction redness reflux restlessness retention
    rigor runny rupture sedation seizure sepsis shingles shock sickness sleepiness sneezing somnolence sore spasm
    sprain stiffness sting stroke stupor suicidality suicide suppression sweat sweating swelling syncope syndrome
    tenderness thirst thrush tingling tinnitus tiredness torsade tremor tumor tumour twitching ulcer ulceration
    vertigo vomiting weakness wheezing withdrawal zoster abnormality abnormalities ascites gain malabsorption
    megacolon thickening sunburn retching choking extrasystole dehiscence tb sjs pml dry hoarseness discolouration
    discoloration depigmentation hyperpigmentation immunosuppression myelosuppression infestation disorientation
    forgetfulness lightheadedness sleeplessness stones murmur eyestrain giddiness dizzy drowsy sleepy tired
    sick swollen faint breathless wheezy bruise painful depressed anxious confused inflamed pemphigoid pemphigus
    fits vitiligo impetigo chorea yellowing ringing shaking thinning peeling blistering heartbeat"""
)
_ENDINGS = re.compile(
    r"(?<=\w\w)(?:itis|[oeay]sis|oses|pathy|pathies|plasia|spasm|rrhage|rrh?ea|pnea|edema|oma|ism|toxicity|megaly"
    r"|trophy"
    r"|sensitivity|tension|ache|bleed|ia|axis|cele|lepsy|clonus|rrhagic|thrombotic|embolic)s?$"
    r"|^(?:edema|toxicit|thrombotic|stiff)"
)
_LOOK_ALIKES = _words(
    """analysis analyses basis diagnosis diagnoses prognosis doses criteria bacteria media mechanism organism
    organisms metabolism extension prophylaxis dialysis hemodialysis synthesis hypothesis purposes emphasis anesthesia
    analgesia reaches breaches asia india australia"""
)
_CHANGES = re.compile(r"(?:increas|decreas|elevat|rais|reduc|prolong|impair|alter)(?:ed|es?|ions?)|abnormal|low|high")
_MEASURED = re.compile(
    r"\w+ases?|alt|ast|ck|cpk|ggt|inr|qtc?f?|[lh]dl(?:-c)?|tg|bun|creatinine|bilirubin|urea|uric|glucose|potassium"
    r"|sodium|sugar|calcium|magnesium|phosph\w+|albumin|triglycerides?|lipids?|h[ae]*mo\w+|hematocrit|platelets?"
    r"|\w+phils?"
    r"|\w+cytes?|enzymes?|weight|appetite|pressure|heart|liver|hepatic|renal|blood|serum|vision|hearing|taste|urine"
)

_ORGAN = (
    r"blood|lymphatic|ha?emic|ha?ematologic(?:al)?|cardiac|cardiovascular|congenital|familial|genetic|ear|labyrinth"
    r"|endocrine|eye"
    r"|gastro-? ?intestinal|digestive|general|hepato-?biliary|immune|metabolism|metabolic|nutrition(?:al)?"
    r"|musculo-?skeletal|connective|tissues?|bone|(?:central |peripheral )?nervous|psychiatric|renal|urinary|urogenital"
    r"|reproductive|breast|respiratory|thoracic|mediastinal|skin|subcutaneous|vascular|system"
)
ORGAN_CLASS = re.compile(
    r"\b(?:general disorders? (?:and|&) administrati\w++ site(?: conditions?)?|infections? (?:and|&) infestations?"
    r"|neoplasms?,? benign,? (?:and )?malignant(?:,? (?:and|&) unspecified)?(?: ?\(incl[^()]{0,30}\))?"
    r"|injury,? (?:and )?poisoning(?:,? (?:and|&) procedural complications?)?|investigations|social circumstances"
    r"|pregnancy, puerperium,? (?:and|&) perinatal conditions|surgical (?:and|&) medical procedures|product issues"
    r"|body as a whole|special senses|skin (?:and|&) appendages|(?:system )?organ class(?:es)?|body system"
    rf"|(?:(?:{_ORGAN})(?:,? (?:and|&) (?:the )?|[,/] ?| )){{1,6}}(?:disorders|disorder(?= ?:)|systems?(?! \w)))(?!\w)",
    re.IGNORECASE,
)
"""The headings by which a label groups its side effects. They are not side effects themselves."""


def names_a_condition(phrase: str) -> bool:
    """Whether some word is a condition by itself or by its ending, or something measured is said to change."""
    words = re.findall(r"[a-z]{2,40}", re.sub("[ao]e", "e", fold(phrase)))
    measured = [word for word in words if _MEASURED.fullmatch(word) and not _CHANGES.fullmatch(word)]
    return any(map(_is_condition, words)) or (bool(measured) and any(map(_CHANGES.fullmatch, words)))


def is_only_measured(phrase: str) -> bool:
    """Whether it names what a test measures, and does not say how that changed."""
    return bool(_MEASURED.fullmatch(phrase.lower().rpartition(" ")[2])) and not names_a_condition(phrase)


def is_a_change(word: str) -> bool:
    return _CHANGES.fullmatch(word.lower()) is not None


def _is_condition(word: str) -> bool:
    if word in _CONDITIONS or word.removesuffix("s") in _CONDITIONS or word.removesuffix("es") in _CONDITIONS:
        return True
    return word not in _LOOK_ALIKES and _ENDINGS.search(word) is not None
