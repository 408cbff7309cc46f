"""The files of one drug's folder, in `results/` and in an export alike."""

import pandas as pd

from dress_assets.methods.columns import ATTRIBUTE_COLUMNS
from dress_assets.reports.findings import MARKER, Findings
from dress_assets.reports.page import render_report
from dress_assets.reports.result_columns import LEADS, SIGNALS
from dress_assets.reports.tables import as_csv
from dress_assets.reports.templates import CAUTION, READ_TERMS_CREDIT, SIMULATED
from dress_assets.reports.workbook import as_xlsx

FILES = ("leads.csv", "signals.csv", "attributes.csv", "results.xlsx", "report.html")

_COLUMNS = {"leads": LEADS, "signals": SIGNALS, "attributes": ATTRIBUTE_COLUMNS}


def result_files(findings: Findings, names: tuple[str, ...] = FILES) -> dict[str, bytes]:
    tables = {"leads": findings.leads, "signals": findings.signals}
    tables["attributes"] = findings.attributes[list(ATTRIBUTE_COLUMNS)]
    gaps = _markers() if findings.min_cell else {}

    def content(name: str) -> bytes:
        if name == "report.html":
            return render_report(findings).encode()
        if name == "results.xlsx":
            return as_xlsx({**tables, "columns": _meanings(tables), "about": _about(findings)}, gaps)
        return as_csv(tables[name.removesuffix(".csv")], gaps)

    return {name: content(name) for name in names}


def _markers() -> dict[str, str]:
    """In an export, a gap in a column that rests on counts is a hidden number. A missing rank is only missing."""
    return {name: MARKER for columns in _COLUMNS.values() for name, column in columns.items() if column.reveals}


def _meanings(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    rows = [
        (sheet, name, column.meaning.replace("`", ""))
        for sheet, table in tables.items()
        for name, column in _COLUMNS[sheet].items()
        if name in table
    ]
    return pd.DataFrame(rows, columns=["sheet", "column", "meaning"])


def _about(findings: Findings) -> pd.DataFrame:
    lines = [f"DRESS {findings.versions['dress']}: results for {findings.name}", CAUTION, findings.export_notice]
    lines += [SIMULATED, READ_TERMS_CREDIT] if findings.simulated else []
    return pd.DataFrame({"about": [line for line in lines if line]})
