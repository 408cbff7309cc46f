"""A US label in Structured Product Labeling (SPL), the XML that DailyMed gives. Sections are known by LOINC code."""

from collections.abc import Iterator

from bs4 import Tag

from dress_assets.labels.listed import INDICATION, SIDE_EFFECT, ListedTerm
from dress_assets.labels.sources.reading.document import Document, Fit
from dress_assets.labels.sources.reading.medicines import Medicine, described_by, own_labels
from dress_assets.labels.sources.reading.outline import outline
from dress_assets.labels.sources.reading.sections import Section, terms_of_sections
from dress_assets.labels.sources.reading.tags import attribute, outermost, short_text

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
    return Fit.CERTAIN if document.xml is not None and document.xml.name == "document" else Fit.NONE


def read(document: Document) -> Iterator[ListedTerm]:
    assert document.xml is not None
    own_labels([(medicine, None) for medicine in _products(document.xml)], document.drug)
    sections = []
    for section in outermost(document.xml.find_all(lambda tag: _code(tag) in _READ)):
        label, name = _READ[_code(section)]
        title = section.find("title", recursive=False)
        name = name if title is None else short_text(title)[:100] or name
        for tag in section.find_all():
            is_bold = tag.name == "content" and "bold" in attribute(tag, "styleCode").lower()
            tag.name = "b" if is_bold else _AS_HTML.get(tag.name, tag.name)
        blocks = outline(section, lambda tag: tag.name == "footnote" or _code(tag) in _NEVER_READ)
        sections.append(Section(label, name, blocks))
    return terms_of_sections(sections, document.source)


def _products(label: Tag) -> list[Medicine]:
    """One label can cover several products. A kit is one product, with the ingredients of all its parts."""
    products = []
    for product in outermost(label.find_all(["manufacturedProduct", "manufacturedMedicine"])):
        generic = product.find_all("genericMedicine") or product.find_all("activeMoiety")
        names = dict.fromkeys(short_text(name) for each in generic[:20] if (name := each.find("name")))
        if names:
            products.append(Medicine(" and ".join(names), brands=tuple(map(short_text, product.find_all("name")[:1]))))
    title = label.find("title", recursive=False)
    return products or [described_by("" if title is None else short_text(title, " "))]


def _code(tag: Tag) -> str:
    code = tag.find("code", recursive=False) if tag.name == "section" else None
    return "" if code is None else attribute(code, "code").strip()
