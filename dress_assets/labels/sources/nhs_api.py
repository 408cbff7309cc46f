"""A medicine in the NHS website's content API, as JSON: its overview and its side effects."""

from collections.abc import Iterator
from html import escape
from typing import Any

from dress_assets.labels.listed import INDICATION, SIDE_EFFECT, ListedTerm
from dress_assets.labels.sources.reading.document import Document, Fit
from dress_assets.labels.sources.reading.lay_effects import lay_effects
from dress_assets.labels.sources.reading.markup import parse_html
from dress_assets.labels.sources.reading.medicines import require_own
from dress_assets.labels.sources.reading.outline import Block, outline
from dress_assets.labels.sources.reading.uses import uses_in


def fit(document: Document) -> Fit:
    return Fit.CERTAIN if any("hasHealthAspect" in part for part in _parts(document.json)) else Fit.NONE


def read(document: Document) -> Iterator[ListedTerm]:
    about = _parts(document.json, ("about",))
    require_own(_field(document.json, "name") or "".join(_field(part, "name") for part in about[:1]), document.drug)
    return terms_of_aspects(document.json, document.source)


def terms_of_aspects(content: Any, source: str) -> Iterator[ListedTerm]:
    for use in uses_in(_outline(content, "OverviewHealthAspect"), only_if_announced=True):
        yield ListedTerm(INDICATION, use, source, "Overview")
    for name in lay_effects(_outline(content, "SideEffectsHealthAspect")):
        yield ListedTerm(SIDE_EFFECT, name.text, source, "Side effects", name.frequency)


def _parts(content: Any, keys: tuple[str, ...] = ("hasPart", "modules")) -> list[dict[str, Any]]:
    found = [content.get(key) for key in keys] if isinstance(content, dict) else []
    return [part for each in found for part in (each if isinstance(each, list) else [each]) if isinstance(part, dict)]


def _outline(content: Any, aspect: str) -> list[Block]:
    """The parts about the aspect, as one page. Some effects are only in a part's description."""
    html = []
    for part in _parts(content):
        if str(part.get("hasHealthAspect")).rstrip("/").endswith(aspect):
            html += [
                "<h2>Side effects</h2>" * aspect.startswith("Side"),
                f"<p>{escape(_field(part, 'description'))}</p>",
            ]
            pending = [part]
            while pending:
                piece = pending.pop()
                html.append(f"<h3>{escape(_field(piece, 'headline'))}</h3><div>{_field(piece, 'text')}</div>")
                pending += reversed(_parts(piece, ("hasPart", "mainEntity", "mainEntityOfPage")))
    return outline(parse_html("".join(html))) if html else []


def _field(part: dict[str, Any], name: str) -> str:
    return value if isinstance(value := part.get(name), str) else ""
