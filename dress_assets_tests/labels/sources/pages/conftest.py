import pytest

from dress_assets.labels.sources.pages.client import Client
from dress_assets.labels.sources.pages.listing import fetch, read_listing
from dress_assets_tests.labels.sources.pages.invented import MAY


@pytest.fixture
def history(tmp_path):
    return tmp_path / "history" / "naproxen.json"


@pytest.fixture
def scrape(history):
    def run(*urls, today=MAY, **settings):
        fetch(urls, history, Client(**{"timeout": 5, "delay": 0, "retries": 1} | settings), today)
        return read_listing([], urls, history, today)

    return run
