import codecs
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from dress_assets.labels import label_writer
from dress_assets.labels.code_rows import CodeRows
from dress_assets.labels.label_file import read_label_file
from dress_assets.labels.label_writer import add_terms, set_row
from dress_assets.labels.listed import ListedTerm
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import prefix_vocabulary
from dress_assets.vocabulary.terms import RecordedTerms
from dress_assets_tests.vocabulary.termed import aurum


def cells(path):
    return [row[:3] for row in read_label_file(path)]


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_rows_are_added_once_and_then_relabelled(tmp_path, name):
    path = tmp_path / "labels" / name
    set_row(path, "side_effect", term="Rashes")
    set_row(path, "side_effect", code="0111.")
    set_row(path, "side_effect", term="=1+1, <b>", code="K04%")
    set_row(path, "none", term="rash")
    set_row(path, "noise", code="0111.")
    set_row(path, "indication", term="kidney trouble", code="K04%")
    assert cells(path) == [
        ("none", "Rashes", ""),
        ("noise", "", "0111."),
        ("indication", "=1+1, <b>", "K04%"),
        ("indication", "kidney trouble", "K04%"),
    ]
    assert openpyxl.load_workbook(path).active["B4"].data_type == "s" if "xlsx" in name else "'=1" in path.read_text()


@pytest.mark.parametrize(("mark", "encoding"), [(b"", "cp1252"), (codecs.BOM_UTF16_BE, "utf-16-be")])
def test_only_the_label_of_the_row_changes(tmp_path, mark, encoding):
    text = 'Mine\r\nWhy;Readcode;Label\r\n"déjà\r\nvu";J680.;{}\r\n\r\n "odd" ;J681.;Noise\r\n'
    (path := tmp_path / "a.csv").write_bytes(mark + text.format("Noise").encode(encoding))
    set_row(path, "none", code="J680.")
    assert path.read_bytes() == mark + text.format("none").encode(encoding)


def test_a_code_is_found_under_its_medcode_and_never_written_among_medcodes(tmp_path):
    terms = pd.DataFrame({"code": ["J680.", "21264"], "term": ["Haematemesis", "Resolved"]})
    aliases = pd.DataFrame({"kind": "medcode", "alias": ["7", "21264"], "code": "J680."})
    vocabulary = replace(prefix_vocabulary("read", terms["code"], terms), aliases=aliases)
    (path := tmp_path / "a.csv").write_text("label,medcode\nnoise,7")
    set_row(path, "none", code="J680.", vocabulary=vocabulary)
    set_row(path, "noise", code="21264", vocabulary=vocabulary)
    assert path.read_text() == "label,medcode,code\nnone,7\nnoise,,21264\n"


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_an_added_term_keeps_its_origin(tmp_path, name):
    set_row(path := tmp_path / name, "noise", term="mine")
    add_terms(path, [term := ListedTerm("side_effect", "Rash", "SIDER", "", "rare")])
    assert [row.as_listed(name) for row in read_label_file(path)] == [ListedTerm("noise", "mine", name), term]


def test_concepts_that_start_alike_are_different_rows(tmp_path):
    (path := tmp_path / "a.csv").write_text("label,code\nnoise,4329800\n")
    set_row(path, "none", code="43298")
    assert cells(path) == [("noise", "", "4329800"), ("none", "", "43298")]


def test_writers_at_once_lose_nothing(tmp_path):
    codes = [f"K0{number}.." for number in range(8)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda code: set_row(tmp_path / "a.csv", "noise", code=code), codes))
    assert sorted(code for _, _, code in cells(tmp_path / "a.csv")) == codes


def test_what_an_editor_saves_meanwhile_is_kept(tmp_path, monkeypatch):
    (path := tmp_path / "a.csv").write_text("label,term\nnoise,old\n")
    write_whole = label_writer.write_whole

    def save_in_between(scratch, content):
        path.write_text("label,term\nnoise,typed\n")
        write_whole(scratch, content)

    monkeypatch.setattr(label_writer, "write_whole", save_in_between)
    set_row(path, "none", term="clicked")
    assert cells(path) == [("noise", "typed", ""), ("none", "clicked", "")]


@pytest.mark.parametrize(
    ("text", "label", "message"),
    [("label,term\nnoise,a\n", "nosie", "not a label"), ("label,term\nnosie,a\n", "noise", "line 2")],
)
def test_a_bad_row_or_a_bad_file_changes_nothing(tmp_path, text, label, message):
    (path := tmp_path / "a.csv").write_text(text)
    with pytest.raises(DressError, match=message):
        set_row(path, label, term="b")
    assert path.read_text() == text


@pytest.mark.parametrize(
    ("text", "others"),
    [
        ("label,code\nnoise,K584.11\n", set()),
        ("label,readcode,medcodeid\nnoise,K584.,102\nindication,K584.,103\n", set()),
        ("label,snomed\nnoise,2001\n", {("F26y.", "noise")}),
    ],
)
def test_a_code_is_labelled_whole_though_a_row_names_one_of_its_terms(tmp_path, text, others):
    (path := tmp_path / "a.csv").write_text(text)
    vocabulary = aurum()
    for label in ("none", "side_effect"):
        set_row(path, label, code="K584.", vocabulary=vocabulary)
    rows = CodeRows(read_label_file(path), vocabulary, "a.csv")
    codes, lineages = (vocabulary.codes[name].tolist() for name in ("code", "lineage"))
    decided = rows.deciding(codes, lineages, RecordedTerms(vocabulary))
    assert {(code, row.label) for code in decided for row in decided[code].values()} == {
        ("K584.", "side_effect"),
        *others,
    }
    assert decided["K584."].keys() >= {""} or decided["K584."].keys() == {"102", "103"}
    assert len(cells(path)) == text.count("\n")
