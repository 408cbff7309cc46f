"""A US label as openFDA's JSON: a whole reply of its drug label API, or one result from it."""

import re
from collections.abc import Iterator
from typing import Any

from dress_assets.labels.listed import INDICATION, SIDE_EFFECT, ListedTerm
from dress_assets.labels.sources.reading.document import Document, Fit
from dress_assets.labels.sources.reading.markup import parse_html
from dress_assets.labels.sources.reading.medicines import Medicine, described_by, own_labels, subject_of
from dress_assets.labels.sources.reading.outline import outline
from dress_assets.labels.sources.reading.plain_text import text_outline
from dress_assets.labels.sources.reading.sections import Section, terms_of_sections

_READ = {
    "indications_and_usage": (INDICATION, "Indications and usage"),
    "adverse_reactions": (SIDE_EFFECT, "Adverse reactions"),
}
_OWN_TITLE = re.compile(
    r"^[\d. ]*+(?:adverse reactions|indications (?:and|&) usage|uses)\b(?! (?-i:[a-z]))", re.IGNORECASE
)


def fit(document: Document) -> Fit:
    return Fit.CERTAIN if _labels(document.json) else Fit.NONE


def read(document: Document) -> Iterator[ListedTerm]:
    labels = own_labels([(_medicine(label), label) for label in _labels(document.json)], document.drug)
    sections = []
    for key, (label, title) in _READ.items():
        if tables := [table for each in labels for table in _texts(each.get(f"{key}_table"))]:
            sections.append(Section(label, title, outline(parse_html("".join(tables)))))
        texts = dict.fromkeys(text for each in labels for text in _texts(each.get(key)))
        sections.append(Section(label, title, text_outline("\n\n".join(_OWN_TITLE.sub("", text) for text in texts))))
    return terms_of_sections(sections, document.source)


def _labels(content: Any) -> list[dict[str, Any]]:
    results = content.get("results", [content]) if isinstance(content, dict) else content
    results = results if isinstance(results, list) else []
    return [result for result in results if isinstance(result, dict) and _READ.keys() & result.keys()]


def _medicine(label: dict[str, Any]) -> Medicine:
    """Many labels have nothing under `openfda`. Their data elements start with the brand and the ingredients."""
    names = label["openfda"] if isinstance(label.get("openfda"), dict) else {}
    generic, substances, brands = (_texts(names.get(f"{kind}_name")) for kind in ("generic", "substance", "brand"))
    if generic or substances:
        return Medicine(" and ".join(substances if substances[1:] else generic or substances), brands=tuple(brands))
    if elements := " ".join(_texts(label.get("spl_product_data_elements"))).strip():
        return Medicine(described=elements, brands=(*brands, elements.split()[0]), is_named=True)
    uses, active = (" ".join(_texts(label.get(key))) for key in ("indications_and_usage", "active_ingredient"))
    return described_by(" ".join(brands), subject_of(_OWN_TITLE.sub("", uses).strip()), active)._replace(
        brands=tuple(brands)
    )


def _texts(value: Any) -> list[str]:
    return [text for text in (value if isinstance(value, list) else [value]) if isinstance(text, str)]
