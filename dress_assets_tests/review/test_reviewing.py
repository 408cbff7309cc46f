"""`dress mark`, `event` and `review` on a real study."""

import re
import subprocess
from contextlib import contextmanager

import openpyxl
import pandas as pd
from playwright.sync_api import expect

from dress_assets_tests.browser import chromium_page
from dress_assets_tests.commands import DRESS, add_to, dress, run, set_up

NOTE = '=HYPERLINK("x") <img src=x onerror="document.title=1"> & <b>bold</b>'


def leads_of(study):
    return pd.read_csv(study / "results" / "naproxen" / "leads.csv", dtype={"code": str, "note": str})


def best_new(study):
    return leads_of(study).query("status == 'new'").iloc[0]


def decided(study, code):
    return leads_of(study).set_index("code").loc[[code]].iloc[0]


@contextmanager
def reviewing(study):
    """The address that it prints. It ends by a kill, with no chance to tidy up."""
    command = [*DRESS, "review", "naproxen", "--study", study, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.kill()


def test_a_mark_reaches_the_files_outlasts_new_counts_and_can_be_taken_back(study):
    code, before = best_new(study)["code"], leads_of(study)
    done = dress("mark", "Naproxen", code, "dismissed", "--note", NOTE, "--by", "Ann", "--study", study)
    assert (done.returncode, done.stderr) == (0, "")
    lead = decided(study, code)
    assert (lead["status"], lead["decided_by"], lead["note"]) == ("dismissed", "Ann", f"'{NOTE}")
    assert pd.isna(lead["rank_new"])
    assert best_new(study)["rank_new"] == 1
    sheet = openpyxl.load_workbook(study / "results" / "naproxen" / "results.xlsx")["leads"]
    assert {cell.data_type for row in sheet.rows for cell in row if cell.value in (NOTE, code)} == {"s"}
    assert not any(drug["computed"] for drug in run(study)["drugs"].values())

    shown = dress("event", code, "--study", study).stdout
    assert re.search(r"naproxen .* dismissed", shown)
    assert "metformin" in shown

    assert dress("mark", "naproxen", code, "new", "--study", study).returncode == 0
    pd.testing.assert_frame_equal(leads_of(study), before)

    set_up(study, "first_year_days = 300")
    done = dress("mark", "naproxen", code, "watch", "--study", study)
    assert done.returncode == 0
    assert "out of date" in done.stderr
    run(study, "naproxen")
    assert "watch" in set(leads_of(study)["status"])
    assert "Since the run of" in (study / "results" / "naproxen" / "report.html").read_text("utf-8")


def test_a_slip_is_named_and_nothing_is_saved(study):
    for arguments, words in [
        (["mark", "naproxin", "K04%", "watch"], "'naproxen'"),
        (["mark", "naproxen", "no such", "watch"], "'no such' is not a lead"),
        (["event", "no such"], "'no such' is not a lead"),
        (["review", "naproxin"], "'naproxen'"),
    ]:
        done = dress(*arguments, "--study", study)
        assert (done.returncode, words in done.stderr) == (1, True), done.stderr
    assert not (study / "decisions.csv").exists()


def test_a_drug_that_has_since_failed_says_so_until_it_is_mended(study):
    labels, pages = (
        study / "labels" / "naproxen.csv",
        [study / "results" / each for each in ("index.html", "naproxen/report.html")],
    )
    good, before = labels.read_bytes(), [page.read_bytes() for page in pages]
    add_to(labels, "side_efect_typo,rash,\n")
    assert dress("run", "naproxen", "--study", study).returncode == 1
    for page in pages:
        assert re.search("out of date:.* the last run failed.*side_efect_typo", page.read_text("utf-8"))
    labels.write_bytes(good)
    run(study, "naproxen")
    assert [page.read_bytes() for page in pages] == before


def test_a_decision_in_the_browser_outlasts_a_kill_and_its_note_stays_text(study):
    code, other = leads_of(study).query("status == 'new'")["code"].unique()[:2]
    errors = []

    def opened(code):
        page.fill("#find", code)
        card = page.locator(f".lead[data-code='{code}']").first
        card.evaluate("card => { card.open = true }")
        return card

    with chromium_page() as page:
        page.on("pageerror", errors.append)
        with reviewing(study) as address:
            page.goto(address)
            opened(other).get_by_label("Note").fill("Half a thought")
            opened(code).get_by_label("Note").fill(NOTE)
            opened(code).get_by_role("button", name="Dismiss").press("Enter")
            expect(page.locator("#dismissed .lead").first).to_have_attribute("data-code", code, timeout=20_000)
            assert opened(other).get_by_label("Note").input_value() == "Half a thought"

        opened(other).get_by_role("button", name="Watch").click()
        expect(page.locator("#message")).to_contain_text("did not answer")

        with reviewing(study) as address:
            page.goto(address)
            assert opened(code).get_attribute("data-status") == "dismissed"
            assert opened(code).locator(".facts .note").inner_text() == NOTE
            assert page.locator("img, .note b").count() == 0

            opened(other).get_by_role("button", name="side effect").click()
            expect(page.locator("#message")).to_contain_text("Saved", timeout=90_000)
            assert opened(other).get_attribute("data-status") == "known"
    assert (decided(study, code)["status"], decided(study, other)["status"]) == ("dismissed", "known")
    assert errors == []
