"""Matching by meaning, on dictionaries that the tests make. The pairs are model-labelled."""

import pandas as pd
import pytest

from dress_assets.cache.values import load_value, save_value
from dress_assets.labels.matching import make_matcher
from dress_assets.labels.matching.index import TermIndex


def matcher(*terms):
    return make_matcher(pd.DataFrame({"code": terms, "term": terms}))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Hepatic failure", "Failure of the liver"),
        ("Blood magnesium increased", "Hypermagnesaemia"),
        ("Serum ferritin level raised", "Ferritin elevated"),
        ("Platelet count decreased", "Thrombocytopenia"),
        ("Glossodynia", "Painful tongue"),
        ("Oesophageal ulceration", "Ulcer of esophagus"),
        ("Splenomegaly", "[D]Enlarged spleen"),
        ("Mastitis", "Inflammation of breast"),
        ("Renal function impaired", "Impaired kidney function"),
        ("Skin atrophy", "O/E - atrophic skin"),
        ("Gingival haemorrhage", "Bleeding gums"),
        ("Blood in urine", "Haematuria"),
        ("Heart attack", "Myocardial infarction"),
        ("Lyell's syndrome", "Toxic epidermal necrolysis"),
        ("Idiopathic intracranial hypertension", "Pseudotumor cerebri"),
        ("Blood alkaline phosphatase increased", "Serum alk. phos. raised"),
        ("Face oedema", "Facial swelling"),
        ("Rheumatoid factor positive", "Rheumatoid factor +ve"),
    ],
)
def test_two_wordings_find_each_other(one, other):
    assert matcher(other, "Other").match(one).codes == {other}
    assert matcher(one, "Other").match(other).codes == {one}


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Hyperkalaemia", "Serum potassium low"),
        ("Weight increased", "Weight loss"),
        ("Hypertension", "Low blood pressure"),
        ("Thrombocytosis", "Thrombocytopenia"),
        ("Tachycardia", "Slow pulse"),
        ("Vasodilatation", "Vasoconstriction"),
        ("Sweating decreased", "Sweating"),
        ("Libido increased", "Loss of libido"),
        ("Hypothyroidism", "Overactive thyroid"),
        ("High density lipoprotein decreased", "Low density lipoprotein increased"),
        ("QT interval prolonged", "Short QT interval"),
        ("Rheumatoid factor +ve", "Rheumatoid factor -ve"),
        ("Painful haematuria", "Painless haematuria"),
        ("Insulin dependent diabetes", "Non-insulin dependent diabetes"),
    ],
)
def test_an_opposite_is_never_a_match(one, other):
    assert matcher(other).match(one).codes == matcher(one).match(other).codes == set()


@pytest.mark.parametrize(
    ("phrase", "terms"),
    [
        ("Asthma", ["Asthma monitoring", "Asthma control test"]),
        ("Hypertension", ["Hypertensive retinopathy", "Pulmonary hypertension"]),
        ("Parkinson's disease", ["Dementia in Parkinson's disease"]),
        ("Jaundice", ["Neonatal jaundice"]),
        ("Pulmonary oedema", ["Oedema"]),
        ("Erythema", ["Erythema multiforme", "Erythema nodosum"]),
        ("Angina", ["Vincent's angina"]),
        ("Hypotension", ["Maternal hypotension syndrome"]),
        ("Eosinophilia", ["Sputum: eosinophilia"]),
        ("Anxiety", ["Hospital anxiety and depression scale"]),
        ("Malnutrition", ["Malnutrition-related diabetes mellitus"]),
        ("Bladder cancer", ["Secondary malignant neoplasm of bladder"]),
        ("Mood altered", ["Bipolar affective disorder"]),
        ("Respiratory depression", ["Depression"]),
        ("Injection site rash", ["Rash"]),
        ("Swelling of the tongue", ["Swelling", "Tongue"]),
        ("Gout monitoring is advised", ["Gout"]),
        ("There were no cases of gout", ["Gout"]),
    ],
)
def test_sharing_a_word_is_not_enough(phrase, terms):
    assert matcher(*terms).match(phrase).codes == set()


@pytest.mark.parametrize(
    ("phrase", "broader"),
    [
        ("Postural tremor", "Tremor"),
        ("Febrile neutropenia", "Neutropenia"),
        ("Osteonecrosis of jaw", "Osteonecrosis"),
        ("Acquired haemophilia", "Haemophilia"),
        ("Posterior reversible encephalopathy syndrome", "Encephalopathy"),
        ("Eye movement disorder", "Eye movements"),
    ],
)
def test_a_broader_term_is_a_suggestion_and_no_match(phrase, broader):
    found = matcher(broader, "Gout", "Asthma")
    assert found.match(phrase).codes == set()
    assert [near.code for near in found.nearest(phrase)] == [broader]


