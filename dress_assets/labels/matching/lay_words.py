"""Patients' words for what a dictionary names otherwise."""

import re
from itertools import islice

from dress_assets.labels.matching.descriptions import any_of, described_in, lines_of
from dress_assets.labels.matching.word_lists import WordLists
from dress_assets.labels.wording import plain_lines

_LISTS = WordLists("lay_words")
_VERBS = re.compile(r"\b(?:you|have|having|has|get|is|are|becomes?) (?:a )?(?!not\b|no\b)")
"""They add nothing to a complaint: "you have a dry mouth", "your urine is dark"."""
_MOST_REPLACED = 5


def _by_plain_form(title: str) -> dict[str, list[str]]:
    return {form: medical for lay, medical in lines_of(_LISTS.pairs(title)) for form in plain_lines("\n".join(lay))}


LAY_WORDS = _by_plain_form("whole names")
"""Plain form to plain forms."""
_ANY = any_of(LAY_WORDS)
_PARTS = _by_plain_form("parts")
_ANY_PART = any_of(_PARTS)


def in_medical_words(words: str) -> list[str]:
    """The plain words again, with a lay expression in them replaced by each of its equivalents."""
    bare = _VERBS.sub("", words)
    forms = [
        bare[: found.start()] + medical + bare[found.end() :]
        for found in islice(_ANY.finditer(bare), _MOST_REPLACED)
        for medical in LAY_WORDS[found[0]]
    ]
    forms.append(_ANY_PART.sub(lambda found: _PARTS[found[0]][0], bare))
    return [form for form in dict.fromkeys(forms + described_in(words)) if form != words]
