"""What the UI shows about an artefact. Counts only: never a patient's row or identifier."""

import base64
from collections.abc import Callable
from typing import Any

import dagster as dg
import numpy as np
import pandas as pd

from dress_assets.methods.dress.attributes import PUBLIC_COLUMNS
from dress_assets.methods.ranking import top_signals
from dress_assets.pipeline.builder import Built
from dress_assets.pipeline.step import NOTES
from dress_assets.pipeline.steps.stored import terms_in
from dress_assets.pipeline.store import Artefact
from dress_assets.reports.changes import describe_moves
from dress_assets.reports.escaping import for_markdown, for_terminal
from dress_assets.reports.plots import cluster_plot, metric_heat_map
from dress_assets.reports.tables import as_markdown

Metadata = dict[str, Any]
_MOST_ROWS = 20


def metadata_of(key: str, built: Built) -> Metadata:
    facts = built.artefact.facts
    metadata: Metadata = {"status": "computed" if built.reasons else "reused"}
    if built.reasons:
        metadata["because"] = _bullets(built.reasons)
    if warnings := built.artefact.record.warnings:
        metadata["warnings"] = _bullets(warnings)
    metadata |= {name: value for name, value in facts.items() if isinstance(value, int | float | str)}
    for name in ("rows", "seeds"):
        if isinstance(facts.get(name), dict):
            metadata |= {f"{name}: {part}": count for part, count in facts[name].items()}
    return metadata | (_DETAILS[key](built.artefact) if key in _DETAILS else {})


def _bullets(lines: list[str]) -> dg.MarkdownMetadataValue:
    return dg.MetadataValue.md("\n".join(f"- {for_markdown(line)}" for line in lines))


def _table(table: pd.DataFrame) -> dg.MarkdownMetadataValue:
    more = f"\n\nand {len(table) - _MOST_ROWS:,} more" if len(table) > _MOST_ROWS else ""
    return dg.MetadataValue.md(as_markdown(table.head(_MOST_ROWS)) + more)


def _picture(title: str, svg: str) -> dg.MarkdownMetadataValue:
    return dg.MetadataValue.md(f"![{title}](data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()})")


def _stored(title: str, name: str) -> Callable[[Artefact], Metadata]:
    return lambda artefact: {title: _table(artefact.table(name))}


def _listed_terms(artefact: Artefact) -> Metadata:
    terms = pd.DataFrame(terms_in(artefact), columns=["label", "phrase", "source"])
    versions = pd.DataFrame(artefact.facts["versions"], columns=["source", "date", "terms"])
    return {"dagster/row_count": len(terms), "sources": _table(versions), "terms": _table(terms)}


def _attributes(artefact: Artefact) -> Metadata:
    table = artefact.table("attributes")
    return {
        "dagster/row_count": len(table),
        "commonest candidates": _table(table.nlargest(10, "after")[PUBLIC_COLUMNS]),
    }


def _estimates(artefact: Artefact) -> Metadata:
    table = artefact.table("estimates")
    return {
        "dagster/row_count": len(table),
        "raised, at a false discovery rate of 5%": int((table["fdr"] <= 0.05).sum()),
    }


def _labels(artefact: Artefact) -> Metadata:
    reasons = artefact.table(f"{NOTES}/reasons")
    return {
        "side effects and indications": _table(reasons[reasons["label"] != "noise"]),
        "matches turned down": len(artefact.table(f"{NOTES}/rejected")),
        "phrases that matched nothing": _table(artefact.table(f"{NOTES}/unmatched")),
    }


def _metric(artefact: Artefact) -> Metadata:
    weights = artefact.facts.get("weights")
    return {"metric": _picture("The learned metric", metric_heat_map(np.array(weights)))} if weights else {}


def _clusters(artefact: Artefact) -> Metadata:
    table = artefact.table("clusters")
    if "x" not in table:
        return {"skipped": True}
    plot = cluster_plot(
        table[["x", "y"]].to_numpy(), table["cluster"].to_numpy(object), table["label"].to_numpy(object)
    )
    sizes = {f"codes: {name}": int(size) for name, size in table["cluster"].value_counts().items()}
    return {**sizes, "clusters": _picture("The clusters", plot)}


def _signals(artefact: Artefact) -> Metadata:
    signals = artefact.table("signals")
    top = top_signals(signals, _MOST_ROWS)[["rank", "code", "description", "after", "before", "label"]]
    moved = {"what last moved": _bullets(describe_moves(artefact.facts["moved"]))} if "moved" in artefact.facts else {}
    return {"dagster/row_count": len(signals), "top signals": _table(top), **moved}


def _report(artefact: Artefact) -> Metadata:
    page = artefact.root.parent / "results" / artefact.facts["summary"]["slug"] / "report.html"
    return {"report": dg.MetadataValue.path(for_terminal(str(page)))}


_DETAILS: dict[str, Callable[[Artefact], Metadata]] = {
    "raw_extract": lambda a: {"files": _table(pd.DataFrame(a.facts["files"], columns=["file", "table", "bytes"]))},
    **{f"clean_{table}": _stored("rows", f"{NOTES}/cleaning") for table in ("patients", "medical", "therapy")},
    "drug_products": _stored("products", "products"),
    "window_counts": _stored("attrition", f"{NOTES}/attrition"),
    "comparator_counts": _stored("what episodes are matched on", f"{NOTES}/strata"),
    "netdoctor_scrape": _listed_terms,
    "attribute_matrix": _attributes,
    "shrunk_ratios": _estimates,
    "label_set": _labels,
    "learned_metric": _metric,
    "clusters": _clusters,
    "signal_list": _signals,
    "report": _report,
}
