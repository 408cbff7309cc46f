"""`dress run`."""

import json
from argparse import Namespace
from dataclasses import asdict

import pandas as pd

from dress_assets.cli import terminal
from dress_assets.pipeline.server import when_read
from dress_assets.pipeline.session import Fetching
from dress_assets.reports.changes import describe_moves
from dress_assets.running.runs import Outcome, Run, run_study
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets.study.settings import SMALL_COHORT, Settings

_SHOWN = 10
_LEAD_COLUMNS = ["rank", "code", "description", "window", "cases", "excess_per_10000", "probability", "status"]
_SIGNAL_COLUMNS = ["rank", "code", "description", "after", "before", "score", "label"]


def main(arguments: Namespace) -> int:
    fetching: Fetching = "never" if arguments.offline else "all" if arguments.rescrape else "new"
    least = (arguments.min_patients or SMALL_COHORT) if arguments.all else None
    if arguments.offline and arguments.rescrape:
        terminal.warn("--offline makes no request, so --rescrape does nothing.")
    try:
        study = Study.at(arguments.study)
        with (
            terminal.progress_bar() as progress,
            run_study(
                study, arguments.drugs, arguments.extract, fetching, least, progress, terminal.say, arguments.reread
            ) as run,
        ):
            if read := when_read(study):
                terminal.say(read)
            elif arguments.reread:
                terminal.warn("The extract is in files, which every run checks, so --reread does nothing.")
            if arguments.json:
                drugs = {drug: _as_json(outcome) for drug, outcome in run.drugs.items()}
                print(json.dumps({**_as_json(run.shared), "drugs": drugs}))
            else:
                show_results(run, _SHOWN)
            return tell_problems(run)
    except DressError as fault:
        if arguments.json:
            print(json.dumps({"computed": [], "reused": [], "warnings": [], "drugs": {}, "error": str(fault)}))
        raise


def _as_json(outcome: Outcome) -> dict[str, object]:
    return {"error": outcome.error} if outcome.error else {k: v for k, v in asdict(outcome).items() if k != "error"}


def show_results(run: Run, count: int) -> None:
    session, results = run.session, run.session.study.results
    if session.stored("raw_extract").facts["simulated"]:
        terminal.show("These data are simulated: nothing below is evidence about a real drug.\n", "bold")
    drugs = {slug: outcome for slug, outcome in run.drugs.items() if not outcome.error}
    for slug, outcome in drugs.items():
        signals, cohort = session.stored("signal_list", slug), session.stored("window_counts", slug).facts["cohort"]
        name = session.settings.drugs[slug].name
        terminal.show(f"{name}: {cohort:,} new users, {signals.facts['candidates']:,} candidates", "bold")
        if session.settings.method == Settings().method:
            _show_leads(session.value("leads", slug), count)
        else:
            top = signals.value.dropna(subset="rank").head(count)
            terminal.show_table(top.rename(columns={f"score_{session.settings.method}": "score"})[_SIGNAL_COLUMNS])
        if "signal_list" in outcome.reused:
            terminal.show("The signals have not changed." if outcome.computed else "It was up to date.")
        elif "moved" in signals.facts:
            changes = session.stored("report", slug).facts["changes"]
            terminal.show("\n".join([*changes, *describe_moves(signals.facts["moved"])]))
        terminal.show(f"Report: {results / slug / 'report.html'}\n")
        signals.unload()
    if len(drugs) > 1:
        terminal.show(f"All reports: {results / 'index.html'}")


def _show_leads(leads: pd.DataFrame, count: int) -> None:
    worth_a_look = leads[leads["above_cut_off"]]
    if worth_a_look.empty:
        terminal.show("No lead reaches the cut-off. The report shows what came nearest.")
        return
    terminal.show_table(worth_a_look.head(count)[_LEAD_COLUMNS].rename(columns={"excess_per_10000": "per 10,000"}))
    if len(worth_a_look) > count:
        terminal.show(f"The report has {len(worth_a_look) - count} more above the cut-off.")


def tell_problems(run: Run) -> int:
    """Returns the exit status."""
    for warning in run.shared.warnings:
        terminal.warn(warning)
    for drug, outcome in run.drugs.items():
        for warning in outcome.warnings:
            terminal.warn(f"{drug}: {warning}")
    errors = {drug: outcome.error for drug, outcome in run.drugs.items() if outcome.error}
    for drug, error in errors.items():
        terminal.error(f"{drug}: {error}")
    return 1 if errors else 0
