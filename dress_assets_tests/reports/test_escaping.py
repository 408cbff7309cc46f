"""A description or a term is only ever text."""

import csv
import io
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dress_assets.cli import terminal
from dress_assets.labels.label_file import read_label_file
from dress_assets.reports.index_page import render_index
from dress_assets.reports.page import render_report
from dress_assets.reports.summary import summarise
from dress_assets.reports.tables import as_csv, as_markdown
from dress_assets.reports.templates import with_banner
from dress_assets.reports.workbook import as_xlsx
from dress_assets_tests.reports.made_up import made_up
from dress_assets_tests.reports.made_up_leads import LEADS, lead_fields

MARKUP = '</script><!--<script>document.title="ran"</script><img src=x>'
FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", " =1+1"]


def table_of(*descriptions):
    return pd.DataFrame({"description": pd.array(descriptions, "str"), "score": -1.5})


@pytest.fixture(scope="module")
def findings():
    counts = made_up(4)
    counts.descriptions[:2] = MARKUP, '=1+1, "quoted"'
    found = counts.findings()
    found.signals["label"] = "noise"
    leads = lead_fields([("R024.", MARKUP, *LEADS[0][2:]), *LEADS[1:]])
    leads["lead_onset"]["name"] = f"'\"{MARKUP}"
    listed = pd.DataFrame([["AA0..", "", "noise", "phrase", *[MARKUP] * 4]], columns=found.listed.columns)
    return replace(
        found,
        **leads,
        name=MARKUP,
        warnings=[MARKUP],
        products=found.products.assign(name=MARKUP),
        listed=listed,
        label_sources=[MARKUP],
    )


@pytest.fixture
def page(findings, show):
    return show(with_banner(render_report(findings), MARKUP), "#codes")


def test_the_report_shows_markup_as_text(page):
    page.locator(".row button", has_text=MARKUP).click()
    places = ("h1", ".outdated", "#new", "#new svg", ".row.open", ".detail", "#warning-list", "#cohort", "#listed")
    for place in places:
        assert MARKUP in page.locator(place).first.text_content()
    assert (page.locator("script").count(), page.locator("img").count()) == (2, 0)


def test_the_index_shows_markup_as_text(findings, show):
    page = show(render_index([summarise(findings)], {"other": MARKUP}))
    assert [card.count(MARKUP) for card in page.locator("article").all_text_contents()] == [2, 1]
    assert (page.locator("script").count(), page.locator("img").count()) == (1, 0)


def test_a_downloaded_label_file_has_no_formula_and_reads_back_the_same(page, tmp_path):
    page.get_by_label("Mark AB0..").select_option("side_effect")
    with page.expect_download() as download:
        page.click("#download")
    download.value.save_as(path := tmp_path / "labels.csv")
    assert [row["term"][:2] for row in csv.DictReader(path.read_text().splitlines())] == ["'="]
    assert [row.term for row in read_label_file(path)] == ['=1+1, "quoted"']


def test_csv_guards_formulas_but_not_numbers():
    rows = list(csv.reader(io.StringIO(as_csv(table_of(*FORMULAS, "rash")).decode())))
    assert rows[1:] == [*([f"'{formula}", "-1.5"] for formula in FORMULAS), ["rash", "-1.5"]]


@given(st.lists(st.tuples(st.text('a ,"\r\né'), st.floats(), st.none() | st.integers(-9, 2**60))))
def test_csv_reads_back_exactly_and_a_decimal_stays_one(rows):
    table = pd.DataFrame(rows, columns=["text", "decimal", "whole"], dtype=object)
    table = table.astype({"text": "str", "decimal": float, "whole": "Int64"}).assign(text=lambda t: "a" + t["text"])
    header, *found = csv.reader(io.StringIO(as_csv(table).decode(), newline=""))
    assert header == list(table.columns)
    assert [(text, repr(float(decimal or "nan")), whole) for text, decimal, whole in found] == [
        ("a" + text, repr(decimal), "" if whole is None else str(whole)) for text, decimal, whole in rows
    ]
    assert not any(decimal.lstrip("-").isdigit() for _, decimal, _ in found)


def test_xlsx_holds_formulas_as_text_and_survives_control_characters():
    texts = [*FORMULAS, "#N/A", MARKUP]
    sheet = openpyxl.load_workbook(io.BytesIO(as_xlsx({"only": table_of(*texts, "bell\a\uffff")})))["only"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [
        (text, "s") for text in [*texts, "bell\ufffd\ufffd"]
    ]


def test_markdown_keeps_text_inside_one_code_span_of_one_cell():
    assert as_markdown(table_of("` <script>\n| ![](x) `")).splitlines()[2:] == ["| `' <script> ¦ ![](x) '` | -1.50 |"]


def test_the_terminal_gets_no_control_character_and_obeys_no_markup(capsys):
    text = "[bold]a[/bold] \x1b[2J \u202e"
    terminal.show(text)
    terminal.show_table(table_of(text))
    assert capsys.readouterr().out.count("[bold]a[/bold] \ufffd[2J \ufffd") == 2
