"""`dress run`."""

import json
from argparse import Namespace
from dataclasses import asdict

from dress_assets.cli import terminal
from dress_assets.methods.ranking import top_signals
from dress_assets.pipeline.server import when_read
from dress_assets.pipeline.session import Fetching
from dress_assets.reports.changes import describe_moves
from dress_assets.running.runs import Outcome, Run, run_study
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets.study.settings import SMALL_COHORT

_SHOWN = 10
_COLUMNS = ["rank", "code", "description", "after", "before", "score", "label"]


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
                show_signals(run, _SHOWN)
            return tell_problems(run)
    except DressError as fault:
        if arguments.json:
            print(json.dumps({"computed": [], "reused": [], "warnings": [], "drugs": {}, "error": str(fault)}))
        raise


def _as_json(outcome: Outcome) -> dict[str, object]:
    return {"error": outcome.error} if outcome.error else {k: v for k, v in asdict(outcome).items() if k != "error"}


def show_signals(run: Run, count: int) -> None:
    session, results = run.session, run.session.study.results
    if session.stored("raw_extract").facts["simulated"]:
        terminal.show("These data are simulated: no signal below is evidence about a real drug.\n", "bold")
    for drug, outcome in run.drugs.items():
        if outcome.error:
            continue
        signal_list, cohort = (
            session.stored("signal_list", drug),
            session.stored("window_counts", drug).facts["cohort"],
        )
        signals, name = signal_list.value, session.settings.drugs[drug].name
        terminal.show(f"{name}: {cohort:,} new users, {len(signals):,} candidates", "bold")
        top = top_signals(signals, count).rename(columns={f"score_{session.settings.method}": "score"})
        terminal.show_table(top[_COLUMNS])
        if "signal_list" in outcome.computed and "moved" in signal_list.facts:
            terminal.show("\n".join(describe_moves(signal_list.facts["moved"])))
        elif "signal_list" in outcome.reused:
            terminal.show("The signals have not changed." if outcome.computed else "It was up to date.")
        terminal.show(f"Report: {results / drug / 'report.html'}\n")
    if sum(not outcome.error for outcome in run.drugs.values()) > 1:
        terminal.show(f"All reports: {results / 'index.html'}")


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
