"""A UK or European summary of product characteristics (SmPC), as HTML or as plain text: sections 4.1 and 4.8."""

import re
from collections.abc import Iterator
from functools import lru_cache

from dress_assets.labels.listed import INDICATION, SIDE_EFFECT, ListedTerm
from dress_assets.labels.sources.reading.document import Document, Fit
from dress_assets.labels.sources.reading.medicines import Medicine, described_by, own_labels
from dress_assets.labels.sources.reading.sections import Section, terms_of_sections
from dress_assets.labels.sources.reading.titles import (
    EFFECTS,
    START,
    USES,
    Part,
    labels_in,
    lines_of,
    parts_by_title,
    title_of,
)

_READ = {USES: (INDICATION, "4.1 Therapeutic indications"), EFFECTS: (SIDE_EFFECT, "4.8 Undesirable effects")}
_NAME = r"(?:trade )?name of (?:the )?medicinal product"
_COMPOSITION = r"qualitative and quantitative composition"
_IN_SECTION_4 = (
    r"posology(?: and [a-z ]{1,40})?|dos(?:e|age) and [a-z ]{1,40}|contra-?indications?|special warnings[a-z ]{0,50}"
    r"|interactions? with other med[a-z ]{1,60}|(?:fertility, )?pregnancy and [a-z-]{1,20}"
    r"|effects on (?:the )?ability[a-z ]{0,50}"
)
_LATER = (
    r"pharmaco(?:logical|dynamic|kinetic) properties|pre-?clinical safety(?: data)?|pharmaceutical particulars"
    r"|list of excipients|marketing authori[sz]ation (?:holder|numbers?)|date of revision[a-z ]{0,20}"
)
_GAP = r"[.:)]? ?[-–]? ?"
_OF_4 = rf"4(?: ?\. ?\d\d?)?{_GAP}"
_NUMBERED = re.compile(
    rf"(?:section )?(?:(?P<start>1{_GAP}{_NAME})|(?P<composition>2{_GAP}{_COMPOSITION})"
    rf"|3{_GAP}pharmaceutical form|{_OF_4}clinical particulars|(?P<uses>{_OF_4}(?:therapeutic )?indications?)"
    rf"|(?P<effects>{_OF_4}(?:undesirable effects?|adverse (?:reactions|effects)|(?<=8\W)side.effects))"
    rf"|4 ?\. ?\d{_GAP}(?:{_IN_SECTION_4}|interactions?|fertility|pregnancy|warnings)"
    rf"|(?P<after>4 ?\. ?\d\d?{_GAP}overdos\w++|(?:[5-9]|10)(?: ?\. ?\d)?{_GAP}(?:{_LATER})))\b",
    re.IGNORECASE,
)
"""A title needs its own number, since footnotes have numbers too."""
_UNNUMBERED = re.compile(
    rf"(?:(?P<start>{_NAME})|(?P<composition>{_COMPOSITION})|pharmaceutical form|(?P<uses>therapeutic indications?)"
    rf"|(?P<effects>undesirable effects?)|{_IN_SECTION_4}|(?P<after>overdos(?:e|age)|{_LATER}))[.:]?$",
    re.IGNORECASE,
)


def fit(document: Document) -> Fit:
    if not _labels(document):
        return Fit.NONE
    return Fit.CERTAIN if re.search(r"4 ?\. ?[18]", document.text) else Fit.LIKELY


def read(document: Document) -> Iterator[ListedTerm]:
    labels = own_labels([(_medicine(label, document), label) for label in _labels(document)], document.drug)
    sections = [Section(*_READ[part.name], part.blocks) for label in labels for part in label if part.name in _READ]
    return terms_of_sections(sections, document.source)


@lru_cache(maxsize=1)
def _labels(document: Document) -> list[list[Part]]:
    lines = lines_of(document)
    return labels_in(parts_by_title(lines, _NUMBERED)) or labels_in(parts_by_title(lines, _UNNUMBERED))


def _medicine(label: list[Part], document: Document) -> Medicine:
    name, composition = (
        "; ".join(block.text for part in label if part.name == wanted for block in part.blocks[:10])
        for wanted in (START, "composition")
    )
    active = re.split("(?i)excipient|traces? of", composition)[0]
    return described_by(name or title_of(document, label[0].blocks), active)
