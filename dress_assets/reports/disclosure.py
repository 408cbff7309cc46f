"""Hiding small counts, and whatever they could be worked out from. No other module decides what may leave.

A figure is shown only if a rule here allows it, so a column that has no rule is hidden whole.
"""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from dress_assets.methods.dress.attributes import PUBLIC_COLUMNS
from dress_assets.methods.plus import EXPECTATIONS
from dress_assets.methods.scores import IRRELEVANT
from dress_assets.reports.findings import Findings
from dress_assets.reports.release import MARKER, Release, is_rank

_ALWAYS_SHOWN = ("code", "description", "label", "cluster", "level3")
_STEPS_OF_EVERY_DRUG = 2
_ONSET_BLOCKS = 6
_NUMBER = re.compile(r"(?<![\w.])(?<!= )\d+(?:[,.]\d+)*%?(?![\w%])")


def release(findings: Findings, min_cell: int) -> Release:
    """The findings with every count below `min_cell` hidden. Ranks stay as the exact counts made them."""
    signals, patients = findings.signals, findings.attrition["patients"]
    everything = findings.attributes.set_index("code").combine_first(signals.set_index("code"))
    allowed = _allowed(everything, patients.iloc[-1], min_cell)
    has_figures = allowed["after"].loc[findings.attributes["code"]].to_numpy()[:, None]

    attrition = findings.attrition.assign(patients=patients.where(_steps_apart(patients.tolist(), min_cell)))
    cleaning = findings.cleaning.assign(rows=_from(findings.cleaning["rows"], min_cell))
    observed, expected = _chronographs(findings.observed, findings.expected, min_cell)
    hidden = replace(
        findings,
        signals=_masked(signals, allowed),
        attributes=_masked(findings.attributes[[*PUBLIC_COLUMNS, "level3"]], allowed),
        observed=np.where(has_figures, observed, np.nan),
        expected=np.where(has_figures, expected, np.nan),
        onset=np.where(has_figures, _pooled(findings.onset, min_cell), np.nan),
        positions=None,
        attrition=attrition,
        episodes=_if_apart(findings.episodes, [0, *patients], min_cell),
        short_lookback=_if_apart(findings.short_lookback, [0, patients.iloc[-1]], min_cell),
        products=findings.products.assign(prescriptions=_from(findings.products["prescriptions"], min_cell)),
        cleaning=cleaning,
        warnings=[_in_prose(text, [*attrition["patients"], *cleaning["rows"]]) for text in findings.warnings],
    )
    return Release(**vars(hidden), min_cell=min_cell)


def _allowed(t: pd.DataFrame, cohort: int, min_cell: int) -> dict[str, pd.Series]:
    """For each column, the codes for which it may be shown. A code whose `after` is hidden has no figure at all."""

    def large(*counts: pd.Series | int) -> pd.Series:
        return pd.concat([pd.Series(count, t.index) for count in counts], axis=1).min(axis=1) >= min_cell

    def whole_branch(level: str) -> pd.Series:
        """A branch's count, less those of its codes, must not leave a small one."""
        rests = [t[f"{level}_{side}"] - t[side].groupby(t[level]).transform("sum") for side in ("after", "before")]
        nothing_left_over = [(rest <= 0) | large(rest) for rest in rests]
        return (after & before).groupby(t[level]).transform("all") & nothing_left_over[0] & nothing_left_over[1]

    after, before = (large(t[side], cohort - t[side]) for side in ("after", "before"))
    overlap = before & large(t["both"], t["after"] - t["both"], t["before"] - t["both"])
    year_before = large(t["year_before"] - t["before"])
    against_control_period = large(t["n_risk"], t["n_control_period"])
    against_controls = large(t["case_any"], t["case_unexpected"], t["control"], t["controls"] - t["control"])
    figures = {
        "after": after,
        "before": before,
        "ab_ratio_30": before,
        "ab_ratio_365": year_before & large(t["year_after"] - t["after"]),
        "dop": year_before & large(t["day_of"]),
        "expect": overlap,
        "ab_ratio_lev3": whole_branch("level3"),
        "ab_ratio_lev2": whole_branch("level2"),
        "ic_delta": against_control_period,
        "zeta_1": large(t["n_risk"], t["n_prior"]),
        "zeta_2": large(t["n_risk"], t["n_same_day"]),
        "score_dress": overlap,
        "score_oe": against_control_period,
        "score_mutara": against_controls,
        "score_hunt": against_controls,
        **_allowed_estimates(t, min_cell),
    }
    has_no_number = {name: ~t[name].str.contains(r"\d") for name in ("removed_because", "moved_down_because")}
    compares_large_counts = after & overlap & figures["zeta_1"] & figures["zeta_2"]
    return {
        **{name: after & rule for name, rule in figures.items()},
        "removed_because": t["removed_because"].isin(["", IRRELEVANT])
        | (compares_large_counts & has_no_number["removed_because"]),
        "moved_down_because": has_no_number["moved_down_because"],
    }


