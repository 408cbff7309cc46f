"""An ambiguous or damaged delivery is refused with the file, the place and the cure, and never a patient."""

import gzip

import pytest

from dress_assets.extracts import unpacking
from dress_assets.extracts.parsing import index as parsing
from dress_assets.extracts.text import chunks
from dress_assets.extracts.text.dialects import LONGEST_LINE
from dress_assets_tests.extracts.deliveries import (
    as_text,
    changed,
    dated,
    fixed_width,
    gold,
    omop,
    thin,
    without,
    zipped,
)

EVENTS = thin()["study_med.csv"]
TEXT = as_text(EVENTS)


def with_lines(replacements):
    return "".join(replacements.get(n, line) + "\n" for n, line in enumerate(TEXT.splitlines(), start=1))


def with_notes(*notes):
    return "".join(f"{line},{notes[n] if n < len(notes) else ''}\n" for n, line in enumerate(TEXT.splitlines()))


DAMAGED_EVENTS = {
    "missing columns": (without(EVENTS, "eventdate", "medcode"), " has no column 'eventdate' and no 'medcode'", "Add"),
    "misspelt column": (TEXT.replace("eventdate", "evntdate"), " has no column 'eventdate'", "mean 'evntdate'?"),
    "no practice": (without(EVENTS, "pracid"), " has no column 'pracid'", "add the column"),
    "a column twice": ([[*row, row[2]] for row in EVENTS], " has two columns named 'eventdate'", "Remove"),
    "no header": (EVENTS[1:], " has no header", "Add one"),
    "no rows": (EVENTS[:1], " has no rows", "Export it again"),
    "only blank rows": (as_text(EVENTS[:1]) + "\n\n", " has no rows", "Export it again"),
    "no bytes": ("", " is empty", "needs a header"),
    "cut in a row": (TEXT[:-15], ", line 193: the row has 3 fields", "cut short"),
    "cut in the last field": (TEXT[:-2], ", line 193: the last field stops early", "Copy or export it again"),
    "cut in UTF-16": (TEXT.encode("utf-16")[:-3], " is cut short", "Copy it again"),
    "cut in quotes": (TEXT + 'a9000,"Q00x', ", line 194: a quoted field is not closed", "cut short"),
    "zeros for an end": (TEXT.encode() + bytes(99), ", line 194: there are zero bytes", "copy or export it again"),
    "wide row": (with_lines({7: "a9000,Q00x,20050101,N05,,R"}), ", line 7: the row has 6 fields", "Mend the line"),
    "narrow rows": (with_lines({7: "a9000,Q00x", 90: "Q00x"}), ", line 7: the row has 2 fields", "See also line 90"),
    "rows inside stray quotes": (with_notes("note", '"tall', "", 'six"'), ", line 2: a quoted field", "stray"),
    "a workbook": (zipped({"sheet.xml": ""}), " is a workbook", "Save it as CSV"),
    "two-digit years": (dated(EVENTS, "%d/%m/%y"), ": more than half of the events have no usable date", "four digits"),
    "strangers": (
        changed(EVENTS, "patid", "9{}".format),
        ": more than half of the events have no known",
        "identifiers",
    ),
    "no valid row": (changed(EVENTS, "medflag", lambda _: "1"), ": the cleaning rules leave no events", "flags"),
    "rounded patient": (with_lines({5: "a9000,1.00E+01,20050101,N05..00,R"}), ", line 5, column patid", "as text"),
    "long line": (with_lines({3: "x" * (LONGEST_LINE + 1)}), ", near the top: a line is longer than 1 MiB", "Mend"),
    "endless line": (TEXT * 20 + "x" * 5 * LONGEST_LINE, ", line 3861: a line is longer than 1 MiB", "Mend"),
}


@pytest.mark.parametrize("damage", DAMAGED_EVENTS)
def test_a_damaged_table(refusal, damage):
    content, fault, cure = DAMAGED_EVENTS[damage]
    message = refusal(thin() | {"study_med.csv": content})
    assert message.startswith("study_med.csv" + fault)
    assert cure in message


def test_the_line_is_right_far_into_a_file(refusal, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 200)
    monkeypatch.setattr(parsing, "PART_BYTES", 1000)
    assert "line 152:" in refusal(thin() | {"study_med.csv": "Title\n\n" + with_lines({150: "a9000,Q00x"})})


def test_a_file_cut_inside_a_date_that_is_often_empty(refusal):
    patients = dated(thin()["study_pat.csv"], "%Y%m%d")
    patients[-1][-1] = "2009"
    assert "line 25: the last field stops early" in refusal(thin() | {"study_pat.csv": as_text(patients)[:-1]})


@pytest.mark.parametrize(("undated", "stops"), [(96, False), (97, True)])
def test_exactly_half_may_be_undated(read, refusal, undated, stops):
    events = [EVENTS[0], *([*r[:2], "" if n < undated else r[2], r[3], "R"] for n, r in enumerate(EVENTS[1:]))]
    files = thin() | {"study_med.csv": events}
    assert "no date: 97" in refusal(files) if stops else read(files).outcomes["events"]["no date"] == 96


@pytest.mark.parametrize(
    ("make", "name", "expected"),
    [
        (thin, "study_the.csv", "no prescriptions table (*_the.csv or therapy*.csv). Add the file"),
        (thin, "readcodes.csv", "no terms table"),
        (gold, "s_Extract_Practice_001.txt", "looks like CPRD GOLD, but has no practices table"),
        (omop, "concept.csv", "looks like OMOP CDM 5, but has no concept table"),
        (fixed_width, "medical.a9001", "lacks 1 file(s) of a practice: the events of a9001. Add them"),
    ],
)
def test_a_missing_table(refusal, make, name, expected):
    assert expected in refusal({other: content for other, content in make().items() if other != name})


