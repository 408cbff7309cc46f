"""The list of what may leave a secure environment, and in what form. No other module decides that.

A field of `Findings` leaves only if `release` names it, and a column of results only if it declares its counts.
"""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from dress_assets.methods.columns import AFTER, ATTRIBUTE_COLUMNS, Column
from dress_assets.reports import small_counts as small
from dress_assets.reports.findings import MARKER, Findings
from dress_assets.reports.result_columns import LEADS, SIGNALS

_SETTINGS = [
    *("method", "signals", "lead_probability", "first_year_days", "risk_window_days", "late_window_days"),
    *("least_lookback_days", "seed", "irrelevant", "matching", "side_effect_ratio", "indication_ratio"),
    *("mapping", "noise_beta"),
]
_LIBRARIES = ["dress", "numpy", "pandas", "scipy", "pyarrow"]
_BRANCH = {"level3": Column("text", "The branch of its siblings", [])}
_NUMBER = re.compile(r"\d+(?:[,.]\d+)*")


def release(exact: Findings, min_cell: int) -> Findings:
    """The findings with every count below `min_cell` hidden. Ranks stay as the exact counts made them."""
    patients = exact.attrition["patients"]
    codes = exact.attributes.set_index("code").combine_first(exact.signals.set_index("code"))
    codes = codes.assign(cohort=exact.cohort)
    has_figures = small.are_large(AFTER, codes, min_cell)

    def of_codes(table: pd.DataFrame, columns: Mapping[str, Column]) -> pd.DataFrame:
        counts = codes.loc[table["code"]].reset_index()
        return small.hide_cells(table, columns, counts, has_figures[table["code"]].to_numpy(), min_cell)

    def by_code(series: np.ndarray) -> np.ndarray:
        return np.where(has_figures[exact.attributes["code"]].to_numpy()[:, None], series, np.nan)

    signals = of_codes(exact.signals, SIGNALS)
    leads = _leads(exact, signals, min_cell)
    named = " ".join(leads["codes"]).split()
    steps = patients.where(small.steps_apart(patients.tolist(), min_cell))
    return Findings(
        name=exact.name,
        slug=exact.slug,
        settings={name: exact.settings[name] for name in _SETTINGS if name in exact.settings},
        leads=leads,
        signals=signals,
        attributes=of_codes(exact.attributes, ATTRIBUTE_COLUMNS | _BRANCH),
        attrition=exact.attrition[["step"]].assign(patients=steps),
        run_at=exact.run_at[: len("2000-01-01")],
        format=exact.format,
        years=exact.years,
        simulated=exact.simulated,
        warnings=["The run gave warnings. They may hold small counts, so they stay in the study."]
        * bool(exact.warnings),
        lead_onset=_lead_onset(exact.lead_onset, leads, min_cell),
        codes=exact.codes.loc[exact.codes["code"].isin(named), ["code", "description", "lineage"]],
        compared_with=exact.compared_with,
        not_weighed=[_NUMBER.sub(MARKER, sentence) for sentence in exact.not_weighed],
        observed=None if exact.observed is None else by_code(small.rounded(exact.observed, min_cell)),
        expected=None if exact.expected is None else by_code(small.rounded(exact.expected, min_cell)),
        onset=None if exact.onset is None else by_code(small.pooled(exact.onset, min_cell)),
        episodes=small.if_apart(exact.episodes, [0, *patients], min_cell),
        short_lookback=small.if_apart(exact.short_lookback, [0, exact.cohort], min_cell),
        products=_products(exact.products, min_cell),
        left_out=_products(exact.left_out, min_cell),
        cleaning=exact.cleaning[["table", "outcome"]].assign(rows=small.rounded(exact.cleaning["rows"], min_cell)),
        versions={name: exact.versions[name] for name in _LIBRARIES if name in exact.versions},
        min_cell=min_cell,
    )


def _leads(exact: Findings, signals: pd.DataFrame, min_cell: int) -> pd.DataFrame:
    """`episodes` is left out, since it differs from the totals by the few who left early."""
    leads = exact.leads.assign(codes=[" ".join(sorted(codes.split())) for codes in exact.leads["codes"]])
    has_figures = small.are_large(["cases", "episodes - cases"], leads, min_cell).to_numpy()
    has_figures = has_figures & ~_gives_away_a_part(leads, has_figures, signals, min_cell)
    return small.hide_cells(leads.drop(columns="episodes"), LEADS, leads, has_figures, min_cell)


def _gives_away_a_part(leads: pd.DataFrame, shown: np.ndarray, signals: pd.DataFrame, min_cell: int) -> np.ndarray:
    """Which leads' cases, less those of their parts that are shown, would leave the few of a part that is hidden."""
    rows = [(window, set(codes.split()), cases) for window, codes, cases in leads[["window", "codes", "cases"]].values]
    by_code = [dict(signals[["code", count]].dropna().values) for count in ("after", "observed")]

    def leaves_few(codes: set[str], cases: int, parts: list[tuple[set[str], int]]) -> bool:
        is_whole = codes <= set().union(*(part for part, _ in parts))
        return not is_whole and 0 < cases - sum(count for _, count in parts) < min_cell

    def tells(window: str, codes: set[str], cases: int) -> bool:
        narrower = [row[1:] for row, is_shown in zip(rows, shown, strict=True) if is_shown and row[0] == window]
        partitions = [[(part, count) for part, count in narrower if part and part < codes]]
        if window.startswith("1-"):
            partitions += [[({code}, counts[code]) for code in codes if code in counts] for counts in by_code]
        return any(leaves_few(codes, cases, parts) for parts in partitions)

    return np.array([len(row[1]) > 1 and tells(*row) for row in rows], bool)


def _lead_onset(onset: pd.DataFrame, leads: pd.DataFrame, min_cell: int) -> pd.DataFrame:
    """The periods add up to the lead's cases, so their counts are rounded, and their rates follow from those."""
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
