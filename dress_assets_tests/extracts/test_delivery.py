"""Nothing that the user gave, as a file or as a setting, is passed over in silence."""

import subprocess
import sys

import pytest

from dress_assets.extracts.delivery import find_delivery
from dress_assets.study.settings import Settings
from dress_assets_tests.extracts.deliveries import as_text, gold, omop, table, thin


@pytest.fixture
def warnings(saved):
    return lambda files, **settings: " ".join(find_delivery(saved(files), Settings(**settings)).warnings())


@pytest.mark.parametrize(
    ("name", "near"), [("thin", "'thin_csv' or 'thin_fixed'"), ("CPRD Aurum", "'aurum'"), ("omp", "'omop'")]
)
def test_an_unknown_format_is_refused_with_the_near_names(refusal, name, near):
    assert f"Did you mean {near}?" in refusal(thin(), format=name)


def test_linked_files_are_listed_as_not_read(read, clean):
    names = [
        "death_patient_21_000123.txt",
        "hes_patient.txt",
        "hesop_clinical_17_123r.txt",
        "patient_imd2015_21_000123.txt",
    ]
    found = read(gold() | {f"linked/{name}": table("patid | pracid \n 1001 | 1") for name in names})
    assert found.content == clean["gold"].content
    [warning] = found.warnings
    assert all(name in warning for name in names)


@pytest.mark.parametrize(
    ("make", "name", "like"),
    [
        (thin, "THIN_prac.csv", ""),
        (thin, "study_med.csv.bak", ""),
        (thin, "more events.csv", "study_med.csv"),
        (omop, "deaths.csv", ""),
        (omop, "ConceptAncestor.csv", ""),
        (omop, "measurment.csv", ""),
    ],
)
def test_a_file_with_nearly_a_tables_name_or_with_its_columns_is_named(warnings, make, name, like):
    assert f"not read, such as {name}" in warnings(make() | {name: make().get(like, "a,b\n1,2\n")})


@pytest.mark.parametrize(
    ("make", "names"),
    [
        (thin, ["readme.txt", "study_ahd.csv", "medical coding guide.pdf"]),
        (gold, ["s_Extract_Immunisation_001.txt", "s_Define_Inc1_Clinical_001.txt", "Lookups/TXTFILES/SEX.txt"]),
        (omop, ["concept_class.csv", "relationship.csv", "source_to_concept_map.csv", "dose_era.csv", "drug_era.csv"]),
    ],
)
def test_a_deliverys_other_files_bring_no_warning(warnings, make, names):
    assert warnings(make() | dict.fromkeys(names, "a,b\n1,2\n")) == ""


def test_a_missing_tables_error_names_the_file_that_cannot_be_read(refusal):
    files = thin()
    del files["study_med.csv"]
    assert "study_med.sas7bdat is a SAS" in refusal(files | {"study_med.sas7bdat": b"\0"})


def test_settings_that_have_no_effect_are_named(warnings):
    found = warnings(thin(), code_system="plain", tables={"events": {"files": ["*_med.csv", "more_*.csv"]}})
    assert "code_system is not used" in found
    assert "'more_*.csv' under [tables.events] matches no file" in found


@pytest.mark.parametrize(
    ("make", "rename"),
    [
        (thin, lambda name: f"{name}.txt"),
        (gold, lambda name: name.replace("s_Extract_", "").replace(".txt", ".csv")),
        (omop, lambda name: name.upper().replace(".CSV", "_DATA_TABLE.dsv")),
        (omop, lambda name: f"dbo_{name}".replace(".csv", ".rpt")),
    ],
)
def test_files_may_be_named_as_export_tools_name_them(read, clean, make, rename):
    found = read({rename(name): as_text(rows) for name, rows in make().items()})
    assert (found.content, found.warnings) == (clean[make.__name__].content, [])


def test_sparks_folders_are_read_without_their_empty_and_unfinished_parts(read, clean):
    files = {f"{name}/part-00001-5f2c-c000.csv": rows for name, rows in omop().items()}
    files["drug_exposure.csv/part-00000-5f2c-c000.csv"] = ""
    files["drug_exposure.csv/_temporary/0/part-00002-5f2c-c000.csv"] = omop()["drug_exposure.csv"]
    found = read(files)
    assert (found.content, found.warnings) == (clean["omop"].content, [])


def test_another_ending_does_not_count_in_a_whole_delivery(warnings):
    assert "not read, such as study_med.dat" in warnings(thin() | {"study_med.dat": "a,b\n1,2\n"})


def test_finding_a_format_does_not_load_numba(saved):
    script = (
        "import sys, pathlib; from dress_assets.extracts.delivery import Settings, find_delivery; "
        "print(find_delivery(pathlib.Path(sys.argv[1]), Settings()).format.name, 'numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script, saved(omop())], text=True) == "omop False\n"
