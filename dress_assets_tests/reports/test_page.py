"""The report's leads, labels and notices, and the index, as a reader meets them in a browser."""

from dataclasses import replace

import pandas as pd
import pytest

from dress_assets.reports.disclosure import release
from dress_assets.reports.findings import MARKER
from dress_assets.reports.index_page import render_index
from dress_assets.reports.page import render_report
from dress_assets.reports.summary import summarise
from dress_assets.reports.templates import SIMULATED, with_banner
from dress_assets_tests.reports.made_up import made_up
from dress_assets_tests.reports.made_up_leads import LEADS, lead_fields


@pytest.fixture(scope="module")
def findings():
    found = made_up(20).findings()
    listed = [["K040.", "", "side_effect", "phrase", "kidney failure", "leaflet.html", "Section 4.8", "very rare"]]
    return replace(found, listed=pd.DataFrame(listed, columns=found.listed.columns), not_weighed=["It has no class."])


def leads_in(page, place):
    return page.locator(f"{place} .lead").evaluate_all("cards => cards.map(card => card.dataset.code)")


def card_of(page, code):
    return page.locator(f".lead[data-code='{code}']")


def test_it_opens_with_the_answer_then_the_cut_off_then_what_was_explained_away(show, findings):
    page = show(render_report(findings))
    assert page.locator("#answer").inner_text() == "2 new leads are worth a look"
    places = ["#new", "#known", "#cut-off", "#close-calls", "#explained", "#chance"]
    assert [leads_in(page, place) for place in places] == [
        ["R024.", "R021."],
        ["K04%"],
        [],
        ["J680."],
        ["N05%"],
        ["H33.."],
    ]
    tops = [page.locator(place).bounding_box()["y"] for place in places]
    assert tops == sorted(tops)
    assert "By the illness: Joint pain" in page.locator("#explained").inner_text()
    assert "It has no class." in page.locator("#not-weighed").inner_text()
    assert not page.locator("#table").is_visible()


def test_the_head_says_when_on_which_data_and_on_how_many(show, findings):
    head = show(render_report(findings)).locator("header").inner_text()
    for words in ("3 Feb 2020, 04:05 UTC", "delivery.zip", "2000 to 2015", "900,000", "50,000", SIMULATED):
        assert words in head


def test_a_lead_has_a_sentence_its_excess_and_a_picture_beside_its_comparators(show, findings):
    card = card_of(show(render_report(findings)), "R024.")
    assert "In days 1 to 30 there were 36 cases, where 5.1 were expected." in card.inner_text()
    assert "5.6 in 10,000 episodes (95% interval 2.8 to 11)" in card.inner_text()
    assert card.locator(".bar.risk title").all_text_contents() == [
        "This drug, 1–10: 22 cases, a rate of 12.1",
        "This drug, 11–20: 11 cases, a rate of 6.1",
        "This drug, 21–30: 4 cases, a rate of 2.2",
    ]
    assert "Other NSAIDs, 1–10: 22 cases, a rate of 2.2" in card.locator(".series title").all_text_contents()


def test_the_keyboard_opens_a_known_lead_on_its_source_and_changes_tab(show, findings):
    page = show(render_report(findings))
    card_of(page, "R021.").locator("summary").focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    card_of(page, "K04%").locator("svg").wait_for()
    assert "“kidney failure”, very rare in leaflet.html, Section 4.8" in card_of(page, "K04%").inner_text()
    page.get_by_role("link", name="method and baselines").first.press("Enter")
    page.locator("#table").wait_for()
    assert not page.locator("#answer").is_visible()


def test_the_search_finds_a_lead_in_a_shut_group_by_a_code_under_it(show, findings):
    page = show(render_report(findings))
    page.fill("#find", "n051")
    assert page.locator(".lead:visible").evaluate_all("cards => cards.map(card => card.dataset.code)") == ["N05%"]


def test_print_has_the_leads_with_their_pictures_and_no_controls(show, findings):
    page = show(render_report(findings))
    page.emulate_media(media="print")
    assert page.locator("#new svg:visible").count() == 2
    assert page.locator("nav:visible, input:visible").count() == 0


def test_no_lead_at_all_is_an_answer_too(show, findings):
    nothing = replace(findings, leads=findings.leads[:0], lead_onset=findings.lead_onset[:0])
    for each in (nothing, release(nothing, 5)):
        assert show(render_report(each)).locator("#answer").inner_text() == "No new lead is above the cut-off"


def test_with_nothing_above_the_cut_off_a_close_call_is_open(show, findings):
    page = show(render_report(replace(findings, **lead_fields(LEADS[3:]))))
    assert page.locator("#answer").inner_text().endswith("but 1 below it is not settled")
    assert card_of(page, "J680.").locator("svg").is_visible()


def test_an_exported_lead_with_few_cases_shows_no_figure(show, findings):
    page = show(render_report(release(findings, 15)))
    assert leads_in(page, "#new") == ["R024.", "R021."]
    assert MARKER in card_of(page, "R021.").inner_text()
    assert "12" not in card_of(page, "R021.").evaluate("card => card.outerHTML")
    assert [card_of(page, code).locator("svg").count() for code in ("R024.", "R021.")] == [1, 0]


def test_nothing_that_went_wrong_is_silent(show, findings):
    unused = [["labels/examplol.csv", 7, "side_effect", "rash", "", "It is no commoner after the drug."]]
    troubled = replace(
        findings,
        fetch_warnings=["The leaflet could not be fetched."],
        unused=pd.DataFrame(unused, columns=findings.unused.columns),
        left_out=findings.products.assign(name="gel", reason="it is put on the skin"),
    )
    page = show(with_banner(with_banner(render_report(troubled), "first"), "the last run failed."), "#labels")
    assert page.get_by_role("alert").all_inner_texts() == [
        "These results are out of date: the last run failed.",
        "Check the leaflets. The leaflet could not be fetched.",
    ]
    assert "line 7" in page.locator("#unused").inner_text()
    assert "it is put on the skin" in page.locator("#left-out").text_content()


def test_the_index_gathers_an_event_across_drugs_and_hides_the_leads_of_one_that_is_out_of_date(show, findings):
    narrower = lead_fields([("K040.", "Tubular necrosis", "K040.", *LEADS[0][3:])])
    drugs = [findings, replace(findings, name="b", slug="b", **narrower), replace(findings, name="c", slug="c")]
    page = show(render_index(map(summarise, drugs), {"c": "the last run failed."}))
    assert page.locator(".event").first.locator("a").all_inner_texts() == ["b", "examplol"]
    assert "Acute renal failure" in page.locator(".event").first.inner_text()
    cards = page.locator("article").all_inner_texts()
    assert [("out of date" in card, "Jaundice" in card) for card in cards] == [
        (False, False),
        (True, False),
        (False, True),
    ]
    page.fill("#find", "rash")
    assert page.locator(".event:visible").count() == page.locator("article:visible").count() == 1


def test_a_hidden_comparator_is_marked_in_the_card_and_in_the_picture(findings, show):
    leads = findings.leads.assign(comparator="Back pain", class_cases=2)
    onset = findings.lead_onset.assign(cases=lambda table: table["cases"].where(table["series"] == "drug", 0))
    released = release(replace(findings, leads=leads, lead_onset=onset, compared_with={"class": ["NSAIDs"]}), 5)
    card = show(render_report(released)).locator("#new .lead").first
    assert f"The rest of its class: {MARKER}" in card.inner_text()
    assert "Back pain, without this class: 100 cases" in card.inner_text()
    assert f"The rest of its class {MARKER}" in card.locator("svg").text_content()
