"""Telling records of history, social circumstance and administration from those of an illness, in OMOP and Aurum.

Read codes have chapters for these. OMOP files them as observations, among symptoms and allergies, and sites often
trim the ancestors that would tell them apart. So ancestors, concept class and wording are all used.
For those of Aurum's terms that have no Read code there is only the wording, which must tell tests, procedures and
cancers too. The lists are model-labelled.
"""

import re
from collections.abc import Iterable

_BY_ANCESTOR = {
    "SNOMED:417662000": "history",  # History of clinical finding in subject
    "SNOMED:416940007": "history",  # Past history of procedure
    "SNOMED:57177007": "history",  # Family history with explicit context
    "SNOMED:48176007": "social",  # Social context
    "SNOMED:365448001": "social",  # Social and personal history finding
    "SNOMED:307824009": "administration",  # Administrative statuses
}
_BY_CLASS = {
    **dict.fromkeys(("social context", "location", "clinical observation", "survey", "question", "answer"), "social"),
    **dict.fromkeys(
        ("procedure", "admin concept", "record artifact", "qualifier value", "physical object", "attribute"),
        "administration",
    ),
    **dict.fromkeys(("hcpcs", "cpt4", "ms-drg", "drg", "revenue code", "note type"), "administration"),
}
_ASKS = "observable entity"
"""The class of concepts that ask something, such as "Pain severity". Without an answer they state nothing."""


def _any_of(words: str) -> re.Pattern[str]:
    """Of the comma-separated patterns, each as whole words."""
    return re.compile(rf"\b(?:{'|'.join(each.strip() for each in words.split(','))})(?!\w)", re.IGNORECASE)


_PAST = re.compile(
    r"(no |personal |past |family |(past )?medical )*history (of|finding)|"
    r"(family|past) (medical )?history|(h/o|fh|f/h)\b",
    re.IGNORECASE,
)
_REACTION = _any_of(
    r"allerg\w+, adverse, intoleran\w+, not tolerated, reaction, side.effects?, hypersensitivity, poison\w+"
)
_NO_REACTION = _any_of(r"no known, no allerg\w+")
_ILLNESS = _any_of(r"disorder, syndrome, phobia, spasm, impaired, abnormal, positive, related, induced, overdose")
_BY_WORDING = {
    "history": _any_of(r"history of, family history, medical history, h/o, fh"),
    "social": _any_of(
        r"""(un)?employ\w+, labou?r force, occupation, retired, jobs?, works?, worker, student, school, educat\w+,
        social(?! (phobia|anxiety|withdrawal)), housing, homeless\w*, accommodation, lives, living, household,
        residen\w+, (un)?married, marital, divorced, widow\w*, bereave\w+, partner, spouse, carer, caregiver,
        income, poverty, financial, money, benefits?, insurance, food insecurity, transport\w*, refugee,
        immigra\w+, asylum, criminal, prison\w*, victim, domestic violence, violence in the environment,
        military, armed forces, veteran, ethnic\w*, race, religio\w+, nationality,
        (main|preferred|first|spoken|primary) (spoken )?language, interpreter, sexual orientation, gender identity,
        smok(er|es|ed|ing), tobacco, cigarettes?, drinker, teetotal\w*, alcohol (intake|consumption|use),
        drinking behaviou?r, misuses drugs, risk activity, lifestyle, (do|are|have) you, migrant,
        ^stress( \(finding\))?$, prapare"""
    ),
    "administration": _any_of(
        r"""administrati\w+, encounter, appointment, consultation, visit, telephone, letter, e-?mail, sms, message,
        invit\w+, reminder, recall, referr\w+, review\w*, due(?! to), attend\w*, seen (in|by), regist\w+, consent\w*,
        declined, refused, certificate, sick note, claim, payment, records?, document\w*, notes?, care plan,
        questionnaire, screening, assessment, advice, counsel+ing, monitoring, follow.up, reconciliation,
        repeat prescription, medication requested, patient transfer, discharged?(?= (from|to) (hospital|care|home)),
        discharge (summary|status), no known, no allerg\w+, [qd]aly, qols"""
    ),
}
_AFTER_THE_HEAD = _any_of(r"due to, secondary to, caused by, associated, following, after, during, in, with, from, for")
_BY_HEAD = {
    "neoplasm": _any_of(
        r"""(?<!para)neoplas(m|ms|ia), cancer(?![ -](related|phobia|pain|fatigue)), \w*carcinoma\w*, \w*sarcoma,
        (?<!pseudo)lymphoma, leuka?emia, melanoma, myeloma, mesothelioma, \w*blastoma, \w*glioma, \w*adenoma,
        hodgkin'?s?, \w*(fibr|papill|angi|my|ependym|cyt)oma,
        meningioma, seminoma, teratoma, lipoma, malignancy, metasta(sis|ses), tumou?rs?(?! (lysis|marker))"""
    ),
    "congenital": _any_of(r"congenital"),
    "test": _any_of(
        r"""o/e, on examination, levels?, ratio, concentration, count, titre, assay, tests?, measurement, clearance,
        index, score, percentage, saturation, ^serum(?! sickness), ^plasma(?! cell), ^urine, ^csf, culture, microscopy,
        antibod(y|ies), antigen, serology, e?gfr, glomerular filtration rate, (systolic|diastolic) \w* ?pressure,
        (pulse|heart|respiratory) rate, body (weight|height|temperature), cholesterol, hba1c"""
    ),
    "procedure": _any_of(
        r"""\w+(ectomy|otomy|ostomy|plasty|oscopy|ography|opexy|orrhaphy|odesis|therapy|ogram), therapy, operations?,
        surgery, excision, resection, repair, replacement, reconstruction, implantation, insertion, removal, biopsy,
        transplant(ation)?, x-?ray, scan, mri, ct, ultrasound, ecg, spirometry, vaccin(e|ation), immuni[sz]ation,
        ^injection(?! site), ^administration"""
    ),
}
_AILMENT = _any_of(
    r"""\w+itis, \w+pathy, \w+osis, \w+algia, diseases?, disorders?, syndrome, deficiency, failure, complications?,
    infect\w+, pain\w*, injury, wound, fracture, ha?emorrhage, bleeding, rejection, toxicity, \w*induced, \w*related,
    post\S*, consciousness, retention, incontinence, embolism, hernia, ulcer, malfunction, leak\w*, crisis, rash,
    abnormal\w*, prolapse, sepsis, cyst, scar, amputation, burns?, shock"""
)


