"""The list of what may leave a secure environment, and in what form. No other module decides that.

A field of `Findings` leaves only if `_released` names it, and a column of results only if it declares its counts.
Which of those counts may be shown together is settled first, by `clearing`.
"""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from dress_assets.methods.columns import ATTRIBUTE_COLUMNS, Column
from dress_assets.reports import small_counts as small
from dress_assets.reports.clearing import Cleared, clear
from dress_assets.reports.findings import MARKER, Findings
from dress_assets.reports.overlaps import Records
from dress_assets.reports.result_columns import LEADS, SIGNALS

_SETTINGS = [
    *("method", "signals", "lead_probability", "first_year_days", "risk_window_days", "late_window_days"),
    *("least_lookback_days", "seed", "irrelevant", "matching", "side_effect_ratio", "indication_ratio"),
    *("mapping", "noise_beta"),
]
_LIBRARIES = ["dress", "numpy", "pandas", "scipy", "pyarrow"]
_BRANCH = {"level3": Column("text", "The branch of its siblings", [])}
_NUMBER = re.compile(r"\d+(?:[,.]\d+)*")


def release_together(drugs: Sequence[Findings], min_cell: int, records: Records | None = None) -> Iterator[Findings]:
    """The findings with every count below `min_cell` hidden, and every one that would give such a count away.

    Ranks stay as the exact counts made them.
    """
    for exact, cleared in zip(drugs, clear(drugs, min_cell, records or Records()), strict=True):
        yield _released(exact, cleared, min_cell)


def release(exact: Findings, min_cell: int) -> Findings:
    """One drug that is exported alone."""
    return next(release_together([exact], min_cell))


def _released(exact: Findings, cleared: Cleared, min_cell: int) -> Findings:
    codes, has_figures = cleared.codes, cleared.codes["after"] > 0
    *steps, short_lookback, episodes = (count or np.nan for count in cleared.totals)

    def of_codes(table: pd.DataFrame, columns: Mapping[str, Column]) -> pd.DataFrame:
        counts = codes.loc[table["code"]].reset_index()
        return small.hide_cells(table, columns, counts, has_figures[table["code"]].to_numpy(), min_cell)

    def by_code(series: np.ndarray) -> np.ndarray:
        return np.where(has_figures[exact.attributes["code"]].to_numpy()[:, None], series, np.nan)

    leads = _leads(cleared.leads, min_cell)
    named = " ".join(leads["codes"]).split()
    return Findings(
        name=exact.name,
        slug=exact.slug,
        settings={name: exact.settings[name] for name in _SETTINGS if name in exact.settings},
        leads=leads,
        signals=of_codes(exact.signals, SIGNALS),
        attributes=of_codes(exact.attributes, ATTRIBUTE_COLUMNS | _BRANCH),
        attrition=exact.attrition[["step"]].assign(patients=steps),
        run_at=exact.run_at[: len("2000-01-01")],
        format=exact.format,
        years=exact.years,
        simulated=exact.simulated,
        warnings=["The run gave warnings. They may hold small counts, so they stay in the study."]
        * bool(exact.warnings),
        lead_onset=_lead_onset(exact.lead_onset.assign(cases=cleared.periods), leads, min_cell),
        codes=exact.codes.loc[exact.codes["code"].isin(named), ["code", "description", "lineage"]],
        compared_with=exact.compared_with,
        not_weighed=[_NUMBER.sub(MARKER, sentence) for sentence in exact.not_weighed],
        observed=None if exact.observed is None else by_code(small.rounded(exact.observed, min_cell)),
        expected=None if exact.expected is None else by_code(small.rounded(exact.expected, min_cell)),
        onset=None if exact.onset is None else by_code(small.rounded(small.pooled(exact.onset, min_cell), min_cell)),
        episodes=episodes,
        short_lookback=short_lookback,
        products=_products(exact.products, min_cell),
        left_out=_products(exact.left_out, min_cell),
        cleaning=exact.cleaning[["table", "outcome"]].assign(rows=small.rounded(exact.cleaning["rows"], min_cell)),
        versions={name: exact.versions[name] for name in _LIBRARIES if name in exact.versions},
        min_cell=min_cell,
    )


def _leads(cleared: pd.DataFrame, min_cell: int) -> pd.DataFrame:
    """`episodes` is left out, since it differs from the totals by the few who left early."""
    leads = cleared.assign(codes=[" ".join(sorted(codes.split())) for codes in cleared["codes"]])
    return small.hide_cells(leads.drop(columns="episodes"), LEADS, leads, (leads["cases"] > 0).to_numpy(), min_cell)


def _lead_onset(onset: pd.DataFrame, leads: pd.DataFrame, min_cell: int) -> pd.DataFrame:
    """Like every picture's, its counts are rounded. Its rates follow from those."""
    onset = onset.merge(leads.loc[leads["cases"].notna(), ["code", "window"]])
    cases = small.rounded(onset["cases"], min_cell)
    return onset[["code", "window", "series", "name", "first_day", "last_day"]].assign(
        cases=cases,
        rate=small.significant(onset["rate"] * cases / onset["cases"].clip(lower=1), 2),
        expected_rate=small.significant(onset["expected_rate"], 2),
    )


def _products(products: pd.DataFrame, min_cell: int) -> pd.DataFrame:
    """In order of code, since their own order would rank the hidden counts."""
    counts = products["prescriptions"].astype(float)
    return (
        products[["code", "name", "reason"]].assign(prescriptions=counts.where(counts >= min_cell)).sort_values("code")
    )
