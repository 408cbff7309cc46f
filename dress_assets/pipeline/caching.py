"""Computing an asset only if what it is made from has changed, and storing what comes out."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from threadpoolctl import ThreadpoolController

from dress_assets.cache.freshness import Recipe, Verdict
from dress_assets.cache.store import NOTES, RESULTS, Record, Stored
from dress_assets.cache.values import save_value
from dress_assets.files import UNFINISHED, FileStamp, hash_value
from dress_assets.pipeline.context import StepContext
from dress_assets.pipeline.observed import SOURCES
from dress_assets.pipeline.session import Observed, Session

Inputs = Mapping[str, Stored | Observed]


@dataclass(frozen=True)
class CachedFunction:
    """An asset's function. Its arguments are the recipe's inputs and sources, and perhaps `step`."""

    function: Callable[..., Any]
    arguments: Sequence[str]
    recipe: Recipe
    before: Callable[[Session, str], list[str]] | None = None
    """Brings in what lies outside the study, and returns any reason that this gives to compute."""

    def __call__(self, session: Session, slug: str, inputs: Inputs | None = None) -> Stored:
        """The asset of one drug, or of the extract. Without `inputs`, they are taken from the store."""
        key, reasons = self.recipe.key, []
        if self.before and (reasons := self.before(session, slug)):
            session.forget(slug)
            inputs = None
        stored = session.freshness.of(key, slug).stored
        if stored and not reasons:
            session.store.sweep(key, slug)
            return stored
        self._compute(session, {slug: inputs or self._inputs(session, slug)}, reasons)
        return session.stored(key, slug)

    def in_one_scan(self, session: Session, slugs: Sequence[str]) -> None:
        """Compute it for those drugs that need it, if several can share a scan of the records."""
        due = [slug for slug in slugs if session.freshness.of(self.recipe.key, slug).reasons]
        if self.recipe.shares_a_scan and len(due) > 1:
            self._compute(session, {slug: self._inputs(session, slug) for slug in due}, [])

    def _inputs(self, session: Session, slug: str) -> Inputs:
        sources = {key: session.observe(key, slug) for key in self.recipe.sources}
        return {**{key: session.stored(key, slug) for key in self.recipe.inputs}, **sources}

    def _compute(self, session: Session, group: Mapping[str, Inputs], reasons: list[str]) -> None:
        recipe = self.recipe
        try:
            steps = [self._step(session, slug, reasons) for slug in group]
            with ThreadpoolController().limit(limits=1, user_api="blas"):  # threads change a product's last digits
                values = self._call(session, steps, list(group.values()))
                for step, value in zip(steps, values, strict=True):
                    inputs = {key: stored for key, stored in group[step.slug].items() if isinstance(stored, Stored)}
                    record = _saved(step, value, session.freshness.causes(recipe, step.slug, inputs))
                    session.freshness.look_again(step.slug)
                    stored = session.store.commit(recipe.key, step.slug, record)
                    session.freshness.verdicts[recipe.key, step.slug] = Verdict(stored, [])
                    session.account.computed[recipe.key, step.slug] = step.because
                    if self.recipe.shares_a_scan:  # or a screen of all drugs would hold every drug's products
                        for key in (key for key in inputs if session.recipes[key].partitioned):
                            inputs[key].unload()
        finally:
            for slug in group:
                session.store.sweep(recipe.key, slug)

    def _step(self, session: Session, slug: str, reasons: list[str]) -> StepContext:
        recipe, store = self.recipe, session.store
        previous = store.read(recipe.key, slug)
        return StepContext(
            **vars(session.scope(slug, recipe.settings, recipe.partition_settings)),
            workers=session.workers,
            code_version=recipe.code,
            folder=store.new_folder(recipe.key, slug),
            previous=previous,
            because=session.freshness.of(recipe.key, slug).reasons or reasons,
        )

    def _call(self, session: Session, steps: list[StepContext], inputs: list[Inputs]) -> Iterable[Any]:
        def argument(name: str) -> Any:
            if name == "step":
                return steps if self.recipe.shares_a_scan else steps[0]
            by_drug = SOURCES[name].by_drug if name in SOURCES else session.recipes[name].partitioned
            given = [each[name] if name in self.recipe.noted_inputs else each[name].value for each in inputs]
            return given if self.recipe.shares_a_scan and by_drug else given[0]

        made = self.function(**{name: argument(name) for name in self.arguments})
        return made if self.recipe.shares_a_scan else [made]


def _saved(step: StepContext, value: object, causes: dict[str, str]) -> Record:
    root, folder = step.store.root, step.folder
    save_value(value, folder, root)
    if step.notes:
        save_value(step.notes, folder / NOTES, root)
    files = sorted(path for path in folder.rglob("*") if path.is_file() and path.suffix != UNFINISHED)
    stamps: dict[Path, Any] = {path: FileStamp.of(path) for path in files}
    contents = {path.relative_to(folder).as_posix(): kept.content for path, kept in stamps.items()}
    version = hash_value({name: each for name, each in contents.items() if name.split("/")[0] not in (NOTES, RESULTS)})
    noted_version = hash_value([contents, step.warnings])
    previous = step.previous.record if step.previous else None
    return Record(
        causes=causes,
        version=version,
        noted_version=noted_version,
        folder=folder.relative_to(root).as_posix(),
        stamps={
            path.relative_to(root).as_posix(): list(kept) for path, kept in (stamps | step.files_elsewhere).items()
        },
        warnings=step.warnings,
        checks=step.checks,
        facts=step.facts,
        because=previous.because if previous and previous.noted_version == noted_version else step.because,
        expires=step.expires.isoformat() if step.expires else "",
    )
