import gzip
import json
import subprocess
import sys
from datetime import UTC, date, datetime, timedelta
from email.utils import format_datetime
from itertools import pairwise

import pytest

from dress_assets.labels.netdoctor import Client, fetch, fetched_state, read_listing, saved_pages, untried
from dress_assets.study.errors import DressError
from dress_assets_tests.labels.site import drip, reply, silence

MAY, JUNE, JULY = date(2024, 5, 1), date(2024, 6, 1), date(2024, 7, 1)
CONSENT = b"<h1>We value your privacy</h1><h2>What are cookies used for?</h2><ul><li>Measuring audiences</ul>"
HUGE = b" " * (6 << 20)


def page(*effects, encoding="utf-8"):
    return f"<h2>Side effects</h2><ul><li>{'<li>'.join(effects)}</ul>".encode(encoding)


@pytest.fixture
def history(tmp_path):
    return tmp_path / "history" / "naproxen.json"


@pytest.fixture
def scrape(history):
    def run(*urls, today=MAY, **settings):
        fetch(urls, history, Client(**{"timeout": 5, "delay": 0, "retries": 1} | settings), today)
        return read_listing([], urls, history, today)

    return run


def phrases(listing):
    return [term.phrase for term in listing.terms]


def test_a_page_gives_its_terms_and_no_link_is_followed(site, scrape):
    url = site.serve("/a", reply(body=page("Rash.", "Headache.") + b"<a href='/b'>More</a>"))
    listing = scrape(url)
    assert [term[:3] for term in listing.terms] == [("side_effect", "Headache", url), ("side_effect", "Rash", url)]
    assert listing.versions == [{"source": url, "date": "2024-05-01", "terms": 2}]
    assert listing.warnings == []
    assert site.paths == ["/robots.txt", "/a"]
    assert all(request.headers["User-Agent"].startswith("DRESS/") for request in site.requests)


def test_an_unchanged_page_is_not_sent_again_and_ends_a_failure(site, scrape):
    stamp = "Wed, 01 May 2024 00:00:00 GMT"
    good = reply(body=page("Rash"), ETag='"1"', Last_Modified=stamp)
    url = site.serve("/a", good, reply(body=CONSENT, ETag='"2"'), reply(304))
    first = scrape(url)
    assert scrape(url, today=JUNE).warnings
    assert scrape(url, today=JULY) == first
    assert site.requests[-1].headers["If-None-Match"] == '"1"'
    assert site.requests[-1].headers["If-Modified-Since"] == stamp


def test_a_redirect_on_the_same_host_is_followed(site, scrape):
    site.serve("/new", reply(body=page("Rash")))
    assert phrases(scrape(site.serve("/old", reply(301, Location="/new")))) == ["Rash"]


def test_a_redirect_to_another_host_is_named_and_not_followed(site, scrape):
    elsewhere = site.serve("/new", reply(body=page("Rash"))).replace("127.0.0.1", "localhost")
    assert elsewhere in scrape(site.serve("/old", reply(302, Location=elsewhere))).warnings[0]
    assert "/new" not in site.paths


def test_robots_txt_is_read_once_and_binds_redirects_too(site, scrape):
    site.serve("/robots.txt", reply(body=b"User-agent: *\nAllow: /\n\nUser-agent: dress\nDisallow: /private"))
    listing = scrape(site.serve("/private", reply()), site.serve("/old", reply(302, Location="/private")))
    assert ["robots.txt does not allow /private" in warning for warning in listing.warnings] == [True, True]
    assert site.paths == ["/robots.txt", "/old"]


def test_nothing_is_requested_while_robots_txt_fails(site, scrape):
    site.serve("/robots.txt", reply(503))
    assert "robots.txt could not be read" in scrape(site.serve("/a", reply(body=page("Rash")))).warnings[0]
    assert "/a" not in site.paths


FAILURES = {
    "404": (reply(404), "HTTP 404"),
    "429": (reply(429), "HTTP 429"),
    "503": (reply(503), "HTTP 503"),
    "silence": (silence, "timed out"),
    "dripping headers": (drip(b"HTTP/1.0 200 OK\r\nX-Slow: "), "timed out"),
    "dripping body": (drip(b"HTTP/1.0 200 OK\r\n\r\n"), "timed out"),
    "oversized": (reply(body=page("Cough") + HUGE), "5 MiB"),
    "declared oversized": (reply(Content_Length="9999999999"), "5 MiB"),
    "oversized once unpacked": (reply(body=gzip.compress(HUGE), Content_Encoding="gzip"), "5 MiB"),
    "cut short": (reply(body=page("Cough"), Content_Length="5000"), "broke off"),
    "not gzip": (reply(body=page("Cough"), Content_Encoding="gzip"), "damaged"),
    "consent page": (reply(body=CONSENT), "consent page"),
    "circular redirect": (reply(302, Location="/a"), "circles"),
    "redirect to nonsense": (reply(302, Location="http://["), "redirects"),
}


