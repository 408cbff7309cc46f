"""A UK or European summary of product characteristics (SmPC), as HTML or as plain text: sections 4.1 and 4.8."""

import re
from collections.abc import Iterator
from functools import lru_cache

from dress_assets.labels.listed import INDICATION, SIDE_EFFECT, ListedTerm
from dress_assets.labels.sources.reading.document import Document, Fit
from dress_assets.labels.sources.reading.outline import Block, outline
from dress_assets.labels.sources.reading.plain_text import text_outline
from dress_assets.labels.sources.reading.sections import Section, terms_of_sections

_READ = {"uses": (INDICATION, "4.1 Therapeutic indications"), "effects": (SIDE_EFFECT, "4.8 Undesirable effects")}
_NUMBER = r"(?:section )?(?:[1-9]|10)(?: ?\. ?\d)?[.:)]?"
_TITLE = (
    r"(?P<uses>(?:therapeutic )?indications?)|(?P<effects>undesirable effects?|adverse (?:reactions|effects))"
    r"|posology|dos(?:e|age) and|contra-?indications?|special warnings|interactions? with|fertility,|pregnancy and"
    r"|effects on (?:the )?ability|overdos\w++|pharmaco(?:logical|dynamic|kinetic) properties|preclinical safety"
    r"|pharmaceutical particulars|list of excipients|marketing authori[sz]ation|date of revision"
)
_NUMBERED = re.compile(rf"(?=\D{{0,8}}4|\d\d?\b){_NUMBER} ?[-–]? ?(?:{_TITLE})\b[ .:]*+", re.IGNORECASE)
_UNNUMBERED = re.compile(rf"(?!indications?\W*+$|adverse)(?:{_TITLE})(?:(?<![s.])[\w ,]{{0,70}})?[.:]?$", re.IGNORECASE)


def fit(document: Document) -> Fit:
    if not _sections(document):
        return Fit.NONE
    return Fit.CERTAIN if re.search(r"4 ?\. ?[18]", document.text) else Fit.LIKELY


def read(document: Document) -> Iterator[ListedTerm]:
    return terms_of_sections(_sections(document), document.source)


@lru_cache(maxsize=1)
def _sections(document: Document) -> list[Section]:
    if document.html is None and not document.is_plain_text:
        return []
    blocks = text_outline(document.text) if document.html is None else outline(document.html)
    blocks = list(_with_numbers_joined(blocks))
    return _divided(blocks, _NUMBERED) or _divided(blocks, _UNNUMBERED)


def _divided(blocks: list[Block], heading: re.Pattern[str]) -> list[Section]:
    """Any line can be a heading, whatever its markup. One in a list of contents opens a section with nothing in it."""
    sections: list[Section] = []
    current: list[Block] = []
    for block in blocks:
        found = heading.match(block.text)
        if found and (not found.lastgroup or "4" in found[0] or heading is _UNNUMBERED):
            rest = block.text[found.end() :]
            current = [Block("paragraph", rest)] if rest else []
            if found.lastgroup:
                sections.append(Section(*_READ[found.lastgroup], current))
        else:
            current.append(block)
    return sections


def _with_numbers_joined(blocks: list[Block]) -> Iterator[Block]:
    """A tab, a cell or a line end can part a heading's number from its title."""
    held = None
    for block in blocks:
        if held and _NUMBERED.match(joined := f"{held.text} {block.text}"):
            block = Block("heading", joined)
        elif held:
            yield held
        held = block if re.fullmatch(_NUMBER, block.text) else None
        if not held:
            yield block
