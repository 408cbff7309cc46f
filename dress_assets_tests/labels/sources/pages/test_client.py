import gzip
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from itertools import pairwise

import pytest

from dress_assets.labels.sources.pages.listing import read_listing, untried
from dress_assets_tests.labels.site import drip, reply, silence
from dress_assets_tests.labels.sources.pages.invented import CONSENT, HUGE, JULY, JUNE, MAY, page, phrases


def test_a_page_gives_its_terms_and_no_link_is_followed(site, scrape):
    url = site.serve("/a", reply(body=page("Rash.", "Headache.") + b"<a href='/b'>More</a>"))
    listing = scrape(url)
    assert [term[:3] for term in listing.terms] == [("side_effect", "Headache", url), ("side_effect", "Rash", url)]
    assert listing.versions == [{"source": url, "date": "2024-05-01", "terms": 2}]
    assert listing.failures == []
    assert site.paths == ["/robots.txt", "/a"]
    assert all(request.headers["User-Agent"].startswith("DRESS/") for request in site.requests)


def test_an_unchanged_page_is_not_sent_again_and_ends_a_failure(site, scrape):
    stamp = "Wed, 01 May 2024 00:00:00 GMT"
    good = reply(body=page("Rash"), ETag='"1"', Last_Modified=stamp)
    url = site.serve("/a", good, reply(body=CONSENT, ETag='"2"'), reply(304))
    first = scrape(url)
    assert scrape(url, today=JUNE).failures
    assert scrape(url, today=JULY) == first
    assert site.requests[-1].headers["If-None-Match"] == '"1"'
    assert site.requests[-1].headers["If-Modified-Since"] == stamp


def test_a_redirect_on_the_same_host_is_followed(site, scrape):
    site.serve("/new", reply(body=page("Rash")))
    assert phrases(scrape(site.serve("/old", reply(301, Location="/new")))) == ["Rash"]


def test_a_redirect_to_another_host_is_named_and_not_followed(site, scrape):
    elsewhere = site.serve("/new", reply(body=page("Rash"))).replace("127.0.0.1", "localhost")
    assert elsewhere in scrape(site.serve("/old", reply(302, Location=elsewhere))).failures[0]
    assert "/new" not in site.paths


def test_robots_txt_is_read_once_and_binds_redirects_too(site, scrape):
    site.serve("/robots.txt", reply(body=b"User-agent: *\nAllow: /\n\nUser-agent: dress\nDisallow: /private"))
    listing = scrape(site.serve("/private", reply()), site.serve("/old", reply(302, Location="/private")))
    assert ["robots.txt does not allow /private" in warning for warning in listing.failures] == [True, True]
    assert site.paths == ["/robots.txt", "/old"]


def test_nothing_is_requested_while_robots_txt_fails(site, scrape):
    site.serve("/robots.txt", reply(503))
    assert "robots.txt could not be read" in scrape(site.serve("/a", reply(body=page("Rash")))).failures[0]
    assert "/a" not in site.paths


