"""Which codes of a dictionary a phrase means. It works offline, by rules, on the user's own dictionary."""

from typing import Literal

import pandas as pd

from dress_assets.labels.matching.by_meaning import MeaningMatcher
from dress_assets.labels.matching.by_substring import SubstringMatcher
from dress_assets.labels.matching.index import TermIndex
from dress_assets.labels.matching.match import Matcher
from dress_assets.vocabulary.codes import System

Matching = Literal["words", "substring"]


def make_matcher(
    terms: pd.DataFrame, matching: Matching = "words", system: System = "plain", index: TermIndex | None = None
) -> Matcher:
    """`terms` has `code` and `term`, with each code's preferred term first. `index` saves working theirs out."""
    by_meaning = MeaningMatcher(lambda: index or TermIndex.build(terms), system)
    return SubstringMatcher(terms, by_meaning) if matching == "substring" else by_meaning
