"""The other meanings to look for on a meaning's behalf, from `same_names.txt` and `narrower_names.txt`."""

from collections.abc import Iterator
from functools import cache

from dress_assets.labels.matching.meanings import Meaning, meaning_of
from dress_assets.labels.matching.word_lists import WordLists, names_of
from dress_assets.labels.wording import plain_lines


def same_names(meaning: Meaning) -> list[str]:
    """The plain forms of the condition's other names."""
    return _same().get(meaning, [])


def narrower_names(meaning: Meaning) -> list[Meaning]:
    return _narrower("whole names").get(meaning, [])


def with_parts_replaced(meaning: Meaning) -> Iterator[list[Meaning]]:
    """The meaning with one part replaced by a like or a narrower one, and then with two."""
    yield (once := _replaced(meaning))
    yield [twice for each in once for twice in _replaced(each) if twice != meaning]


def _replaced(meaning: Meaning) -> list[Meaning]:
    return [
        (meaning - part) | other for part, others in _narrower("parts").items() if part <= meaning for other in others
    ]


def _plain(lines: list[list[str]]) -> list[list[str]]:
    """The plain forms of each line's names."""
    forms = iter(plain_lines("\n".join(name for names in lines for name in names)))
    return [[next(forms) for _ in names] for names in lines]


@cache
def _same() -> dict[Meaning, list[str]]:
    found: dict[Meaning, list[str]] = {}
    for names in _plain(WordLists("same_names").lines("same names")):
        forms = {meaning_of(name): name for name in names}
        for meaning in forms:
            found.setdefault(meaning, []).extend(form for other, form in forms.items() if other != meaning)
    return found


@cache
def _narrower(title: str) -> dict[Meaning, list[Meaning]]:
    lines = [[name, *names_of(others)] for name, others in WordLists("narrower_names").pairs(title)]
    return {meaning_of(name): list(map(meaning_of, others)) for name, *others in _plain(lines)}
