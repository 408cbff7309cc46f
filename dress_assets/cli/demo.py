"""`dress demo`."""

import os
import shlex
import subprocess
from argparse import Namespace
from pathlib import Path

from dress_assets.cli import terminal
from dress_assets.cli.run import show_results, tell_problems
from dress_assets.cli.simulate import simulate_study
from dress_assets.labels.feedback import TURNED_DOWN
from dress_assets.running.runs import run_study
from dress_assets.simulation import NOTICE, PAPER_DRUGS
from dress_assets.study.folder import Study

_PATIENTS = 40_000
_ENRICHMENT = 15  # rare effects are planted this much more often, so that so few patients show them
_SHOWN = 5
_EXPECTED = [TURNED_DOWN]  # like real leaflets, the simulated ones list effects that never occur


def main(arguments: Namespace) -> int:
    study = Study.at(arguments.study)
    if not (study.root / "extract" / "SIMULATED.txt").exists() or not study.settings().extract:
        simulate_study(study, patients=_PATIENTS, enrichment=_ENRICHMENT, real_effects_only=True)
    with (
        terminal.progress_bar() as progress,
        run_study(study, PAPER_DRUGS, fetching="never", progress=progress, say=terminal.say, expected=_EXPECTED) as run,
    ):
        show_results(run, _SHOWN)
        status = tell_problems(run)
    terminal.show(f"\nThe data are simulated. {NOTICE}")
    flag = f" --study {_as_typed(arguments.study)}" if arguments.study else ""
    terminal.show(f"`dress labels naproxen{flag}` shows which of a drug's simulated labels were used, and why.")
    terminal.show(f"Next: work through the leads with `dress review{flag}`, or see the pipeline with `dress ui{flag}`.")
    return status


def _as_typed(folder: Path) -> str:
    """Quoted if need be, so that the command can be pasted into a shell."""
    return subprocess.list2cmdline([folder]) if os.name == "nt" else shlex.quote(str(folder))
