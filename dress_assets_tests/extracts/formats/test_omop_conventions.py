"""OMOP as its conventions say: periods, death, domains, values, and what the vocabulary tells of drugs."""

import pytest

from dress_assets.vocabulary.branches import EXAMINATIONS_AND_TESTS, IRRELEVANT, in_branches
from dress_assets_tests.extracts.deliveries import table

HEADERS = {
    "observation_period": "person_id | observation_period_start_date | observation_period_end_date",
    "person": "person_id | year_of_birth | gender_concept_id",
    "death": "person_id | death_date",
    "condition_occurrence": "person_id | condition_start_date | condition_concept_id",
    "procedure_occurrence": "person_id | procedure_date | procedure_concept_id",
    "measurement": "person_id | measurement_date | measurement_concept_id",
    "observation": "person_id | observation_date | observation_concept_id | value_as_concept_id",
    "drug_exposure": "person_id | drug_exposure_start_date | drug_concept_id",
    "concept": "concept_id | concept_name | domain_id | vocabulary_id | concept_class_id | concept_code",
    "concept_ancestor": "ancestor_concept_id | descendant_concept_id | min_levels_of_separation",
    "concept_relationship": "concept_id_1 | concept_id_2 | relationship_id | invalid_reason",
    "concept_synonym": "concept_id | concept_synonym_name",
}
USUAL = {
    "observation_period": "1 | 2000-01-01 | 2010-12-31",
    "condition_occurrence": "1 | 2005-06-01 | 1",
    "drug_exposure": "1 | 2005-05-20 | 51",
    "concept_ancestor": "50 | 51 | 1 \n 60 | 51 | 2 \n 9 | 1 | 1",
    "concept": """1  | Bleed              | Condition   | SNOMED | Clinical Finding | 901
                  -2 | Local rash         | Condition   | Local  | Clinical Finding | 902
                  3  | Creatinine raised  | Measurement | SNOMED | Clinical Finding | 903
                  4  | History of event   | Observation | OMOP   | Context-dependent| 904
                  5  | Allergy to drug    | Observation | SNOMED | Clinical Finding | 905
                  6  | Gastroscopy        | Procedure   | SNOMED | Procedure        | 906
                  9  | Disorder of gut    | Condition   | SNOMED | Clinical Finding | 909
                  50 | naproxen           | Drug        | RxNorm | Ingredient       | 950
                  51 | naproxen 250 MG    | Drug        | RxNorm | Clinical Drug    | 951
                  52 | Old Brand          | Drug        | Local  | Branded Drug     | 952
                  55 | acetaminophen      | Drug        | RxNorm | Ingredient       | 955
                  60 | Propionic acids    | Drug        | ATC    | ATC 4th          | M01AE
                  70 | Oral Tablet        | Drug        | RxNorm | Dose Form        | 970""",
}


def cdm(**tables):
    return {f"{name}.csv": table(f"{HEADERS[name]}\n{rows}") for name, rows in (USUAL | tables).items()}


def in_kind(found, branches):
    codes = found.dictionaries.vocabulary.codes
    return codes["code"][in_branches(codes["lineage"], branches["omop"])].tolist()


@pytest.mark.parametrize(
    ("periods", "follow_up"),
    [
        (["2001-01-01 | 2004-12-31", "2005-01-01 | 2007-12-31"], [("2002-01-01", "2007-12-31")]),
        (
            ["2001-01-01 | 2007-12-31", "2002-01-01 | 2002-02-01", "2008-01-01 | 2009-01-01"],
            [("2002-01-01", "2009-01-01")],
        ),
        (
            ["2001-01-01 | 2002-12-30", "2003-01-01 | 2007-12-31"],
            [("2002-01-01", "2002-12-30"), ("2004-01-01", "2007-12-31")],
        ),
        (["2001-01-01 | 9999-12-31", "2000-01-01 |"], [("2002-01-01", "2005-06-01")]),
    ],
)
def test_periods_that_touch_are_one_and_an_open_one_ends_with_the_records(read, periods, follow_up):
    assert read(cdm(observation_period="\n".join(f"1 | {each}" for each in periods))).follow_up == follow_up


def test_separate_periods_have_one_history(read):
    periods = "1 | 2001-01-01 | 2002-12-31 \n 1 | 2004-01-01 | 2007-12-31"
    days = ["2001-02-01", "2002-02-01", "2003-06-01", "2005-06-01", "2008-01-01"]
    found = read(cdm(observation_period=periods, condition_occurrence="\n".join(f"1 | {day} | 1" for day in days)))
    assert [[day for day, _ in rows] for rows in (found.events, found.history)] == [days[1:4:2], days[:3:2]]


