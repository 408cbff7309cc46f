"""Dividing a leaflet by the wording of its sections' titles. Any line can be one, whatever its markup."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from dress_assets.labels.sources.reading.document import Document
from dress_assets.labels.sources.reading.outline import Block, outline
from dress_assets.labels.sources.reading.plain_text import text_outline
from dress_assets.labels.sources.reading.prose import HAS_A_VERB
from dress_assets.labels.sources.reading.tags import short_text

START, USES, EFFECTS, AFTER = "start", "uses", "effects", "after"
"""Groups of a pattern of titles: the first of a label, the two that are read, and those after the side effects."""

_NUMBER_ALONE = re.compile(r"(?:section )?\d\d?(?: ?\. ?\d)?[.:)]?", re.IGNORECASE)
_REFERS = re.compile(r"(?:\b(?:see(?: also)?|sections?|under|refer to):?|[(\[“‘])$", re.IGNORECASE)
_BEFORE_A_NUMBER = re.compile(r" (?=\d\d?(?:\.\d)?\.? ?[A-Z])")
_REFERS_WITHIN = re.compile(r"\b(?:see|also|sections?|part|under|in|to|and|of):? $", re.IGNORECASE)
_CLOSES_A_REFERENCE = re.compile(r"[^(\[“‘\".:]{0,60}?(?:[)\]”]|[’\"](?!\w))")
_LONGEST_TITLE = 16
"""In words."""


class Part(NamedTuple):
    name: str
    """The group that its title matched; empty for what stands before all titles."""
    title: str
    blocks: list[Block]


@lru_cache(maxsize=1)
def lines_of(document: Document) -> list[Block]:
    if document.html is not None:
        return outline(document.html)
    return text_outline(document.text) if document.is_plain_text else []


def parts_by_title(blocks: Sequence[Block], titles: re.Pattern[str]) -> list[Part]:
    """A title in a list of contents opens a part with nothing in it."""
    parts, previous = [Part("", "", [])], ""
    passed: set[str] = set()
    for block in _with_numbers_joined(_split_at_titles(blocks, titles), titles):
        found = titles.match(block.text)
        if found and (block.kind == "heading" or _is_a_title(found, previous, parts[-1].name, passed)):
            if found.lastgroup in (START, USES):
                passed.clear()
            elif parts[-1].blocks:
                passed.add(_opening(parts[-1].title))
            rest = block.text[found.end() :].lstrip(" .:-–")
            parts.append(
                Part(found.lastgroup or "other", found[0].strip(" .:"), [Block("paragraph", rest)] * bool(rest))
            )
        else:
            parts[-1].blocks.append(block)
        previous = block.text
    return parts


def labels_in(parts: Sequence[Part]) -> list[list[Part]]:
    """The parts of each label that has something to read, since a file can hold several.

    A label's first title can also head each of its pages, so it starts another only if a section comes again.
    """
    cuts = [at for at, part in enumerate(parts) if part.name == START]
    labels: list[list[Part]] = [[]]
    for run in (list(parts[start:end]) for start, end in pairwise([0, *cuts, len(parts)])):
        label = labels[-1]
        if _read_in(run) & _read_in(label):
            labels.append(run)
        elif label and label[-1].name in (USES, EFFECTS):
            label[-1] = label[-1]._replace(blocks=label[-1].blocks + run[0].blocks)
            label += run[1:]
        else:
            label += run
    return [label for label in labels if _read_in(label)]


def _read_in(parts: Sequence[Part]) -> set[str]:
    return {part.name for part in parts[-1_000:] if part.name in (USES, EFFECTS) and part.blocks}


def title_of(document: Document, opening: Sequence[Block] = ()) -> str:
    """A page's own title, or else those of its first lines that are no sentences."""
    if document.html is not None and (title := document.html.find("h1") or document.html.find("title")):
        return short_text(title, " ")
    return short_lines(opening)


def short_lines(blocks: Sequence[Block]) -> str:
    lines = (block.text for block in blocks[:4] if block.kind != "item" and block.link is None)
    return " ".join(line for line in lines if len(line.split()) <= _LONGEST_TITLE and not HAS_A_VERB.search(line))


def _is_a_title(found: re.Match[str], previous: str, inside: str, passed: set[str]) -> bool:
    """A line can also start so because it refers to that section, or is a footnote."""
    text = found.string
    if _REFERS.search(previous[-20:]) or _is_closed(found):
        return False
    if inside != EFFECTS or found.lastgroup in (START, USES, EFFECTS):
        return True
    if found.lastgroup == AFTER:
        return not HAS_A_VERB.search(re.split(r"[.:]|\b[A-Z]", text[found.end() : found.end() + 200])[0])
    return len(text.split()) <= _LONGEST_TITLE and _opening(text) not in passed


def _opening(title: str) -> str:
    return "".join(re.findall("[a-z]", title[:100].lower()))[:10]


def _split_at_titles(blocks: Sequence[Block], titles: re.Pattern[str]) -> Iterator[Block]:
    """Text can lose its line breaks. Then only a number shows where a title starts."""
    for block in blocks:
        text, starts = block.text, [0]
        for at in (number.end() for number in _BEFORE_A_NUMBER.finditer(text)):
            found = titles.match(text[at : at + 300])
            is_reference = _REFERS_WITHIN.search(text, at - 12, at) or (found and _is_closed(found))
            if found and not is_reference:
                starts.append(at)
        for start, end in pairwise([*starts, len(text)]):
            yield block._replace(text=text[start:end].strip()) if starts[1:] else block


def _is_closed(found: re.Match[str]) -> bool:
    """Whether a bracket or a quotation that was opened before the title ends after it."""
    return _CLOSES_A_REFERENCE.match(found.string, found.end()) is not None


def _with_numbers_joined(blocks: Iterable[Block], titles: re.Pattern[str]) -> Iterator[Block]:
    """A tab, a cell or a line end can part a heading's number from its title."""
    held = None
    for block in blocks:
        if held and titles.match(joined := f"{held.text} {block.text}"):
            block = block._replace(text=joined)
        elif held:
            yield held
        held = block if _NUMBER_ALONE.fullmatch(block.text) else None
        if not held:
            yield block
