"""The leaflet in a medicine's pack, as HTML or as plain text: sections 1 and 4.

Any other page for patients whose headings are not marked as such is read here too, as is the text of one.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from dress_assets.labels.listed import INDICATION, SIDE_EFFECT, ListedTerm
from dress_assets.labels.sources.reading.document import Document, Fit
from dress_assets.labels.sources.reading.lay_effects import SIDE_EFFECTS, lay_effects, lines_in
from dress_assets.labels.sources.reading.medicines import (
    Medicine,
    described_by,
    ingredients_in,
    names_only_others,
    own_labels,
)
from dress_assets.labels.sources.reading.outline import Block
from dress_assets.labels.sources.reading.titles import (
    AFTER,
    EFFECTS,
    START,
    USES,
    Part,
    labels_in,
    lines_of,
    parts_by_title,
    short_lines,
    title_of,
)
from dress_assets.labels.sources.reading.uses import uses_in

_NUMBER = r"(?:(?:section |part )?\d\d? ?[.):–-]? ?)"
_END = r"[?:.]?$"
_RUNS_ON = rf"(?:{_END}|[?:.]? (?=(?-i:[A-Z•])))"
_EFFECTS = r"(?:side\W{0,2}|unwanted |undesirable )effects?"
_START = r"(?P<start>(?:package|patient information) leaflet\b(?:\W++information for the \w++)?(?! (?-i:[a-z])))"
_USES = r"what .{1,80}? (?:is|are|do|does),? and what .{1,40}? (?:used |taken )?for"
_STORING = r"how (?:to|do i|should i) (?:store|keep)|storing(?=[\w -]{0,40}$)|storage(?=\W*+$)|contents of the pack"
_TEMPLATE = re.compile(
    rf"{_START}|(?P<uses>{_NUMBER}?{_USES}{_RUNS_ON}|{_NUMBER}what .{{1,80}} for{_END})"
    rf"|(?P<effects>{_NUMBER}?possible {_EFFECTS}(?: of .{{1,50}}$|{_RUNS_ON})"
    rf"|{_NUMBER}[\w ]{{0,30}}{_EFFECTS}[\w ]{{0,30}}\??$)"
    rf"|(?P<after>{_NUMBER}?(?:{_STORING})|{_NUMBER}(?:(?:further|other|more) information|storing))\b"
    rf"|{_NUMBER}(?:what you need to know|before (?:you|taking|using)"
    rf"|how (?:to (?:take|use)|.{{1,60}} (?:given|used)(?= to you|\W*+$)))\b"
    r"|what you need to know before\b",
    re.IGNORECASE,
)
"""The titles that every leaflet in the UK and the EU has."""
_OTHER_TOPICS = (
    r"(?:how (?:to|and when|do i|should|does|it works)|who (?:can|should|may)|report(?:ing)? (?:of |a )?side"
    r"|before (?:taking|using)|cautions? with|(?:taking|using) .{1,40} with other|common questions"
    r"|what (?:should i|if|happens if|other|special))\b[^.:]{0,80}"
    r"|warnings?(?: and precautions)?!?|(?:pre)?cautions|contra-?indications|(?:drug )?interactions|dos(?:e|age|ing)"
    r"|overdos\w++|in case of [\w /]{1,30}|key facts|storage|pregnancy(?:,| and) [\w ,-]{1,60}|use with caution in"
    r"|not to be used in"
)
_ANY_PAGE = re.compile(
    rf"{_NUMBER}?(?:{_OTHER_TOPICS}|(?P<uses>{_USES}|what .{{1,80}} (?:for|treat)|uses|why is .{{1,40}} prescribed"
    r"|about (?!us\b|this\b|cookies)[\w -]{1,40})"
    rf"|(?P<effects>(?:(?:possible|potential|common|serious|other) )?{_EFFECTS}(?: of .{{1,50}}?)?|[\w-]++ {_EFFECTS}"
    rf"|(?:what|does|are there) .{{0,40}}{_EFFECTS}[^.]{{0,60}}?)"
    r"|(?P<after>(?:can|is|do|does|will|where|what) [^.]{5,80}\?))[?:]?$",
    re.IGNORECASE,
)
_ACTIVE = re.compile(
    r"\bactive (?:substances?|ingredients?)(?: in [^.]{1,40}?)?(?: is| are|:)?((?:[^.]|\.\d){1,200})", re.IGNORECASE
)


def fit(document: Document) -> Fit:
    if _follows_the_template(document):
        return Fit.LIKELY
    if any(line.kind == "heading" and SIDE_EFFECTS.search(line.text) for line in lines_of(document)):
        return Fit.NONE
    titles = {part.name for label in _labels(document, _ANY_PAGE) for part in label if part.blocks}
    return Fit.POSSIBLE if EFFECTS in titles or (USES in titles and document.is_plain_text) else Fit.NONE


def read(document: Document) -> Iterator[ListedTerm]:
    labels = _labels(document, _TEMPLATE if _follows_the_template(document) else _ANY_PAGE)
    page_title = title_of(document, labels[0][0].blocks) if len(labels) == 1 else ""
    for label in own_labels([(_medicine(label, page_title), label) for label in labels], document.drug):
        for name, title, blocks in _own_parts(label, document.drug):
            if name == USES:
                lines = (line for block in blocks for line in lines_in(block))
                uses = uses_in(lines, only_if_announced=True, is_announced=title.lower().endswith(("for?", "uses")))
                yield from (ListedTerm(INDICATION, use, document.source, title) for use in uses)
            elif name == EFFECTS:
                effects = lay_effects([Block("heading", title.lstrip("0123456789.) ")), *blocks], document.drug)
                yield from (ListedTerm(SIDE_EFFECT, text, document.source, title, band) for text, band in effects)


def _own_parts(label: list[Part], drug: str) -> Iterator[Part]:
    """A page can go on to another drug, which a title names, or a line above it."""
    is_anothers, above = False, ""
    for part in label:
        named_by = f"{above} {part.title}" if part.name in (USES, EFFECTS) else ""
        is_anothers = names_only_others(named_by, drug) if ingredients_in(named_by) else is_anothers
        last = part.blocks[-1] if part.name == EFFECTS and part.blocks else None
        above = last.text if last and last.kind != "item" and last.text.istitle() and last.text.count(" ") < 3 else ""
        if not is_anothers:
            yield part


@lru_cache(maxsize=2)
def _labels(document: Document, titles: re.Pattern[str]) -> list[list[Part]]:
    lines = [line for line in lines_of(document) if line.link is None or titles is _TEMPLATE]
    return labels_in(parts_by_title(lines, titles))


def _follows_the_template(document: Document) -> bool:
    parts = [part for label in _labels(document, _TEMPLATE) for part in label]
    titles = [part.title for part in parts if part.name == EFFECTS and part.blocks]
    is_numbered = any(re.match(r"\D{0,8}\d.*(?i:possible)", title) for title in titles)
    return is_numbered or (bool(titles) and any(part.name in (START, AFTER) for part in parts))


def _medicine(label: list[Part], title: str) -> Medicine:
    heading = next((short_lines(part.blocks) for part in label if part.name == START), "")
    uses = next((part.title for part in label if part.name == USES), "")
    active = (
        _ACTIVE.search(line.text) for part in reversed(label) if part.name in (USES, AFTER) for line in part.blocks
    )
    return described_by(title, f"{heading} {uses}", next((found[1] for found in active if found), ""))
