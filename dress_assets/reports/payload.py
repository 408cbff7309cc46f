"""The data that a report carries for its table of codes, as compact JSON that is safe inside a `<script>` element."""

import json
from collections.abc import Mapping

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.counting.windows import MONTHS
from dress_assets.methods.columns import ATTRIBUTE_COLUMNS
from dress_assets.reports.findings import MARKER, Findings
from dress_assets.reports.result_columns import METHOD_TITLES, SIGNALS
from dress_assets.reports.small_counts import significant

_IN_THE_TABLE = [
    *("rank", "rank_new", "code", "description", "after", "before", "label", "cluster", "removed_because"),
    *("observed", "expected", "ratio", "ratio_low", "ratio_high", "fdr", "moved_down_because"),
]
_FEW_VALUES = ("label", "cluster", "removed_because", "moved_down_because")
_MOST_WITH_EVIDENCE = 5_000
_WORDINGS = {"code": "the row for {phrase} in {source}", "adverse": "its term “{phrase}”"}


def code_data(findings: Findings, room: int) -> str:
    """Every candidate's row of the table, and the evidence of as many of the best as fit in `room` bytes."""
    signals = findings.signals
    places = pd.Index(findings.attributes["code"]).get_indexer(signals["code"])
    ranks = [f"rank_{method}" for method in METHOD_TITLES]
    table = signals[[*_IN_THE_TABLE, *ranks]].assign(level3=findings.attributes["level3"].array.take(places))
    always = {"about": as_json(_about(findings)), "columns": _columns(table)}

    best_first = np.argsort(np.nan_to_num(signals[ranks].to_numpy(float, na_value=np.inf)).min(axis=1), kind="stable")
    rows, room = best_first[:_MOST_WITH_EVIDENCE], room - len(_joined(always).encode())
    while len(evidence := _evidence(findings, rows, places[rows], list(table))) > room and len(rows):
        rows = rows[: int(0.95 * len(rows) * max(room, 0) / len(evidence))]
    return _joined(always | {"evidence": evidence})


def as_json(value: object) -> str:
    """With no `<`, so that no text can end the element or open a comment in it."""
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False).replace("<", "\\u003c")


def _about(findings: Findings) -> dict[str, object]:
    listed = findings.listed.drop_duplicates("code")
    listed = listed[listed["code"].isin(findings.signals.loc[findings.signals["label"] != "", "code"])]
    return {
        "slug": findings.slug,
        "method": findings.settings["method"],
        "methods": METHOD_TITLES,
        "signals": findings.settings["signals"],
        "days": findings.settings["risk_window_days"],
        "months": MONTHS.tolist(),
        "attributes": [name for name in ATTRIBUTE_COLUMNS if name not in SIGNALS],
        "meanings": {name: column.meaning for name, column in (SIGNALS | ATTRIBUTE_COLUMNS).items()},
        "minCell": findings.min_cell,
        "marker": MARKER,
        "labelSheet": findings.label_rows,
        "labelReasons": {
            code: _WORDINGS.get(rule, "the phrase “{phrase}” in {source}").format(phrase=phrase, source=source)
            for code, rule, phrase, source in listed[["code", "rule", "phrase", "source"]].to_numpy().tolist()
        },
    }


def _evidence(findings: Findings, rows: np.ndarray, places: np.ndarray, in_the_table: list[str]) -> str:
    """`rows` are positions in the signals, and `places` the same codes' positions in the attributes."""
    figures = findings.signals[[name for name in findings.signals if name in SIGNALS and name not in in_the_table]]
    attributes = findings.attributes[[name for name in ATTRIBUTE_COLUMNS if name not in SIGNALS]]
    table = pd.DataFrame(
        {name: t[name].array.take(at) for t, at in ((figures, rows), (attributes, places)) for name in t}
    )
    series = {
        "observed": (findings.observed, 1),
        "expectedHundredths": (findings.expected, 100),
        "onset": (findings.onset, 1),
    }
    drawn = {
        name: _series(counts[places] * unit, findings.min_cell is not None)
        for name, (counts, unit) in series.items()
        if counts is not None
    }
    return _joined({"rows": as_json(rows.tolist()), "columns": _columns(table), **drawn})


def _joined(members: Mapping[str, str]) -> str:
    return "{" + ",".join(f'"{name}":{value}' for name, value in members.items()) + "}"


def _columns(table: pd.DataFrame) -> str:
    return _joined({name: _column(table[name]) for name in table})


def _column(column: pd.Series) -> str:
    """A number that is missing or hidden is null."""
    if column.name in _FEW_VALUES:
        picks, values = pd.factorize(column, use_na_sentinel=False)
        return as_json({"values": values.tolist(), "picks": picks.tolist()})
    if not pd.api.types.is_numeric_dtype(column):
        return as_json(column.tolist())
    numbers = pd.Series(significant(column.to_numpy(float, na_value=np.nan), 3))
    # pandas writes numbers several times faster than `json` does.
    return numbers.to_json(orient="values", double_precision=12).replace(".0,", ",")


def _series(counts: np.ndarray, is_export: bool) -> str:
    """A list of whole numbers per code, in which −n stands for n blanks: zeros, or in an export hidden values."""
    counts = counts.round()
    blank = np.isnan(counts) if is_export else counts == 0
    places = np.arange(counts.shape[1])
    blanks_so_far = places - np.maximum.accumulate(np.where(blank, -1, places), axis=1)
    written = ~(blank & np.pad(blank[:, 1:], ((0, 0), (0, 1))))
    numbers = pa.array(np.where(blank, -blanks_so_far, counts)[written].astype(np.int64)).cast(pa.string())
    lists = pa.ListArray.from_arrays(np.append(0, written.sum(axis=1).cumsum()), numbers)
    return "[[" + "],[".join(pc.binary_join(lists, ",").to_pylist()) + "]]"
