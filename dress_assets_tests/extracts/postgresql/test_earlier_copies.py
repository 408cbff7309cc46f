"""A copy that release 0.2.0 made serves without the server, and says what it lacks."""

import json
import sys

import pytest

from dress_assets.extracts.postgresql.copies import RECORD, is_current
from dress_assets.pipeline.server import read_server
from dress_assets.study.folder import Study
from dress_assets.workers import no_progress
from dress_assets_tests.extracts import reading

# Settings, and the hash that that release made of them.
REQUESTS = {
    'extract = "postgresql://me%40site@h:5432/omop?sslmode=require"': "bb9699e3fdaa940da4ae53e5bd541a88",
    'extract = "postgresql://h/omop?oauth_client_secret=s3cr"': "673b3b09e1c0f604e564fc34c75336ae",
    'extract = "postgresql://u:s3cr@h/omop?application_name=x"\ncdm_schema = "cdm"\n'
    '[tables.death]\nfiles = "deaths"\ncolumns = { died = "Day" }': "4acdfc9942a8dac0332bf59dac68970a",
}
UNREAD = {
    "person": ["death_datetime"],
    "observation": ["value_as_number", "range_low", "range_high"],
    "drug_exposure": ["days_supply", "drug_exposure_end_date", "route_concept_id", "sig"],
}


def make_earlier(folder, **changes):
    record = json.loads((folder / RECORD).read_text())
    del record["asked"], record["warnings"]
    for table in record["tables"]:
        table["header"] += UNREAD.get(table["name"].partition(".")[2], [])
    (folder / RECORD).write_text(json.dumps(record | changes))
    return folder


@pytest.mark.parametrize("written", REQUESTS, ids=range(len(REQUESTS)))
def test_it_serves_for_the_same_settings_with_no_driver(schema, copy, tmp_path, monkeypatch, written):
    (study := Study(tmp_path)).store.mkdir()
    make_earlier(copy(schema), request=REQUESTS[written]).rename(study.server_copy)
    study.settings_file.write_text(written)
    for driver in ("adbc_driver_postgresql", "psycopg"):
        monkeypatch.setitem(sys.modules, driver, None)
    read_server(study, no_progress)
    settings = study.settings()
    assert is_current(settings.extract, settings, study.server_copy)
    assert not is_current(settings.extract.replace("omop", "other"), settings, study.server_copy)


def test_the_columns_that_it_lacks_are_named(schema, copy):
    before = reading.read(folder := copy(schema))
    found = reading.read(make_earlier(folder))
    general, *own = (warning for warning in found.warnings if warning not in before.warnings)
    assert "did not look for row security" in general
    assert {warning.partition(", which")[0] for warning in own} == {
        f"The copy of {schema}.person lacks death_datetime",
        f"The copy of {schema}.observation lacks range_high, range_low, value_as_number",
        f"The copy of {schema}.drug_exposure lacks days_supply, drug_exposure_end_date, route_concept_id",
    }
    assert all("dress run --reread" in warning for warning in own)
    assert found.content == before.content
    assert reading.read(copy(schema)).warnings == before.warnings
