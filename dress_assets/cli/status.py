"""`dress status`."""

from argparse import Namespace
from collections import defaultdict

from dress_assets.cli import terminal
from dress_assets.pipeline.freshness import Status
from dress_assets.pipeline.session import Session
from dress_assets.reports.changes import describe_moves
from dress_assets.study.folder import Study


def main(arguments: Namespace) -> None:
    session = Session(Study.at(arguments.study))
    terminal.show(f"Study: {session.study.root}\nExtract: {session.study.extract(session.settings)}")
    status = Status(session)
    for drug in ["", *session.settings.drugs]:
        stale = status.of(drug)
        terminal.show(f"\n{drug or 'the extract'}: {'out of date' if stale else 'up to date'}", "bold")
        by_reason = defaultdict(list)
        for key, reasons in stale.items():
            by_reason["; ".join(reasons)].append(key)
        for reason, keys in by_reason.items():
            terminal.show(f"  {', '.join(keys)}: {reason}")
        signal_list = session.store.read("signal_list", drug) if drug and not stale else None
        if signal_list and "moved" in signal_list.facts:
            terminal.show("\n    ".join(["  The last change:", *describe_moves(signal_list.facts["moved"])]))
