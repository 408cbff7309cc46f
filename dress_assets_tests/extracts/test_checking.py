"""`dress check`, as a user calls it."""

import pytest

from dress_assets.cli import main
from dress_assets_tests.extracts.deliveries import as_text, changed, dated, thin, without


@pytest.fixture
def check(saved, tmp_path, monkeypatch, capsys):
    """The exit code, the output with single spaces, and the lines of warnings and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DRESS_STUDY", raising=False)

    def run(files, *options):
        code = main(["check", str(saved(files)), *options])
        out, err = capsys.readouterr()
        assert "Q0" not in out + err
        return code, " ".join(out.split()), err.splitlines()

    return run


def test_a_sound_delivery(check, tmp_path):
    code, out, problems = check(thin() | {"notes.pdf": "%PDF"})
    days = [row[2] for row in dated(thin()["study_med.csv"], "%Y-%m-%d")[1:]]
    assert (code, problems, list(tmp_path.iterdir())) == (0, [], [])
    assert ": THIN as CSV" in out
    assert f"events study_med.csv 192 {min(days)} {max(days)}" in out
    assert "terms readcodes.csv 11" in out
    assert "patients flagged invalid 1" in out
    assert "stated 0 quantity over daily dose 0 usual gap between repeats" in out
    assert out.endswith("Not read: notes.pdf The delivery can be used.")


def test_an_optional_column_that_was_not_found_is_shown(check):
    _, out, _ = check(thin() | {"study_med.csv": without(thin()["study_med.csv"], "medflag")})
    assert "medflag prescriptions study_the.csv" in out


def assert_errors(problems, expected):
    errors = [line for line in problems if line.startswith("error: ")]
    assert [sum(each in error for error in errors) for each in expected] == [1] * len(errors)


def test_every_faulty_file_is_named(check):
    files = thin()
    del files["drugcodes.csv"]
    files["study_pat.csv"].append([*files["study_pat.csv"][1][:3], "19990101", "", "20010101"])
    files["study_med_2.csv"] = as_text(files["study_med.csv"])[:-15]
    files["study_med.csv"][1][3:] = ["999", "R"]
    files["study_the.csv"] = without(files["study_the.csv"], "prscdate")
    files["THINprac.csv"][1][2] = "June"
    code, out, problems = check(files)
    assert code == 1
    assert "patients study_pat.csv 25" in out
    expected = [
        "no products table",
        "listed twice",
        "study_med_2.csv, line 193",
        "the number 999",
        "study_the.csv has no column 'prscdate'",
        "THINprac.csv, line 2",
    ]
    assert_errors(problems, expected)


def test_faults_in_codes_hide_neither_each_other_nor_faults_in_dates(check):
    files = thin()
    files["study_med.csv"][1][3:] = ["999", "R"]
    files["study_the.csv"] = changed(dated(files["study_the.csv"], "%d/%m/%y"), "drugcode", lambda _: "9.1E+07")
    _, _, problems = check(files)
    assert_errors(problems, ["the number 999", "not a whole number", "more than half of the prescriptions"])


def test_a_faulty_patient_table_does_not_make_the_records_look_faulty(check):
    files = thin()
    files["study_pat_2.csv"], files["study_pat.csv"] = files["study_pat.csv"][3:], files["study_pat.csv"][:3]
    assert_errors(check(files)[2], ["study_pat_2.csv has no header"])


def test_the_first_unreadable_date_is_found(check):
    files = thin()
    files["study_med.csv"][40][2] = "20050230"
    code, _, problems = check(files)
    assert code == 0
    assert "warning: study_med.csv, line 41, column eventdate: this is no date that we can read." in problems


def test_a_studys_mapping_is_used(check, saved):
    files = thin()
    files["visits.csv"] = files.pop("study_med.csv")
    study = saved({"dress.toml": '[tables.events]\nfiles = "visits.csv"\n'})
    assert (check(files)[0], check(files, "--study", str(study))[0]) == (1, 0)


def test_a_path_that_does_not_exist(check):
    code, _, problems = check({})
    assert code == 1
    assert_errors(problems, ["does not exist"])
