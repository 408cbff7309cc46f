"""A medicine on the NHS website: one page with all its sections, or its pages "About …" and "Side effects of …"."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress

from bs4 import Tag

from dress_assets.labels.listed import INDICATION, SIDE_EFFECT, ListedTerm
from dress_assets.labels.sources.nhs_api import terms_of_aspects
from dress_assets.labels.sources.reading.document import Document, Fit
from dress_assets.labels.sources.reading.lay_effects import lay_effects
from dress_assets.labels.sources.reading.medicines import require_own
from dress_assets.labels.sources.reading.outline import Block, outline
from dress_assets.labels.sources.reading.sections import Section
from dress_assets.labels.sources.reading.tags import attribute, short_text
from dress_assets.labels.sources.reading.titles import title_of
from dress_assets.labels.sources.reading.uses import uses_in

_ANCHORS = {"what-its-for": INDICATION, "side-effects": SIDE_EFFECT}
_CLUTTER = re.compile(r"visually-hidden|nhsuk-caption|action-link|related|cookie")
_TITLES = {
    INDICATION: re.compile(r"(?:\d\. ?)?(?:about (?!us\b|this\b|our\b|cookies)|what .{1,80} (?:is|are) for$)", re.I),
    SIDE_EFFECT: re.compile(r"(?:\d\. ?)?(?:common |serious )?side effects(?: of |$)", re.I),
}


def fit(document: Document) -> Fit:
    if (page := document.html) is None:
        return Fit.NONE
    if page.find(lambda tag: "nhsuk-" in attribute(tag, "class")) or page.find("h2", id=list(_ANCHORS)):
        return Fit.LIKELY
    titles = map(short_text, page.find_all("h1"))
    return Fit.LIKELY if any(title.startswith(("About ", "Side effects of ")) for title in titles) else Fit.NONE


def read(document: Document) -> list[ListedTerm]:
    assert document.html is not None
    require_own(title_of(document), document.drug)
    blocks = outline(document.html.find("main") or document.html, _is_clutter)
    terms = []
    for label, title, part in _sections(blocks):
        if label == INDICATION:
            terms += [ListedTerm(label, use, document.source, title) for use in uses_in(part, only_if_announced=True)]
        else:
            terms += [
                ListedTerm(label, text, document.source, title, band) for text, band in lay_effects(part, document.drug)
            ]
    return terms or list(_terms_of_front_page(document.html, document.source))


def _is_clutter(tag: Tag) -> bool:
    return tag.name == "aside" or _CLUTTER.search(attribute(tag, "class")) is not None


def _sections(blocks: list[Block]) -> list[Section]:
    """A section runs to the next heading of its level. On a page "About …", the key facts are not part of it."""
    sections: list[Section] = []
    current: list[Block] = []
    level = 0
    for block in blocks:
        if block.kind == "heading" and block.level <= 2 and (not level or block.level <= level):
            titled = (label for label, title in _TITLES.items() if title.match(block.text))
            label = _ANCHORS.get(block.anchor) or next(titled, None)
            current, level = [], 0
            if label:
                sections.append(Section(label, block.text[:100], current))
                level = block.level if label == SIDE_EFFECT else 2
        current.append(block)
    return sections


def _terms_of_front_page(page: Tag, source: str) -> Iterator[ListedTerm]:
    """The front page of a medicine with several shows only links, but carries the content API's JSON."""
    for script in page.find_all("script"):
        if "HealthAspect" in (script.string or ""):
            with suppress(ValueError, RecursionError):
                yield from terms_of_aspects(json.loads(script.string or ""), source)
            return
