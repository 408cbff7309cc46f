import zipfile
from datetime import date

import openpyxl
import pandas as pd
import pytest

from dress_assets.labels.code_rows import CodeRows
from dress_assets.labels.finding import find_label_file, unread_files
from dress_assets.labels.label_file import read_label_file, unread_columns
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets_tests.vocabulary.termed import aurum, thin


def workbook(path, *rows):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(path)
    return book


def test_finding_the_file(tmp_path):
    assert find_label_file(tmp_path / "absent", "naproxen") is None
    (tmp_path / "Naproxen.XLSX").touch()
    (tmp_path / "~$naproxen.xlsx").touch()
    assert find_label_file(tmp_path, "naproxen") == tmp_path / "Naproxen.XLSX"
    (tmp_path / "naproxen.csv").touch()
    with pytest.raises(DressError, match="more than one label file"):
        find_label_file(tmp_path, "naproxen")


@pytest.mark.parametrize("name", ["mefenamic_acid.csv.txt", "Mefenamic acid.csv", "mefenamic-acid.TSV"])
def test_a_name_that_can_only_mean_the_drug_is_read(tmp_path, name):
    (tmp_path / name).touch()
    assert find_label_file(tmp_path, "mefenamic_acid") == tmp_path / name
    assert unread_files(tmp_path, "mefenamic_acid") == []
    (tmp_path / "mefenamic_acid.csv").touch()
    assert find_label_file(tmp_path, "mefenamic_acid").name == "mefenamic_acid.csv"
    assert f"{name} is not read" in unread_files(tmp_path, "mefenamic_acid")[0]


def test_a_near_name_is_warned_of(tmp_path):
    near = ["labels for ofloxacin.csv", "ofloxacin (1).csv", "ofloxacin.txt", "ofloxacin.xls", "ofloxacn.csv"]
    for name in [*near, "ofloxacin_drops.csv", "ciprofloxacin.csv", "~$ofloxacin.xlsx", "ofloxacin.csv~"]:
        (tmp_path / name).touch()
    warnings = unread_files(tmp_path, "ofloxacin", ["ofloxacin", "ofloxacin_drops"])
    assert warnings == [f"{tmp_path.name}/{name} is not read. Save it as CSV, named ofloxacin.csv." for name in near]


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_columns_have_the_names_that_code_lists_give_them(tmp_path, name):
    table = [["Label", "medcode", "Read code", "Description", "cdoe"], ["noise", "1", "J68..", "Bleed", ""]]
    table.append(["noise", "2", "", "", ""])
    if name == "a.csv":
        (tmp_path / name).write_text("".join(",".join(row) + "\n" for row in table))
    else:
        workbook(tmp_path / name, *table)
    rows = read_label_file(tmp_path / name)
    assert [row[:5] for row in rows] == [("noise", "Bleed", "J68..", 2, "read code"), ("noise", "", "2", 3, "medcode")]
    (warning,) = unread_columns(tmp_path / name)
    assert "the column 'cdoe' is not read" in warning


@pytest.mark.parametrize("end", ["", "\n"])
def test_a_typed_row_may_lack_its_last_comma(tmp_path, end):
    (path := tmp_path / "a.csv").write_text(f"label,term,code\nindication,gout\nnoise,,0%\nside_effect,rash{end}")
    assert [row[1:4] for row in read_label_file(path)] == [("gout", "", 2), ("", "0%", 3), ("rash", "", 4)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_a_spreadsheet(tmp_path, encoding):
    text = "My labels\r\n Code ;Label;Term;Why\r\n"
    text += "NA;Side effect;Ménière;x\r\n;;;\r\nJ68%;side-effects;;\r\n;NONE;'-ve;"
    (path := tmp_path / "a.csv").write_bytes(text.encode(encoding))
    assert [row[:4] for row in read_label_file(path)] == [
        ("side_effect", "Ménière", "", 3),
        ("side_effect", "", "J68%", 5),
        ("none", "-ve", "", 6),
    ]


@pytest.mark.parametrize("text", ["", "\ufeff\n", "label,term,code\n"])
def test_an_empty_file_has_no_rows(tmp_path, text):
    (path := tmp_path / "a.csv").write_bytes(text.encode())
    assert read_label_file(path) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("label,term\nnoise,a\nside_efect,b\n", r"a\.csv, line 3: 'side_efect' .* Did you mean 'side_effect'"),
        ("label,term\n,b\n", "line 2: the label is missing"),
        ("label,term,code\nnoise,,\n", "line 2: the row has neither"),
        ("label,code\nnoise,%\n", "line 2: '%' is no code"),
        ("label,code\nnoise,J68%\nnoise,J68%\nnone,J68%\n", "line 4.* line 2"),
        ("label,words\nnoise,a\n", "no column 'term' or 'code'"),
        ("label,term\nnoise," + "a" * 2000, "line 2: a cell has more"),
        ("label,term\n" + "noise,a\n" * 1_400_000, "10 MiB"),
        ("label,term\n" + "noise,a\n" * 20_001, "more than 20,000 rows"),
        ("label,code,Code\nnoise,a,b\n", "two columns named 'code'"),
    ],
    ids=range(10),
)
def test_a_bad_file_is_refused(tmp_path, text, message):
    (path := tmp_path / "a.csv").write_text(text)
    with pytest.raises(DressError, match=message):
        read_label_file(path)


