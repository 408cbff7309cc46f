import json

import dagster as dg

from dress_assets.defs.build import build_definitions
from dress_assets.running.instance import open_instance
from dress_assets.study.folder import Study
from dress_assets_tests.commands import add_to, run, set_up
from dress_assets_tests.labels.site import reply

LABEL = json.dumps({"adverse_reactions": ["Cough has been reported."]}).encode()


def check_in_the_ui(study):
    """Materialise the scrape as the UI does, which fetches again."""
    job = build_definitions(Study(study)).resolve_implicit_global_asset_job_def()
    with open_instance(Study(study)) as instance:
        keys = [dg.AssetKey("netdoctor_scrape")]
        result = job.execute_in_process(instance=instance, partition_key="metformin", asset_selection=keys)
    (check,) = result.get_asset_check_evaluations()
    return check


def test_a_failed_fetch_shows_in_the_ui_and_the_report_until_one_succeeds(study, site):
    url = site.serve("/label", reply(body=LABEL), reply(503), reply(body=LABEL))
    set_up(study, "request_delay_seconds = 0\nrequest_retries = 0")
    add_to(study / "dress.toml", f'leaflet_url = "{url}"\n')  # metformin's section is the last
    report = study / "results" / "metformin" / "report.html"
    assert check_in_the_ui(study).passed

    failed = check_in_the_ui(study)
    assert not failed.passed and "HTTP 503" in failed.description
    run(study)
    assert "HTTP 503. Its last good terms are used." in report.read_text("utf-8")

    run(study, "--rescrape")
    assert "HTTP 503" not in report.read_text("utf-8")
    assert site.paths.count("/label") == 3
