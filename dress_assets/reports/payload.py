"""The data that a report carries for its script, as compact JSON that is safe inside a `<script>` element."""

import json
from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import pandas as pd

from dress_assets.methods.dress.attributes import ATTRIBUTES
from dress_assets.reports.findings import Findings
from dress_assets.reports.release import MARKER, Release

METHOD_NAMES = {"dress_plus": "DRESS+", "dress": "DRESS", "oe": "OE", "mutara": "MUTARA", "hunt": "HUNT"}

_FEW_VALUES = ("label", "cluster", "removed_because", "moved_down_because")


def report_data(findings: Findings) -> str:
    """Columns and series follow the rows of `signals`. A number that is missing or hidden is null."""
    signals = findings.signals
    rows = pd.Index(findings.attributes["code"]).get_indexer(signals["code"])
    attributes = findings.attributes[[*ATTRIBUTES, "level3"]].iloc[rows]
    about = {
        "slug": findings.slug,
        "method": findings.settings["method"],
        "methods": METHOD_NAMES,
        "signals": findings.settings["signals"],
        "days": findings.settings["risk_window_days"],
        "months": findings.months.tolist(),
        "attributes": ATTRIBUTES,
        "minCell": findings.min_cell if isinstance(findings, Release) else None,
        "marker": MARKER,
    }
    columns = {name: _column(table[name]) for table in (signals, attributes) for name in table}
    series = {"observed": findings.observed, "expectedHundredths": findings.expected * 100, "onset": findings.onset}
    return _joined(
        {
            "about": as_json(about),
            "columns": _joined(columns),
            **{name: _series(counts[rows], isinstance(findings, Release)) for name, counts in series.items()},
        }
    )


def as_json(value: object) -> str:
    """With no `<`, so that no text can end the element or open a comment in it."""
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False).replace("<", "\\u003c")


def _joined(members: Mapping[str, str]) -> str:
    return "{" + ",".join(f'"{name}":{value}' for name, value in members.items()) + "}"


def _column(column: pd.Series) -> str:
    if column.name in _FEW_VALUES:
        picks, values = pd.factorize(column, use_na_sentinel=False)
        return as_json({"values": values.tolist(), "picks": picks.tolist()})
    if not pd.api.types.is_numeric_dtype(column):
        return as_json(column.tolist())
    numbers = pd.Series(_rounded(column.to_numpy(float, na_value=np.nan)))
    # pandas writes numbers several times faster than `json` does.
    return numbers.to_json(orient="values", double_precision=12).replace(".0,", ",")


def _rounded(numbers: np.ndarray) -> np.ndarray:
    """To three significant figures, though whole numbers stay exact."""
    sizes = np.log10(np.abs(numbers), np.zeros(len(numbers)), where=np.isfinite(numbers) & (numbers != 0))
    scale = 10 ** (2 - np.floor(sizes)).clip(0, 12)
    return (numbers * scale).round() / scale


def _series(counts: np.ndarray, is_export: bool) -> str:
    """A list of whole numbers per code, in which −n stands for n blanks: zeros, or in an export hidden values."""
    counts = counts.round()
    blank = np.isnan(counts) if is_export else counts == 0
    places = np.arange(counts.shape[1])
    blanks_so_far = places - np.maximum.accumulate(np.where(blank, -1, places), axis=1)
    written = ~(blank & np.pad(blank[:, 1:], ((0, 0), (0, 1))))
    numbers = np.where(blank, -blanks_so_far, counts)[written].astype(np.int64).tolist()
    return as_json([numbers[start:end] for start, end in pairwise([0, *written.sum(axis=1).cumsum().tolist()])])
