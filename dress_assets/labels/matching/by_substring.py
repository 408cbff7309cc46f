"""The paper's matcher: any description that contains the phrase, in any case."""

from collections.abc import Set
from functools import cached_property

import pandas as pd
import pyarrow as pa

from dress_assets.labels.matching.index import WordIndex
from dress_assets.labels.matching.match import Match, Matcher, NearCode
from dress_assets.labels.wording import plain


class SubstringMatcher:
    def __init__(self, terms: pd.DataFrame, suggester: Matcher) -> None:
        preferred = terms.drop_duplicates("code")
        self._codes: list[str] = preferred["code"].tolist()
        self._descriptions = [term.lower() for term in preferred["term"].tolist()]
        self._suggester = suggester

    def match(self, phrase: str, struck: Set[str] = frozenset(), any_kind: bool = False) -> Match:
        if (whole := plain(phrase)) in struck:
            return Match(frozenset(), frozenset({whole}))
        if not (text := " ".join(phrase.lower().rstrip(". ").split())):
            return Match(frozenset())
        piece = max(text.split(), key=len)
        rows = self._index.rows_with_any(word for word in self._index.words if piece in word)
        return Match(frozenset(self._codes[row] for row in rows if text in self._descriptions[row]))

    def nearest(self, phrase: str) -> list[NearCode]:
        return self._suggester.nearest(phrase)

    @cached_property
    def _index(self) -> WordIndex:
        return WordIndex(pa.array(self._descriptions, pa.string()))
