"""However a table was saved, it gives what the clean file gives."""

import codecs
import csv
import unicodedata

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


@pytest.mark.parametrize(
    ("form", "name"), [(form, name) for form in FORMS for name, rows in thin().items() if FORMS[form](rows) != rows]
)
def test_each_form_of_each_thin_table(read, clean, form, name):
    files = thin()
    found = read(files | {name: FORMS[form](files[name])})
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
