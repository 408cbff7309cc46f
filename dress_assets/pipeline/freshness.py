"""Whether an artefact is out of date, and why, in the user's words. Nothing here writes."""

from collections.abc import Mapping
from pathlib import Path

from dress_assets.files import hash_value
from dress_assets.pipeline.code_version import code_version
from dress_assets.pipeline.session import Session
from dress_assets.pipeline.step import Job, Step
from dress_assets.pipeline.steps import STEPS
from dress_assets.pipeline.store import Artefact
from dress_assets.study.errors import DressError
from dress_assets.study.settings import Settings

_MOST_REASONS = 6


def make_job(session: Session, step: Step, drug: str, inputs: Mapping[str, Artefact]) -> Job:
    declared = Settings.model_construct()
    vars(declared).clear()
    vars(declared).update({name: getattr(session.settings, name) for name in step.settings})
    return Job(session, drug, declared, inputs, previous=session.store.read(step.key, drug))


def causes_of(step: Step, job: Job) -> dict[str, str]:
    settings = job.session.settings.model_dump(include=set(step.settings))
    return {
        "DRESS's code": code_version(step.compute),
        **{f"the setting {name}": hash_value(value) for name, value in settings.items()},
        **{name: hash_value(value) for name, value in step.watches(job).items()},
        **{key: artefact.record.version for key, artefact in job.inputs.items()},
    }


def reasons_to_compute(job: Job, causes: Mapping[str, str]) -> list[str]:
    """Empty if the stored artefact can be reused. A changed input is traced back to what changed it."""
    if job.previous is None:
        return ["not computed before"]
    reasons, then = [], job.previous.record.causes
    for name in {**causes, **then}:
        if then.get(name) == causes.get(name):
            continue
        if name in job.inputs:
            reasons += job[name].record.because
        else:
            reasons.append(
                f"{name} {'was added' if name not in then else 'changed' if name in causes else 'was removed'}"
            )
    if not reasons and not job.session.store.is_whole(job.previous):
        return ["its stored files were damaged or deleted"]
    reasons = list(dict.fromkeys(reasons))
    return reasons if len(reasons) <= _MOST_REASONS else [*reasons[: _MOST_REASONS - 1], "other things changed"]


def unpublished(step: Step, job: Job, artefact: Artefact) -> dict[Path, bytes]:
    """The step's files in the results folder that are missing, or not as they should be."""
    folder = job.session.study.results / job.drug
    wanted = {folder / name: content for name, content in step.results(job, artefact).items()} if step.results else {}
    return {path: content for path, content in wanted.items() if not has_content(path, content)}


def has_content(path: Path, content: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content


class Status:
    """What a run would do."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._found: dict[tuple[str, str], tuple[Artefact | None, list[str]]] = {}

    def of(self, drug: str = "") -> dict[str, list[str]]:
        """The assets of one drug, or the shared ones, that are out of date, each with its reasons."""
        reasons = {key: self._look(step, drug)[1] for key, step in STEPS.items() if step.by_drug == bool(drug)}
        return {key: found for key, found in reasons.items() if found}

    def _look(self, step: Step, drug: str) -> tuple[Artefact | None, list[str]]:
        drug = drug if step.by_drug else ""
        if (step.key, drug) not in self._found:
            try:
                self._found[step.key, drug] = self._examine(step, drug)
            except DressError as fault:
                self._found[step.key, drug] = (None, [str(fault)])
        return self._found[step.key, drug]

    def _examine(self, step: Step, drug: str) -> tuple[Artefact | None, list[str]]:
        inputs = {key: self._look(STEPS[key], drug) for key in step.inputs}
        fresh = {key: artefact for key, (artefact, _) in inputs.items() if artefact}
        if len(fresh) < len(inputs):
            exists = self.session.store.read(step.key, drug)
            return None, ["may change with what it is made from" if exists else "not computed before"]
        job = make_job(self.session, step, drug, fresh)
        if reasons := reasons_to_compute(job, causes_of(step, job)):
            return None, reasons
        assert job.previous
        return job.previous, [f"{path.name} must be written again" for path in unpublished(step, job, job.previous)]
