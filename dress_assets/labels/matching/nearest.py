"""The terms that come nearest to a meaning that no term has. They are suggestions, and label nothing."""

from difflib import get_close_matches
from functools import lru_cache

import numpy as np

from dress_assets.labels.matching.index import TermIndex
from dress_assets.labels.matching.meanings import Meaning, meaning_of
from dress_assets.labels.matching.word_roles import are_opposed

_MOST_ROWS = 40
_MOST_WORDS = 12
"""A longer phrase is a sentence, and no one code is near it."""
_LEAST_LIKENESS = 0.35
_SHARED_START, _SHARE_OF_A_RELATIVE = 5, 0.7
"""Words that start alike, as "amyloid" and "amyloidosis" do, count for this much of each other."""


def nearest_rows(index: TermIndex, form: str) -> list[int]:
    """By the share of parts in common, a rare part counting for more. Never an opposite."""
    if not 0 < len(words := form.split()) <= _MOST_WORDS or not index.meanings:
        return []
    parts = sorted(meaning := meaning_of(" ".join(_respelt(index, word) for word in words)))
    shared = np.zeros(len(index.meanings))
    for part in parts:
        share = np.zeros(len(shared))
        for relative in _relatives(index).get(part[:_SHARED_START], ()):
            share[index.parts.rows_with(relative)] = _SHARE_OF_A_RELATIVE
        share[index.parts.rows_with(part)] = 1
        shared += share * _weight(index, part)
    rows = np.flatnonzero(shared)
    likeness = 2 * shared[rows] / (_row_weights(index)[rows] + sum(_weight(index, part) for part in parts))
    rows, likeness = rows[likeness >= _LEAST_LIKENESS], likeness[likeness >= _LEAST_LIKENESS]
    best = rows[np.argsort(-likeness, kind="stable")[:_MOST_ROWS]].tolist()
    return [row for row in best if not are_opposed(meaning, Meaning(index.meanings[row].split()))]


def _respelt(index: TermIndex, word: str) -> str:
    """The word, or the dictionary's nearest spelling if it has nothing of that meaning."""
    if all(len(index.parts.rows_with(part)) for part in meaning_of(word)):
        return word
    return next(iter(get_close_matches(word, _by_opening(index).get(_opening(word), []), 1, 0.8)), word)


def _opening(word: str) -> str:
    """What no respelling may change: "hyper" is not a slip for "hypo"."""
    return word[:4] if word.startswith("hyp") else word[:2]


def _weight(index: TermIndex, part: str) -> float:
    return float(np.log1p(len(index.meanings) / max(len(index.parts.rows_with(part)), 1)))


@lru_cache(maxsize=1)
def _row_weights(index: TermIndex) -> np.ndarray:
    return index.parts.sum_by_row(np.log1p(len(index.meanings) / index.parts.counts), len(index.meanings))


@lru_cache(maxsize=1)
def _relatives(index: TermIndex) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for part in index.parts.words:
        if not part.startswith(("hyper", "pseud", "inter", "intra", "extra")):
            found.setdefault(part[:_SHARED_START], []).append(part)
    return found


@lru_cache(maxsize=1)
def _by_opening(index: TermIndex) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for word in sorted(set(" ".join(index.forms).split())):
        found.setdefault(_opening(word), []).append(word)
    return found
