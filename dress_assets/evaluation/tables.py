"""An evaluation's figures as text for people to read. The files and the JSON keep the numbers."""

import pandas as pd

from dress_assets.evaluation.lead_figures import TOPS

_RANK_SHAPES = {"median_rank": ",.0f", "mean_rank": ",.0f", "top_20": ".0%", "top_100": ".0%", "auc": ".2f"}
_LEAD_SHAPES = {"flagged_per_drug": ".1f", "auc": ".2f"}


def as_paper_table(summary: pd.DataFrame) -> pd.DataFrame:
    """A row for each method of `figures`."""
    table = pd.DataFrame({"method": summary["method"]})
    for name, shape in _RANK_SHAPES.items():
        if name in summary:
            rows = summary[[name, f"{name}_low", f"{name}_high"]].to_numpy()
            table[name.replace("_", " ")] = [_with_interval(shape, *row) for row in rows]
    return table


def found_table(figures: pd.DataFrame) -> pd.DataFrame:
    """A row for each kind of effect in `lead_figures`, with the share in each top of `rank_new`."""
    rows = [
        (kind, each["of"].iloc[0], *(_with_interval(".0%", *row) for row in each[["value", "low", "high"]].to_numpy()))
        for kind, each in figures[figures["figure"].str.startswith("top_")].groupby("kind", sort=False)
    ]
    return pd.DataFrame(rows, columns=["kind", "effects", *(f"top {top}" for top in TOPS)])


def flagged_table(figures: pd.DataFrame) -> pd.DataFrame:
    """A row for each other figure of `lead_figures`."""
    rows = [
        (
            figure.replace("_", " ") + ("" if kind == "all" else f", {kind}"),
            _with_interval(_LEAD_SHAPES.get(figure, ".0%"), value, low, high),
            count,
        )
        for figure, kind, value, low, high, count in figures.itertuples(index=False)
        if not figure.startswith("top_")
    ]
    return pd.DataFrame(rows, columns=["figure", "value", "of"])


def _with_interval(shape: str, value: float, low: float, high: float) -> str:
    return f"{value:{shape}}" + ("" if pd.isna(low) else f" ({low:{shape}} to {high:{shape}})")
