import pandas as pd
import pytest

from dress_assets.labels.matching import make_matcher
from dress_assets.labels.phrases import items
from dress_assets.labels.wording import plain


def matches(phrase, *terms, matching="words"):
    """Which of the terms match, each being a code of its own."""
    return make_matcher(pd.DataFrame({"code": terms, "term": terms}), matching).match(phrase).codes


@pytest.mark.parametrize(
    ("phrase", "term"),
    [
        ("RASHES", "O/E - a rash"),
        ("headache", "Tension headaches"),
        ("allergies", "Food allergy"),
        ("abscess", "Abscesses of skin"),
        ("thromboses", "Venous thrombosis"),
        ("swollen feet", "Swollen foot"),
        ("Ménière’s disease", "Menieres disease"),
        ("diarrhea", "Diarrhoea"),
        ("œdema", "Edema of leg"),
        ("tumor", "Tumours"),
        ("leukopenia", "Leucopenia"),
        ("goiter", "Toxic goitre"),
        ("generalized pain", "Generalised pain"),
        ("angio-oedema", "Angioedema"),
        ("Oedema peripheral", "[D]Peripheral oedema NOS"),
        ("Hypertension portal", "Portal hypertension"),
        ("pain in the chest", "Central chest pain"),
        ("being sick", "Vomiting"),
        ("Feeling sick after meals", "Nausea"),
        ("no appetite", "No appetite"),
        ("jaundice", "Jaundice (not of newborn)"),
        ("insomnia", "Not sleeping - insomnia"),
        ("constipation", "Constipation without overflow"),
        ("purpura", "Purpura with absent radius"),
        ("coma", "Diabetes without acidosis, with coma"),
        ("perforation", "Ulcer with or without perforation"),
        ("infection", "Urinary infection, site not specified"),
    ],
)
def test_a_phrase_matches(phrase, term):
    assert matches(phrase, term, "Other") == {term}


@pytest.mark.parametrize(
    ("phrase", "terms"),
    [
        ("rash", ["Waterbrash", "No rash", "Rash absent", "O/E - rash not present", "H/O: rash", "FH: Rash"]),
        ("gout", ["Family history of gout", "Gout resolved", "Gout in partner", "Mother has gout", "Old gout"]),
        ("gout", ["At risk of gout", "Gout screening", "Gout blood test negative", "Gout - ruled out"]),
        ("bleeding", ["Ulcer without mention of perforation, obstruction or bleeding"]),
        ("fits", ["Benefits", "Fit for work", "Seizure free"]),
        ("alcoholic cirrhosis", ["Non-alcoholic cirrhosis", "Non alcoholic cirrhosis"]),
        ("AIDS", ["Hearing aid"]),
        ("hepatitis A", ["Hepatitis B"]),
        ("Hypertension, renovascular", ["Essential hypertension"]),
        ("no nausea", ["Nausea"]),
        ("Low blood pressure", ["Blood pressure", "Blood", "Hypertension"]),
        ("Swelling of the face, lips or tongue", ["Cancer of lip", "Tongue"]),
        ("Rash (see pregnancy section)", ["Pregnancy"]),
        ("Arthritis, but not gout", ["Gout"]),
        ("...", ["Anything", "NOS", ""]),
    ],
)
def test_a_phrase_does_not_match(phrase, terms):
    assert matches(phrase, *terms) == set()


@pytest.mark.parametrize(
    ("phrase", "expected"),
    [
        ("Feeling sick (nausea).", ["feeling sick", "nausea"]),
        ("Skin reactions, e.g. rash and/or itching", ["skin reactions", "rash", "itching"]),
        ("Swelling of the face, lips or tongue", ["swelling of face", "swelling of lips", "swelling of tongue"]),
        ("Liver or kidney failure", ["liver failure", "kidney failure"]),
        ("Respiratory or urinary tract infections", ["respiratory infections", "urinary tract infections"]),
        ("High or low blood pressure", ["high blood pressure", "low blood pressure"]),
        ("Weight gain or loss", ["weight gain", "weight loss"]),
        ("Cold hands and feet", ["cold hands", "cold feet"]),
        ("Numbness or pins and needles", ["numbness", "pins and needles"]),
        ("A dry cough that will not go away, or fever", ["dry cough", "fever"]),
        ("Increased risk of stroke", ["stroke"]),
        ("Headache, colic", ["headache", "colic"]),
        ("Flu-like illness", ["flu like illness"]),
    ],
)
def test_a_list_is_split_into_its_items(phrase, expected):
    assert items(phrase) == [plain(item) for item in expected]


def test_only_the_longest_whole_term_in_a_phrase_matches():
    terms = ["Heart failure", "Congestive heart failure", "Acute congestive heart failure"]
    assert matches("Worsening of congestive heart failure.", *terms) == {"Congestive heart failure"}


def test_a_synonym_of_a_past_event_is_past_too():
    terms = pd.DataFrame({"code": ["1", "1", "2", "2"], "term": ["H/O: icterus", "Jaundice", "Icterus", "Jaundice"]})
    assert make_matcher(terms).match("jaundice").codes == {"2"}


@pytest.mark.parametrize("matching", ["words", "substring"])
def test_an_empty_dictionary_matches_nothing(matching):
    assert matches("rash", matching=matching) == set()


@pytest.fixture(scope="module")
def read_matcher(read_terms):
    return make_matcher(read_terms, system="read")


@pytest.mark.parametrize(
    ("phrase", "wanted", "unwanted"),
    [
        ("nausea", "198.. 1982. R0700", "1981."),
        ("heart failure", "G58.. G580. G583.", "1I10. 14A6. 21264"),
        ("chest pain", "182.. R065.", "1821."),
        ("rash", "1D14. M130.", "222D. 790C0"),
        ("jaundice", "R0241 R024.", "14C6."),
        ("feeling sick", "198..", "1981."),
        ("Disturbances of the gut such as diarrhoea, constipation or abdominal pain.", "19F.. 19C.. R090.", "19F1."),
        ("Acute attacks of migraine.", "F26..", "F260."),
    ],
)
def test_the_read_dictionary(read_matcher, phrase, wanted, unwanted):
    codes = read_matcher.match(phrase).codes
    assert codes >= set(wanted.split()) and codes.isdisjoint(unwanted.split())


@pytest.mark.parametrize(
    ("phrase", "fault"),
    [
        ("rash", "Waterbrash"),
        ("pain", "Painters"),
        ("fits", "Benefits"),
        ("itching", ".*twitching"),
        ("asthma", "H/O|FH|No "),
        ("hypertension", "H/O|FH|No |Family history"),
    ],
)
def test_words_avoid_what_substrings_find_in_the_read_dictionary(read_terms, read_matcher, phrase, fault):
    preferred = read_terms.drop_duplicates("code")
    faulty = preferred[preferred["term"].str.match(fault) & preferred["term"].str.contains(phrase, case=False)]
    assert len(faulty) and read_matcher.match(phrase).codes.isdisjoint(faulty["code"])


def test_substring_is_the_papers_rule(read_terms):
    matcher, preferred = make_matcher(read_terms, "substring"), read_terms.drop_duplicates("code")
    for phrase in ["rash", "Jaundice", "art fail", "(not of", "h/o: a"]:
        expected = preferred[preferred["term"].str.lower().str.contains(phrase.lower(), regex=False)]
        assert matcher.match(f"{phrase}.").codes == set(expected["code"]) != set()