def circumstance(description: str, domain: str, concept_class: str, ancestors: Iterable[str]) -> str:
    """`history`, `social` or `administration`, or empty for what may be a side effect. Give lower-case kinds."""
    if _PAST.match(description):
        return "history"
    if domain != "observation":
        return ""
    if kind := next((_BY_ANCESTOR[each] for each in ancestors if each in _BY_ANCESTOR), ""):
        return kind
    if _REACTION.search(description) and not _NO_REACTION.search(description):
        return ""
    if kind := next((kind for kind, wording in _BY_WORDING.items() if wording.search(description)), ""):
        return kind
    is_unanswered = concept_class == _ASKS and ": " not in description
    return "administration" if is_unanswered else _BY_CLASS.get(concept_class, "")


def kind_of_term(term: str) -> str:
    """What a Read chapter would tell: a circumstance, `neoplasm`, `congenital`, `test` or `procedure`; or empty.

    A term is what its head says, so "Anaemia due to carcinoma" is no neoplasm. No domain says that the term is an
    observation: "Disorder of accommodation" is not about housing.
    """
    head, is_illness = _AFTER_THE_HEAD.split(term)[0], _ILLNESS.search(term)
    if kind := circumstance(term, "condition" if is_illness else "observation", "", ()):
        return kind
    if _REACTION.search(term):
        return ""
    for kind, wording in _BY_HEAD.items():
        is_last_word = wording.fullmatch(head.strip().rpartition(" ")[2])  # as in "Hepatitis B antibody test"
        if wording.search(head) and (is_last_word or kind in ("neoplasm", "congenital") or not _AILMENT.search(head)):
            return kind
    return ""
