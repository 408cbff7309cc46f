"""Finding a reference set's drugs and outcomes in an extract."""

import pandas as pd
import pytest

from dress_assets.evaluation.reference_sets import with_drugs_of, with_outcomes_of
from dress_assets.evaluation.truth import read_truth
from dress_assets.vocabulary.codes import Vocabulary, prefix_vocabulary
from dress_assets.vocabulary.drugs import DrugDictionary

TERMS = {
    "14CA.": "H/O: gastrointestinal haemorrhage",
    "G30..": "Acute myocardial infarction",
    "G32..": "Old myocardial infarction",
    "J68..": "Gastrointestinal haemorrhage",
    "J680.": "Haematemesis",
    "J68z0": "Gastric bleed",
    "J68z1": "Intestinal haemorrhage NOS",
    "N05..": "Osteoarthritis",
}
READ = prefix_vocabulary("read", TERMS, pd.DataFrame(TERMS.items(), columns=["code", "term"]))


@pytest.fixture
def reference(tmp_path):
    def written(*rows):
        lines = ["exposureId,exposureName,outcomeId,outcomeName,groundTruth", *rows]
        (tmp_path / "set.csv").write_text("\n".join(lines), "utf-8")
        return read_truth(tmp_path / "set.csv")

    return written


def codes_of(truth):
    return truth.rows.groupby("effect")["code"].agg(list).to_dict()


def test_a_cohort_is_found_by_its_name_and_one_that_is_absent_is_skipped(reference):
    truth, matched = with_outcomes_of(
        reference(
            "1,Naproxen,500001003,HOI Upper GI #3,1",
            "1,Naproxen,500000801,OMOP Acute myocardial Infarction  1,0",
            "1,Naproxen,500001901,Rhabdomyolysis #1,0",
            "1,Naproxen,7,Osteoarthritis #2,0",
        ),
        READ,
        {},
    )
    assert list(codes_of(truth).values()) == [["J68..", "J680.", "J68z0"], ["G30.."], ["N05.."]]
    assert ["Rhabdomyolysis" in warning for warning in truth.warnings] == [True]
    assert matched.iloc[1].tolist() == ["500001003", "HOI Upper GI #3", "name", "J680.", "Haematemesis"]


@pytest.mark.parametrize("name", ["HOI Upper GI #3", "upper_gi", "500001003"])
def test_the_users_code_list_comes_first(reference, name):
    truth, _ = with_outcomes_of(reference("1,Naproxen,500001003,HOI Upper GI #3,1"), READ, {name: ["J680."]})
    assert truth.rows[["outcome", "code"]].to_numpy().tolist() == [[name, "J680."]]


def test_a_concept_brings_its_descendants_but_a_cohort_does_not(reference):
    codes = pd.DataFrame({"code": ["10", "11", "20"], "lineage": ["10|5", "11|10|5", "20|500000301|5"]})
    vocabulary = Vocabulary("omop", codes, codes[["code"]].assign(term="A condition"))
    truth, _ = with_outcomes_of(reference("1,Naproxen,10,Anything,1", "1,Naproxen,500000301,Cohort,1"), vocabulary, {})
    assert codes_of(truth) == {"Anything": ["10", "11"]}


def test_drugs_are_found_by_concept_or_by_any_name_and_the_others_are_skipped(reference):
    names = ["Paracetamol 500mg tablets", "Naproxen 250mg tablets", "Warfarin 1mg tablets", "Naproxen"]
    products = pd.DataFrame({"code": ["1", "2", "3", "44"], "name": names, "prescriptions": [5, 5, 0, 0]})
    dictionary = DrugDictionary.resolve(products.assign(substance=[name.split()[0] for name in names]))
    drugs = ("9,Acetaminophen", "44,Naproksen", "8,Warfarin", '7,"Estrogens, Conjugated (USP)"')
    truth = reference(*(f"{drug},5,Anything,1" for drug in drugs))

    assert with_drugs_of(truth, dictionary, has_concepts=True).drugs == ["acetaminophen", "naproxen"]
    by_name = with_drugs_of(truth, dictionary, has_concepts=False, studied=["paracetamol"])
    assert by_name.drugs == ["paracetamol"]
    assert by_name.warnings[0].endswith("skipped: Estrogens, Conjugated (USP); Naproksen; Warfarin.")


@pytest.mark.parametrize(("name", "pairs", "outcomes"), [("omop", 399, 4), ("euadr", 93, 9)])
def test_ohdsis_sets_are_read_as_they_are_and_their_outcomes_have_read_codes(shared, name, pairs, outcomes):
    truth = read_truth(shared / "data" / "reference_sets" / f"{name}ReferenceSet.csv")
    assert (truth.is_reference_set, len(truth.rows)) == (True, pairs)
    terms = pd.read_csv(shared / "data" / "read_v2_terms.csv", dtype=str, keep_default_na=False)
    terms = terms[terms["code"].str.match("D[24]|G[35]|J6|K0|M15|N23|SN5")].rename(columns={"description": "term"})
    _, matched = with_outcomes_of(truth, prefix_vocabulary("read", terms["code"], terms[["code", "term"]]), {})
    assert matched["effect"].nunique() >= outcomes
