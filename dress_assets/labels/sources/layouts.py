"""Finding the layouts in this folder, and reading a leaflet by the one that fits it best."""

from collections.abc import Iterable, Iterator
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import Protocol

from dress_assets.labels.listed import SIDE_EFFECT, ListedTerm
from dress_assets.labels.sources.reading.document import Document, Fit
from dress_assets.labels.sources.reading.faults import PageFault

MOST_TERMS = 5_000


class Layout(Protocol):
    """What a module needs in order to be a layout."""

    def fit(self, document: Document) -> Fit: ...

    def read(self, document: Document) -> Iterable[ListedTerm]: ...


@cache
def layouts() -> dict[str, Layout]:
    names = [module.name for module in iter_modules([str(Path(__file__).parent)]) if not module.ispkg]
    modules = {name: import_module(f"{__package__}.{name}") for name in names}
    return {name: module for name, module in modules.items() if hasattr(module, "fit")}


def _terms(document: Document) -> Iterator[ListedTerm]:
    """If the best layout finds no side effects, another that fits fairly may."""
    fits = sorted(((layout.fit(document), name) for name, layout in layouts().items()), reverse=True)
    found: set[str] = set()
    for rank, (fit, name) in enumerate(fits):
        if SIDE_EFFECT in found or fit <= (Fit.LAST_RESORT if rank and fits[0][0] > Fit.POSSIBLE else Fit.NONE):
            return
        terms = [term for term in layouts()[name].read(document) if term.label not in found]
        found.update(term.label for term in terms)
        yield from terms


def read_leaflet(content: bytes, source: str, drug: str = "") -> list[ListedTerm]:
    """Each phrase once, in the leaflet's order, from where it states a frequency if it does. Raises PageFault."""
    document = Document(content, source, drug)
    terms: dict[tuple[str, str], ListedTerm] = {}
    for term in _terms(document):
        key = term.label, term.phrase.casefold()
        if key not in terms or (term.frequency and not terms[key].frequency):
            terms[key] = term
        if len(terms) > MOST_TERMS:
            raise PageFault(f"the page lists more than the limit of {MOST_TERMS:,} terms")
    if not terms:
        raise PageFault(
            "no uses or side effects were found in it "
            "(it may be a consent page, or have a layout that DRESS does not read)"
        )
    return list(terms.values())