def test_a_workbook(tmp_path):
    path = tmp_path / "a.xlsx"
    book = workbook(path, ["Title"], ["Code", " LABEL "], [1622, "Noise"], [], [0.19, "none"], [6.63e102, "noise"])
    book.worksheets[1]["A5"].number_format = "0%"
    book.save(path)
    assert [row[2:4] for row in read_label_file(path)] == [("1622", 3), ("19%", 5), ("6.63e+102", 6)]


def test_a_bad_workbook_is_refused(tmp_path):
    path = tmp_path / "a.xlsx"
    workbook(path, ["label", "code"], ["noise", date(2024, 3, 1)])
    with pytest.raises(DressError, match=r"line 2.*B2 into a date"):
        read_label_file(path)
    workbook(path, ["noise", "a"])
    with pytest.raises(DressError, match="no sheet with the header"):
        read_label_file(path)
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(DressError, match="damaged"):
        read_label_file(path)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(51 << 20))
    with pytest.raises(DressError, match="expands"):
        read_label_file(path)


@pytest.mark.parametrize("placeholder", ["NA", "n/a", "NULL", "none", "0", "0.0", "?", "tbc", "-", "(not found)"])
def test_a_placeholder_is_no_code(tmp_path, placeholder):
    text = f"label,term,code,medcode\nnoise,rash,{placeholder},\nnoise,,{placeholder},7\nnoise,jobs,0%,\n"
    (path := tmp_path / "a.csv").write_text(text)
    assert [row[1:3] for row in read_label_file(path)] == [("rash", ""), ("", "7"), ("jobs", "0%")]


def test_a_row_names_what_its_codes_have_in_common(tmp_path):
    (path := tmp_path / "a.csv").write_text("label,Read v2 code,MedCodeId,medcode\nnoise,K584.,102#,7\nnone,,,1622\n")
    resolved = CodeRows(read_label_file(path), aurum(), "a.csv").resolved.values()
    assert [(each.codes, each.term_ids) for each in resolved] == [(("K584.",), {"102"}), ((), set())]


@pytest.mark.parametrize(("has_terms", "lines"), [(True, []), (False, [2])])
def test_a_term_that_labels_its_whole_code_is_pointed_out(tmp_path, has_terms, lines):
    (path := tmp_path / "a.csv").write_text("label,code\nnoise,K584.11\nnoise,44J3.00\n")
    assert [row.line for row in CodeRows(read_label_file(path), thin(has_terms), "a.csv").widened()] == lines


def test_a_retired_concept_labels_its_successor(tmp_path):
    codes = pd.DataFrame({"code": ["11"], "term": "Bleed", "lineage": "11"})
    aliases = pd.DataFrame({"kind": "retired", "alias": ["91"], "code": "11"})
    (path := tmp_path / "a.csv").write_text("label,concept_id\nnoise,91\n")
    (found,) = CodeRows(read_label_file(path), Vocabulary("omop", codes, codes, aliases=aliases), "").resolved.values()
    assert (found.codes, found.note) == (("11",), "the concept '91' is retired, and was read as 11 (Bleed).")
