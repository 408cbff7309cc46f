"""Outcomes, labels and names follow the terms and results that were recorded. The paper's counts do not."""

from datetime import date, timedelta

import pandas as pd
import pytest

from dress_assets.vocabulary.read_codes import full_code
from dress_assets.vocabulary.terms import result_in
from dress_assets_tests.commands import add_to, dress, run

TERMS = {
    "F26..00": "Migraine",
    "K584.00": "Premenstrual tension syndrome",
    "K584.11": "Migraine - menstrual",
    "C350000": "Haemochromatosis",
    "C350012": "Pigmentary cirrhosis of liver",
    "G85..00": "Other varicose veins",
    "G85..11": "Oesophageal varices",
    "K04..00": "Acute renal failure",
    "K041.00": "Acute renal cortical necrosis",
    "171..00": "Cough",
    "N142.00": "Pain in lumbar spine",
    "N142.11": "Low back pain",
}
NAPROXEN, OMEPRAZOLE = range(40), range(40, 80)
# By term, the patients who have it ten days after their drug. Patient 6 has two terms of one code on that day.
AFTER = {
    "F26..00": [0, 1],
    "K584.00": range(2, 7),
    "K584.11": [6, 7, *range(40, 60)],
    "C350000": range(10, 16),
    "G85..11": range(20, 26),
    "K04..00": range(26, 36),
    "N142.00": range(36, 40),
}


def day(patient, later=0):
    return date(2012, 1, 1) + timedelta(17 * patient + later)


def write(folder, tables):
    for name, (header, rows) in tables.items():
        add_to(folder / f"{name}.csv", "\n".join([header, *(",".join(map(str, row)) for row in rows), ""]))


def thin_study(study, characters=7):
    patients = [*NAPROXEN, *OMEPRAZOLE]
    events = [(f"p{n}", day(n, 10), term[:characters]) for term, having in AFTER.items() for n in having]
    events += [(f"p{n}", when, "171..00"[:characters]) for n in patients for when in ("2005-06-07", "2019-03-14")]
    study.mkdir()
    tables = {
        "patient": ("patid,regdate,xferdate,deathdate", [(f"p{n}", "2000-01-01", "", "") for n in patients]),
        "medical": ("patid,eventdate,medcode", events),
        "therapy": ("patid,prscdate,drugcode", [(f"p{n}", day(n), 1 + (n in OMEPRAZOLE)) for n in patients]),
        "readcodes": ("medcode,description", TERMS.items()),
        "drugcodes": ("drugcode,genericname", [(1, "Naproxen 500mg tablets"), (2, "Omeprazole 20mg capsules")]),
    }
    write(study / "extract", tables)
    add_to(study / "dress.toml", 'extract = "extract"\n[drugs.naproxen]\n[drugs.omeprazole]\n')
    return study


def results(study, drug="naproxen", name="leads"):
    return pd.read_csv(study / "results" / drug / f"{name}.csv", dtype={"code": str}, index_col="code")


@pytest.fixture
def thin(tmp_path):
    return thin_study(tmp_path / "thin")


def test_a_list_counts_the_terms_that_it_names_and_the_paper_counts_whole_codes(thin, tmp_path):
    add_to(thin / "outcomes" / "migraine.csv", "code\nF26..00\nK584.11\n")
    add_to(thin / "outcomes" / "either.csv", "code\nK584.\n")
    add_to(thin / "outcomes" / "the rest.csv", "code,exclude\nK58%,\nK584.11,yes\n")
    add_to(thin / "outcomes" / "cirrhosis.csv", "code\nC350012\n")
    run(thin)
    cases = results(thin)["cases"]
    assert cases[["migraine", "either", "the rest", "cirrhosis", "C3500"]].tolist() == [4, 6, 5, 0, 6]
    assert dress("cases", "naproxen", "migraine", "--study", thin, "--out", tmp_path / "cases.csv").returncode == 0
    assert sorted(pd.read_csv(tmp_path / "cases.csv", comment="#")["recorded_as"]) == ["F26..", "F26..", *["K584."] * 2]

    run(merged := thin_study(tmp_path / "merged", characters=5))
    counted = ["after", "before", "ab_ratio_30", "ab_ratio_lev3", "ic_delta", "expect"]
    assert results(thin, name="attributes")["after"]["K584."] == 6
    assert results(thin, name="attributes")[counted].equals(results(merged, name="attributes")[counted])


