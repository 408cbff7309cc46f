"""`dress run`: bringing drugs' results up to date, and telling what was done."""

import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from dress_assets.extracts.delivery import find_delivery
from dress_assets.pipeline.builder import Builder, building
from dress_assets.pipeline.freshness import Status, make_job
from dress_assets.pipeline.session import Fetching
from dress_assets.pipeline.steps import STEPS
from dress_assets.pipeline.steps.labels import addresses_due
from dress_assets.pipeline.steps.stored import products_in
from dress_assets.pipeline.store import Store
from dress_assets.simulation.folder import SimulationFolder
from dress_assets.study.errors import DressError, os_errors_explained
from dress_assets.study.folder import LONGEST_NAME, Study, slug_of
from dress_assets.study.settings import DrugSettings
from dress_assets.workers import Progress, no_progress

_PASSES = ("window_counts", "comparator_counts")


@dataclass
class Outcome:
    """For one drug, or for the assets that all share."""

    computed: list[str] = field(default_factory=list)
    reused: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    error: str = ""


@dataclass
class Run:
    builder: Builder
    shared: Outcome
    drugs: dict[str, Outcome]


@contextmanager
def run_study(
    study: Study,
    names: Sequence[str] = (),
    extract: Path | None = None,
    fetching: Fetching = "new",
    min_patients: int | None = None,
    progress: Progress = no_progress,
    say: Callable[[str], None] = print,
) -> Iterator[Run]:
    """A context, in which the study stays locked so that the results can be read.

    With no names, all the study's drugs. With `min_patients`, also every ingredient with a cohort of that size.
    """
    drugs = list(dict.fromkeys(map(slug_of, names)))
    remember_extract(study, extract)
    if not (drugs or study.settings().drugs or min_patients is not None):
        raise DressError("The study has no drugs yet. Name one, as in `dress run naproxen`.")
    with os_errors_explained():
        new = study.remember_drugs(names)
    with building(study, fetching, progress, say) as builder:
        notices: list[str] = []
        if Status(builder.session).of():
            _materialise(builder, [""], notices)
        for key in _keys(by_drug=False):
            builder.get(key)
        if min_patients is not None:
            drugs = list(dict.fromkeys(drugs + _screen(builder, min_patients)))
        drugs = drugs or list(builder.session.settings.drugs)

        status = Status(builder.session)
        stale = [drug for drug in drugs if _needs_a_run(builder, drug, status)]
        builder.build("drug_products", new)
        for misspelt in [drug for drug in new if ("drug_products", drug) not in builder.built]:
            study.forget_drug(misspelt)
        for key in _PASSES:
            builder.build(key, stale)
        listed = study.settings().drugs
        if stale := [drug for drug in stale if drug in listed]:
            _materialise(builder, _counted(stale, progress), notices)
        outcomes = {drug: _outcome(builder, drug) for drug in drugs}
        shared = _outcome(builder, "")
        shared.warnings += notices[:1] + _leftover_labels(builder, drugs)
        yield Run(builder, shared, outcomes)


def remember_extract(study: Study, extract: Path | None) -> None:
    """Only once it is known to be a delivery, so that a slip costs the study nothing."""
    with os_errors_explained():
        Store(study.store)
        if extract is None:
            study.extract(study.settings())
        else:
            find_delivery(extract.expanduser().resolve(), study.settings(), study.own_folders)
            study.remember_extract(extract)


def _leftover_labels(builder: Builder, drugs: list[str]) -> list[str]:
    """A study that began as a demo still has the simulation's label files, which are not true of the real drugs."""
    study = builder.session.study
    if builder.get("raw_extract").facts["simulated"]:
        return []
    paths = SimulationFolder(study.root).untouched_files() & {study.labels / f"{drug}.csv" for drug in drugs}
    return [
        f"{path} was made up by a simulation, but this extract is not simulated. Replace or delete it."
        for path in sorted(paths)
    ]


def _keys(by_drug: bool) -> list[str]:
    return [key for key, step in STEPS.items() if step.by_drug == by_drug]


def _needs_a_run(builder: Builder, drug: str, status: Status) -> bool:
    scrape = make_job(builder.session, STEPS["netdoctor_scrape"], drug, {})
    with suppress(DressError, OSError):  # the run will say what is wrong
        return bool(status.of(drug) or addresses_due(scrape))
    return True


def _counted(drugs: list[str], progress: Progress) -> Iterator[str]:
    for done, drug in enumerate(drugs):
        progress("Ranking", done, len(drugs))
        yield drug
    progress("Ranking", len(drugs), len(drugs))


def _materialise(builder: Builder, drugs: Iterator[str] | list[str], notices: list[str]) -> None:
    from dress_assets.pipeline.instance import materialise

    try:
        materialise(builder, drugs)
    except DressError:
        raise
    except Exception as fault:  # the builder carries on without Dagster's log
        notices.append(
            f"This run could not be logged in {builder.session.study.dagster_home} ({type(fault).__name__}), so the UI "
            "will not show it. Free some disk space, or delete that folder: it holds only the log of runs."
        )


def _screen(builder: Builder, min_patients: int) -> list[str]:
    """Count every ingredient's cohort, and add those that are large enough to the study."""
    finder, known = builder.get("dictionaries").load(products_in), builder.session.settings.drugs
    names = {slug_of(name): name for name in finder.ingredients() if len(name) <= LONGEST_NAME}
    for slug, name in names.items():
        with suppress(DressError):
            if finder.find(known.get(slug) or DrugSettings(name=name))["prescriptions"].sum() >= min_patients:
                known.setdefault(slug, DrugSettings(name=name))
    drugs = [slug for slug in sorted(names) if slug in known]
    builder.build("window_counts", drugs)
    large = [slug for slug in drugs if builder.get("window_counts", slug).facts["cohort"] >= min_patients]
    if not large:
        raise DressError(f"No ingredient has {min_patients:,} new users. Lower --min-patients.")
    builder.session.study.remember_drugs(names[slug] for slug in large)
    return large


def _outcome(builder: Builder, drug: str) -> Outcome:
    outcome = Outcome()
    try:
        for key in _keys(by_drug=bool(drug)):
            outcome.warnings += builder.get(key, drug).record.warnings
            (outcome.computed if builder.built[key, drug].reasons else outcome.reused).append(key)
    except DressError as fault:
        return Outcome(error=str(fault))
    except Exception as fault:
        place = traceback.extract_tb(fault.__traceback__)[-1]
        return Outcome(
            error=f"DRESS failed in {Path(place.filename).name}, line {place.lineno}: {fault!r}. Please report this."
        )
    return outcome
