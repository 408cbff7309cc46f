"""From effects' ranks to each method's figures, with bootstrap intervals."""

import numpy as np
import pandas as pd

from dress_assets.methods.ranking import METHODS

_RESAMPLES = 2000


def figures(ranks: pd.DataFrame) -> pd.DataFrame:
    """A row per method for all side effects, and for each `kind` if there are several.

    Each figure comes with `_low` and `_high`, a 95% interval from resampling the effects.
    """
    effects, controls = ranks[ranks["is_side_effect"]], ranks[~ranks["is_side_effect"]]
    kinds = {"all": effects} | (dict(list(effects.groupby("kind"))) if effects["kind"].nunique() > 1 else {})
    table = pd.DataFrame(
        [
            {"kind": kind or "other", "method": method, "effects": len(rows)}
            | _of_method(rows, controls, f"rank_{method}")
            for kind, rows in kinds.items()
            for method in METHODS
            if len(rows)
        ]
    )
    return table if len(table) else pd.DataFrame(columns=["kind", "method", "effects"])


def _of_method(effects: pd.DataFrame, controls: pd.DataFrame, column: str) -> dict[str, float]:
    chance = np.random.default_rng(0)  # so every method sees the same resamples
    ranks, picks = effects[column].to_numpy(), chance.integers(len(effects), size=(_RESAMPLES, len(effects)))
    is_found = ranks < effects["candidates"].to_numpy()  # or a short list would have every effect in its top 100
    found = _with_interval("median_rank", np.median(ranks), np.median(ranks[picks], axis=1))
    means = {"mean_rank": ranks, "top_20": is_found & (ranks <= 20), "top_100": is_found & (ranks <= 100)}
    for name, values in means.items():
        found |= _with_interval(name, values.mean(), values[picks].mean(axis=1))
    if len(controls):
        # Drugs' lists differ in length, so places are compared as shares of the list.
        places, others = ((rows[column] / rows["candidates"]).to_numpy() for rows in (effects, controls))
        found |= dict(zip(("auc", "auc_low", "auc_high"), auc_with_interval(places, others), strict=True))
    return found


def auc(effects: np.ndarray, controls: np.ndarray) -> float:
    """The chance that an effect is placed before a negative control. A tie counts half."""
    controls = np.sort(controls)
    before = controls.searchsorted(effects, "left") + controls.searchsorted(effects, "right")
    return float(1 - before.mean() / (2 * len(controls)))


def auc_with_interval(effects: np.ndarray, controls: np.ndarray) -> tuple[float, float, float]:
    """The AUC, and a 95% interval from resampling both the effects and the controls."""
    chance = np.random.default_rng(0)
    resampled = [auc(*(chance.choice(side, len(side)) for side in (effects, controls))) for _ in range(_RESAMPLES)]
    low, high = np.percentile(resampled, [2.5, 97.5])
    return auc(effects, controls), low, high


def _with_interval(name: str, value: np.ndarray | float, resampled: np.ndarray) -> dict[str, float]:
    low, high = np.percentile(resampled, [2.5, 97.5])
    return {name: float(value), f"{name}_low": low, f"{name}_high": high}
