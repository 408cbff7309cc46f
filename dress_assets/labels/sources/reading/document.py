"""A leaflet's bytes as text, HTML, XML or JSON. The content decides which, never the file's name."""

import codecs
import json
import re
from enum import IntEnum
from typing import Any

from bs4 import Tag

from dress_assets.extracts.text.encodings import decode
from dress_assets.labels.sources.reading.faults import DEEPEST, LARGEST_PAGE, TOO_LARGE, PageFault
from dress_assets.labels.sources.reading.markup import parse_html, parse_xml

_SAVE_AS = "Save it as HTML only, or as plain text"
_NOT_TEXT = {
    b"%PDF-": "a PDF",
    b"PK\x03\x04": "a Word document or a zip archive",
    b"\xd0\xcf\x11\xe0": "a Word document",
    b"{\\rtf": "in Rich Text Format",
    b"bplist": "a web archive",
    b"\x1f\x8b": "a gzip archive",
}
_WEB_ARCHIVE = re.compile(r"^content-type: *multipart/related", re.IGNORECASE | re.MULTILINE)
_JSON = re.compile(r'(?:(?://|#|```)[^\n]*+\s*+){0,20}(?P<start>\{\s*+["}]|\[\s*+[\[{"\]])')
"""It may have been pasted with a comment or a fence of backticks around it."""
_FIRST_TAG = re.compile(r"<(?:\w++:)?+([a-z]\w*+)", re.IGNORECASE)
_HTML_TAG = re.compile(r"<(?:html|body|h[1-6]|p|div|ul|ol|li|table|details|br|b|section|main|pre)[\s/>]", re.IGNORECASE)


class Fit(IntEnum):
    """How well a layout fits a document. The best fit reads it."""

    NONE = 0
    LAST_RESORT = 1
    POSSIBLE = 2
    LIKELY = 3
    CERTAIN = 4


class Document:
    """At most one of `html`, `xml` and `json` is set. With none, it is plain text."""

    def __init__(self, content: bytes, source: str, drug: str = "") -> None:
        self.source, self.drug, self.text = source, drug, _text_of(content)
        self.html: Tag | None = None
        self.xml: Tag | None = None
        self.json: Any = None
        start = self.text.lstrip()
        root = _FIRST_TAG.search(start) if start.startswith("<") else None
        if found := _JSON.match(start):
            self.json = _parse_json(start[found.start("start") :].rstrip().removesuffix("```"))
        elif root and (root[1] == "document" or not _HTML_TAG.search(start)) and _is_xml(start, root[1]):
            self.xml = parse_xml(start)
        elif _HTML_TAG.search(start):
            self.html = parse_html(start)

    @property
    def is_plain_text(self) -> bool:
        return self.html is None and self.xml is None and self.json is None


def _is_xml(text: str, root: str) -> bool:
    return root == "document" or text.startswith(("<?xml", "<!DOCTYPE"))


def _text_of(content: bytes) -> str:
    """Saved pages often declare one encoding and have another, so the bytes decide."""
    if len(content) > LARGEST_PAGE:
        raise PageFault(f"{TOO_LARGE} (save it as HTML only)")
    if kind := next((kind for mark, kind in _NOT_TEXT.items() if content.startswith(mark)), None):
        raise PageFault(f"it is {kind}, which DRESS does not read. {_SAVE_AS}")
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", errors="replace")
    elif abs(odd - even) > len(content[:400]) / 4:
        text = content.decode("utf-16-le" if odd > even else "utf-16-be", errors="replace")
    else:
        text = decode(content)
    if _WEB_ARCHIVE.search(text, 0, 2_000):
        raise PageFault(f"it is a web archive (MHTML), which DRESS does not read. {_SAVE_AS}")
    return text.lstrip("\ufeff").rstrip("\x1a\0")


def _parse_json(text: str) -> Any:
    try:
        return json.loads(text, strict=False)
    except RecursionError:
        raise PageFault(f"its JSON nests too deep (the limit is under {DEEPEST:,} levels)") from None
    except ValueError as fault:
        place = f" at line {fault.lineno}" if isinstance(fault, json.JSONDecodeError) else ""
        raise PageFault(f"its JSON is damaged or cut short{place}. Save it again") from None
