"""netdoctor's medicine pages, of today and of the paper's time. A web page of no known layout is read so too."""

import re
from collections.abc import Iterator
from itertools import groupby

from dress_assets.labels.listed import INDICATION, SIDE_EFFECT, ListedTerm
from dress_assets.labels.sources.reading.articles import article_outline
from dress_assets.labels.sources.reading.document import Document, Fit
from dress_assets.labels.sources.reading.frequencies import LAY_BAND
from dress_assets.labels.sources.reading.lay_effects import POINTER, SIDE_EFFECTS, lay_effects
from dress_assets.labels.sources.reading.lay_uses import (
    introduces_other_things,
    is_bare_phrase,
    uses_of_item,
    uses_of_prose,
)
from dress_assets.labels.sources.reading.medicines import names_only_others, require_own
from dress_assets.labels.sources.reading.names import Name
from dress_assets.labels.sources.reading.outline import Block
from dress_assets.labels.sources.reading.tags import outermost
from dress_assets.labels.sources.reading.titles import title_of

_ARTICLE = "div.article-body-content"
_USES = re.compile(
    r"\bwhat\b.*\b(?:used|prescribed) (?:for|to treat)\b|\bwhat (?:is|are|does)\b.* (?:for|treat)\W*$"
    r"|^(?:[\w-]+:? )?(?:uses|indications)(?: of .*)?\W*$|^why (?:is|are)\b.*\b(?:used|prescribed)\b",
    re.IGNORECASE,
)
_ADVERTISEMENT = re.compile(
    r"advert\w*\b|sponsored\b|continue reading|story continues|(?:back to|go to) top\b", re.IGNORECASE
)
_WITHIN_SIDE_EFFECTS = re.compile(
    r"(?:serious|mild|other|severe)\W*+$|(?:may )?affect\w* [^:]{0,40}\d in \d|.{0,40}\ballergic reactions?\W*+$"
    r"|.{0,120}\b(?:if you (?:get|notice|experience|develop|have any)|(?:doctor|away|immediately|now|help) if\b)"
    r"|when to (?:see|call|get|seek)",
    re.IGNORECASE,
)
"""Such a heading, like a frequency, goes on with the side effects whatever its level."""
_NEITHER = re.compile(
    r"\b(?:cookies?|data|report\w*|cop(?:e|ing)|manag\w+|overdos\w+|avoid\w*|not be used|not used"
    r"|do (?:about|if))\b"
    r"|^warnings?\b(?! and)",
    re.IGNORECASE,
)
_OTHER_TOPIC = re.compile(
    r"\b(?:warnings?|cautions?|precautions?|dos(?:e|es|age|ing)|interact\w*|(?:other"
    r"|with) (?:medicines|drugs)|pregnan\w+|breast.?feeding|contra.?indications?|alcohol|driv(?:e|ing)"
    r"|stor(?:e|age|ing)|ingredients?|brands?|references|sources|further|information|key facts"
    r"|contents|should(?:n.t)?|before)\b|^(?:how|who|can|is|do|does|where|what (?:is|are|if"
    r"|else))\b(?! (?:common|often|likely|.{1,40} affects?\b))",
    re.IGNORECASE,
)
_CONDITION_LINK = re.compile(r"/(?:conditions?|diseases?)/")


def fit(document: Document) -> Fit:
    if document.html is None:
        return Fit.NONE
    return Fit.CERTAIN if document.html.select_one(_ARTICLE) else Fit.LAST_RESORT


def read(document: Document) -> list[ListedTerm]:
    assert document.html is not None
    require_own(title_of(document), document.drug)
    articles = list(outermost(document.html.select(_ARTICLE)))
    blocks = article_outline(document.html, articles, lambda heading: _label_of(heading) is not None)
    blocks = [block for block in blocks if not _ADVERTISEMENT.match(block.text)]
    # A title counts as a heading only on a page that has no section by that name, as "Naproxen side effects".
    terms = list(_terms(blocks, document, titles=False))
    labels = {term.label for term in terms}
    return terms + [term for term in _terms(blocks, document, titles=True) if term.label not in labels]


def _label_of(heading: str) -> str | None:
    if len(heading) > 200 or _NEITHER.search(heading) or POINTER.match(heading):
        return None
    if SIDE_EFFECTS.search(heading):
        return SIDE_EFFECT
    return INDICATION if _USES.search(heading) else None