def test_a_folder_of_other_things(refusal):
    assert "holds no tables that we know by name" in refusal({"notes.txt": "hello"})


@pytest.mark.parametrize(
    ("make", "name", "new_name", "expected"),
    [
        (gold, "s_Extract_Clinical_002.txt", "s_Extract_Clinical_003.txt", "such as s_extract_clinical_002.txt"),
        (gold, "s_Extract_Clinical_002.txt", "s_Extract_Clinical_002 copy.txt", "not read, such as s_Extract_Clinical"),
        (gold, "s_Extract_Test_001.txt", "s_Extract_Test_001.txt.7z", "not read, such as s_Extract_Test_001.txt.7z"),
        (omop, "observation.csv", "observation_final.csv", "not read, such as observation_final.csv"),
        (thin, "THINprac.csv", "THINprac.xlsx", "not read, such as THINprac.xlsx"),
    ],
)
def test_a_part_that_seems_lost_is_warned_of(read, make, name, new_name, expected):
    files = make()
    files[new_name] = files.pop(name)
    assert expected in read(files).warnings[0]


def test_an_empty_practice_file_is_warned_of(read):
    assert "no bytes at all, such as therapy.a9001" in read(fixed_width() | {"therapy.a9001": ""}).warnings[0]


@pytest.mark.parametrize(("cut", "line"), [(lambda text: text[:-9], 96), (lambda text: "x" + text[:69] + "xx\n", 1)])
def test_a_fixed_width_line_that_does_not_fit(refusal, cut, line):
    files = fixed_width()
    message = refusal(files | {"medical.a9001": cut(files["medical.a9001"])})
    assert message.startswith(f"medical.a9001, line {line}: the line has")
    assert "give its widths under [tables]" in message


def test_a_patient_listed_twice_with_different_dates(refusal):
    files = thin()
    files["study_pat.csv"].append([*files["study_pat.csv"][3][:3], "19990101", "", ""])
    message = refusal(files)
    assert "study_pat.csv, line 4, column patid and study_pat.csv, line 26, column patid" in message
    assert "Keep the right row" in message


def test_records_without_the_practice_that_tells_patients_apart(refusal):
    files = {name: without(rows, "pracid") for name, rows in thin().items() if name != "study_pat.csv"}
    assert "study_med.csv has no column 'pracid', though study_pat.csv names practices" in refusal(thin() | files)


@pytest.mark.parametrize("fold", [str.upper, str.lower])
def test_identifiers_that_lost_their_case_in_one_table(refusal, fold):
    files = thin(people=48)
    message = refusal(files | {"study_the.csv": changed(files["study_the.csv"], "patid", fold)})
    assert message.startswith("study_the.csv, column patid: the identifiers have letters of one case only")


@pytest.mark.parametrize(
    ("name", "row", "expected"),
    [
        ("THINprac.csv", ["a9000", "", "01/01/2011"], "line 2, column prac: this practice is listed twice"),
        ("THINprac.csv", ["a9002", "", "June"], "line 4, column collectdate: this is no date"),
        ("drugcodes.csv", ["1001998", "Aspirin", ""], "line 5, column drugcode: 01001998 is listed twice"),
        ("drugcodes.csv", ["9.1E+07", "Aspirin", ""], "line 5, column drugcode: the code has been rounded"),
        ("study_the.csv", ["a9000", "Q00x", "20050101", "9.1E+07", "Y"], "line 50, column drugcode: the code is not"),
    ],
)
def test_a_row_that_cannot_be_right(refusal, name, row, expected):
    assert f"{name}, {expected}" in refusal(thin() | {name: [*thin()[name], row]})


def test_a_rounded_key_in_a_dictionary(refusal):
    files = gold()
    files["Lookups/medical.txt"][2][0] = "1.01E+05"
    assert "Lookups/medical.txt, line 3, column medcode: the code has been rounded" in refusal(files)


def test_a_warning_shows_no_piece_of_a_row(read):
    events = [*EVENTS, ["a9000", "Q00x", "20050101", "N05..00 a9000 Q00x", "R"]]
    warnings = read(thin() | {"study_med.csv": events}).warnings
    assert warnings == ["1 event code(s) are not in the dictionary; their rows are kept."]


BLANK = as_text(EVENTS[:1]).encode() + b" " * 999 + b"\n" * (2 << 20)


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("study_med_2.csv.gz", gzip.compress(TEXT.encode())[:-20], "is cut short or damaged"),
        ("more.zip", zipped({"study_med.csv": TEXT})[:-30], "is cut short or damaged"),
        ("study_med_2.csv.gz", gzip.compress(BLANK), "expands to more than 250 times"),
        ("more.zip", zipped({"study_med.csv": BLANK}), "expands to more than 250 times"),
        ("more.zip", zipped({f"{n}.zip": zipped({"x": BLANK[: 1 << 19]}) for n in range(9)}), "expands to more than"),
        ("a.zip", zipped({"b.zip": zipped({"c.zip": zipped({})})}), "lies inside 2 other archives"),
    ],
    ids=["cut gzip", "cut zip", "gzip bomb", "zip bomb", "many small bombs", "too deep"],
)
def test_a_bad_archive(refusal, monkeypatch, name, content, expected):
    monkeypatch.setattr(unpacking, "_ANY_EXPANSION_BELOW", 1 << 20)
    message = refusal(thin() | {name: content})
    assert message.startswith(name)
    assert expected in message
