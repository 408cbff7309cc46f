"""The stored results as `dress mark`, `event` and `review` use them: read with no lock, and run only on request."""

from collections.abc import Callable, Iterable

from dress_assets.cache.store import Store
from dress_assets.pipeline.observed.decisions import DECISIONS
from dress_assets.pipeline.overview import findings_in, first_reasons, summary_in, why_out_of_date
from dress_assets.reports.findings import Findings
from dress_assets.reports.index_page import DrugSummary
from dress_assets.running.runs import look_at, run_study
from dress_assets.study.errors import DressError, did_you_mean
from dress_assets.study.folder import Study, slug_of
from dress_assets.study.messages import kind_of
from dress_assets.vocabulary.codes import Vocabulary

_TRIES = 3


class StoredResults:
    def __init__(self, study: Study) -> None:
        self.study = study
        self._last: tuple[str, Findings] | None = None

    def drugs(self) -> list[str]:
        """The slugs of those that have results."""
        return [slug for slug in self.study.settings().drugs if self.summary(slug)]

    def findings(self, name: str) -> Findings:
        """As last stored, with no decisions. A run may replace them while they are read, so that is tried again."""
        slug, known = slug_of(name), self.study.settings().drugs
        if slug not in known:
            raise DressError(f"The study has no drug {name!r}.{did_you_mean(slug, known)} `dress run` adds one.")
        for _ in range(_TRIES):
            report, last = Store(self.study.store).read("report", slug), self._last
            if report and last and last[0] == report.record.folder:
                return last[1]
            if report and (findings := findings_in(report)):
                self._last = report.record.folder, findings
                return findings
        raise DressError(f"{slug} has no leads yet. Run `dress run {slug}` first.")

    def summary(self, slug: str) -> DrugSummary | None:
        return summary_in(Store(self.study.store).read("report", slug))

    def vocabulary(self) -> Vocabulary | None:
        stored = Store(self.study.store).read("dictionaries")
        return stored.value.vocabulary if stored and stored.is_whole() else None

    def outdated(self, slugs: Iterable[str]) -> dict[str, str]:
        """Why each is out of date, if it is. Decisions do not count, since those are always read afresh."""
        session = look_at(self.study)
        kinds = {slug: set(map(kind_of, first_reasons(session, slug))) for slug in slugs}
        return {slug: why_out_of_date(session, slug) for slug in kinds if kinds[slug] - {DECISIONS}}

    def publish(self, slug: str, say: Callable[[str], None]) -> str:
        """Have the files in `results/` take up the decisions, unless more has changed. Then it returns what has."""
        if reason := self.outdated([slug]).get(slug):
            return reason
        with run_study(self.study, [slug], fetching="never", say=say) as run:
            return run.session.account.failures.get(slug, "")
