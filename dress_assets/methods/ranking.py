"""Step 5: every method's ranks, side by side in the table of `signals.csv`."""

import numpy as np
import pandas as pd

from dress_assets.methods import columns
from dress_assets.methods.baselines import HUNT, MUTARA, OE_RATIO
from dress_assets.methods.columns import whole
from dress_assets.methods.dress.score import DRESS
from dress_assets.methods.plus import DRESS_PLUS
from dress_assets.methods.scores import Candidates, Scores
from dress_assets.study.errors import DressError, did_you_mean

METHODS = {method.name: method for method in (DRESS, OE_RATIO, MUTARA, HUNT, DRESS_PLUS)}
METHOD_SETTINGS = ["method", *(name for method in METHODS.values() for name in method.settings)]
SIGNAL_COLUMNS = {
    **columns.SHARED_SIGNAL_COLUMNS,
    **{
        name: column
        for each in METHODS.values()
        for name, column in (
            (f"rank_{each.name}", whole(f"Its rank by {each.title}", [])),
            (f"score_{each.name}", each.score_column),
        )
    },
    **{name: column for method in METHODS.values() for name, column in method.columns.items()},
}


def check_method(name: str) -> None:
    if name not in METHODS:
        choices = ", ".join(METHODS)
        raise DressError(
            f"dress.toml: there is no method {name!r}.{did_you_mean(name, METHODS)} Choose from {choices}."
        )


def rank_candidates(candidates: Candidates) -> pd.DataFrame:
    """One row per candidate, with `SIGNAL_COLUMNS`, in the order of the chosen method: those that it removed last."""
    attributes, chosen = candidates.attributes, candidates.settings.method
    check_method(chosen)
    found = {name: method.scores(candidates) for name, method in METHODS.items()}
    orders = {name: _order(scores, attributes["after"].to_numpy()) for name, scores in found.items()}
    kept = {name: scores.removed_because == "" for name, scores in found.items()}
    table = {
        "rank": _ranks(orders[chosen], kept[chosen]),
        "rank_new": _ranks(orders[chosen], kept[chosen] & (candidates.labels != "side_effect")),
        **attributes[["code", "description", "after", "before"]],
        "label": pd.array(candidates.labels, "str"),
        "cluster": pd.array(candidates.clusters, "str"),
        "removed_because": pd.array(found[chosen].removed_because, "str"),
    }
    for name, scores in found.items():
        table |= {f"rank_{name}": _ranks(orders[name], kept[name]), f"score_{name}": scores.score, **scores.columns}
    return pd.DataFrame({name: table[name] for name in SIGNAL_COLUMNS}).iloc[orders[chosen]].reset_index(drop=True)


def top_signals(signals: pd.DataFrame, count: int) -> pd.DataFrame:
    return signals[signals["rank"].notna()].head(count)


def what_moved(before: pd.DataFrame, count_before: int, now: pd.DataFrame, count: int) -> dict[str, list[list[str]]]:
    """The codes, each with its description, that `entered` and `left` the signals, or stayed and were `relabelled`."""
    before, now = top_signals(before, count_before), top_signals(now, count)
    stayed = now["code"].isin(before["code"])
    groups = {
        "entered": now[~stayed],
        "left": before[~before["code"].isin(now["code"])],
        "relabelled": now[stayed & (now["label"] != now["code"].map(before.set_index("code")["label"]))],
    }
    return {name: rows[["code", "description"]].to_numpy().tolist() for name, rows in groups.items()}


def _order(found: Scores, after: np.ndarray) -> np.ndarray:
    """Ties go to the higher `after`; the sort is stable, so then to the code that is first in byte order."""
    return np.lexsort((-after, -found.score, found.removed_because != ""))


def _ranks(order: np.ndarray, kept: np.ndarray) -> pd.arrays.IntegerArray:
    ranks = np.zeros(len(order), np.int64)
    ranks[order] = kept[order].cumsum()
    return pd.arrays.IntegerArray(ranks, mask=~kept)
