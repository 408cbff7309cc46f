"""The stored results as `dress mark`, `event` and `review` use them: read with no lock, and run only on request."""

import threading
from collections.abc import Callable, Iterable
from contextlib import suppress

from dress_assets.cache.store import Store
from dress_assets.pipeline.observed.decisions import DECISIONS
from dress_assets.pipeline.overview import findings_in, why_out_of_date
from dress_assets.reports.findings import Findings
from dress_assets.running.runs import look_at, run_study
from dress_assets.study.errors import DressError, did_you_mean
from dress_assets.study.folder import Study, slug_of
from dress_assets.vocabulary.codes import Vocabulary

_TRIES = 3


class StoredResults:
    def __init__(self, study: Study, say: Callable[[str], None] = print) -> None:
        self._study, self._say = study, say
        self._running = threading.Lock()
        self._last: tuple[str, Findings] | None = None

    def drugs(self) -> list[str]:
        """The slugs of those that have results."""
        store = Store(self._study.store)
        return [slug for slug in self._study.settings().drugs if store.read("report", slug)]

    def findings(self, name: str) -> Findings:
        """As last stored, with no decisions. A run may replace them while they are read, so that is tried again."""
        slug, known = slug_of(name), self._study.settings().drugs
        if slug not in known:
            raise DressError(f"The study has no drug {name!r}.{did_you_mean(slug, known)} `dress run` adds one.")
        for _ in range(_TRIES):
            report, last = Store(self._study.store).read("report", slug), self._last
            if report and last and last[0] == report.record.folder:
                return last[1]
            if report and (findings := findings_in(report)):
                self._last = report.record.folder, findings
                return findings
        raise DressError(f"{slug} has no leads yet. Run `dress run {slug}` first.")

    def vocabulary(self) -> Vocabulary | None:
        stored = Store(self._study.store).read("dictionaries")
        return stored.value.vocabulary if stored and stored.is_whole() else None

    def outdated(self, slugs: Iterable[str]) -> dict[str, str]:
        """Why each is out of date, if it is. Decisions do not count, since those are always read afresh."""
        session = look_at(self._study)
        reasons = {slug: why_out_of_date(session, slug) for slug in slugs}
        return {slug: why for slug, why in reasons.items() if why and (";" in why or not why.startswith(DECISIONS))}

    def run(self, slug: str) -> None:
        """With no request to any site."""
        with self._running:
            self._run(slug)

    def publish(self, slug: str) -> str:
        """Have the files in `results/` take up the decisions, unless more has changed. Then it returns what has."""
        with self._running:
            if not (reason := self.outdated([slug]).get(slug, "")):
                self._run(slug)
            return reason

    def publish_soon(self, slug: str) -> None:
        def publish() -> None:
            with suppress(DressError):  # the page and the next run will both say what is wrong
                self.publish(slug)

        threading.Thread(target=publish, daemon=True).start()

    def finish(self, seconds: float) -> bool:
        """Wait for the run that is under way, if any, and start no other. False if it has not ended in time."""
        return self._running.acquire(timeout=seconds)

    def _run(self, slug: str) -> None:
        with run_study(self._study, [slug], fetching="never", say=self._say) as run:
            if fault := run.session.account.failures.get(slug):
                raise DressError(fault)
