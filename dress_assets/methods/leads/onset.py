"""The data for each lead's picture: its rate over time after the drug, beside its class's and its comparators'."""

import numpy as np
import pandas as pd

from dress_assets.counting.windows import BASELINE, DAY_OF, MONTH
from dress_assets.methods.leads.columns import ONSET_COLUMNS
from dress_assets.methods.leads.evidence import Evidence


def onset_table(evidence: Evidence, leads: pd.DataFrame) -> pd.DataFrame:
    """`leads` is indexed by condition, and has `code`, `window`, `rank` and `rival`."""
    parts = [
        _series(evidence, leads, [0], "drug", "This drug"),
        _series(
            evidence,
            leads,
            evidence.comparison.sibling_groups,
            "class",
            f"Other drugs of {evidence.comparison.class_name}",
        ),
    ]
    for number, rival in enumerate(evidence.comparison.rivals):
        beside = leads[leads["rival"] == number]
        if rival.is_illness:
            parts.append(
                _series(evidence, beside, [rival.groups.treated], "treated", f"{rival.name}, with other drugs")
            )
            parts.append(
                _series(evidence, beside, [rival.groups.untreated], "untreated", f"{rival.name}, with no new drug")
            )
        else:
            parts.append(
                _series(evidence, beside, [rival.groups.treated], "companion", f"{rival.name}, without this class")
            )
    table = pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})
    table = table[table["episodes"] > 0].sort_values("rank", kind="stable", ignore_index=True)
    per_month = 10_000 * MONTH / (table["episodes"] * (table["last_day"] - table["first_day"] + 1))
    table = table.assign(rate=table["cases"] * per_month, expected_rate=table["expected"] * per_month)
    return table[list(ONSET_COLUMNS)].astype(dict.fromkeys(["code", "window", "series", "name"], "str"))


def _series(
    evidence: Evidence, leads: pd.DataFrame, groups: list[int], series: str, name: str
) -> dict[str, np.ndarray]:
    """A window's expected count is shared among its periods by their days at risk."""
    comparison, rows = evidence.comparison, leads.index.to_numpy()
    shown = ~np.isin(comparison.design.window_of_period, [BASELINE, DAY_OF])
    first, last = np.array([period[:2] for period in comparison.design.periods])[shown].T
    window, days = comparison.design.window_of_period[shown], comparison.period_days[groups].sum(axis=0)[shown]
    expected = evidence.null.apply(comparison.cells.pick(groups)).expected.sum(axis=0)[rows][:, window]
    columns = {
        **{column: leads[column].to_numpy()[:, None] for column in ("rank", "code", "window")},
        "series": np.array(series, object),
        "name": np.array(name, object),
        "first_day": first,
        "last_day": last,
        "cases": comparison.period_cases[groups].sum(axis=0, dtype=np.int64)[rows][:, shown],
        "expected": expected * days / np.bincount(window, days)[window].clip(min=1),
        "episodes": days / (last - first + 1),
    }
    return {column: np.broadcast_to(values, expected.shape).ravel() for column, values in columns.items()}
