"""What every matcher offers, and what it gives back."""

from collections.abc import Set
from typing import NamedTuple, Protocol


class Match(NamedTuple):
    codes: frozenset[str]
    struck: frozenset[str] = frozenset()
    """The struck wordings that would otherwise have been looked for."""
    loose: frozenset[str] = frozenset()
    """Those of the codes that only a part of the phrase found, such as gout in "severe gout"."""
    rows: frozenset[int] | None = None
    """The rows of the dictionary's terms that matched. None stands for all the terms of `codes`."""


class NearCode(NamedTuple):
    code: str
    description: str


class Matcher(Protocol):
    def match(self, phrase: str, struck: Set[str] = frozenset(), any_kind: bool = False) -> Match: ...

    def nearest(self, phrase: str) -> list[NearCode]:
        """A few codes to suggest for a phrase that matches none, the nearest first."""
