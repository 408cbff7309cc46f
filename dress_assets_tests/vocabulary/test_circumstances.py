import pytest

from dress_assets.vocabulary.circumstances import circumstance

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
