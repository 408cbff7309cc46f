"""`dress status`."""

from argparse import Namespace
from collections import defaultdict

from dress_assets.cli import terminal
from dress_assets.pipeline.publishing import unpublished_files
from dress_assets.pipeline.server import when_read
from dress_assets.pipeline.session import Session
from dress_assets.reports.changes import describe_moves
from dress_assets.running.runs import look_at
from dress_assets.study.addresses import is_address
from dress_assets.study.folder import Study


def main(arguments: Namespace) -> None:
    session = look_at(Study.at(arguments.study))
    study, written = session.study, session.settings.extract
    terminal.show(
        f"Study: {study.root}\nExtract: {written if is_address(written) else study.extract(session.settings)}"
    )
    if read := when_read(study):
        terminal.show(read)
    for slug in ["", *session.settings.drugs]:
        stale = session.freshness.stale(slug) or _unpublished(session, slug)
        terminal.show(f"\n{slug or 'the extract'}: {'out of date' if stale else 'up to date'}", "bold")
        by_reason = defaultdict(list)
        for key, reasons in stale.items():
            by_reason["; ".join(reasons)].append(key)
        for reason, keys in by_reason.items():
            terminal.show(f"  {', '.join(keys)}: {reason}")
        if slug and not stale and (moved := session.stored("signal_list", slug).facts.get("moved")):
            terminal.show("\n    ".join(["  The last change:", *describe_moves(moved)]))


def _unpublished(session: Session, slug: str) -> dict[str, list[str]]:
    files = unpublished_files(session, slug)
    return {key: [f"{path.name} must be written again" for path in paths] for key, paths in files.items()}
