import pytest

from dress_assets.extracts.postgresql.copying import copy_tables
from dress_assets.study.settings import Settings
from dress_assets.workers import no_progress
from dress_assets_tests.extracts.postgresql.helpers import MONDAY, NUMBERS, TABLES
from dress_assets_tests.postgresql import PASSWORD


@pytest.fixture
def schema(postgres):
    """Dropped afterwards, with those named after it, since a stray table anywhere in the database is warned of."""
    postgres.load(name := f"cdm{next(NUMBERS)}", TABLES)
    yield name
    postgres.sql(f"""SELECT format('DROP SCHEMA %I CASCADE', nspname) FROM pg_namespace
        WHERE nspname ~ '^{name}($|[_ ])' \\gexec""")


@pytest.fixture
def copy(postgres, tmp_path):
    def copy(schema, address=None, now=MONDAY, progress=no_progress, say=pytest.fail, **settings):
        settings = Settings(cdm_schema=schema, **settings)
        copy_tables(address or postgres.address(PASSWORD), settings, tmp_path / "copy", now, progress, say)
        return tmp_path / "copy"

    return copy