def _allowed_estimates(t: pd.DataFrame, min_cell: int) -> dict[str, pd.Series]:
    """The ratio gives away `expected`, which is the largest expectation. So that must not be a hidden one."""
    observed = t["observed"] >= min_cell
    expectations = {
        "expected_population": observed,  # the patients who ever have the code include those observed
        "expected_similar": observed & (t["similar_records"] >= min_cell),
        "expected_before": observed & (t["new_before"] >= min_cell),
    }
    hidden = t[EXPECTATIONS].mask(pd.DataFrame(expectations)[EXPECTATIONS])
    expected = observed & ~hidden.ge(t["expected"], axis=0).any(axis=1)
    from_expected = ("expected", "ratio", "ratio_low", "ratio_high", "fdr", "score_dress_plus")
    return {"observed": observed, **expectations, **dict.fromkeys(from_expected, expected)}


def _masked(table: pd.DataFrame, allowed: dict[str, pd.Series]) -> pd.DataFrame:
    def masked(name: str) -> pd.Series:
        column = table[name]
        shown = allowed[name].loc[table["code"]].to_numpy() if name in allowed else np.zeros(len(table), bool)
        if not pd.api.types.is_numeric_dtype(column):
            return column.where(shown, MARKER)
        return column.astype("Int64" if column.dtype.kind in "iub" else float).where(shown)

    return table.assign(**{name: masked(name) for name in table if name not in _ALWAYS_SHOWN and not is_rank(name)})


def _from(counts: pd.Series, min_cell: int) -> pd.Series:
    return counts.where(counts >= min_cell)


def _if_apart(count: float, others: list[float], min_cell: int) -> float:
    """The count, or NaN if taking it from one of the others would leave a small one."""
    return count if all(abs(count - other) >= min_cell for other in others) else np.nan


def _steps_apart(patients: list[float], min_cell: int) -> np.ndarray:
    """Which steps of the attrition to show, so that no loss between two of them is small.

    The extract's own steps are settled first, or one drug's page could show what another's hides. Then the cohort.
    """
    steps, shown = range(len(patients)), np.zeros(len(patients), bool)
    for step in [*steps[:_STEPS_OF_EVERY_DRUG], *reversed(steps[_STEPS_OF_EVERY_DRUG:])]:
        shown[step] = pd.notna(_if_apart(patients[step], [0, *np.compress(shown, patients)], min_cell))
    return shown


def _chronographs(observed: np.ndarray, expected: np.ndarray, min_cell: int) -> tuple[np.ndarray, np.ndarray]:
    """Observed counts are rounded too, since the months next to day 0 differ little from `after` and `before`.

    An expected count is a share of the count round all drugs, which is at least as large as either series.
    """
    rounded = np.floor(observed / min_cell + 0.5) * min_cell
    return (
        np.where(observed >= min_cell, rounded, np.nan),
        np.where(np.maximum(observed, expected) >= min_cell, expected, np.nan),
    )


def _pooled(onset: np.ndarray, min_cell: int) -> np.ndarray:
    """The days add up to `after`, so none can just be left out. Blocks of days are joined until each pool is large."""
    days, total = onset.shape[1], onset.sum(axis=1)
    pools, pooled_so_far = np.full(onset.shape, np.nan), np.zeros_like(total)
    block = -(-days // _ONSET_BLOCKS)
    for end in range(block, days, block):
        pool = onset[:, :end].sum(axis=1) - pooled_so_far
        closes = (pool >= min_cell) & (total - pooled_so_far - pool >= min_cell)
        pools[closes, end - 1] = pool[closes]
        pooled_so_far += pool * closes
    pools[:, -1] = np.where(pooled_so_far > 0, total - pooled_so_far, np.nan)
    return pools


def _in_prose(text: str, shown: list[float]) -> str:
    """The text with no number but those that the tables show."""
    spelt = {f"{count:,.0f}" for count in shown}
    return _NUMBER.sub(lambda number: number[0] if number[0] in spelt else MARKER, text)
