"""Step 5: every method's ranks, side by side in the table of `signals.csv`."""

import numpy as np
import pandas as pd

from dress_assets.methods import plus, scores
from dress_assets.methods.scores import Scores
from dress_assets.study.settings import METHODS, Method


def signal_table(
    attributes: pd.DataFrame,
    estimates: pd.DataFrame,
    labels: np.ndarray,
    clusters: np.ndarray,
    method: Method,
    noise_beta: float,
) -> pd.DataFrame:
    """One row per candidate, in the order of `method`, with those that it removed last.

    The arguments follow the rows of `attributes`, with "" for no label and for no cluster. The columns are
    `rank`, `rank_new`, `code`, `description`, `after`, `before`, `label`, `cluster`, `removed_because`;
    `rank_M` and `score_M` for each method M; then `plus.ESTIMATES` and `moved_down_because`.
    """
    plus_scores, moved_down = plus.scores(attributes, estimates["ratio"].to_numpy(), labels)
    found: dict[Method, Scores] = {
        "dress": scores.dress(attributes, clusters, noise_beta),
        "oe": scores.oe_ratio(attributes),
        "mutara": scores.mutara(attributes),
        "hunt": scores.hunt(attributes),
        "dress_plus": plus_scores,
    }
    orders = {name: _order(found[name], attributes["after"].to_numpy()) for name in METHODS}
    kept = {name: found[name].removed_because == "" for name in METHODS}
    table = pd.DataFrame(
        {
            "rank": _ranks(orders[method], kept[method]),
            "rank_new": _ranks(orders[method], kept[method] & (labels != "side_effect")),
            **attributes[["code", "description", "after", "before"]],
            "label": pd.array(labels, "str"),
            "cluster": pd.array(clusters, "str"),
            "removed_because": pd.array(found[method].removed_because, "str"),
        }
    )
    for name in METHODS:
        table[f"rank_{name}"], table[f"score_{name}"] = _ranks(orders[name], kept[name]), found[name].score
    table = table.assign(**estimates[plus.ESTIMATES], moved_down_because=pd.array(moved_down, "str"))
    return table.iloc[orders[method]].reset_index(drop=True)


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
