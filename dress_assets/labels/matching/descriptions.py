"""How patients' leaflets describe a condition without naming it."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from dress_assets.labels.matching.negation import asserts
from dress_assets.labels.matching.word_lists import WordLists, names_of
from dress_assets.labels.wording import plain, plain_lines

_LONGEST_GAP = 5
"""In words."""


def described_in(words: str) -> list[str]:
    """The conditions that plain words describe without naming them."""
    found = ((description.search(words), names) for description, names in _descriptions())
    return [name for place, names in found if place and asserts(words, place[0]) for name in names]


@cache
def _descriptions() -> list[tuple[re.Pattern[str], list[str]]]:
    table = WordLists("descriptions").pairs("descriptions")
    return [(any_of(map(_described, lay)), medical) for lay, medical in lines_of(table)]


def _described(description: str) -> str:
    gap = rf"(?:\w++ ){{0,{_LONGEST_GAP}}}"
    words = (
        gap if word == "…" else f"(?:{plain(word.replace('/', ' ')).replace(' ', '|')}) "
        for word in description.split()
    )
    return "".join(words).rstrip()


def lines_of(table: list[tuple[str, str]]) -> Iterator[tuple[list[str], list[str]]]:
    """Each line's lay wordings as they are written, and its medical names in plain form."""
    for lay, medical in table:
        yield names_of(lay), plain_lines("\n".join(names_of(medical)))


def any_of(forms: Iterable[str]) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(sorted(forms, key=len, reverse=True))})\b")
