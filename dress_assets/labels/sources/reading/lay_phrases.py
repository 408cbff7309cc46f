"""Cutting a stretch of a patient's leaflet into phrases. Whether it lists them is decided before."""

import re
from itertools import pairwise

from dress_assets.labels.matching.descriptions import described_in
from dress_assets.labels.phrases import is_vague
from dress_assets.labels.sources.reading.lay_cues import NAMES_NOTHING, pattern
from dress_assets.labels.sources.reading.medical_words import NOT_IN_A_NAME, names_a_condition
from dress_assets.labels.sources.reading.names import ASIDE
from dress_assets.labels.wording import plain
from dress_assets.vocabulary.ingredients import word_set

MARK = re.compile(rf" ?{ASIDE}(\d++)")
"""Where a bracket was."""
_LONG_PHRASE = 120
"""In characters."""
_BEFORE_A_CAPITAL = re.compile(rf"(?:{ASIDE}\d++|\b(?P<word>[a-z]++)) (?=[A-Z][a-z])")
_OPENING = pattern(
    r"(?:[\s,.;*†‡–—-]|(?:and|or|also|then|an?|any|some|you(?:.re|.ve)?|are|have|has|had|get|got|notice|develop"
    r"|experience|suffer from|suddenly|start|keep|become|be|of the following|(?:type|form|kind) of"
    r"|in (?:\w++ ){1,2}cases"
    r"|(?:very |more |less )?(?:rarely|(?:un)?commonly|occasionally|sometimes))(?![\w-]))*+"
)
_CLOSING = word_set(
    "and or of in with the a an to for as from this these it they you when if have has by on at your"
) | {"", "including"}


def pieces_of(stretch: str) -> list[str]:
    return [piece for run in _runs(stretch) for piece in _pieces(run)]


def _runs(stretch: str) -> list[str]:
    """Where line breaks are lost, a capital after a bracket or a condition starts the next item."""
    ends = _BEFORE_A_CAPITAL.finditer(stretch)
    cuts = [end.end() for end in ends if end["word"] is None or names_a_condition(end["word"])]
    return [stretch[start:end] for start, end in pairwise([0, *cuts, len(stretch)])]


def _pieces(stretch: str) -> list[str]:
    """A long list is cut at its commas, but not before an item that needs the last: "swollen face, LIPS"."""
    if len(stretch) <= _LONG_PHRASE:
        return [stretch]
    pieces: list[list[str]] = []
    for item in stretch.split(","):
        first = re.split(r"\b(?:and|or)\b", trimmed(MARK.sub("", item)))[0]
        if pieces and (is_vague(plain(first)) or is_vague(plain(pieces[-1][-1])) or first.startswith(("in ", "from "))):
            pieces[-1].append(item)
        else:
            pieces.append([item])
    return [",".join(items) for items in pieces]


def trimmed(text: str) -> str:
    opening = _OPENING.match(text)
    words = text[opening.end() if opening else 0 :].split()
    while words and words[-1].strip(",.;:*†‡") in _CLOSING:
        words.pop()
    return re.sub(r"^feel\b", "feeling", " ".join(words).rstrip(",.;:*†‡"))


def is_a_complaint(text: str) -> bool:
    return names_a_condition(text) or bool(described_in(plain(text)))


def has_content(text: str) -> bool:
    words = re.findall(r"[^\W\d_][\w’'-]++", text.lower())
    return any(word not in NOT_IN_A_NAME and word not in NAMES_NOTHING for word in words)
