"""A drug's listed terms, from its saved pages and its addresses. Only `fetch` makes requests.

Every command imports this, so the readers and the HTTP libraries are loaded only when they are needed.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from dress_assets import __version__
from dress_assets.labels.listed import ListedTerm
from dress_assets.labels.sources.pages.addresses import without_secrets
from dress_assets.labels.sources.pages.history import Source, read_sources, set_aside, updating
from dress_assets.labels.sources.reading.faults import LARGEST_PAGE, OtherMedicine, PageFault

if TYPE_CHECKING:
    from dress_assets.labels.sources.pages.client import Client

_ANYWAY = "-anyway"
"""A page whose name ends so is read whichever medicine it is about."""


@dataclass(frozen=True)
class Listing:
    terms: list[ListedTerm]
    """In order of source, label and phrase."""
    versions: list[dict]
    """For each source with terms: `source`, `date` (ISO; when they were first seen), `terms` (how many)."""
    failures: list[str]
    """For each page that could not be read, and each address whose last request failed."""
    warnings: list[str]


def untried(urls: Iterable[str], history: Path) -> list[str]:
    """The addresses that have never been requested. One that failed has been."""
    sources = read_sources(history)
    return [url for url in dict.fromkeys(urls) if without_secrets(url) not in sources]


def fetch(urls: Iterable[str], history: Path, client: "Client", today: date, drug: str = "") -> None:
    """Request each address, and record its terms or its failure. `drug` is by default the history's name."""
    drug = drug or history.stem
    for url in dict.fromkeys(urls):
        name, terms, failure = without_secrets(url), None, None
        known = read_sources(history).get(name, Source())
        try:
            is_read_alike = (known.read_by, known.checked_for) == (__version__, drug)
            if page := client.get(url, known.validators if is_read_alike else {}, known.answered_at):
                terms = _terms_of(page.body, name, drug)
        except PageFault as fault:
            failure = fault
        with updating(history) as sources:
            source = sources.setdefault(name, Source())
            source.failure = None if failure is None else str(failure)
            _record(source, terms or failure, drug, today)
            if terms and page:
                source.validators, source.answered_at, source.read_by = page.validators, page.address, __version__


def fetched_state(urls: Sequence[str], history: Path) -> dict[str, object]:
    """By address, a value for JSON that changes exactly when its terms or its failure does."""
    sources = read_sources(history) if urls else {}
    known = {name: sources.get(name, Source()) for name in map(without_secrets, urls)}
    return {name: [source.current and source.current.listed(name), source.failure] for name, source in known.items()}


def read_listing(pages: Sequence[Path], urls: Iterable[str], history: Path, today: date, drug: str = "") -> Listing:
    """The terms in force. Saved pages are read anew and recorded; addresses give what `fetch` last got."""
    drug = drug or history.stem
    read: dict[str, list[ListedTerm] | PageFault] = {}
    for page in pages:
        name = f"pages/{page.name}"
        try:
            read[name] = _terms_of(_read_saved(page), name, "" if page.stem.lower().endswith(_ANYWAY) else drug)
        except PageFault as fault:
            read[name] = fault
    failures = {name: str(fault) for name, fault in read.items() if isinstance(fault, PageFault)}

    sources: dict[str, Source] = {}
    if len(read) > len(failures) or history.exists():
        with updating(history) as sources:
            for name, terms in read.items():
                if name in sources or name not in failures:
                    _record(sources.setdefault(name, Source()), terms, drug, today)

    listing = Listing([], [], [], [_damage_warning(history, kept) for kept in set_aside(history)])
    for name in sorted({*read, *map(without_secrets, urls)}):
        source = sources.get(name, Source())
        if version := source.current:
            listing.terms.extend(version.listed(name))
            seen = version.first_seen.isoformat()
            listing.versions.append({"source": name, "date": seen, "terms": len(version.terms)})
        if failure := failures.get(name, source.failure):
            kept = "Its last good terms are used." if version and version.terms else "It gives no terms."
            listing.failures.append(f"{name}: {failure}. {kept}")
        elif not version:
            listing.warnings.append(
                f"{name} has not been fetched, so it gives no terms. Run without --offline, or save the page in pages/."
            )
    return listing


def _record(source: Source, read: list[ListedTerm] | PageFault | None, drug: str, today: date) -> None:
    """The last terms of another medicine's label are not good ones, unless they were known to be this drug's."""
    if isinstance(read, list):
        source.record(read, today)
        source.checked_for = drug
    elif isinstance(read, OtherMedicine) and source.current and source.checked_for != drug:
        source.record([], today)


def _read_saved(page: Path) -> bytes:
    """No more than it takes to see that the file is too large."""
    try:
        with page.open("rb") as file:
            return file.read(LARGEST_PAGE + 1)
    except OSError as fault:
        raise PageFault(f"the page cannot be read ({fault.strerror})") from None


def _terms_of(content: bytes, source: str, drug: str) -> list[ListedTerm]:
    from dress_assets.labels.sources.layouts import read_leaflet

    return read_leaflet(content, source, drug)


def _damage_warning(history: Path, kept: Path) -> str:
    return (
        f"{history.parent.name}/{history.name} was damaged, so it was set aside as {kept.name} and begun "
        "again. Mend and restore that file, or delete it."
    )
