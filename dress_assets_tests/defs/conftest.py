from contextlib import ExitStack

import pytest

from dress_assets.running.instance import open_instance
from dress_assets.study.folder import Study
from dress_assets_tests.defs.daemon import Daemon


@pytest.fixture
def daemon_of():
    with ExitStack() as stack:
        yield lambda study: Daemon(study, stack.enter_context(open_instance(Study(study))))


@pytest.fixture
def daemon(study, daemon_of):
    """After its first tick. The study is a copy, so that tick gives each report its new address."""
    daemon = daemon_of(study)
    assert daemon.sense() == {"naproxen": set(), "metformin": set()}
    return daemon