def test_the_earliest_death_ends_every_period(read):
    periods = "1 | 2001-01-01 | 2006-12-31 \n 1 | 2008-01-01 | 2010-12-31"
    deaths = "1 | 2009-06-01 \n 1 | 2005-07-01 \n 1 | \n 7 | 2005-01-01"
    found = read(cdm(observation_period=periods, death=deaths, person="1 | 1948 | 8532"))
    assert (found.follow_up, found.people) == ([("2002-01-01", "2005-07-01")], [(1948, 2, "2005-07-01")])
    assert sum(warning.startswith("death.csv: 1 death(s)") for warning in found.warnings) == 2


def test_the_domain_decides_and_not_the_table(read):
    found = read(
        cdm(
            condition_occurrence="1 | 2005-06-01 | 1 \n 1 | 2005-06-01 | 6",
            procedure_occurrence="1 | 2005-06-02 | 1 \n 1 | 2005-06-03 | 1 \n 1 | 2005-06-02 | 888",
            measurement="1 | 2005-06-03 | 3",
        )
    )
    assert (in_kind(found, IRRELEVANT), in_kind(found, EXAMINATIONS_AND_TESTS)) == (["6", "888"], ["3"])


def test_an_observations_value_is_part_of_its_code(read):
    rows = "1 | 2005-06-02 | 4 | 1 \n 1 | 2005-06-02 | 5 | 50.0 \n 1 | 2005-06-03 | 5 | 0 \n 1 | 2005-06-04 | 5 | NULL"
    found = read(cdm(observation=rows))
    vocabulary = found.dictionaries.vocabulary
    assert [code for _, code in found.events] == ["1", "4:1", "5:50", "5", "5"]
    assert (vocabulary.describe("5:50"), in_kind(found, IRRELEVANT)) == ("Allergy to drug: naproxen", ["4:1"])
    assert vocabulary.branches.to_numpy().tolist() == [
        *(["4", "History of event"], ["5", "Allergy to drug"], ["9", "Disorder of gut"])
    ]


def test_identifiers_can_be_negative_or_decimal(read):
    rows = "-1.0 | 2005-06-01 | -2.000 \n -1 | 2005-06-02 | 0E-9 \n -1 | 2005-06-03 | -1"
    periods = "-1 | 2000-01-01 | 2010-12-31 \n 1 | 2000-01-01 | 2001-12-31"
    found = read(cdm(observation_period=periods, condition_occurrence=rows))
    assert (found.events, found.outcomes["events"]) == ([("2005-06-01", "-2")], {"kept": 1, "no code": 2})


def test_a_product_has_all_that_the_vocabulary_says_and_every_ingredient_is_listed(read):
    related = "52 | 51 | Maps to | \n 52 | 55 | Maps to | D \n 51 | 51 | Maps to | \n 51 | 70 | RxNorm has dose form |"
    files = cdm(drug_exposure="1 | 2005-05-20 | 52", concept_relationship=related, concept_synonym="55 | paracetamol")
    products = read(files).dictionaries.products.set_index("code")
    columns = ["name", "other_names", "ingredients", "formulation", "atc", "atc_name", "prescriptions"]
    assert products.loc[["52", "55"], columns].to_numpy().tolist() == [
        ["Old Brand", "naproxen 250 MG", "naproxen", "Oral Tablet", "M01AE", "Propionic acids", 1],
        ["acetaminophen", "paracetamol", "acetaminophen", "", "", "", 0],
    ]


def test_a_period_with_no_person_or_no_end_is_named_as_such(read):
    periods = "1 | 2000-01-01 | 2010-12-31 \n 2 | 2000-01-01 | \n 3 | 2000-01-01 | 2010-12-31"
    endless, nobody = read(cdm(observation_period=periods, person="1 | 1950 | 8507 \n 2 | 1950 | 8507")).warnings
    assert endless.startswith("observation_period.csv: 1 period(s) have no end date")
    assert nobody.endswith("1 row(s) were dropped because they name nobody, or nobody who is in the person table.")


def test_a_time_does_for_a_missing_date(read):
    conditions = table("person_id | condition_start_datetime | condition_concept_id \n 1 | 2005-06-01 09:30:00 | 1")
    assert read(cdm() | {"condition_occurrence.csv": conditions}).events == [("2005-06-01", "1")]


