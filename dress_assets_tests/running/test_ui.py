"""`dress ui`, with Dagster's real daemon and web server, in a real browser."""

import socket

import pytest
import requests
from playwright.sync_api import expect

from dress_assets.running.report_server import reports_served
from dress_assets.study.folder import Study
from dress_assets.study.links import reports_address, reports_port
from dress_assets_tests.browser import chromium_page
from dress_assets_tests.commands import ODD_FOLDER, add_to, dress, results_of, run, set_up, signals_of
from dress_assets_tests.labels.site import reply
from dress_assets_tests.ui import PATIENCE_SECONDS, running_ui, until

DRUGS = ("naproxen", "metformin", "enalapril")


@pytest.fixture
def page():
    with chromium_page() as page:
        page.set_default_timeout(PATIENCE_SECONDS * 1000)
        expect.set_options(timeout=PATIENCE_SECONDS * 1000)
        yield page


def leaflet(*effects):
    return reply(body=f"<h2>Side effects</h2><ul><li>{'<li>'.join(effects)}</ul>".encode())


def test_a_tick_of_the_schedule_changes_one_drug_and_its_report_opens_from_the_asset(page, study, site, tmp_path):
    study = study.rename(tmp_path / ODD_FOLDER)
    effect = signals_of(study, "metformin").query("label.isna() and after >= 2 and before == 0")["description"].iloc[0]
    pages = {"naproxen": [leaflet("Cough")], "metformin": [leaflet("Cough"), leaflet(effect)]}
    pages["enalapril"] = [leaflet("Cough")]
    urls = {drug: site.serve(f"/{drug}", *replies) for drug, replies in pages.items()}
    sections = (f'[drugs.{drug}]\nnetdoctor_url = "{url}"\n' for drug, url in urls.items())
    (settings := study / "dress.toml").write_text(settings.read_text().partition("[drugs")[0] + "".join(sections))
    set_up(study, 'request_delay_seconds = 0\nscrape_cron = "* * * * *"')
    assert run(study)["warnings"] == []
    before = results_of(study, "*/*")

    with running_ui(study) as ui:
        ended = until(lambda: [each for each in ui.runs() if "dagster/schedule_name" in each and each["endTime"]])
        assert {each["status"] for each in ended} == {"SUCCESS"}
        assert all(site.paths.count(f"/{drug}") >= 2 for drug in DRUGS)
        changed = {name for name, content in results_of(study, "*/*").items() if content != before[name]}
        assert {name.split("/")[1] for name in changed} == {"metformin"} and "results/metformin/signals.csv" in changed

        page.goto(f"{ui.address}/assets/report?view=partitions&partition=metformin")
        with page.expect_popup() as opened:
            page.get_by_role("link", name="metformin/report.html").first.click()
        expect(opened.value.get_by_role("heading", level=1)).to_contain_text("metformin", ignore_case=True)
    assert [path.name for path in tmp_path.iterdir()] == [study.name]


def test_materialising_one_asset_and_all_of_them(page, study):
    with running_ui(study) as ui:
        page.goto(f"{ui.address}/assets/signal_list")
        page.get_by_role("button", name="Materialize").first.click()
        page.get_by_text("Select a partition or create one").click()
        page.get_by_role("menuitem", name="metformin").click()
        page.get_by_text("Launch runs to materialize").click()
        page.get_by_role("button", name="Launch 1 run").click()
        page.goto(ui.address + page.get_by_role("link", name="View", exact=True).get_attribute("href"))
        expect(page.get_by_text("Success", exact=True).first).to_be_visible()
        page.goto(f"{ui.address}/assets/signal_list")
        expect(page.get_by_text("reused", exact=True)).to_be_visible()
        page.close()

        beside = dress("run", "enalapril", "--study", study)
        assert (beside.returncode, "could not be logged" in beside.stderr) == (0, False)
        assert "is taken" in dress("ui", "--study", study, "--port", ui.port).stderr

        ui.settle()
        earlier = len(ui.runs())
        assert [each["status"] for each in ui.materialise_all(DRUGS[:2])] == ["SUCCESS"] * 3
        ui.settle()
        assert len(ui.runs()) == earlier + 3

        add_to(study / "dress.toml", "signals = = 7\n")
        assert ui.tick() == "FAILURE"


def test_only_reports_are_served_and_a_taken_port_moves_their_links(study):
    def status(address, **headers):
        with requests.Session() as web:
            web.trust_env = False
            return web.get(address, headers=headers).status_code

    usual = reports_address(opened := Study(study))
    with socket.create_server(("127.0.0.1", reports_port(opened))), reports_served(opened):
        address = reports_address(opened)
        assert address != usual and status(f"{address}/index.html") == status(f"{address}/naproxen/report.html") == 200
        assert status(f"{address}/naproxen/leads.csv") == status(f"{address}/aspirin/report.html") == 404
        assert status(f"{address}/index.html", Host="example.org") == 400
