"""What users read: the leads with their decisions, and the report."""

from dataclasses import asdict, replace
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

import dagster as dg
import pandas as pd

from dress_assets import __version__
from dress_assets.cache.store import Stored
from dress_assets.defs.decorators import drug_asset
from dress_assets.defs.metadata import Shown
from dress_assets.extracts.cleaning.dictionaries import Dictionaries
from dress_assets.methods.columns import text
from dress_assets.methods.dress.attributes import candidates_of, expected_counts
from dress_assets.methods.leads.table import Leads, ranked
from dress_assets.methods.ranking import METHOD_SETTINGS
from dress_assets.pipeline.context import StepContext
from dress_assets.pipeline.overview import findings_in
from dress_assets.reports.changes import describe_changes, with_changes
from dress_assets.reports.escaping import for_terminal
from dress_assets.reports.findings import Findings
from dress_assets.reports.result_columns import LEADS
from dress_assets.reports.result_files import result_files
from dress_assets.reports.summary import summarise
from dress_assets.reports.tables import as_csv
from dress_assets.review.decisions import DecisionLog
from dress_assets.review.lead_finder import LeadFinder
from dress_assets.review.marking import with_history
from dress_assets.review.statuses import apply_decisions, decided_leads
from dress_assets.study.addresses import is_address, without_password
from dress_assets.study.folder import Study
from dress_assets.study.links import reports_address

_CLEAN = ["clean_patients", "clean_medical", "clean_therapy"]
_DRAWN_FROM = [
    *(
        "raw_extract",
        "dictionaries",
        *_CLEAN,
        "background_counts",
        "drug_products",
        "window_counts",
        "netdoctor_scrape",
    ),
    *("attribute_matrix", "label_set", "learned_metric", "clusters", "lead_scores", "shrunk_ratios", "signal_list"),
]
_INPUTS = [*_DRAWN_FROM, "parsed_extract", "drug_dictionary", "code_tree", "comparator_counts"]
"""Of the further ones, the report shows only the warnings."""
_SETTINGS = [
    *("signals", "lead_probability", "first_year_days", "risk_window_days", "late_window_days", "least_lookback_days"),
    *("seed", "irrelevant", "matching", "side_effect_ratio", "indication_ratio", "mapping", *METHOD_SETTINGS),
]


def _show_leads(stored: Stored) -> Shown:
    table = stored.value
    shown = ["rank", "code", "description", "cases", "expected", "probability", "explanation", "status"]
    return {"dagster/row_count": len(table), "above the cut-off": table.loc[table["above_cut_off"], shown]}


@drug_asset(group="results", settings=["lead_probability"], columns=LEADS, show=_show_leads)
def leads(lead_scores: Leads, dictionaries: Dictionaries, decisions: DecisionLog, step: StepContext) -> pd.DataFrame:
    """One row per condition, the likeliest effect first, with your decisions as its status. Writes leads.csv."""
    undecided = _undecided(lead_scores, dictionaries, decisions, step)
    table = apply_decisions(LeadFinder(undecided, _codes(dictionaries, undecided, [])), decisions.decisions)
    step.publish("leads.csv", as_csv(table))
    return table


def _show_report(stored: Stored) -> Shown:
    study, page = Study(stored.root.parent), f"{stored.facts['summary']['slug']}/report.html"
    return {
        "report": dg.MetadataValue.path(for_terminal(str(study.results / page))),
        "report's address": dg.MetadataValue.url(f"{reports_address(study)}/{page}"),
        "since the run before": stored.facts["changes"],
    }


@drug_asset(
    group="results",
    inputs=_INPUTS,
    settings=_SETTINGS,
    drug_settings=["name"],
    columns={
        "report.html": text("The leads and their evidence, every method's ranks, the labels and the cohort"),
        "results.xlsx": text("The leads, signals and attributes, with codes as text"),
    },
    show=_show_report,
)
def report(leads: pd.DataFrame, decisions: DecisionLog, step: StepContext, **inputs: Stored) -> Findings:
    """All that is known about the drug, before decisions. Writes report.html and results.xlsx, which have them."""
    findings = with_changes(_findings(inputs, decisions, step), findings_in(step.previous))
    shown = with_history(replace(findings, leads=leads), decisions)
    for name, content in result_files(shown, ("report.html", "results.xlsx")).items():
        step.publish(name, content)
    step.warnings += shown.decision_warnings
    step.facts |= {"summary": asdict(summarise(shown)), "changes": describe_changes(findings.changes)}
    return findings


