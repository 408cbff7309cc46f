import pytest

from dress_assets_tests.browser import chromium_page


@pytest.fixture(scope="module")
def tab():
    """A page, with the errors that it has logged and the addresses that it has asked for."""
    errors, requests = [], []
    with chromium_page() as page:
        page.set_default_timeout(10_000)
        page.on("pageerror", errors.append)
        page.on("console", lambda message: message.type in ("error", "warning") and errors.append(message.text))
        page.on("request", lambda request: requests.append(request.url))
        yield page, errors, requests


@pytest.fixture
def visit(tab):
    """Opens a file. The test fails if the page logs an error or asks for anything else."""
    (page, errors, requests), opened = tab, []
    errors.clear()
    requests.clear()
    page.emulate_media(media="screen")

    def open_file(path, part=""):
        opened.append(path.as_uri())
        page.goto("about:blank")  # or another part of the same file would not be loaded afresh
        page.goto(path.as_uri() + part)
        return page

    yield open_file
    assert (errors, [url.partition("#")[0] for url in requests]) == ([], opened)


@pytest.fixture
def show(visit, tmp_path):
    def open_html(html, part=""):
        (tmp_path / "report.html").write_text(html, "utf-8")
        return visit(tmp_path / "report.html", part)

    return open_html
