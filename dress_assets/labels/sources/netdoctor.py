"""netdoctor's medicine pages, of today and of the paper's time. A web page of no known layout is read so too."""

import re
from collections.abc import Iterator
from itertools import groupby

from dress_assets.labels.listed import INDICATION, SIDE_EFFECT, ListedTerm
from dress_assets.labels.sources.reading import lay_sentences as sentences
from dress_assets.labels.sources.reading.articles import article_outline
from dress_assets.labels.sources.reading.document import Document, Fit
from dress_assets.labels.sources.reading.frequencies import frequency_opening
from dress_assets.labels.sources.reading.outline import Block
from dress_assets.labels.sources.reading.tags import outermost

_ARTICLE = "div.article-body-content"
_USES = re.compile(
    r"\bwhat\b.*\b(?:used|prescribed) (?:for|to treat)\b|\bwhat (?:is|are|does)\b.* (?:for|treat)\W*$"
    r"|^(?:[\w-]+:? )?(?:uses|indications)(?: of .*)?\W*$|^why (?:is|are)\b.*\b(?:used|prescribed)\b",
    re.IGNORECASE,
)
_SIDE_EFFECTS = re.compile(r"\bside\W?effects?\b", re.IGNORECASE)
_NEITHER = re.compile(
    r"\b(?:cookies?|data|report\w*|cop(?:e|ing)|manag\w+|overdos\w+|avoid\w*|not be used|not used"
    r"|do (?:about|if))\b"
    r"|^warnings?\b(?! and)",
    re.IGNORECASE,
)
_OTHER_TOPIC = re.compile(
    r"\b(?:warnings?|cautions?|precautions?|dos(?:e|es|age|ing)|interact\w*|(?:other"
    r"|with) (?:medicines|drugs)|pregnan\w+|breast.?feeding|contra.?indications?|alcohol|driv(?:e|ing)"
    r"|stor(?:e|age|ing)|ingredients?|brands?|references|sources|further|information|key facts|doctor|advice"
    r"|important|contents|should(?:n.t)?|before)\b|^(?:how|who|can|is|do|does|where|what (?:is|are|if"
    r"|else))\b(?! (?:common|often|likely))",
    re.IGNORECASE,
)
_CONDITION_LINK = re.compile(r"/(?:conditions?|diseases?)/")


def fit(document: Document) -> Fit:
    if document.html is None:
        return Fit.NONE
    return Fit.CERTAIN if document.html.select_one(_ARTICLE) else Fit.LAST_RESORT


def read(document: Document) -> list[ListedTerm]:
    assert document.html is not None
    articles = list(outermost(document.html.select(_ARTICLE)))
    blocks = article_outline(document.html, articles, lambda heading: _label_of(heading) is not None)
    blocks = [block for block in blocks if not sentences.ADVERTISEMENT.match(block.text)]
    # A title counts as a heading only on a page that has no section by that name, as "Naproxen side effects".
    terms = list(_terms(blocks, document.source, titles=False))
    labels = {term.label for term in terms}
    return terms + [term for term in _terms(blocks, document.source, titles=True) if term.label not in labels]


def _label_of(heading: str) -> str | None:
    if len(heading) > 200 or _NEITHER.search(heading) or sentences.POINTER.match(heading):
        return None
    if _SIDE_EFFECTS.search(heading):
        return SIDE_EFFECT
    return INDICATION if _USES.search(heading) else None


def _terms(blocks: list[Block], source: str, titles: bool) -> Iterator[ListedTerm]:
    for label, section, heading, part in _parts(blocks, titles):
        for phrase, line in _phrases(label, part):
            frequency = (frequency_opening(line) or frequency_opening(heading)) if label == SIDE_EFFECT else ""
            yield ListedTerm(label, phrase, source, section, frequency)


def _parts(blocks: list[Block], titles: bool) -> Iterator[tuple[str, str, str, list[Block]]]:
    """Each heading in a section of uses or side effects: its label, its section, its text and the blocks under it."""
    label, section, level = None, "", 0
    aside_level = None  # of a sub-heading on another topic, while we are under it
    for heading, part in _by_heading(blocks):
        own = _label_of(heading.text) if heading.link is None or heading.link.startswith("#") else None
        frequency = label == SIDE_EFFECT and sentences.FREQUENCY.fullmatch(heading.text[:200])
        other_topic = _OTHER_TOPIC.search(heading.text) or _NEITHER.search(heading.text)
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
            if heading.link is not None or sentences.POINTER.match(heading.text):
                part = [block for group in _groups(part)[1:] for block in group]  # a teaser, then ours again
        if label and aside_level is None:
            yield label, section, heading.text, part


def _by_heading(blocks: list[Block]) -> list[tuple[Block, list[Block]]]:
    parts: list[tuple[Block, list[Block]]] = []
    for block in blocks:
        if block.kind == "heading":
            parts.append((block, []))
        elif parts:
            parts[-1][1].append(block)
    return parts


def _groups(part: list[Block]) -> list[list[Block]]:
    """Each list's items together, and each paragraph alone."""
    runs = groupby(part, lambda block: block.list_id if block.kind == "item" else id(block))
    return [list(group) for _, group in runs]


def _phrases(label: str, part: list[Block]) -> Iterator[tuple[str, str]]:
    """Each phrase, with the line that it stands in."""
    has_list = any(block.kind == "item" and block.link is None for block in part)
    navigation = _lists_of_links(part)
    lead_in = ""
    for group in _groups(part):
        if group[0].kind == "paragraph":
            phrases = _paragraph_phrases(label, group[0], may_be_item=not has_list)
            yield from ((phrase, group[0].text) for phrase in phrases)
        elif group[0].list_id not in navigation and not sentences.introduces_other_things(lead_in):
            for item in group:
                if not (item.link or "").startswith("#") and not sentences.introduces_other_things(item.text):
                    yield from ((phrase, item.text) for phrase in sentences.phrase_of_item(label, item.text))
        lead_in = group[-1].text


def _paragraph_phrases(label: str, paragraph: Block, may_be_item: bool) -> list[str]:
    if paragraph.link is not None or sentences.POINTER.match(paragraph.text):
        return []
    if phrases := sentences.phrases_of_prose(label, paragraph.text):
        return phrases
    is_item = may_be_item and sentences.is_bare_phrase(paragraph.text)
    return sentences.phrase_of_item(label, paragraph.text) if is_item else []


def _lists_of_links(part: list[Block]) -> set[int]:
    """Lists of nothing but links, unless the first list only links each condition's name to its own page."""
    lists: dict[int, list[Block]] = {}
    for block in part:
        if block.kind == "item":
            lists.setdefault(block.list_id, []).append(block)
    links = {list_id for list_id, items in lists.items() if all(item.link is not None for item in items)}
    if links and links == lists.keys() and not any(sentences.POINTER.match(block.text) for block in part):
        first_id, first = next(iter(lists.items()))
        if all(_CONDITION_LINK.search(item.link or "") and len(item.text.split()) <= 4 for item in first):
            links.remove(first_id)
    return links