@pytest.mark.parametrize(("failure", "words"), FAILURES.values(), ids=FAILURES)
def test_a_failure_keeps_the_last_good_terms_and_warns(site, scrape, failure, words):
    url = site.serve("/a", reply(body=page("Rash")), failure)
    good = scrape(url)
    listing = scrape(url, today=JUNE, retries=0, timeout=0.5 if words == "timed out" else 5)
    assert (listing.terms, listing.versions) == (good.terms, good.versions)
    (warning,) = listing.warnings
    assert url in warning and words in warning and "last good terms" in warning


@pytest.mark.parametrize("url", ["naproxen.html", "file:naproxen.html", "http://", "http://["])
def test_an_address_that_is_not_http_is_a_warning(scrape, url):
    assert "address" in scrape(url).warnings[0]


def test_a_failed_address_counts_as_tried_and_a_404_is_not_retried(site, scrape, history):
    url = site.serve("/a", reply(404))
    assert untried([url], history) == [url]
    assert "not been fetched" in read_listing([], [url], history, MAY).warnings[0]
    assert site.paths == []
    assert "no terms" in scrape(url).warnings[0]
    assert untried([url], history) == []
    assert site.paths.count("/a") == 1


def gaps(site):
    times = [request.time for request in site.requests]
    return [later - earlier for earlier, later in pairwise(times)]


def test_requests_are_spaced_and_retries_back_off(site, scrape):
    url = site.serve("/a", reply(503), reply(503), reply(body=page("Rash")))
    assert phrases(scrape(url, delay=0.05, retries=2)) == ["Rash"]
    assert all(gap >= least for gap, least in zip(gaps(site), [0.05, 0.1, 0.2], strict=True))


def test_retry_after_and_crawl_delay_are_honoured(site, scrape):
    site.serve("/robots.txt", reply(body=b"User-agent: *\nCrawl-delay: 0.2"))
    assert phrases(scrape(site.serve("/a", reply(429, Retry_After="1"), reply(body=page("Rash"))))) == ["Rash"]
    assert gaps(site)[0] >= 0.2 and gaps(site)[1] >= 1


@pytest.mark.parametrize("as_date", [False, True])
def test_a_long_retry_after_leaves_the_whole_site_alone(site, scrape, as_date):
    wait = format_datetime(datetime.now(UTC) + timedelta(hours=1), usegmt=True) if as_date else "3600"
    listing = scrape(site.serve("/a", reply(503, Retry_After=wait)), site.serve("/b", reply(body=page("Rash"))))
    assert len(listing.warnings) == 2
    assert site.paths == ["/robots.txt", "/a"]


@pytest.mark.parametrize("content_type", ["text/html", "text/html; charset=utf-8"])
def test_a_windows_1252_page(site, scrape, content_type):
    body = page("Ménière’s disease", encoding="cp1252")
    assert phrases(scrape(site.serve("/a", reply(body=body, Content_Type=content_type)))) == ["Ménière’s disease"]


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


def test_saved_pages_are_found_by_name(tmp_path):
    ours = ["NAPROXEN-2.HTM", "naproxen-uses.html", "naproxen.html"]
    for name in [*ours, "naproxen_sodium.html", "naproxen.html.bak", "my-naproxen.html"]:
        (tmp_path / name).touch()
    assert {path.name for path in saved_pages(tmp_path, "naproxen")} == set(ours)
    assert saved_pages(tmp_path / "absent", "naproxen") == []


@pytest.mark.parametrize("bad", [CONSENT, b"", page("Cough") + HUGE], ids=["consent", "empty", "oversized"])
def test_a_bad_saved_page_keeps_its_last_good_terms(tmp_path, history, bad):
    (saved := tmp_path / "naproxen.html").write_bytes(page("Rash"))
    read_listing([saved], [], history, MAY)
    saved.write_bytes(bad)
    listing = read_listing([saved], [], history, JUNE)
    assert [term[:3] for term in listing.terms] == [("side_effect", "Rash", "pages/naproxen.html")]
    assert listing.warnings[0].startswith("pages/naproxen.html: ")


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


def test_a_label_edit_loads_no_heavy_library():
    script = (
        "import sys, dress_assets.labels.assign, dress_assets.labels.netdoctor as n; n.Client();"
        "print(*{'requests', 'bs4', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""
