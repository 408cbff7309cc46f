import os
from itertools import count

import pytest

from dress_assets.study.errors import DressError
from dress_assets_tests.extracts import deliveries, reading
from dress_assets_tests.postgresql import running


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """Writes files into a new folder."""
    root, numbers = tmp_path_factory.mktemp("deliveries"), count()
    return lambda files: deliveries.write(root / str(next(numbers)), files)


@pytest.fixture(scope="session")
def read(saved):
    return lambda files, drug=None, **settings: reading.read(saved(files), drug, **settings)


@pytest.fixture(scope="session")
def refusal(read):
    """The message with which a delivery is refused. It never holds one of the made-up identifiers."""

    def message(files, **settings):
        with pytest.raises(DressError) as caught:
            read(files, **settings)
        assert not any(identifier in str(caught.value) for identifier in ("Q0", "Q1", "zzzz"))
        return str(caught.value)

    return message


@pytest.fixture(scope="session")
def clean(read):
    """What each format's untouched files give."""
    return {make.__name__: read(make(), "naproxen") for make in (deliveries.thin, deliveries.gold, deliveries.omop)}


@pytest.fixture(scope="session")
def postgres():
    with running() as server:
        yield server


@pytest.fixture(autouse=True)
def no_settings_of_libpq(monkeypatch, tmp_path):
    for name in [name for name in os.environ if name.startswith("PG")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PGPASSFILE", str(tmp_path / "pgpass"))