RETIRED = """11 | Old bleed      | Condition | SNOMED | Clinical Finding | 911
             12 | Older bleed    | Condition | SNOMED | Clinical Finding | 912
             13 | Bleed and rash | Condition | ICD10  | ICD10 code       | K92
             14 | Old gut        | Condition | SNOMED | Clinical Finding | 914
             15 | Past bleed     | Condition | ICD10  | ICD10 code       | Z87"""


def retired(related, *recorded, **tables):
    rows = "\n".join(f"1 | 2005-06-{day:02} | {concept}" for day, concept in enumerate(recorded, 1))
    related = "\n".join(f"{line} |" if line.count("|") == 2 else line for line in related.splitlines())
    concepts = f"{USUAL['concept']}\n{RETIRED}"
    return cdm(concept=concepts, concept_relationship=related, condition_occurrence=rows, **tables)


@pytest.mark.parametrize(
    ("related", "code"),
    [
        ("11 | 1 | Maps to", "1"),
        ("11 | 1 | Concept replaced by", "1"),
        ("11 | 12 | Concept replaced by \n 12 | 14 | Concept same_as to \n 14 | 1 | Maps to \n 1 | 1 | Maps to", "1"),
        ("11 | 9 | Concept replaced by \n 11 | 1 | Maps to", "1"),
        ("11 | 9 | Maps to | D \n 11 | 1 | Maps to", "1"),
        ("11 | 4 | Maps to \n 11 | 1 | Maps to value", "4:1"),
        ("11 | 11 | Maps to \n 11 | 1 | Concept replaced by", "11"),
        ("11 | 12 | Concept replaced by \n 12 | 11 | Concept replaced by", "11"),
        ("11 | 0 | Maps to \n 11 | 9 | Is a", "11"),
        ("11 | 777 | Maps to", "11"),
    ],
)
def test_a_record_under_a_retired_concept_counts_as_its_successor(read, related, code):
    found = read(retired(related, 11, 11, 1))
    assert [each for _, each in found.events] == [code, code, "1"]
    assert any("2 row(s) have a retired" in warning for warning in found.warnings) == (code != "11")


def test_a_retired_value_is_followed_too(read):
    found = read(retired("11 | 1 | Maps to", 1, observation="1 | 2005-06-02 | 4 | 11"))
    assert [code for _, code in found.events] == ["1", "4:1"]


def test_a_retired_concept_is_another_name_of_its_successors_though_no_record_has_it(read):
    related = """11 | 1  | Maps to
                 12 | 11 | Concept replaced by
                 13 | 1  | Maps to
                 13 | 3  | Maps to
                 14 | 9  | Maps to
                 15 | 4  | Maps to
                 15 | 1  | Maps to value"""
    files = retired(related, 1, observation="1 | 2005-06-02 | 4 | 1 \n 1 | 2005-06-02 | 4 | 3")
    aliases = read(files).dictionaries.vocabulary.aliases
    assert sorted(aliases["kind"] + " " + aliases["alias"] + " " + aliases["code"]) == [
        *("retired 11 1", "retired 12 1", "retired 13 1", "retired 14 9%", "retired 15 4:1"),
        *("snomed 901 1", "snomed 911 1", "snomed 912 1", "snomed 914 9%"),
    ]


def test_a_drug_is_followed_through_a_chain(read):
    related = "52 | 12 | Concept replaced by \n 12 | 51 | Maps to"
    products = read(retired(related, 1, drug_exposure="1 | 2005-05-20 | 52")).dictionaries.products
    assert products.set_index("code").loc["52", "ingredients"] == "naproxen"


def test_a_concept_with_several_successors_counts_as_each(read):
    periods = "\n".join(f"{person} | 2000-01-01 | {end}-12-31" for person, end in ((1, 2010), (2, 2010), (3, 2004)))
    files = retired("13 | 1 | Maps to \n 13 | 3 | Maps to \n 13 | 9 | Maps to", observation_period=periods)
    rows = "1 | 2005-06-01 | 1 \n 1 | 2005-06-02 | 6 \n 2 | 2005-06-03 | 13 \n 3 | 2005-06-04 | 13"
    found = read(files | {"condition_occurrence.csv": cdm(condition_occurrence=rows)["condition_occurrence.csv"]})
    assert [(day[-1], code) for day, code in found.events] == [("1", "1"), ("2", "6"), *(("3", n) for n in "139")]
    assert any("2 of them have several" in warning for warning in found.warnings)
