"""The report's tab of codes, as a reader uses it in a browser."""

import csv
import shutil
from dataclasses import replace

import pandas as pd
import pytest

from dress_assets.counting import counts as c
from dress_assets.methods.ranking import METHODS
from dress_assets.reports.export import export
from dress_assets.reports.findings import MARKER
from dress_assets.reports.page import render_report
from dress_assets_tests.commands import run
from dress_assets_tests.reports.made_up import made_up

DRUG = "naproxen"


def signals_of(study):
    return pd.read_csv(study / "results" / DRUG / "signals.csv", dtype={"code": str}).fillna({"label": ""})


def codes_on(page):
    return page.locator(".row > .code").all_inner_texts()


def evidence_for(page, code):
    page.fill("#search", code)
    page.locator(".row", has=page.get_by_text(code, exact=True)).locator("button").click()
    return page.locator(".detail")


@pytest.fixture
def demo_page(visit, demo_study):
    return visit(demo_study / "results" / DRUG / "report.html", "#codes")


def test_the_signals_are_in_order_and_fit_a_laptop(demo_page, demo_study):
    assert codes_on(demo_page) == signals_of(demo_study)["code"][:25].tolist()
    assert demo_page.locator(".scroll").evaluate("box => box.scrollWidth <= box.clientWidth")
    demo_page.click("#next")
    assert codes_on(demo_page) == signals_of(demo_study)["code"][25:50].tolist()


def test_sorting_searching_and_choosing_a_view(demo_page, demo_study):
    signals = signals_of(demo_study)
    for ascending in (False, True):
        demo_page.get_by_role("button", name="After").first.click()
        in_order = signals[:100].sort_values("after", ascending=ascending, kind="stable")
        assert codes_on(demo_page) == in_order["code"][:25].tolist()

    demo_page.select_option("#view", "rank_dress")
    assert codes_on(demo_page) == signals.nsmallest(25, "rank_dress")["code"].tolist()

    demo_page.select_option("#view", "known")
    assert set(codes_on(demo_page)) <= set(signals.loc[signals["label"] == "side_effect", "code"])
    assert set(demo_page.locator(".row .status").all_inner_texts()) == {"known"}

    demo_page.fill("#search", "RENAL failure")
    assert set(codes_on(demo_page)) == set(
        signals.loc[signals["description"].str.contains("(?i)renal failure"), "code"]
    )
    assert codes_on(demo_page)


def test_a_signal_opens_on_its_evidence(demo_page, demo_study):
    top = signals_of(demo_study).iloc[0]
    evidence = evidence_for(demo_page, top["code"])
    assert "ranks it 1 because of the probability" in evidence.locator(".why").inner_text()
    assert evidence.locator(".chronograph rect title").count() == 25
    days = evidence.locator(".onset rect title").all_text_contents()
    assert sum(int(day.partition(": ")[2]) for day in days) == top["after"]


def test_a_removed_code_says_why(demo_page, demo_study):
    last = signals_of(demo_study).iloc[-1]
    assert last["removed_because"] in evidence_for(demo_page, last["code"]).locator(".why").inner_text()


@pytest.mark.filterwarnings("ignore:coroutine .* was never awaited")  # Dagster meets Playwright's event loop
def test_marks_download_as_a_label_file_that_a_run_accepts(demo_page, demo_study, tmp_path):
    study, signals = shutil.copytree(demo_study, tmp_path / "study"), signals_of(demo_study)
    label_file = study / "labels" / f"{DRUG}.csv"
    earlier_rows = list(csv.reader(label_file.read_text("utf-8").splitlines()))
    new, known = (signals.loc[signals["label"] == label, "code"].iloc[0] for label in ("", "side_effect"))
    for code, mark in ((new, "indication"), (known, "none")):
        demo_page.fill("#search", code)
        demo_page.get_by_label(f"Mark {code}", exact=True).select_option(mark)
    with demo_page.expect_download() as download:
        demo_page.click("#download")
    download.value.save_as(study / "labels" / download.value.suggested_filename)

    assert list(csv.reader(label_file.read_text("utf-8").splitlines()))[:-2] == earlier_rows
    run(study, DRUG)
    assert signals_of(study).set_index("code").loc[[new, known], "label"].tolist() == ["indication", ""]


def test_print_has_every_signal_and_no_controls(demo_page):
    demo_page.emulate_media(media="print")
    demo_page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert len(codes_on(demo_page)) == 100
    assert not demo_page.locator("#search").is_visible()


@pytest.mark.parametrize("method", METHODS)
def test_every_method_explains_its_rank(show, method):
    findings = replace(made_up(20).findings(method=method), positions=None, metric=None)
    why = (
        evidence_for(show(render_report(findings), "#codes"), findings.signals["code"][0]).locator(".why").inner_text()
    )
    assert " ranks it 1 because " in why
    assert not any(word in why for word in ("undefined", "NaN", "null"))


def test_an_exported_page_shows_the_marker_and_takes_no_marks(visit, tmp_path):
    counts = made_up(20)
    counts.drug.cohort[0, c.AFTER] = 3
    export([counts.findings()], tmp_path, 5)
    page = visit(tmp_path / "examplol" / "report.html", "#codes")
    evidence = evidence_for(page, counts.codes[0])
    assert MARKER in page.locator(".row").inner_text()
    assert evidence.locator("svg").count() == page.locator("#download").count() == 0
    assert evidence_for(page, counts.codes[1]).locator("svg").count() == 2


def test_the_charts_put_each_count_in_its_place(show):
    counts = made_up(20)
    counts.drug.onset[0] = days = [0, 0, 3, 0, 1, 2, *[0] * 24]
    counts.drug.months[0] = months = [4, *[0] * 23, 7]
    evidence = evidence_for(show(render_report(counts.findings()), "#codes"), counts.codes[0])
    assert evidence.locator(".onset title").all_text_contents() == [f"Day {d}: {n}" for d, n in enumerate(days, 1)]
    hints = evidence.locator(".chronograph title").all_text_contents()
    assert [hint.partition(",")[0] for hint in hints] == [f"Observed {count}" for count in months]


def test_twenty_thousand_candidates_fit_in_five_megabytes_though_none_is_rare(show):
    findings = made_up(20_000, unit=5).findings()
    html = render_report(findings)
    assert len(html.encode()) < 5_000_000
    page, ranks = show(html, "#codes"), findings.signals.set_index("code").filter(like="rank_")
    assert evidence_for(page, ranks["rank_hunt"].idxmin()).locator("svg").count() == 2
    assert "signals.csv" in evidence_for(page, ranks.min(axis=1).idxmax()).inner_text()
