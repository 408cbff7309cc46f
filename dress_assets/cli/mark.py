"""`dress mark`."""

from argparse import Namespace

from dress_assets.cli import terminal
from dress_assets.review.decisions import read_decisions
from dress_assets.review.marking import mark
from dress_assets.running.reviewing import StoredResults
from dress_assets.study.folder import Study


def main(arguments: Namespace) -> None:
    study = Study.at(arguments.study)
    results = StoredResults(study)
    findings = results.findings(arguments.drug)
    terminal.show(mark(study, findings, arguments.code, arguments.status, arguments.note, arguments.by))
    for warning in read_decisions(study).warnings:
        terminal.warn(warning)
    if reason := results.publish(findings.slug, terminal.say):
        terminal.warn(f"The results are out of date: {reason} The decision is saved, and the next run will show it.")
