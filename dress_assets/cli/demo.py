"""`dress demo`."""

from argparse import Namespace

from dress_assets.cli import terminal
from dress_assets.cli.run import show_signals, tell_problems
from dress_assets.cli.simulate import simulate_study
from dress_assets.running.runs import run_study
from dress_assets.simulation import NOTICE, PAPER_DRUGS
from dress_assets.study.folder import Study

_PATIENTS = 40_000
_ENRICHMENT = 15  # rare effects are planted this much more often, so that so few patients show them
_SHOWN = 5


def main(arguments: Namespace) -> int:
    study = Study.at(arguments.study)
    if not (study.root / "extract" / "SIMULATED.txt").exists() or not study.settings().extract:
        simulate_study(study, patients=_PATIENTS, enrichment=_ENRICHMENT, real_effects_only=True)
    with (
        terminal.progress_bar() as progress,
        run_study(study, PAPER_DRUGS, fetching="never", progress=progress, say=terminal.say) as run,
    ):
        show_signals(run, _SHOWN)
        status = tell_problems(run)
    terminal.show(f"\nThe data are simulated. {NOTICE}")
    flag = f" --study {arguments.study}" if arguments.study else ""
    terminal.show(f"Next: edit a file in {study.labels} and repeat `dress run{flag}`, or try `dress ui{flag}`.")
    return status
