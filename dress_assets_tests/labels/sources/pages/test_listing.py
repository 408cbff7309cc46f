import json
import shutil
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import pytest

import dress_assets_tests
from dress_assets.labels.sources.pages.listing import fetched_state, read_listing
from dress_assets.study.errors import DressError
from dress_assets_tests.labels.site import reply
from dress_assets_tests.labels.sources.pages.invented import CONSENT, HUGE, JULY, JUNE, MAY, page, phrases


def test_the_state_moves_with_terms_and_failures_only(site, scrape, history):
    advertised = reply(body=page("Rash") + b"<div class=ad>Sale</div>", ETag='"2"')
    url = site.serve("/a", reply(body=page("Rash")), advertised, reply(body=page("Itch")), reply(404))
    states = []
    for day in range(5):
        scrape(url, today=MAY + timedelta(day))
        states.append(json.dumps(fetched_state([url], history)))
    assert [states.index(state) for state in states] == [0, 0, 2, 3, 3]


def test_each_distinct_version_is_kept_once_with_its_dates(site, scrape, history):
    url = site.serve("/a", *(reply(body=page(effect)) for effect in ("Rash", "Itch", "Rash")))
    first, second, third = (scrape(url, today=day) for day in (MAY, JUNE, JULY))
    assert second.versions[0]["date"] == "2024-06-01"
    assert third == first
    record = json.loads(history.read_text())["sources"][url]
    assert [version["terms"][0][1] for version in record["versions"]] == ["Rash", "Itch"]
    assert record["changes"][-1] == {"on": "2024-07-01", "version": 0}
    assert read_listing([], [], history, JULY).terms == []


@pytest.mark.parametrize("bad", [CONSENT, b"", page("Cough") + HUGE], ids=["consent", "empty", "oversized"])
def test_a_bad_saved_page_keeps_its_last_good_terms(tmp_path, history, bad):
    (saved := tmp_path / "naproxen.html").write_bytes(page("Rash"))
    read_listing([saved], [], history, MAY)
    saved.write_bytes(bad)
    listing = read_listing([saved], [], history, JUNE)
    assert [term[:3] for term in listing.terms] == [("side_effect", "Rash", "pages/naproxen.html")]
    assert listing.failures[0].startswith("pages/naproxen.html: ")


@pytest.mark.parametrize(
    "damage",
    ["", "[]", '{"format": 1', '{"format": 1, "sources": {"a": {"changes": [{"on": "2024-05-01", "version": 3}]}}}'],
)
def test_a_damaged_history_is_set_aside(site, scrape, history, damage):
    history.parent.mkdir()
    history.write_text(damage)
    listing = scrape(site.serve("/a", reply(body=page("Rash"))))
    (kept,) = history.parent.glob("*.damaged-*")
    assert phrases(listing) == ["Rash"]
    assert kept.read_text() == damage and kept.name in listing.warnings[0]


def test_a_newer_history_is_refused(history):
    history.parent.mkdir()
    history.write_text('{"format": 2}')
    with pytest.raises(DressError, match=r"naproxen\.json has format 2"):
        read_listing([], [], history, MAY)
    assert history.read_text() == '{"format": 2}'


def test_the_history_of_release_0_1_0_opens_whole_and_gains_origins(tmp_path, history):
    released = Path(dress_assets_tests.__file__).parent / "releases" / "0.1.0" / "history"
    shutil.copytree(released, history.parent)
    url, name = before = json.loads(history.read_text())["sources"]
    assert phrases(read_listing([], [url], history, MAY)) == ["Hepatitis"]
    assert history.read_bytes() == (released / history.name).read_bytes()

    (saved := tmp_path / "naproxen.html").write_bytes(page("Nausea"))
    assert read_listing([saved], [], history, MAY).terms == [("side_effect", "Nausea", name, "Side effects", "")]
    for source, now in json.loads(history.read_text())["sources"].items():
        del now["answered_at"], now["checked_for"], now["versions"][0]["origins"]
        assert now == before[source]


def test_a_new_frequency_is_a_new_version(tmp_path, history):
    for day, band in ((MAY, "Rare"), (JUNE, "Common")):
        (saved := tmp_path / "naproxen.txt").write_text(f"4.8 Undesirable effects\n{band}: rash")
        listing = read_listing([saved], [], history, day)
    assert (listing.terms[0].frequency, listing.versions[0]["date"]) == ("Common", "2024-06-01")


def test_a_command_with_nothing_to_read_loads_no_parser():
    script = (
        "import sys, dress_assets.pipeline.fetching;"
        "print(*{'requests', 'protego', 'bs4', 'html5lib', 'dress_assets.labels.sources.layouts'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


IBUPROFENS = b"<h1>Ibuprofen</h1>" + page("Gout")


def test_another_drugs_label_replaces_no_good_terms_and_is_read_only_when_asked_for(tmp_path, history):
    (saved := tmp_path / "naproxen.html").write_bytes(page("Rash"))
    read_listing([saved], [], history, MAY)
    saved.write_bytes(IBUPROFENS)
    listing = read_listing([saved], [], history, JUNE)
    assert phrases(listing) == ["Rash"] and "the label of ibuprofen" in listing.failures[0]
    assert phrases(read_listing([saved.rename(tmp_path / "naproxen-anyway.html")], [], history, JULY)) == ["Gout"]


def test_terms_that_an_earlier_release_took_from_another_drugs_label_go_out_of_use(tmp_path, history):
    version = {"first_seen": "2024-05-01", "terms": [["side_effect", "Gout"]]}
    source = {"versions": [version], "changes": [{"on": "2024-05-01", "version": 0}]}
    history.parent.mkdir()
    history.write_text(json.dumps({"format": 1, "sources": {"pages/naproxen.html": source}}))
    (saved := tmp_path / "naproxen.html").write_bytes(IBUPROFENS)
    listing = read_listing([saved], [], history, JUNE)
    assert listing.terms == [] and listing.failures[0].endswith("It gives no terms.")
    assert "Gout" in history.read_text()
