"""`dress simulate`."""

from argparse import Namespace
from typing import Any

from dress_assets.cli import terminal
from dress_assets.simulation import NOTICE, Summary, simulate
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets.workers import Workers


def main(arguments: Namespace) -> None:
    study = Study.at(arguments.study)
    summary = simulate_study(
        study,
        patients=arguments.patients,
        seed=arguments.seed,
        format=arguments.format,
        effects=not arguments.no_effects,
    )
    terminal.show(
        f"Simulated {summary.patients:,} patients, {summary.events:,} events and {summary.prescriptions:,} "
        f"prescriptions in {study.root / 'extract'}.\nThe planted effects are in {study.root / 'truth.csv'}, "
        f"for these drugs: {', '.join(summary.drugs)}.\n{NOTICE}"
    )


def simulate_study(study: Study, **how: Any) -> Summary:
    settings, extract = study.settings(), study.root / "extract"
    if settings.extract and study.extract(settings) != extract:
        raise DressError(
            f"The study {study.root} already has an extract, {settings.extract}. "
            "Simulated data go in a study of their own: name a new folder with --study."
        )
    with terminal.progress_bar() as progress:
        summary = simulate(study.root, workers=Workers(settings.threads, progress), **how)
    study.remember_extract(extract)
    return summary
