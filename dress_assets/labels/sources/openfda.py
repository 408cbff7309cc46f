"""A US label as openFDA's JSON: a whole reply of its drug label API, or one result from it."""

import re
from collections.abc import Iterator
from typing import Any

from dress_assets.labels.listed import INDICATION, SIDE_EFFECT, ListedTerm
from dress_assets.labels.sources.reading.document import Document, Fit
from dress_assets.labels.sources.reading.faults import PageFault
from dress_assets.labels.sources.reading.markup import parse_html
from dress_assets.labels.sources.reading.outline import outline
from dress_assets.labels.sources.reading.plain_text import text_outline
from dress_assets.labels.sources.reading.sections import Section, terms_of_sections
from dress_assets.labels.wording import holds, plain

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
    labels, sections = _of_the_drug(_labels(document.json), document.drug), []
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


def _of_the_drug(labels: list[dict[str, Any]], drug: str) -> list[dict[str, Any]]:
    """A search can find other medicines too, and combinations. The drug's own labels go before those."""
    names = [_generic_name(label) for label in labels]
    if len(set(names) - {""}) < 2:
        return labels
    own = {name for name in names if holds(name, plain(drug))}
    if not (wanted := {name for name in own if not holds(name, "and")} or own):
        raise PageFault("it holds the labels of several medicines, and none has the drug's name. Save only one")
    return [label for label, name in zip(labels, names, strict=True) if name in wanted]


def _generic_name(label: dict[str, Any]) -> str:
    names = label["openfda"].get("generic_name") if isinstance(label.get("openfda"), dict) else None
    return plain(re.sub("[,/]", " and ", "".join(_texts(names)[:1])[:200]))


def _texts(value: Any) -> list[str]:
    return [text for text in (value if isinstance(value, list) else [value]) if isinstance(text, str)]
