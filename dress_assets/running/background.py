"""The runs of `dress review`. Each is `dress run` in a process of its own, so that the page stays quick meanwhile."""

import json
import subprocess
import sys
import threading
from contextlib import suppress

from dress_assets.running.reviewing import StoredResults
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study


class ServedResults(StoredResults):
    """One run at a time. Edits that are made during a run share the next one."""

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self._turn = threading.Lock()
        self._waiting: set[str] = set()
        self._unpublished: set[str] = set()
        self._running: subprocess.Popen[str] | None = None

    def run(self, slug: str) -> None:
        """With no request to any site."""
        self._waiting.add(slug)
        with self._turn:
            self._run(slug)

    def publish_soon(self, slug: str) -> None:
        """Have the files in `results/` take up the decisions, unless more than decisions has changed."""

        def publish() -> None:
            with self._turn, suppress(DressError):  # the page's banner will say what is wrong
                if slug in self._waiting and not self.outdated([slug]):
                    self._run(slug)

        self._waiting.add(slug)
        self._unpublished.add(slug)
        threading.Thread(target=publish, daemon=True).start()

    def close(self) -> None:
        """Stop the run that is under way, which may be long. The short one for the last decisions goes on alone."""
        if self._running:
            self._running.terminate()
        slugs = self._unpublished.copy()
        if slugs := slugs - self.outdated(slugs).keys():
            nowhere = subprocess.DEVNULL
            subprocess.Popen(self._command(*slugs), stdout=nowhere, stderr=nowhere, start_new_session=True)

    def _run(self, slug: str) -> None:
        self._waiting.discard(slug)
        self._running = subprocess.Popen(self._command(slug), stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        printed, complaints = self._running.communicate()
        if slug in self._waiting:  # it was edited meanwhile, and the next run has the last word
            return
        if self._running.returncode == 0:
            self._unpublished.discard(slug)
            return
        with suppress(ValueError, KeyError):
            outcome = json.loads(printed)
            complaints = outcome.get("error") or outcome["drugs"][slug]["error"]
        raise DressError(complaints.strip().rpartition("\n")[2] or "The run was stopped.")

    def _command(self, *slugs: str) -> list[str]:
        return [
            sys.executable,
            "-m",
            "dress_assets",
            "run",
            *slugs,
            f"--study={self.study.root}",
            "--offline",
            "--json",
        ]
