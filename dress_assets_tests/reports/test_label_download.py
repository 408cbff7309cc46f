"""The button "Download labels" gives back all that the user's label file held."""

from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from dress_assets.labels.label_file import read_label_file
from dress_assets.reports.label_sheet import label_sheet
from dress_assets.reports.page import render_report
from dress_assets.vocabulary.codes import prefix_vocabulary
from dress_assets_tests.reports.made_up import made_up


@pytest.fixture
def download(show, tmp_path):
    """Marks AA0.. as noise and AB0.. as an indication, and returns the file's text and the page's advice."""

    def of(path):
        counts = made_up(3)
        counts.descriptions[1] = "Rash"
        vocabulary = prefix_vocabulary("plain", counts.codes, pd.DataFrame({"code": counts.codes, "term": "x"}))
        sheet = label_sheet(path, read_label_file(path), vocabulary)
        page = show(render_report(replace(counts.findings(), label_rows=sheet)), "#codes")
        page.get_by_label("Mark AA0..").select_option("noise")
        page.get_by_label("Mark AB0..").select_option("indication")
        with page.expect_download() as saving:
            page.click("#download")
        saving.value.save_as(saved := tmp_path / "saved.csv")
        assert [(row.label, row.code) for row in read_label_file(saved)][-1] == ("indication", "AB0..")
        return saved.read_bytes().decode("utf-8-sig"), page.inner_text("#mark-note")

    return of


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_every_column_and_line_of_a_text_file_comes_back(download, tmp_path, encoding):
    text = (
        'Agreed in May\r\nWho;Label;Code;Term;Frequency\r\n"Zoë;\nand I";side_effect;AA0..;a  b;rare\r\n\r\n'
        "-1;side_effect;;</script> nausea;common"
    )
    (path := tmp_path / "examplol.csv").write_bytes(text.encode(encoding))
    assert download(path)[0] == text.replace("side_effect;AA0", "noise;AA0") + "\r\n;indication;AB0..;Rash;\r\n"


def test_a_file_without_codes_gets_a_column_for_them(download, tmp_path):
    (path := tmp_path / "examplol.csv").write_text("label,term,why\nside_effect,nausea,trials\n")
    lines = download(path)[0].splitlines()
    assert lines[:2] + lines[3:] == ["label,term,why,code", "side_effect,nausea,trials", "indication,Rash,,AB0.."]


def test_a_workbook_comes_back_as_its_sheet_of_labels(download, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Agreed"], [], ["label", "term", "code", "Why"], ["side_effect", "a", "AA0..", "-\nb"]):
        book.active.append(row)
    book.save(path := tmp_path / "examplol.xlsx")
    text, advice = download(path)
    assert text == 'Agreed,,,\r\nlabel,term,code,Why\r\nnoise,a,AA0..,"\'-\nb"\r\nindication,Rash,AB0..,\r\n'
    assert "move examplol.xlsx away" in advice
