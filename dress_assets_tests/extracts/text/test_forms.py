"""However a table was saved, it gives what the clean file gives."""

import codecs
import csv
import unicodedata
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from dress_assets.extracts.parsing import index as parsing
from dress_assets.extracts.text import chunks
from dress_assets.extracts.text.delimited import read_small_table
from dress_assets_tests.extracts.deliveries import (
    NO_DATE,
    as_text,
    changed,
    dated,
    fixed_width,
    gold,
    is_date,
    omop,
    table,
    thin,
)


def everywhere(rows, change):
    return [[change(cell) for cell in row] for row in rows]


def as_floats(rows):
    def is_number(name):
        return name not in ("medcode", "readcode") or rows[1][rows[0].index(name)].isdigit()

    return changed(rows, is_number, lambda cell: f"{int(cell)}.0" if cell.isdigit() else cell)


def with_empty(word):
    return lambda rows: everywhere([[*row, ""] for row in rows], lambda cell: word if cell in ("", NO_DATE) else cell)


BYTES = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-le"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "mixed line ends": lambda text: text.replace("\n", "\r\n", 2),
    "no last line end": lambda text: text[:-1],
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n  \n"),
}
SHAPES = {
    **{name: lambda rows, form=form: form(as_text(rows)) for name, form in BYTES.items()},
    "semicolons": lambda rows: as_text(rows, ";"),
    "tabs": lambda rows: as_text(rows, "\t"),
    "bars": lambda rows: as_text(rows, "|"),
    "quoted": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL),
    "header in upper case": lambda rows: [[name.upper() for name in rows[0]], *rows[1:]],
    "columns reversed": lambda rows: [row[::-1] for row in rows],
    "padded": lambda rows: everywhere(rows, lambda cell: f" {cell}  "),
    "extra columns": lambda rows: [["", *rows[0], "note"], *(["7", *row, 'one, "two"\nthree'] for row in rows[1:])],
    "empty rows": lambda rows: [each for row in rows for each in (row, [""] * len(row), ["", ""])],
    "title": lambda rows: [["Extract of 1 March, 2012"], [], *rows],
    "accents apart": lambda rows: everywhere(rows, lambda cell: unicodedata.normalize("NFD", cell)),
    "no-break spaces": lambda rows: everywhere(rows, lambda cell: cell.replace(" ", "\xa0")),
    "floats": as_floats,
    **{f"{word} for empty": with_empty(word) for word in ("NA", "NULL", "\\N")},
}
DATE_FORMS = {
    form: lambda rows, form=form: dated(rows, form)
    for form in ("%Y%m%d", "%Y-%m-%d", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%SZ", "%d/%m/%Y", "%d-%b-%Y")
} | {"01mar2012": lambda rows: changed(dated(rows, "%d%b%Y"), is_date, str.lower)}
CODE_FORMS = {
    "no leading zero": lambda rows: changed(rows, "drugcode", lambda code: code.lstrip("0")),
    "five characters": lambda rows: changed(rows, "medcode", lambda code: code[:5]),
}
FORMS = SHAPES | DATE_FORMS | CODE_FORMS


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "names", [("study_pat.csv", "readcodes.csv", "drugcodes.csv"), ("study_med.csv", "study_the.csv", "THINprac.csv")]
)
def test_each_form_of_thin_tables_while_those_that_they_join_are_plain(read, clean, form, names):
    files = thin()
    found = read(files | {name: FORMS[form](files[name]) for name in names})
    assert (found.content, found.warnings) == (clean["thin"].content, [])


@pytest.mark.parametrize("make", [gold, omop])
@pytest.mark.parametrize("form", SHAPES | DATE_FORMS)
def test_each_form_of_the_other_formats(read, clean, make, form):
    found = read({name: FORMS[form](rows) for name, rows in make().items()})
    assert (found.content, found.warnings) == (clean[make.__name__].content, [])


@pytest.mark.parametrize("form", BYTES)
def test_each_form_of_fixed_width_text(read, clean, form):
    assert read({name: BYTES[form](text) for name, text in fixed_width().items()}).content == clean["thin"].content


