"""A US label as a web page or as plain text, such as DailyMed shows it or a PDF gives it."""

import re
from collections.abc import Iterator
from functools import lru_cache

from dress_assets.labels.listed import INDICATION, SIDE_EFFECT, ListedTerm
from dress_assets.labels.sources.reading.document import Document, Fit
from dress_assets.labels.sources.reading.medicines import described_by, own_labels, subject_of
from dress_assets.labels.sources.reading.sections import Section, terms_of_sections
from dress_assets.labels.sources.reading.titles import (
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

_READ = {USES: (INDICATION, "Indications and usage"), EFFECTS: (SIDE_EFFECT, "Adverse reactions")}
_TITLES = re.compile(
    r"[-–—_ ]*+(?:\d\d?\.? )?(?=(?-i:[A-Z]{4})|[a-z &/]++[-–—_: ]*+$)"
    r"(?:(?P<start>highlights of prescribing information)|(?P<uses>indications (?:and|&) usage)"
    r"|(?P<effects>adverse reactions)|dosage (?:and|&) administration|dosage forms|contraindications"
    r"|(?:boxed )?warnings?"
    r"|precautions|full prescribing information|recent major changes"
    r"|(?P<after>drug interactions|use in specific populations|drug abuse and dependence|overdosage|how supplied"
    r"|(?-i:DESCRIPTION)|clinical pharmacology|nonclinical toxicology|patient counseling information|medication guide))"
    r"\b(?! (?-i:[a-z]))[-–—_]*+",
    re.IGNORECASE,
)
"""In capitals, or else alone on their line."""


def fit(document: Document) -> Fit:
    titles = [part.title for label in _labels(document) for part in label if part.name in _READ]
    if any("usage" in title.lower() for title in titles):
        return Fit.LIKELY
    return Fit.POSSIBLE if titles else Fit.NONE


def read(document: Document) -> Iterator[ListedTerm]:
    labels = _labels(document)
    title = title_of(document, labels[0][0].blocks) if len(labels) == 1 else ""
    labels = own_labels([(described_by(title, _named_by(label)), label) for label in labels], document.drug)
    sections = [Section(*_READ[part.name], part.blocks) for label in labels for part in label if part.name in _READ]
    return terms_of_sections(sections, document.source)


@lru_cache(maxsize=1)
def _labels(document: Document) -> list[list[Part]]:
    return labels_in(parts_by_title(lines_of(document), _TITLES))


def _named_by(label: list[Part]) -> str:
    highlights = short_lines(next((part.blocks for part in label if part.name == START), []))
    uses = next((part.blocks[0].text for part in label if part.name == USES and part.blocks), "")
    return f"{highlights} {subject_of(uses)}".strip()