def test_a_lead_is_named_and_known_by_the_terms_of_its_own_cases(thin):
    for drug in ("naproxen", "omeprazole"):
        phrases = ("migraine", "cirrhosis of liver", "varicose veins", "low back pain")
        add_to(thin / "labels" / f"{drug}.csv", "label,term,code\n" + "".join(f"side_effect,{p},\n" for p in phrases))
    add_to(thin / "outcomes" / "headaches.csv", "code\nF26..00\nK584.11\n")
    run(thin)
    codes = ["K584.", "C3500", "G85..", "headaches", "N142."]
    assert results(thin).loc[codes, ["description", "status"]].values.tolist() == [
        ["Premenstrual tension syndrome", "new"],
        ["Haemochromatosis", "new"],
        ["Oesophageal varices", "new"],
        ["headaches", "known"],
        ["Pain in lumbar spine", "known"],
    ]
    assert results(thin, "omeprazole").loc["K584.", ["description", "status"]].tolist() == [TERMS["K584.11"], "known"]

    add_to(thin / "labels" / "naproxen.csv", "indication,,K584.00\nside_effect,,K584.11\nside_effect,,G85..00\n")
    run(thin)
    assert results(thin)["status"][["K584.", "G85..", "headaches"]].tolist() == ["indication", "new", "known"]


def test_a_decided_lead_keeps_its_row_beside_an_outcome_that_takes_its_code(thin):
    run(thin)
    assert dress("mark", "naproxen", "K04..", "confirmed", "--study", thin).returncode == 0
    add_to(thin / "outcomes" / "genitourinary.csv", "code\nK%\n")
    assert not [each for each in run(thin)["warnings"] if "decision" in each]
    leads = results(thin)
    assert leads.loc[["K04..", "genitourinary"], ["cases", "status"]].values.tolist() == [
        [10, "confirmed"],
        [16, "new"],
    ]
    assert "K584." not in leads.index and leads["rank"].tolist() == list(range(1, len(leads) + 1))
    assert dress("export", "--study", thin, "--out", thin.parent / "out").returncode == 0

    assert dress("mark", "naproxen", "K04..", "new", "--study", thin).returncode == 0
    run(thin)
    assert "K04.." not in results(thin).index


def test_an_abnormal_result_is_an_event_beside_its_test(tmp_path):
    answers = {7: "Abnormal", 8: "Normal", 9: "Above high reference limit"}
    concepts = [(1, "naproxen", "Drug", "Ingredient"), (50, "Albumin", "Measurement", "Procedure")]
    concepts += [(60, "Cough", "Condition", ""), *((n, name, "Meas Value", "") for n, name in answers.items())]
    tests = [(n, 50, day(n, -20), 8) for n in NAPROXEN]
    tests += [(n, 50, day(n, 15), 7 if n < 12 else 9 if n < 17 else 8 if n < 30 else "") for n in NAPROXEN]
    periods = "person_id,observation_period_start_date,observation_period_end_date"
    tables = {
        "observation_period": (periods, [(n, "2000-01-01", "2020-01-01") for n in NAPROXEN]),
        "drug_exposure": ("person_id,drug_concept_id,drug_exposure_start_date", [(n, 1, day(n)) for n in NAPROXEN]),
        "condition_occurrence": ("person_id,condition_concept_id,condition_start_date", [(0, 60, day(0, 3))]),
        "measurement": ("person_id,measurement_concept_id,measurement_date,value_as_concept_id", tests),
        "concept": ("concept_id,concept_name,domain_id,concept_class_id", concepts),
    }
    write(tmp_path / "extract", tables)
    run(study := tmp_path / "study", "naproxen", "--extract", tmp_path / "extract")
    assert results(study).loc[["50:abnormal", "50:high"], ["description", "cases", "cases_before"]].values.tolist() == [
        ["Albumin: abnormal", 12, 0],
        ["Albumin: high", 5, 0],
    ]
    assert results(study, name="signals")[["after", "before"]].reset_index().values.tolist() == [
        ["60", 1, 0],
        ["50", 40, 40],
    ]


@pytest.mark.parametrize(
    ("result", "wordings"),
    [
        ("high", ["High", "H", "Elevated (qualifier value)", "Above reference range", "Abnormally high"]),
        ("low", ["Low", "LL", "Below lower limit of normal", "Decreased"]),
        ("abnormal", ["Abnormal", "Outside reference range"]),
        ("", ["Normal", "No abnormality detected", "High normal", "Low risk", "Negative", "Yellow", "A", ""]),
    ],
)
def test_a_result_is_known_by_its_wording(result, wordings):
    assert {wording: result_in(wording) for wording in wordings} == dict.fromkeys(wordings, result)


def test_a_term_outlives_a_spreadsheet():
    damaged = {("k584.11", "K584."): "K584.11", ("111.11", "0111."): "0111.11", ("J6…00", "J6..."): "J6...00"}
    assert {pair: full_code(*pair) for pair in damaged} == damaged
    assert full_code("1622", "1622.") == full_code("K584.", "K584.") == ""
