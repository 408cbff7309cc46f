"""What a ranking method is. To add one, declare a `Method` in a module of its own and list it in `ranking`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from dress_assets.methods.columns import Column
from dress_assets.study.settings import Settings

IRRELEVANT = "irrelevant branch"


class Candidates(NamedTuple):
    """All that a method may use. Everything follows the rows of `attributes`."""

    attributes: pd.DataFrame
    """Step 1, with the counts beneath it."""
    labels: np.ndarray
    """Empty for a code with no label."""
    clusters: np.ndarray
    """Empty throughout if clustering was skipped."""
    estimates: pd.DataFrame
    """From the model of leads."""
    settings: Settings


class Scores(NamedTuple):
    score: np.ndarray
    """The highest ranks first."""
    removed_because: np.ndarray
    """The first reason; "" for a code that is ranked."""
    columns: Mapping[str, np.ndarray | pd.Series] = {}
    """The values of the method's own columns."""


@dataclass(frozen=True)
class Method:
    name: str
    """As in the setting `method`, and the columns `rank_<name>` and `score_<name>`."""
    title: str
    scores: Callable[[Candidates], Scores]
    score_column: Column
    columns: Mapping[str, Column] = field(default_factory=dict)
    """Any others that it adds to signals.csv."""
    settings: Sequence[str] = ()


def first_reason(reasons: dict[str, np.ndarray | pd.Series]) -> np.ndarray:
    return np.select([np.asarray(applies) for applies in reasons.values()], list(reasons), default="")
