import socket
import subprocess
from contextlib import closing

import psutil
import pytest
from playwright.sync_api import expect

from dress_assets_tests.browser import chromium_page
from dress_assets_tests.commands import DRESS, dress

PATIENCE_SECONDS = 60


@pytest.fixture
def page():
    with chromium_page() as page:
        page.set_default_timeout(PATIENCE_SECONDS * 1000)
        yield page


@pytest.fixture
def address(study):
    with closing(socket.create_server(("127.0.0.1", 0))) as free:
        port = free.getsockname()[1]
    server = psutil.Popen([*DRESS, "ui", "--study", study, "--port", str(port)], stderr=subprocess.PIPE)
    assert any(f"ready at http://127.0.0.1:{port}".encode() in line for line in server.stderr)
    yield f"http://127.0.0.1:{port}"
    children = server.children(recursive=True)
    server.terminate()
    assert server.wait(PATIENCE_SECONDS) == 0
    assert psutil.wait_procs(children, PATIENCE_SECONDS)[1] == []


def test_a_drug_s_signal_list_is_materialised_in_the_browser(page, address, study):
    page.goto(f"{address}/assets/signal_list")
    page.get_by_role("button", name="Materialize").first.click()
    page.get_by_text("Select a partition or create one").click()
    page.get_by_role("menuitem", name="metformin").click()
    page.get_by_text("Launch runs to materialize").click()
    page.get_by_role("button", name="Launch 1 run").click()
    page.goto(address + page.get_by_role("link", name="View", exact=True).get_attribute("href"))

    expect(page.get_by_text("Success", exact=True).first).to_be_visible(timeout=PATIENCE_SECONDS * 1000)
    page.goto(f"{address}/assets/signal_list")
    expect(page.get_by_text("reused", exact=True)).to_be_visible(timeout=PATIENCE_SECONDS * 1000)

    beside = dress("run", "enalapril", "--study", study)
    assert (beside.returncode, "could not be logged" in beside.stderr) == (0, False)
    assert "is taken" in dress("ui", "--study", study, "--port", address.rpartition(":")[2]).stderr
