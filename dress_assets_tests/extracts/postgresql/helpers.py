from datetime import UTC, datetime
from itertools import count

import pytest

from dress_assets.extracts.finding import list_sources
from dress_assets.study.errors import DressError
from dress_assets_tests.extracts.deliveries import as_text, omop

MONDAY, TUESDAY = datetime(2024, 1, 1, tzinfo=UTC), datetime(2024, 1, 2, tzinfo=UTC)
TABLES = {name.removesuffix(".csv"): as_text(rows) for name, rows in omop().items()}
NUMBERS = count()


def identities(folder):
    return {source.name: source.identity(None) for source in list_sources(folder)}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def refusal(copy, *arguments, **more):
    with pytest.raises(DressError) as caught:
        copy(*arguments, **more)
    assert "s3cr" not in str(caught.value)
    assert caught.value.__context__ is None
    return str(caught.value)