FAILURES = {
    "partial": (reply(206, page("Cough")), "HTTP 206"),
    "404": (reply(404), "HTTP 404"),
    "429": (reply(429), "HTTP 429"),
    "503": (reply(503), "HTTP 503"),
    "silence": (silence, "timed out"),
    "dripping headers": (drip(b"HTTP/1.0 200 OK\r\nX-Slow: "), "timed out"),
    "dripping body": (drip(b"HTTP/1.0 200 OK\r\n\r\n"), "timed out"),
    "oversized": (reply(body=page("Cough") + HUGE), "5 MiB"),
    "declared oversized": (reply(body=HUGE, Content_Length="9999999999"), "5 MiB"),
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
    (warning,) = listing.failures
    assert url in warning and words in warning and "last good terms" in warning


@pytest.mark.parametrize("url", ["naproxen.html", "file:naproxen.html", "http://", "http://["])
def test_an_address_that_is_not_http_is_a_warning(scrape, url):
    assert "address" in scrape(url).failures[0]


def test_a_failed_address_counts_as_tried_and_a_404_is_not_retried(site, scrape, history):
    url = site.serve("/a", reply(404))
    assert untried([url], history) == [url]
    assert "not been fetched" in read_listing([], [url], history, MAY).warnings[0]
    assert site.paths == []
    assert "no terms" in scrape(url).failures[0]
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
    assert len(listing.failures) == 2
    assert site.paths == ["/robots.txt", "/a"]


@pytest.mark.parametrize("content_type", ["text/html", "text/html; charset=utf-8"])
def test_a_windows_1252_page(site, scrape, content_type):
    body = page("Ménière’s disease", encoding="cp1252")
    assert phrases(scrape(site.serve("/a", reply(body=body, Content_Type=content_type)))) == ["Ménière’s disease"]


DISALLOWED = b"User-agent: *\nDisallow: /private\n"


def test_robots_txt_may_redirect_to_another_host_and_still_binds_the_first(site, scrape):
    elsewhere = site.serve("/rules", reply(body=DISALLOWED)).replace("127.0.0.1", "localhost")
    site.serve("/robots.txt", reply(301, Location=elsewhere))
    listing = scrape(site.serve("/private", reply(body=page("Itch"))), site.serve("/a", reply(body=page("Rash"))))
    assert phrases(listing) == ["Rash"]
    assert site.paths == ["/robots.txt", "/rules", "/a"]


@pytest.mark.parametrize(
    "robots",
    [
        reply(203, DISALLOWED),
        reply(body=b"\xef\xbb\xbf" + DISALLOWED.replace(b"\n", b"\r")),
        reply(body=b"# \xff\n" + b"#\n" * 250_000 + DISALLOWED + HUGE),
        reply(body=gzip.compress(DISALLOWED), Content_Encoding="gzip"),
        reply(body=b"User-agent: res\nAllow: /\n\n" + DISALLOWED),
        reply(300),
    ],
    ids=["203", "a mark and bare returns", "oversized", "gzip", "part of our name", "no clear answer"],
)
def test_forms_of_robots_txt_that_forbid(site, scrape, robots):
    site.serve("/robots.txt", robots)
    assert "robots.txt" in scrape(site.serve("/private", reply(body=page("Rash")))).failures[0]
    assert site.paths == ["/robots.txt"]


@pytest.mark.parametrize("status", [204, 401, 403, 410])
def test_no_robots_txt_allows_everything(site, scrape, status):
    site.serve("/robots.txt", reply(status, DISALLOWED * (status != 204)))
    assert phrases(scrape(site.serve("/private", reply(203, page("Rash"))))) == ["Rash"]


@pytest.mark.parametrize("path", ["/a/../private", "/%70rivate"])
def test_robots_txt_is_asked_about_the_address_as_it_is_sent(site, scrape, path):
    site.serve("/robots.txt", reply(body=DISALLOWED))
    assert "does not allow /private" in scrape(site.serve(path, reply())).failures[0]


@pytest.mark.parametrize(("encoding", "path"), [("utf-8", "/caf%C3%A9%20a"), ("latin-1", "/caf%E9%20a")])
def test_a_location_with_an_accent(site, scrape, encoding, path):
    site.serve(path, reply(body=page("Rash")))
    location = "/café a#top".encode(encoding).decode("latin-1")
    assert phrases(scrape(site.serve("/old", reply(302, Location=location)))) == ["Rash"]


def test_cookies_last_between_redirects_and_stay_with_their_host(site, scrape):
    elsewhere = site.serve("/rules", reply()).replace("127.0.0.1", "localhost")
    site.serve("/robots.txt", reply(302, Location=elsewhere, Set_Cookie="first=1"))
    url = site.serve("/a", reply(302, Location="/a", Set_Cookie="second=2"), reply(body=page("Rash")))
    assert phrases(scrape(url)) == ["Rash"]
    assert [request.headers.get("Cookie") for request in site.requests] == [None, None, "first=1", "first=1; second=2"]


def test_validators_go_only_to_the_page_that_gave_them(site, scrape):
    site.serve("/one", reply(body=page("Rash"), ETag='"1"'), reply(304))
    site.serve("/two", reply(body=page("Itch")))
    url = site.serve("/a", *(reply(302, Location=path) for path in ("/one", "/one", "/two")))
    assert [phrases(scrape(url)) for _ in range(3)] == [["Rash"], ["Rash"], ["Itch"]]
    assert [request.path for request in site.requests if "If-None-Match" in request.headers] == ["/one"]


def test_a_password_or_key_is_sent_but_never_shown_or_kept(site, scrape, history):
    url = site.serve("/a?api_key=s3cret&limit=1", reply(body=page("Rash")), reply(404)).replace("//", "//me:s3cret@")
    assert phrases(scrape(url)) == ["Rash"]
    assert "Authorization" in site.requests[-1].headers
    assert untried([url], history) == []
    assert "s3cret" not in f"{scrape(url)}{history.read_text()}"
