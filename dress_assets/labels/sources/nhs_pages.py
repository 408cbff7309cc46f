"""A medicine on the NHS website: one page with all its sections, or its pages "About …" and "Side effects of …"."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element

from dress_assets.labels.listed import INDICATION, SIDE_EFFECT, ListedTerm
from dress_assets.labels.sources.nhs_api import terms_of_aspects
from dress_assets.labels.sources.reading.document import Document, Fit
from dress_assets.labels.sources.reading.lay_effects import lay_effects
from dress_assets.labels.sources.reading.markup import classes, short_text
from dress_assets.labels.sources.reading.outline import Block, outline
from dress_assets.labels.sources.reading.sections import Section
from dress_assets.labels.sources.reading.uses import uses_in

_ANCHORS = {"what-its-for": INDICATION, "side-effects": SIDE_EFFECT}
_TITLES = {
    INDICATION: re.compile(r"(?:\d\. ?)?(?:about (?!us\b|this\b|our\b|cookies)|what .{1,80} (?:is|are) for$)", re.I),
    SIDE_EFFECT: re.compile(r"(?:\d\. ?)?(?:common |serious )?side effects(?: of |$)", re.I),
}


def fit(document: Document) -> Fit:
    for element in () if document.html is None else document.html.iter():
        if "nhsuk-" in element.get("class", "") or (element.tag == "h2" and element.get("id") in _ANCHORS):
            return Fit.LIKELY
        if element.tag == "h1" and short_text(element).startswith(("About ", "Side effects of ")):
            return Fit.LIKELY
    return Fit.NONE


def read(document: Document) -> list[ListedTerm]:
    assert document.html is not None
    blocks = outline(next(document.html.iter("main"), document.html), _is_clutter)
    terms = []
    for label, title, part in _sections(blocks):
        if label == INDICATION:
            terms += [ListedTerm(label, use, document.source, title) for use in uses_in(part, only_if_announced=True)]
        else:
            terms += [ListedTerm(label, text, document.source, title, band) for text, band in lay_effects(part)]
    return terms or list(_terms_of_front_page(document.html, document.source))


def _is_clutter(element: Element) -> bool:
    return any(
        re.search(r"visually-hidden|nhsuk-caption|action-link|related|cookie", name) for name in classes(element)
    )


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


def _terms_of_front_page(page: Element, source: str) -> Iterator[ListedTerm]:
    """The front page of a medicine with several shows only links, but carries the content API's JSON."""
    for script in page.iter("script"):
        if "HealthAspect" in (script.text or ""):
            with suppress(ValueError, RecursionError):
                yield from terms_of_aspects(json.loads(script.text or ""), source)
            return