@pytest.mark.parametrize(
    ("phrase", "narrower"),
    [("Eye haemorrhage", "Retinal haemorrhage"), ("Neurotoxicity", "Toxic encephalopathy")],
)
def test_a_narrower_term_matches_one_way(phrase, narrower):
    assert matcher(narrower).match(phrase).codes == {narrower}
    assert matcher(phrase).match(narrower).codes == set()


def test_a_complication_matches_only_if_the_dictionary_lacks_the_condition():
    assert matcher("Hernia with gangrene", "Gangrene").match("gangrene").codes == {"Gangrene"}
    assert matcher("Hernia with gangrene").match("gangrene").codes == {"Hernia with gangrene"}


def test_a_catch_all_code_matches_only_if_no_other_has_the_name():
    terms = [("J08y.", "Other dental disorder"), ("J08y.", "Toothache"), ("1912.", "Toothache")]
    table = pd.DataFrame(terms, columns=["code", "term"])
    assert make_matcher(table, system="read").match("toothache").codes == {"1912."}
    assert make_matcher(table[:2], system="read").match("toothache").codes == {"J08y."}


def test_an_old_synonym_matches_only_as_a_whole():
    names = ["Rheumatoid arthritis (disorder)", "Rheumatic gout", "Atrophic arthritis"]
    found = make_matcher(pd.DataFrame({"code": "1", "term": names}), system="omop")
    assert found.match("rheumatic gout").codes == {"1"} and found.match("gout").codes == set()


@pytest.mark.parametrize(
    ("phrase", "expected"),
    [
        ("Nausea 12 8 Gout 3 1 Chest pain 2 2", {"Nausea", "Gout", "Chest pain"}),
        ("nausea gout chest pain", {"Nausea", "Gout", "Chest pain"}),
        ("Severe nausea has been reported in patients with gout.", {"Nausea"}),
        ("Treatment of patients with gout", {"Gout"}),
        ("Cases of gout and flank pain were seen", {"Gout"}),
    ],
)
def test_terms_are_found_in_prose(phrase, expected):
    assert matcher("Nausea", "Gout", "Chest pain", "Pain", "Patient").match(phrase).codes == expected


def test_the_rest_of_a_sentence_matches_nothing():
    found = matcher("Gout", "Suspected autism", "Erythromycin poisoning", "Serum glucose level", "Female")
    sentence = "Gout, diagnosed or suspected (31% female), with erythromycin, erythromycin or serum glucose levels"
    assert found.match(sentence).codes == {"Gout"}


def test_a_very_long_phrase_is_read_whole():
    phrase = "(" * 3000 + " severe," * 500 + " gastro" + "gastro" * 100 + "x, gout"
    assert matcher("Gout").match(phrase).codes == {"Gout"}


def test_a_synonym_that_two_codes_give_leads_to_a_third():
    terms = [("1", "Grippe"), ("1", "Ague"), ("2", "Grippe NOS"), ("2", "Ague NOS"), ("3", "Ague")]
    terms += [("2", "Chilblain"), ("4", "Chilblain")]
    assert make_matcher(pd.DataFrame(terms, columns=["code", "term"])).match("grippe").codes == {"1", "2", "3"}


def test_procedures_match_only_noise_or_their_whole_name():
    terms = pd.DataFrame({"code": ["M03..", "7G25."], "term": ["Abscess", "Drainage of abscess"]})
    read = make_matcher(terms, system="read")
    assert read.match("abscess").codes == {"M03.."} and read.match("abscess drainage").codes == {"7G25."}
    assert read.match("abscess", any_kind=True).codes == {"M03..", "7G25."}


def test_the_nearest_codes_come_in_order_and_without_opposites():
    found = matcher("Low iron intake", "High iron intake", "H/O: iron intake", "Iron intake", "Gout")
    assert [near.code for near in found.nearest("raised iron intake dietary")] == ["High iron intake", "Iron intake"]
    assert found.nearest("zzz") == []


def test_a_stored_index_matches_alike(tmp_path):
    terms = pd.DataFrame({"code": ["1", "2"], "term": ["Hepatomegaly", "No liver enlargement"]})
    save_value(TermIndex.build(terms), tmp_path, tmp_path)
    assert make_matcher(terms[:0], index=load_value(tmp_path, tmp_path)).match("enlarged liver").codes == {"1"}
