import pandas as pd
import pytest

from dress_assets.vocabulary.circumstances import circumstance, kind_of_term

FINDINGS = {
    "history": ["History of event: Asthma", "Family history of diabetes", "H/O: drug allergy"],
    "social": ["Full-time employment", "Limited social contact", "Received higher education", "Ex-smoker", "Stress"],
    "administration": ["Medication review due", "Did not attend", "No known allergy", "Letter sent to patient"],
    "": ["Allergy to drug: naproxen", "Falls", "Stress incontinence", "Social phobia", "Rash due to drug", "Tired"],
}


@pytest.mark.parametrize("kind", FINDINGS)
def test_an_observation_is_known_by_its_wording(kind):
    assert {circumstance(each, "observation", "clinical finding", []) for each in FINDINGS[kind]} == {kind}


def test_ancestors_and_class_tell_what_the_wording_does_not():
    assert circumstance("Plumber", "observation", "clinical finding", ["1", "SNOMED:48176007"]) == "social"
    assert circumstance("Plumber", "observation", "social context", []) == "social"
    assert circumstance("Pain severity", "observation", "observable entity", []) == "administration"
    assert circumstance("Pain severity: Severe", "observation", "observable entity", []) == ""


def test_a_condition_is_never_social_for_its_words():
    assert circumstance("Occupation-related asthma in a smoker", "condition", "disorder", []) == ""


TERMS = {
    "test": ["Urine C-peptide/creatinine ratio", "Hepatitis B antibody test", "O/E - pulse rate", "Serum ferritin"],
    "neoplasm": ["Adenocarcinoma of lung", "Hodgkin's disease", "Metastasis to liver"],
    "procedure": ["Laparoscopic cholecystectomy", "MRI of knee", "Influenza vaccination"],
    "congenital": ["Congenital stenosis of aortic valve"],
    "history": ["History of breast cancer"],
    "": [
        *("Anaemia due to carcinoma", "Tumour lysis syndrome", "Serum sickness", "Injection site reaction", "Glaucoma"),
        *("Decreased level of consciousness", "Tracheostomy sepsis", "Chemotherapy-induced nausea", "Hepatitis"),
    ],
}


@pytest.mark.parametrize("kind", TERMS)
def test_a_term_with_no_chapter_is_known_by_its_head(kind):
    assert {term: kind_of_term(term) for term in TERMS[kind]} == dict.fromkeys(TERMS[kind], kind)


def test_wording_agrees_with_the_real_chapters_and_loses_hardly_an_illness(shared):
    terms = pd.read_csv(shared / "data" / "read_v2_terms.csv", dtype=str).dropna().sample(8000, random_state=1)
    chapter, kind = terms["code"].str[0], terms["description"].map(kind_of_term)
    assert kind[chapter.isin(list("ACDFGHJKMNS"))].ne("").mean() < 0.01
    assert kind[chapter == "B"].eq("neoplasm").mean() > 0.8 and kind[chapter == "4"].eq("test").mean() > 0.6
