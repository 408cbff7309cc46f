"""A US label in Structured Product Labeling (SPL), the XML that DailyMed gives. Sections are known by LOINC code."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from dress_assets.labels.listed import INDICATION, SIDE_EFFECT, ListedTerm
from dress_assets.labels.sources.reading.document import Document, Fit
from dress_assets.labels.sources.reading.markup import outermost, short_text
from dress_assets.labels.sources.reading.outline import outline
from dress_assets.labels.sources.reading.sections import Section, terms_of_sections

_READ = {"34067-9": (INDICATION, "Indications and usage"), "34084-4": (SIDE_EFFECT, "Adverse reactions")}
_NEVER_READ = {
    "34066-1": "boxed warning",
    "34070-3": "contraindications",
    "34071-1": "warnings",
    "34073-7": "drug interactions",
    "34088-5": "overdosage",
    "42232-9": "precautions",
    "43685-7": "warnings and precautions",
}
"""Not even where a label has put one inside a section that is read."""
_AS_HTML = {"title": "h2", "paragraph": "p", "list": "ul", "item": "li", "text": "div"}


def fit(document: Document) -> Fit:
    return Fit.CERTAIN if document.xml is not None and document.xml.tag == "document" else Fit.NONE


def read(document: Document) -> Iterator[ListedTerm]:
    assert document.xml is not None
    sections = []
    for section in outermost(document.xml, lambda element: _code(element) in _READ):
        label, name = _READ[_code(section)]
        title = section.find("title")
        name = name if title is None else short_text(title)[:100] or name
        for element in section.iter():
            is_bold = element.tag == "content" and "bold" in element.get("styleCode", "").lower()
            element.tag = "b" if is_bold else _AS_HTML.get(element.tag, element.tag)
        blocks = outline(section, lambda element: element.tag == "footnote" or _code(element) in _NEVER_READ)
        sections.append(Section(label, name, blocks))
    return terms_of_sections(sections, document.source)


def _code(element: Element) -> str:
    code = element.find("code") if element.tag == "section" else None
    return "" if code is None else code.get("code", "").strip()
