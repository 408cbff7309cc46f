"""Bringing artefacts up to date. Asking for one brings all that it is made from up to date first."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from filelock import FileLock, Timeout
from threadpoolctl import threadpool_limits

from dress_assets.files import UNFINISHED, FileStamp, hash_value, write_together, write_whole
from dress_assets.pipeline.freshness import causes_of, has_content, make_job, reasons_to_compute, unpublished
from dress_assets.pipeline.session import Fetching, Session
from dress_assets.pipeline.step import NOTES, Job, Step
from dress_assets.pipeline.steps import STEPS
from dress_assets.pipeline.steps.report import index_page
from dress_assets.pipeline.store import Artefact, Record, Store, remove_unfinished
from dress_assets.study.errors import DressError, os_errors_explained
from dress_assets.study.folder import Study, slug_of
from dress_assets.study.settings import DrugSettings
from dress_assets.workers import Progress, no_progress


class Built(NamedTuple):
    artefact: Artefact
    reasons: list[str]
    """Why it was computed in this run; empty if it was reused."""


class Builder:
    """Remembers what it built and what failed, so that within a run each step is tried once."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.built: dict[tuple[str, str], Built] = {}
        self._failed: dict[tuple[str, str], Exception] = {}

    def get(self, key: str, drug: str = "") -> Artefact:
        drug = drug if STEPS[key].by_drug else ""
        self.build(key, [drug])
        if fault := self._failed.get((key, drug)):
            raise fault
        return self.built[key, drug].artefact

    def build(self, key: str, drugs: Sequence[str]) -> None:
        """Try the step for several drugs, in shared passes where it can. `get` tells how each fared."""
        step, stale = STEPS[key], []
        for drug in drugs:
            if (key, drug) not in self.built and (key, drug) not in self._failed:
                with self._attempt(step, [drug]):
                    stale += self._reuse_or_plan(step, drug)
        size = step.together(stale[0][0]) if stale and step.together else 1
        for group in (stale[first : first + size] for first in range(0, len(stale), size)):
            with self._attempt(step, [job.drug for job, _ in group]):
                self._compute(step, group)

    def adopt(self, slug: str) -> None:
        """Add a drug to the study, if its name matches any product."""
        if slug != slug_of(slug):
            raise DressError(f"A drug's partition is its name in lower case, with _ for the rest. Use {slug_of(slug)}.")
        self.session.settings.drugs[slug] = DrugSettings(name=slug.replace("_", " "))
        self.get("drug_products", slug)
        self.session.study.remember_drugs([slug.replace("_", " ")])

    def job(self, key: str, drug: str) -> Job:
        """The step's inputs, brought up to date."""
        return make_job(self.session, STEPS[key], drug, {name: self.get(name, drug) for name in STEPS[key].inputs})

    def _reuse_or_plan(self, step: Step, drug: str) -> list[tuple[Job, dict[str, str]]]:
        job = self.job(step.key, drug)
        refreshed = step.refresh(job)
        causes = causes_of(step, job)
        job.because = reasons_to_compute(job, causes) or ["its addresses were fetched again"] * refreshed
        if job.because:
            return [(job, causes)]
        assert job.previous
        self.session.store.restamp(step.key, drug, job.previous)
        self.session.store.sweep(step.key, drug)
        self._finish(step, job, job.previous)
        return []

    def _compute(self, step: Step, group: list[tuple[Job, dict[str, str]]]) -> None:
        store, jobs = self.session.store, [job for job, _ in group]
        try:
            for job in jobs:
                job.out = store.new_folder(step.key, job.drug)
            step.compute(jobs if step.together else jobs[0])
            for job, causes in group:
                self._finish(step, job, store.commit(step.key, job.drug, _record(job, causes)))
        finally:
            for job in jobs:
                store.sweep(step.key, job.drug)

    def _finish(self, step: Step, job: Job, artefact: Artefact) -> None:
        if files := unpublished(step, job, artefact):
            remove_unfinished(self.session.study.results / job.drug)
            write_together(files)
        self.built[step.key, job.drug] = Built(artefact, job.because)

    @contextmanager
    def _attempt(self, step: Step, drugs: list[str]) -> Iterator[None]:
        """Whatever goes wrong for these drugs must not cost the others their results."""
        try:
            with os_errors_explained():
                yield
        except Exception as fault:
            self._failed |= {(step.key, drug): fault for drug in drugs if (step.key, drug) not in self.built}


def _record(job: Job, causes: dict[str, str]) -> Record:
    files = sorted(path for path in job.out.rglob("*") if path.is_file() and path.suffix != UNFINISHED)
    seals = {path: FileStamp.of(path) for path in files}
    version = hash_value({path.name: seal.content for path, seal in seals.items() if path.parent.name != NOTES})
    root, previous = job.session.store.root, job.previous and job.previous.record
    return Record(
        causes,
        version,
        job.out.relative_to(root).as_posix(),
        {path.relative_to(root).as_posix(): list(seal) for path, seal in (seals | job.files_elsewhere).items()},
        job.warnings,
        job.facts,
        previous.because if previous and previous.version == version else job.because,
    )


@contextmanager
def building(
    study: Study, fetching: Fetching = "never", progress: Progress = no_progress, say: Callable[[str], None] = print
) -> Iterator[Builder]:
    """A builder that has the study to itself. The system frees the lock if the process is killed."""
    with os_errors_explained():
        Store(study.store).mark_format()
        lock = FileLock(study.store / "run.lock", thread_local=False)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            say("Another run is using this study. Waiting for it to finish.")
            lock.acquire()
        try:
            builder = Builder(Session(study, fetching, progress))
            with threadpool_limits(1, "blas"):  # a matrix product's last digits depend on the number of threads
                yield builder
            builder.session.remember_hashes()
            _write_index(builder)
        finally:
            lock.release()


def _write_index(builder: Builder) -> None:
    session, index = builder.session, builder.session.study.results / "index.html"
    if any(key == "report" for key, _ in builder.built):
        page = index_page(session.store, session.settings.drugs).encode()
        if not has_content(index, page):
            remove_unfinished(index.parent)
            write_whole(index, page)