def _undecided(scores: Leads, dictionaries: Dictionaries, log: DecisionLog, step: StepContext) -> pd.DataFrame:
    """The rows of leads.csv before decisions. A decided lead keeps its row beside an outcome that takes its codes."""
    table = scores.table
    if log.decisions and len(scores.superseded):
        kept = decided_leads(LeadFinder(scores.superseded, _codes(dictionaries, scores.superseded, [])), log.decisions)
        table = ranked(pd.concat([table, kept])).reset_index(drop=True)
    return table.assign(above_cut_off=table["probability"] >= step.settings.lead_probability)


def _codes(dictionaries: Dictionaries, table: pd.DataFrame, candidates: list[str]) -> pd.DataFrame:
    codes = dictionaries.vocabulary.codes
    wanted = {*candidates, *table["code"].tolist(), *" ".join(table["codes"].tolist()).split()}
    is_wanted = [code in wanted for code in codes["code"].tolist()]  # ten times as quick as `isin` on Arrow's text
    return codes.loc[is_wanted, ["code", "description", "lineage"]].reset_index(drop=True)


def _findings(inputs: dict[str, Stored], log: DecisionLog, step: StepContext) -> Findings:
    scores, dictionaries, extract = inputs["lead_scores"].value, inputs["dictionaries"].value, inputs["raw_extract"]
    written, table = step.study.settings().extract, _undecided(scores, dictionaries, log, step)
    warnings = (warning for key in _INPUTS if key != "netdoctor_scrape" for warning in inputs[key].warnings)
    return Findings(
        name=step.drug.name,
        slug=step.slug,
        settings={name: getattr(step.settings, name) for name in _SETTINGS},
        run_at=f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}",
        extract=without_password(written) if is_address(written) else step.extract().name,
        format=extract.notes["format"],
        years=tuple(day.year for day in inputs["clean_medical"].notes["period"]),
        simulated=extract.notes["simulated"],
        warnings=list(dict.fromkeys(warnings)),
        leads=table,
        episodes=scores.facts["episodes"],
        lead_onset=scores.onset[scores.onset["code"].isin(table["code"])].reset_index(drop=True),
        not_weighed=scores.notes,
        compared_with={
            "class": [scores.facts["class_name"]] if scores.facts["class_name"] else [],
            "illnesses": scores.facts["markers"],
            "companions": scores.facts["companions"],
        },
        codes=_codes(dictionaries, table, inputs["signal_list"].value["code"].tolist()),
        **_of_codes(inputs),
        **_of_labels(inputs["label_set"], inputs["netdoctor_scrape"]),
        **_of_cohort(inputs),
        versions={"dress": __version__, **{name: version(name) for name in ("numpy", "pandas", "scipy", "pyarrow")}},
        hashes={key: inputs[key].record.version for key in _DRAWN_FROM},
    )


def _of_codes(inputs: dict[str, Stored]) -> dict[str, Any]:
    counts, background = inputs["window_counts"].value, inputs["background_counts"].value
    signals, attributes, estimates = (inputs[key].value for key in ("signal_list", "attribute_matrix", "shrunk_ratios"))
    rows, weights = candidates_of(counts), inputs["learned_metric"].notes.get("weights")
    return {
        "signals": signals,
        "attributes": attributes.join(estimates[estimates.columns.difference([*signals, *attributes])]),
        "observed": counts.months[rows],
        "expected": expected_counts(counts.months, background.months, rows).astype("float32"),
        "onset": counts.onset[rows],
        "positions": None if weights is None else inputs["clusters"].value[["x", "y"]].to_numpy(),
        "metric": weights,
    }


def _of_labels(labels: Stored, leaflets: Stored) -> dict[str, Any]:
    return {
        **{name: labels.notes[name] for name in ("listed", "unused", "unmatched", "suggestions")},
        "label_rows": labels.notes["rows"],
        "label_sources": [
            *(f"{name} (hash {content})" for name, content in labels.notes["file"].items()),
            *("{source} ({terms} terms, first seen on {date})".format(**each) for each in leaflets.notes["versions"]),
        ],
        "fetch_warnings": leaflets.warnings,
    }


def _of_cohort(inputs: dict[str, Stored]) -> dict[str, Any]:
    counts, drug = inputs["window_counts"], inputs["drug_products"].value
    steps, patients = ["accepted patients", "with any follow-up"], inputs["background_counts"].value.patients
    everyone = pd.DataFrame({"step": steps, "patients": patients})
    return {
        "attrition": pd.concat([everyone, counts.notes["attrition"]], ignore_index=True),
        "short_lookback": int(counts.value.short_lookback),
        "products": drug.products,
        "left_out": drug.left_out,
        "cleaning": pd.concat([inputs[key].notes["cleaning"] for key in _CLEAN], ignore_index=True),
    }