def test_fixed_width_dictionaries_may_have_lost_their_trailing_spaces(read, clean):
    files = fixed_width()
    trimmed = {name: "\n".join(map(str.rstrip, files[name].split("\n"))) for name in files if name.endswith(".txt")}
    assert read(files | trimmed).content == clean["thin"].content


@pytest.mark.parametrize("form", ["CRLF", "CR", "UTF-16", "Windows-1252", "blank lines", "title", "extra columns"])
def test_a_file_can_be_cut_anywhere_into_parts_and_chunks(read, clean, monkeypatch, form):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 211)
    monkeypatch.setattr(parsing, "PART_BYTES", 997)
    assert read({name: FORMS[form](rows) for name, rows in thin().items()}).content == clean["thin"].content


def test_a_flag_column_is_not_overlooked_for_an_underscore(read, clean):
    files = thin()
    files["study_med.csv"][0][2:] = ["Event Date", "MED-CODE", "med_flag"]
    assert read(files).content == clean["thin"].content


@pytest.mark.parametrize("form", SHAPES)
def test_each_form_of_a_label_file(saved, form):
    rows = table("label | term | code \n side_effect | Ménière's, mild | \n noise | | 0111.")
    found = read_small_table(saved({"drug.csv": SHAPES[form](rows)}) / "drug.csv", ["label"], ["term", "code"])
    assert found[rows[0]].to_numpy().tolist() == rows[1:]


def test_lines_are_counted_as_an_editor_counts_them(saved):
    path = saved({"drug.csv": 'Title\n\nlabel,term\nnoise,"two\nlines"\n\n,\nnoise,rash\n'}) / "drug.csv"
    assert read_small_table(path, ["label"])["line"].tolist() == [4, 8]


def as_london_midnights(form, written_in="UTC"):
    def rewrite(day):
        midnight = datetime.fromisoformat(day).replace(tzinfo=ZoneInfo("Europe/London"))
        return midnight.astimezone(ZoneInfo(written_in)).strftime(form)

    return {name: changed(rows, is_date, rewrite) for name, rows in omop().items()}


@pytest.mark.parametrize(
    ("form", "zone"),
    [("%FT%TZ", "UTC"), ("%F %T", "UTC"), ("%F %T%z", "America/New_York"), ("%F %T %z", "Asia/Kolkata")],
)
def test_midnights_written_in_another_zone_are_read_as_their_own_days(read, clean, form, zone):
    found = read(as_london_midnights(form, zone))
    assert found.content == clean["omop"].content
    assert "its times are all midnights of another zone" in found.warnings[0]


def test_other_times_in_utc_are_warned_of_until_the_zone_is_set(read, clean):
    files = as_london_midnights("%Y-%m-%dT%H:20:00Z")
    assert 'time_zone = "Europe/London"' in read(files).warnings[0]
    found = read(files, time_zone="Europe/London")
    assert (found.content, found.warnings) == (clean["omop"].content, [])


@pytest.mark.parametrize("time", ["12:00:00Z", "14:30:00Z", "23:59:59", "17:00:00"])
def test_one_time_of_day_for_all_rows_need_not_be_a_midnight(read, clean, time):
    files = omop()
    files["drug_exposure.csv"] = dated(files["drug_exposure.csv"], f"%Y-%m-%d {time}")
    assert read(files).content == clean["omop"].content


def test_a_misspelt_flag_column_is_named(read):
    files = thin()
    files["study_med.csv"][0][-1] = "medflg"
    assert "has no column 'medflag', and its column 'medflg' was not read" in read(files).warnings[0]


@pytest.mark.parametrize(("ending", "kind"), [("dta", "a Stata file"), ("sas7bdat", "a SAS file")])
def test_a_kind_of_file_that_is_not_read_is_named_with_the_cure(refusal, ending, kind):
    files = thin() | {f"study_med.{ending}": bytes(99)}
    del files["study_med.csv"]
    assert f"study_med.{ending} is {kind} that DRESS does not read. Save it as CSV" in refusal(files)
    assert f"study_med.{ending} is {kind}" in refusal(files, tables={"events": {"files": f"*.{ending}"}})
