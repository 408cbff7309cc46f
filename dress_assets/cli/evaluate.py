"""`dress evaluate`."""

import json
from argparse import Namespace
from pathlib import Path

import pandas as pd

from dress_assets.cli import terminal
from dress_assets.cli.run import tell_problems
from dress_assets.evaluation.figures import as_paper_table, figures
from dress_assets.evaluation.truth import PAPER_PAIRS, read_truth
from dress_assets.files import write_together
from dress_assets.pipeline.evaluating import rank_effects
from dress_assets.reports.tables import as_csv
from dress_assets.running.runs import run_study
from dress_assets.study.folder import Study


def main(arguments: Namespace) -> int:
    study = Study.at(arguments.study)
    is_paper = arguments.truth == "paper" and not Path("paper").is_file()
    truth = read_truth(PAPER_PAIRS if is_paper else Path(arguments.truth))
    with (
        terminal.progress_bar() as progress,
        run_study(study, truth.drugs, arguments.extract, "never", progress=progress, say=terminal.say) as run,
    ):
        drugs = [drug for drug, outcome in run.drugs.items() if not outcome.error]
        ranks = rank_effects(run.session, truth, drugs, run.shared.warnings) if drugs else pd.DataFrame()
        is_simulated = run.session.stored("raw_extract").facts["simulated"]
    if drugs:
        summary = figures(ranks)
        files = {
            study.results / "evaluation_ranks.csv": as_csv(ranks),
            study.results / "evaluation.csv": as_csv(summary),
        }
        write_together(files)
        if arguments.json:
            tables = {"ranks": ranks, "summary": summary}
            print(json.dumps({name: json.loads(table.to_json(orient="records")) for name, table in tables.items()}))
        else:
            _show(ranks, summary, is_simulated, list(files))
    return tell_problems(run)


def _show(ranks: pd.DataFrame, summary: pd.DataFrame, is_simulated: bool, files: list[Path]) -> None:
    effects = ranks[ranks["is_side_effect"]].drop(columns=["is_side_effect", "kind"])
    terminal.show_table(effects.rename(columns=lambda name: name.removeprefix("rank_")))
    for kind, rows in summary.groupby("kind", sort=False):
        terminal.show(f"\n{rows['effects'].iloc[0]} side effects ({kind}), with 95% bootstrap intervals", "bold")
        terminal.show_table(as_paper_table(rows))
    terminal.show(
        "\nAn effect that a method removes, or that is no candidate, takes the number of candidates as its rank."
    )
    terminal.show(f"{'The data are simulated. ' if is_simulated else ''}Written to {' and '.join(map(str, files))}")