def _terms(blocks: list[Block], document: Document, titles: bool) -> Iterator[ListedTerm]:
    for (label, section), parts in groupby(_parts(blocks, titles, document.drug), lambda part: part[:2]):
        if label == INDICATION:
            names = [Name(use) for *_, part in parts for use in _uses(_without_links(part))]
        else:
            lines = (line for *_, heading, part in parts for line in [*heading, *_without_links(part)])
            names = list(lay_effects(lines, document.drug))
        yield from (ListedTerm(label, text, document.source, section, band) for text, band in names)


def _parts(blocks: list[Block], titles: bool, drug: str) -> Iterator[tuple[str, str, list[Block], list[Block]]]:
    """Each heading in a section of uses or side effects: its label, its section, itself, and the blocks under it."""
    label, section, level = None, "", 0
    aside_level = None  # of a sub-heading on another topic, while we are under it
    for heading, part in _without_other_drugs(_by_heading(blocks), drug):
        own = _label_of(heading.text) if heading.link is None or heading.link.startswith("#") else None
        frequency = label == SIDE_EFFECT and any(each.match(heading.text) for each in (LAY_BAND, _WITHIN_SIDE_EFFECTS))
        other_topic = bool(_OTHER_TOPIC.search(heading.text) or _NEITHER.search(heading.text))
        is_teaser = heading.link is not None or POINTER.match(heading.text)
        if heading.level == 1:
            several_topics = own == SIDE_EFFECT and (other_topic or re.search(r"(?i)\buses\b", heading.text))
            label, level, aside_level = own if titles and not several_topics else None, 2, None
            section = heading.text
        elif frequency:
            aside_level = None
        elif own:
            if own != label or heading.level < level:
                section, level = heading.text, heading.level
            label, aside_level = own, None
        elif heading.level <= level:
            label = None
        elif aside_level is None or heading.level <= aside_level:
            aside_level = heading.level if other_topic else None
            if is_teaser:
                part = [block for group in _groups(part)[1:] for block in group]  # a teaser, then ours again
        if label and aside_level is None:
            yield label, section, [] if is_teaser or heading.level == 1 else [heading], part


def _by_heading(blocks: list[Block]) -> list[tuple[Block, list[Block]]]:
    parts: list[tuple[Block, list[Block]]] = []
    for block in blocks:
        if block.kind == "heading":
            parts.append((block, []))
        elif parts:
            parts[-1][1].append(block)
    return parts


def _without_other_drugs(parts: list[tuple[Block, list[Block]]], drug: str) -> Iterator[tuple[Block, list[Block]]]:
    """A page on several drugs has a heading for each. Nothing under another's is read."""
    level = None
    for heading, part in parts:
        if level is None or heading.level <= level:
            is_a_name = heading.text.count(" ") < 3 or _label_of(heading.text)
            level = heading.level if is_a_name and names_only_others(heading.text, drug) else None
        if level is None:
            yield heading, part


def _groups(part: list[Block]) -> list[list[Block]]:
    """Each list's items together, and each paragraph alone."""
    runs = groupby(part, lambda block: block.list_id if block.kind == "item" else id(block))
    return [list(group) for _, group in runs]


def _without_links(part: list[Block]) -> list[Block]:
    navigation = _lists_of_links(part)
    return [
        block
        for block in part
        if (block.list_id not in navigation if block.kind == "item" else block.link is None)
        and not (block.link or "").startswith("#")
    ]


def _uses(part: list[Block]) -> Iterator[str]:
    has_list, lead_in = any(block.kind == "item" for block in part), ""
    for group in _groups(part):
        text = group[0].text
        if group[0].kind != "paragraph":
            if not introduces_other_things(lead_in):
                yield from (use for item in group for use in uses_of_item(item.text))
        elif not POINTER.match(text):
            yield from uses_of_prose(text) or (uses_of_item(text) if is_bare_phrase(text) and not has_list else [])
        lead_in = group[-1].text


def _lists_of_links(part: list[Block]) -> set[int]:
    """Lists of nothing but links, unless the first list only links each condition's name to its own page."""
    lists: dict[int, list[Block]] = {}
    for block in part:
        if block.kind == "item":
            lists.setdefault(block.list_id, []).append(block)
    links = {list_id for list_id, items in lists.items() if all(item.link is not None for item in items)}
    if links and links == lists.keys() and not any(POINTER.match(block.text) for block in part):
        first_id, first = next(iter(lists.items()))
        if all(_CONDITION_LINK.search(item.link or "") and len(item.text.split()) <= 4 for item in first):
            links.remove(first_id)
    return links
