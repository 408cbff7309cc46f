"""`dress run`: bringing drugs' results up to date, and telling what was done."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from dress_assets.cache.store import Store
from dress_assets.extracts.delivery import find_delivery
from dress_assets.pipeline.locking import locked, open_session
from dress_assets.pipeline.server import read_server
from dress_assets.pipeline.session import Fetching, Session
from dress_assets.running.launching import bring_up_to_date
from dress_assets.running.recipes import recipes_for
from dress_assets.study.errors import DressError, os_errors_explained
from dress_assets.study.folder import LONGEST_NAME, Study, slug_of
from dress_assets.study.messages import kind_of
from dress_assets.study.settings import DrugSettings
from dress_assets.workers import Progress, no_progress


@dataclass
class Outcome:
    """For one drug, or for the assets that all share."""

    computed: list[str] = field(default_factory=list)
    reused: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """Plain texts, without their kinds."""
    error: str = ""


@dataclass
class Run:
    session: Session
    shared: Outcome
    drugs: dict[str, Outcome]


def look_at(study: Study) -> Session:
    """For reading what is stored, and asking what is up to date. It takes no lock and runs nothing."""
    return Session(study, recipes_for(study))


@contextmanager
def run_study(
    study: Study,
    names: Sequence[str] = (),
    extract: Path | str | None = None,
    fetching: Fetching = "new",
    min_patients: int | None = None,
    progress: Progress = no_progress,
    say: Callable[[str], None] = print,
    reread: bool = False,
    expected: Collection[str] = (),
) -> Iterator[Run]:
    """A context, in which the study stays locked so that the results can be read.

    With no names, all the study's drugs. With `min_patients`, also every ingredient with a cohort of that size.
    The outcomes leave out the kinds of warning that are `expected`.
    """
    drugs = {slug_of(name): name for name in names}
    remember_extract(study, extract, progress, say, reread)
    if not (drugs or study.settings().drugs or min_patients is not None):
        raise DressError("The study has no drugs yet. Name one, as in `dress run naproxen`.")
    with open_session(study, recipes_for(study), fetching, progress, say) as session:
        if min_patients is not None or drugs.keys() - session.members:
            bring_up_to_date(session)
        notes = _screen(session, min_patients, drugs) if min_patients is not None else []
        _add_drugs(session, drugs)
        slugs = list(drugs or session.settings.drugs)
        bring_up_to_date(session, [slug for slug in slugs if slug not in session.account.failures])
        shared = _outcome(session, "", expected)
        shared.warnings += sorted(session.account.warnings) + notes + _leftover_labels(session, slugs)
        yield Run(session, shared, {slug: _outcome(session, slug, expected) for slug in slugs})


@contextmanager
def materialised(
    study: Study,
    keys: Collection[str],
    name: str = "",
    progress: Progress = no_progress,
    say: Callable[[str], None] = print,
) -> Iterator[Session]:
    """A session in which some assets are up to date. Looking at a drug this way does not add it to the study."""
    study.extract(study.settings())
    with open_session(study, recipes_for(study), "never", progress, say) as session:
        slugs = [slug_of(name)] if name else []
        for slug in slugs:
            session.settings.drugs.setdefault(slug, DrugSettings(name=name.strip().lower()))
        bring_up_to_date(session, slugs, keys)
        for fault in session.account.failures.values():
            raise DressError(fault)
        yield session


def remember_extract(
    study: Study,
    extract: Path | str | None,
    progress: Progress = no_progress,
    say: Callable[[str], None] = print,
    reread: bool = False,
) -> None:
    """Only once it is known to be a delivery, so that a slip costs the study nothing. Text is a server's address."""
    with os_errors_explained():
        Store(study.store)
        if extract is None:
            study.extract(study.settings())
        elif isinstance(extract, Path):
            find_delivery(extract.expanduser().resolve(), study.settings(), study.own_folders)
            study.remember_extract(extract)
        if isinstance(extract, str) or reread:
            with locked(study, say):
                read_server(study, progress, say, extract if isinstance(extract, str) else "", reread)
                if isinstance(extract, str):
                    study.remember_server(extract)


def _add_drugs(session: Session, drugs: dict[str, str]) -> None:
    """Only those that the extract has, so that a misspelt name does not stay in the study."""
    found = {}
    for slug in (slug for slug in drugs if slug not in session.settings.drugs):
        try:
            session.value("drug_dictionary").find(drug := DrugSettings(name=drugs[slug].strip().lower()))
        except DressError as fault:
            session.account.failures[slug] = str(fault)
        else:
            found[slug] = drug
    session.admit(found)


def _screen(session: Session, min_patients: int, drugs: dict[str, str]) -> list[str]:
    """Add to `drugs` every ingredient with enough new users, and return warnings about what was passed over."""
    dictionary, new_users = session.value("drug_dictionary"), session.value("background_counts").new_users
    large = set(dictionary.ingredients["name"][new_users >= min_patients])
    names = [name for name in dictionary.every_drug() if name in large and len(name) <= LONGEST_NAME]
    if not names:
        raise DressError(f"No ingredient has {min_patients:,} new users. Lower --min-patients.")
    drugs |= {slug_of(name): name for name in sorted(names)}
    return dictionary.screening_warnings(min_patients)


def _leftover_labels(session: Session, drugs: list[str]) -> list[str]:
    """A study that began as a demo still has the simulation's label files, which are not true of the real drugs."""
    study = session.study
    if session.stored("raw_extract").facts["simulated"] or not (study.root / "truth.csv").exists():
        return []
    from dress_assets.simulation.folder import SimulationFolder

    paths = SimulationFolder(study.root).untouched_files() & {study.labels / f"{drug}.csv" for drug in drugs}
    return [
        f"{path} was made up by a simulation, but this extract is not simulated. Replace or delete it."
        for path in sorted(paths)
    ]


def _outcome(session: Session, slug: str, expected: Collection[str]) -> Outcome:
    if slug in session.account.failures:
        return Outcome(error=session.account.failures[slug])
    outcome = Outcome()
    for key in (key for key, recipe in session.recipes.items() if recipe.partitioned == bool(slug)):
        try:
            outcome.warnings += [
                str(each) for each in session.stored(key, slug).warnings if kind_of(each) not in expected
            ]
        except DressError:
            return Outcome(error="One of its files was edited during the run. Run it again.")
        (outcome.computed if (key, slug) in session.account.computed else outcome.reused).append(key)
    return outcome
