"""Reading what a leaflet says that a drug is for, whether it is written for prescribers or for patients."""

import re
from collections.abc import Iterable, Iterator

from dress_assets.labels.sources.reading.medical_words import PEOPLE
from dress_assets.labels.sources.reading.names import names_in, set_brackets_aside
from dress_assets.labels.sources.reading.outline import Block, short_enough_to_read
from dress_assets.labels.sources.reading.prose import HAS_A_VERB, sentences_of


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_TREATS = r"(?:treat|reliev|prevent|eas|control|manag)(?:e|es|s|ing)?|(?:treatment|relief|prevention|management) of"
_PURPOSE = _pattern(
    rf"\b(?:{_TREATS}|indicated|licensed|used|prescribed|prophylaxis|reduc(?:e|es|ing|tion)|lowers?"
    r"|helps?(?! you| stop you)|(?:taken|given|take it) (?:for|if))\b"
)
_OBJECT = _pattern(rf"\b(?:{_TREATS}) ")
_NOT_A_USE = _pattern(
    r"\b(?:not|never) (?:\w++ ){0,2}(?:indicated|used?|recommended|studied|established|suitable|for|intended|effective"
    r"|evaluated|approved|licensed|treat|work|help|cure|take|taken)\b|n[’']t (?:\w++ )?(?:work|help|treat|use|take)"
    r"|\bcontra-?indicat|\bside.effects?\b|\b(?:can|may) cause\b|\bguidance\b|\bshould be only\b|\bbecause of the risk"
)
_LIMITS = _pattern(r"[\d. ]*+(?:important )?limitations? of use")
_OF_OTHER_THINGS = _pattern(
    r"\b(?:without|but not|except|risk factors?|history of|intoleran\w++|unresponsive|despite|who (?:do|have|are) not"
    r"|(?:a|is an?) (?:type|kind) of)\b(?:(?!\b(?:indicated|used|that|to (?:reduce|treat|prevent))\b)[^;])*+"
)
_NEXT_CLAUSE = _pattern(rf"[;:]|\b(?:{'|'.join(sorted(PEOPLE))}) with\b")


def uses_in(blocks: Iterable[Block], only_if_announced: bool = False, is_announced: bool = False) -> Iterator[str]:
    """With `only_if_announced`, a list counts only after such words as "is used to treat", or if `is_announced`."""
    is_limit, counts = False, is_announced or not only_if_announced
    may_lack_bullets = is_announced
    for block in short_enough_to_read(blocks):
        is_limit = bool(_LIMITS.match(block.text)) or (is_limit and block.kind != "heading")
        if is_limit:
            continue
        sentences = sentences_of(block.text)
        for sentence in sentences:
            if _LIMITS.match(sentence):
                break
            purpose, is_bare = _PURPOSE.search(sentence), not HAS_A_VERB.search(sentence)
            is_item = block.kind == "item" or (is_bare and (may_lack_bullets or not only_if_announced))
            if (counts if is_item else purpose) and not _NOT_A_USE.search(set_brackets_aside(sentence)[0]):
                start = purpose.start() if purpose and only_if_announced and not is_item else 0
                is_listed = block.kind == "item" or (only_if_announced and is_item and len(sentence.split()) <= 4)
                yield from _names(sentence[start:], is_list=is_listed and not purpose)
        is_a_lead_in = HAS_A_VERB.search(block.text) or (only_if_announced and (block.level or block.text[-1:] == ":"))
        if block.kind != "item" and sentences and is_a_lead_in:
            last, may_lack_bullets = sentences[-1], block.text.endswith(":")
            counts = not _NOT_A_USE.search(last) and (not only_if_announced or bool(_PURPOSE.search(last)))


def _names(sentence: str, is_list: bool, depth: int = 0) -> Iterator[str]:
    marked, asides = set_brackets_aside(sentence)
    for clause in _NEXT_CLAUSE.split(_OF_OTHER_THINGS.sub(";", marked)):
        for number, piece in enumerate(_OBJECT.split(clause)):
            for name, brackets in names_in(piece, asides, is_list or number > 0):
                if name:
                    yield name.text
                    for aside in brackets if depth < 2 else ():
                        yield from _names(aside, False, depth + 1)
