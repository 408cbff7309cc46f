"""`dress event`."""

from argparse import Namespace

from dress_assets.cli import terminal
from dress_assets.review.decisions import read_decisions
from dress_assets.review.events import across_drugs
from dress_assets.review.marking import decided
from dress_assets.running.reviewing import StoredResults
from dress_assets.study.folder import Study


def main(arguments: Namespace) -> None:
    study = Study.at(arguments.study)
    results, log = StoredResults(study), read_decisions(study)
    slugs = results.drugs()
    event = across_drugs((decided(results.findings(slug), log) for slug in slugs), arguments.code)
    terminal.show(event.name, "bold")
    if len(event.leads):
        terminal.show_table(event.leads)
    if event.not_raised:
        terminal.show(f"\nIt is not raised after {', '.join(event.not_raised)}.")
    for slug, reason in results.outdated(slugs).items():
        terminal.warn(f"The results of {slug} are out of date: {reason}")
