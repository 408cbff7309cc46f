import pytest

from dress_assets.labels.sources.reading.plain_text import text_outline
from dress_assets.labels.sources.reading.prose import effects_in
from dress_assets.labels.sources.reading.uses import uses_in
from dress_assets_tests.labels.sources.leaflets import phrases


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("The commonest adverse reactions were nausea (5%), yawning and rash.", ["nausea", "yawning", "rash"]),
        ("There have been reports of liver or kidney failure.", ["liver or kidney failure"]),
        ("Swelling of the face, lips or tongue may occur.", ["Swelling of the face, lips or tongue"]),
        ("Raised urea and creatinine were seen.", ["Raised urea", "Raised creatinine"]),
        ("Skin reactions (e.g. urticaria) can occur [see Asthma (5.1)].", ["Skin reactions", "urticaria"]),
        ("Rash occurred in patients with asthma, gout or diabetes.", ["Rash"]),
        ("In patients with asthma, gout or diabetes, rash and fever were seen.", ["rash", "fever"]),
        ("In patients with asthma, rash and fever were seen.", ["rash", "fever"]),
        ("In rheumatoid arthritis trials, rash was seen.", ["rash"]),
        ("Rash was seen in 12 epilepsy patients who had been treated for depression.", ["Rash"]),
        ("The trial had 90 adults (40% women; 91% Asians) with type 2 diabetes.", []),
        ("Rash (in patients with immune disorders, such as lupus) may occur.", ["Rash"]),
        ("They include, but are not limited to, (a) rash (b) fever.", ["rash", "fever"]),
        ("At baseline, 30% had hypertension.", []),
        ("Patients with a history of seizures were excluded.", []),
        ("No cases of rhabdomyolysis were reported.", []),
        ("There were no reports of hepatitis, pancreatitis or death.", []),
        ("Hepatitis, pancreatitis and jaundice have not been observed.", []),
        ("Rash was reported, but anaphylaxis was not.", ["Rash"]),
        ("Rash, but not anaphylaxis, has been reported.", ["Rash"]),
        ("Examplol did not cause hypoglycaemia; nausea was common.", ["nausea"]),
        ("Examplol was not associated with weight gain.", []),
        ("Myalgia occurred without rhabdomyolysis.", ["Myalgia"]),
        ("The following were not seen: rash; fever.", []),
        ("Examplol reduced the incidence of stroke.", []),
        ("The incidence of cancer was similar to placebo.", []),
        ("Bleeding may occur when it is given with warfarin.", []),
        ("It is contraindicated in asthma.", []),
        ("Convulsions have followed an overdose.", []),
        ("Patients should be screened for tuberculosis.", []),
    ],
)
def test_a_sentence_gives_only_what_it_lists(sentence, expected):
    assert [name.text for name in effects_in(sentence)] == expected


@pytest.mark.parametrize(
    "term", ["Osteonecrosis of jaw", "Thromboembolic events", "Infusion related reaction", "Cerebrovascular accident"]
)
def test_a_listed_term_stays_whole(term):
    assert [name.text for name in effects_in(term, is_list=True)] == [term]


def test_lists_and_headings_of_other_things_are_passed_over():
    text = """4.1 Therapeutic indications\nTreatment of psoriasis.\n4.8 Undesirable effects\nPsoriasis\nTrials in Asthma
        \nThe following were not observed:\n• fever\nThe following have been reported:\n• rash"""
    assert phrases(text) == ["rash"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("It is indicated for the treatment of gout and of acute migraine.", ["gout", "acute migraine"]),
        ("Treatment of adults with epilepsy.", ["epilepsy"]),
        ("It is indicated for:\n- tennis elbow\n- sciatica", ["tennis elbow", "sciatica"]),
        ("It is used to prevent stroke in those with risk factors such as hypertension.", ["stroke"]),
        ("It is not indicated for:\n- asthma", []),
        ("Limitations of Use\nIt is used with care in asthma.", []),
    ],
)
def test_uses(text, expected):
    assert list(uses_in(text_outline(text))) == expected
