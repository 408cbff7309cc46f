"""`dress review`."""

import signal
import sys
import webbrowser
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread

from dress_assets.cli import terminal
from dress_assets.review.server import ReviewServer
from dress_assets.running.background import ServedResults
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study


def main(arguments: Namespace) -> None:
    study = Study.at(arguments.study)
    results = ServedResults(study)
    slug = results.findings(arguments.drug).slug if arguments.drug else ""
    if not results.drugs():
        raise DressError(f"The study {study.root} has no leads to review yet. Run `dress run DRUG`, or `dress demo`.")
    server = ReviewServer(study, results, arguments.port)
    terminal.show(f"Review the leads at {server.address(slug)}")
    terminal.show("Anyone on this machine who has that address can use it. Press Ctrl-C to stop.")
    sys.stdout.flush()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with TemporaryDirectory(prefix="review-", dir=study.store) as folder, suppress(KeyboardInterrupt):
        if not arguments.no_browser:
            Thread(target=_open_in_browser, args=(server.address(slug), Path(folder)), daemon=True).start()
        server.serve()
    results.close()


def _open_in_browser(address: str, private: Path) -> None:
    """By way of a file, since other users can see the arguments of a program."""
    (page := private / "open.html").write_text(f'<meta http-equiv="refresh" content="0;url={address}">', "utf-8")
    webbrowser.open(page.as_uri())
