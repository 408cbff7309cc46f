"""The other meanings to look for on a meaning's behalf, from the tables `same_names` and `narrower_names`."""

from collections.abc import Iterator
from functools import cache

from dress_assets.labels.matching.meanings import Meaning, meaning_of
from dress_assets.labels.matching.narrower_names import PARTS, WHOLE_NAMES
from dress_assets.labels.matching.same_names import SAME_NAMES
from dress_assets.labels.wording import plain_lines


def same_names(meaning: Meaning) -> list[str]:
    """The plain forms of the condition's other names."""
    return _same().get(meaning, [])


def narrower_names(meaning: Meaning) -> list[Meaning]:
    return _narrower(WHOLE_NAMES).get(meaning, [])


def with_parts_replaced(meaning: Meaning) -> Iterator[list[Meaning]]:
    """The meaning with one part replaced by a like or a narrower one, and then with two."""
    yield (once := _replaced(meaning))
    yield [twice for each in once for twice in _replaced(each) if twice != meaning]


def _replaced(meaning: Meaning) -> list[Meaning]:
    return [
        (meaning - part) | other for part, others in _narrower(PARTS).items() if part <= meaning for other in others
    ]


def _lines(table: str) -> Iterator[list[str]]:
    """The plain forms of each line's names."""
    forms = iter(plain_lines(table.replace(">", "\n").replace(",", "\n")))
    for line in table.split("\n"):
        if any(names := [next(forms) for _ in range(line.count(",") + line.count(">") + 1)]):
            yield names


@cache
def _same() -> dict[Meaning, list[str]]:
    found: dict[Meaning, list[str]] = {}
    for names in _lines(SAME_NAMES):
        forms = {meaning_of(name): name for name in names}
        for meaning in forms:
            found.setdefault(meaning, []).extend(form for other, form in forms.items() if other != meaning)
    return found


@cache
def _narrower(table: str) -> dict[Meaning, list[Meaning]]:
    return {meaning_of(name): list(map(meaning_of, others)) for name, *others in _lines(table)}
