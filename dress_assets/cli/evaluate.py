"""`dress evaluate`: running a truth file's drugs, and showing how well its side effects were found."""

import json
from argparse import Namespace
from pathlib import Path

import pandas as pd

from dress_assets.cli import terminal
from dress_assets.cli.run import tell_problems
from dress_assets.evaluation.reference_sets import skipping
from dress_assets.evaluation.scoring import Evaluation
from dress_assets.evaluation.tables import as_paper_table, flagged_table, found_table
from dress_assets.evaluation.truth import PAPER_PAIRS, Truth, read_truth
from dress_assets.methods.dress.attributes import candidates_of
from dress_assets.pipeline.evaluating import NEEDED_TO_MATCH, evaluate_study, truth_in, write_evaluation
from dress_assets.pipeline.session import Session
from dress_assets.running.launching import bring_up_to_date
from dress_assets.running.runs import Run, materialised, remember_extract, run_study
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets.study.settings import DrugSettings

_MOST_EFFECTS_SHOWN, _MOST_WARNINGS_SHOWN = 60, 10


def main(arguments: Namespace) -> int:
    study = Study.at(arguments.study)
    is_paper = arguments.truth == "paper" and not Path("paper").is_file()
    truth = read_truth(PAPER_PAIRS if is_paper else Path(arguments.truth))
    remember_extract(study, arguments.extract)
    with terminal.progress_bar() as progress:
        with materialised(study, NEEDED_TO_MATCH, progress=progress, say=terminal.say) as session:
            truth, outcomes = truth_in(session, truth)
            truth = _with_users(session, truth) if truth.is_reference_set else truth
        for warning in truth.warnings:
            terminal.warn(warning)
        if truth.rows.empty:
            raise DressError(f"No pair of {truth.path} has both its drug and its outcome in this extract.")
        with run_study(study, truth.drugs, fetching="never", progress=progress, say=terminal.say) as run:
            if not (slugs := [slug for slug, outcome in run.drugs.items() if not outcome.error]):
                return tell_problems(run)
            is_simulated = run.session.stored("raw_extract").facts["simulated"]
            evaluation = evaluate_study(run.session, truth, slugs)
            files = write_evaluation(run.session, evaluation, outcomes, is_simulated)
    if arguments.json:
        tables = evaluation._asdict() | ({} if outcomes is None else {"outcomes": outcomes})
        print(json.dumps({name: json.loads(table.to_json(orient="records")) for name, table in tables.items()}))
    else:
        _show_effects(evaluation)
        _show_methods(evaluation.summary)
        _show_leads(evaluation.leads_summary, run.session.settings.lead_probability)
        names = ", ".join(file.name for file in files)
        terminal.show(f"\n{'The data are simulated. ' if is_simulated else ''}Written to {study.results}: {names}")
    return _tell_problems(run)


def _tell_problems(run: Run) -> int:
    """The warnings of many drugs would push the figures off the screen."""
    if (count := sum(len(outcome.warnings) for outcome in run.drugs.values())) > _MOST_WARNINGS_SHOWN:
        run.shared.warnings.append(f"There are {count:,} warnings about single drugs. `dress run` shows them.")
        for outcome in run.drugs.values():
            outcome.warnings.clear()
    return tell_problems(run)


def _with_users(session: Session, truth: Truth) -> Truth:
    """A reference set names many drugs. Those that have nothing to rank are skipped, and never join the study."""
    names = dict(zip(truth.rows["slug"], truth.rows["drug"], strict=True))
    for slug, name in names.items():
        session.settings.drugs.setdefault(slug, DrugSettings(name=name))
    bring_up_to_date(session, list(names), ["window_counts"])
    counted = [slug for slug in names if slug not in session.account.failures]
    unused = [slug for slug in counted if not len(candidates_of(session.value("window_counts", slug)))]
    return skipping(truth, [names[slug] for slug in unused], "have no new user with a record in the risk window")


def _show_effects(evaluation: Evaluation) -> None:
    effects = evaluation.ranks[evaluation.ranks["is_side_effect"]]
    if 0 < len(effects) <= _MOST_EFFECTS_SHOWN:
        table = effects.drop(columns="kind").rename(columns=lambda name: name.removeprefix("rank_"))
        table = table.merge(evaluation.leads[["drug", "effect", "is_side_effect", "rank_new", "probability"]])
        terminal.show_table(table.drop(columns="is_side_effect").rename(columns={"rank_new": "lead"}))


def _show_methods(summary: pd.DataFrame) -> None:
    for kind, rows in summary.groupby("kind", sort=False):
        terminal.show(f"\n{rows['effects'].iloc[0]} side effects ({kind}), with 95% bootstrap intervals", "bold")
        terminal.show_table(as_paper_table(rows))
    if len(summary):
        terminal.show(
            "\nAn effect that a method removes, or that is no candidate, takes the number of candidates as its rank."
        )


def _show_leads(figures: pd.DataFrame, threshold: float) -> None:
    if len(found := found_table(figures)):
        terminal.show("\nLeads: side effects near the top of rank_new, with 95% intervals", "bold")
        terminal.show_table(found)
    terminal.show(f"\nLeads flagged at a probability of {threshold:g} or more", "bold")
    terminal.show_table(flagged_table(figures))
    if figures["figure"].str.startswith("share_true").any():
        terminal.show("\nA lead that the truth file lacks counts as wrong: if it is partial, the share is too low.")
