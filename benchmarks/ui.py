"""What Dagster costs: its CPU time for each of 100 drugs, and building the demo in the UI beside `dress run`."""

import os
import shutil
import tempfile
import time
from itertools import product
from pathlib import Path

import dagster as dg

from benchmarks.measuring import dress
from dress_assets.defs.build import ordered_recipes
from dress_assets.defs.metadata import metadata_of
from dress_assets.defs.runs import QUIET
from dress_assets.running.instance import open_instance
from dress_assets.running.runs import look_at, materialised
from dress_assets.simulation import PAPER_DRUGS, simulate
from dress_assets.study.folder import Study
from dress_assets_tests.ui import running_ui

_DRUGS, _PATIENTS = 100, 40_000


def cpu_seconds(*arguments: str | Path) -> float:
    """Of a command, with its worker processes."""
    before = os.times()
    dress(*arguments)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def cost_of_dagster(study: Study) -> None:
    """With the log deleted, a run computes nothing and logs everything, just as the first run did."""
    simulate(study.root, patients=_PATIENTS)
    study.remember_extract(study.root / "extract")
    with materialised(study, ["background_counts"]) as session:
        users = session.value("drug_dictionary").ingredients.assign(users=session.value("background_counts").new_users)
        users = users[users["name"].isin(session.value("drug_dictionary").every_drug())]
    study.remember_drugs(users.nlargest(_DRUGS, "users")["name"])
    run, drugs = ("run", "--study", study.root), len(study.settings().drugs)
    whole, idle = cpu_seconds(*run), cpu_seconds(*run)
    shutil.rmtree(study.dagster_home / "history")
    logging, drawing = cpu_seconds(*run) - idle, _drawing_metadata(study)
    print(
        f"CPU seconds for each of {drugs} drugs: {whole / drugs:.2f} in all, of which {drawing / drugs:.2f} to draw "
        f"the UI's tables and pictures, and {(logging - drawing) / drugs:.2f} in Dagster. "
        f"A job that only logs as many empty events takes {_bare_events(study.root / 'bare'):.2f}.",
        flush=True,
    )


def _bare_events(home: Path, drugs: int = 20) -> float:
    """For each drug: the least that Dagster's default storage allows."""
    recipes = {key: recipe for key, recipe in ordered_recipes().items() if recipe.partitioned}
    session, taken = look_at(Study(home.parent)), []
    checks = {key: session.stored(key, min(session.members)).record.checks for key in recipes}

    @dg.op
    def log_events(context: dg.OpExecutionContext) -> None:
        start = time.process_time()
        for drug, key in product(map(str, range(drugs)), recipes):
            context.log_event(dg.AssetMaterialization(key, partition=drug, tags={"dagster/data_version": drug}))
            for name in checks[key]:
                context.log_event(dg.AssetCheckEvaluation(dg.AssetKey(key), name, True, partition=drug))
        taken.append(time.process_time() - start)

    @dg.job
    def bare() -> None:
        log_events()

    with open_instance(Study(home)) as instance:
        bare.execute_in_process(QUIET, instance)
    return taken[0] / drugs


def _drawing_metadata(study: Study) -> float:
    session = look_at(study)
    keys = [key for key, recipe in ordered_recipes().items() if recipe.partitioned]
    assets, start = [(key, session.stored(key, slug)) for slug in session.members for key in keys], time.process_time()
    for key, stored in assets:
        metadata_of(key, stored, [])
        stored.unload()
    return time.process_time() - start


def empty_store(study: Study) -> None:
    for folder in ("extract", "drugs", "parts"):
        shutil.rmtree(study.store / folder)


def in_the_ui(study: Study) -> None:
    """Each is timed from the click to the last run's end."""
    dress("demo", "--study", study.root)
    empty_store(study)
    command = dress("run", "--offline", "--study", study.root).seconds
    print(f"`dress run` on the demo's nine drugs, from an empty store: {command:.1f} s")
    with running_ui(study.root, "--offline") as ui:
        ways = {
            "the job update_study": lambda: [ui.launch("update_study")],
            '"Materialize all"': lambda: ui.materialise_all(PAPER_DRUGS),
        }
        for name, way in ways.items():
            ui.settle()
            empty_store(study)
            click, runs = time.time(), way()
            if any(run["status"] != "SUCCESS" for run in runs):
                raise SystemExit(f"A run of {name} failed.")
            seconds = max(run["endTime"] for run in runs) - click
            print(f"{name}: {seconds:.1f} s ({seconds / command:.2f} times) in {len(runs)} run(s)", flush=True)


def main() -> None:
    for part in (cost_of_dagster, in_the_ui):
        with tempfile.TemporaryDirectory() as scratch:
            part(Study.at(scratch))


if __name__ == "__main__":
    main()
