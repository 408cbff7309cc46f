"""The review server, on made-up results."""

import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from urllib.parse import urlsplit

import pandas as pd
import pytest
import requests
from playwright.sync_api import expect

from dress_assets.labels.label_file import read_label_file
from dress_assets.reports.summary import summarise
from dress_assets.review.decisions import read_decisions
from dress_assets.review.server import ReviewServer
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets_tests.browser import chromium_page
from dress_assets_tests.reports.made_up import made_up

DISMISS = {"code": "R024.", "status": "dismissed"}


class Results:
    def __init__(self):
        self.found, self.runs = made_up(4).findings(), 0

    def drugs(self):
        return [self.found.slug]

    def findings(self, slug):
        if slug != self.found.slug:
            raise DressError("There is no such drug.")
        return self.found

    def summary(self, slug):
        return summarise(self.found)

    def vocabulary(self):
        return None

    def outdated(self, slugs):
        return {}

    def publish_soon(self, slug):
        pass

    def run(self, slug):
        self.runs += 1


class Served:
    def __init__(self, folder):
        self.study, self.results = Study(folder), Results()
        self.server = ReviewServer(self.study, self.results)
        self.address = urlsplit(self.server.address())

    def ask(self, path, body=None, query=None, **headers):
        url = f"http://{self.address.netloc}/{path}?{self.address.query if query is None else query}"
        return requests.request("GET" if body is None else "POST", url, json=body, headers=headers, timeout=30)


@pytest.fixture
def served(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    served = Served(tmp_path / "study")
    (thread := threading.Thread(target=served.server.serve)).start()
    yield served
    served.server.stop()
    thread.join()


def test_a_request_without_the_token_or_from_elsewhere_reads_and_changes_nothing(served):
    wrong = [
        {"query": ""},
        {"query": "token=é"},
        {"query": served.address.query[:-1]},
        {"Origin": "http://elsewhere.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Host": f"elsewhere.example:{served.address.port}"},
    ]
    asked = [("", None), ("examplol/report.html", None), ("examplol/leads", None), ("examplol/run", {})]
    asked += [("examplol/decisions", DISMISS), ("examplol/labels", {"label": "noise", "code": "R024."})]
    assert {served.ask(*request, **how).status_code for request in asked for how in wrong} == {403}
    assert (served.study.root.exists(), served.results.runs) == (False, 0)
    assert {served.ask(*request, Origin=f"http://{served.address.netloc}").status_code for request in asked} == {200}
    assert served.address.hostname == "127.0.0.1"


@pytest.mark.parametrize(
    ("path", "body", "status"),
    [
        ("examplol/decisions", DISMISS | {"code": "Z999."}, 400),
        ("examplol/decisions", DISMISS | {"status": "ignored"}, 400),
        ("examplol/decisions", [], 400),
        ("examplol/decisions", DISMISS | {"note": "a" * 70_000}, 413),
        ("examplol/labels", {"label": "noise"}, 400),
        ("other/labels", {"label": "noise", "term": "rash"}, 400),
    ],
)
def test_a_wrong_request_is_refused_and_saves_nothing(served, path, body, status):
    assert served.ask(path, body).status_code == status
    assert not list(served.study.root.rglob("*.csv"))


def test_two_tabs_and_an_editor_lose_nothing(served):
    served.ask("examplol/decisions", DISMISS)
    with served.study.decisions_file.open("a") as file:
        file.write("examplol,H33..,watch\n")
    (served.study.labels).mkdir()
    (served.study.labels / "examplol.csv").write_text("label,term,code\nindication,pain,\n")
    asked = [("examplol/decisions", DISMISS | {"code": code}) for code in ("R021.", "J680.", "K04%")]
    asked += [("examplol/labels", {"label": "side_effect", "term": term}) for term in ("rash", "fever", "cough")]
    with ThreadPoolExecutor(6) as pool:
        assert all(pool.map(lambda request: served.ask(*request).ok, asked))
    assert {each.code for each in read_decisions(served.study).decisions} == {
        "R024.",
        "H33..",
        "R021.",
        "J680.",
        "K04%",
    }
    terms = {row.term for row in read_label_file(served.study.labels / "examplol.csv")}
    assert terms == {"pain", "rash", "fever", "cough"}


def test_a_label_that_is_turned_down_is_reported_to_whoever_made_it(served):
    found, unused = served.results.found, [["examplol.csv", 2, "side_effect", "Rash", "", "it matches no term."]]
    served.results.found = replace(found, unused=pd.DataFrame(unused, columns=found.unused.columns))
    answer = served.ask("examplol/labels", {"label": "side_effect", "term": "rash"}).json()
    assert "it matches no term" in answer["message"]


def test_the_index_has_a_decision_at_once(served):
    assert "2 leads to review" in served.ask("").text
    served.ask("examplol/decisions", DISMISS)
    assert "1 lead to review" in served.ask("").text


def test_a_port_that_is_taken_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other, pytest.raises(DressError, match="in use"):
        ReviewServer(Study(tmp_path), None, other.getsockname()[1])


def test_a_suggested_code_is_accepted_with_a_button(served):
    found, phrase = served.results.found, ["side_effect", "yellow eyes", "leaflet.html"]
    served.results.found = replace(
        found,
        unmatched=pd.DataFrame([[*phrase, "no term has its words"]], columns=found.unmatched.columns),
        suggestions=pd.DataFrame([[*phrase, "R024.", "Jaundice"]], columns=found.suggestions.columns),
    )
    with chromium_page() as page:
        page.goto(served.server.address())
        page.get_by_role("link", name="examplol").first.click()
        page.get_by_role("link", name="Labels").click()
        page.get_by_role("button", name="Accept Jaundice").click()
        expect(page.locator("#message")).to_contain_text("Saved R024.", timeout=20_000)
    rows = read_label_file(served.study.labels / "examplol.csv")
    assert ([row[:3] for row in rows], served.results.runs) == ([("side_effect", "yellow eyes", "R024.")], 1)
