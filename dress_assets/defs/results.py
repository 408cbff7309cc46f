"""The last step: everything about a drug, gathered for its page."""

from dataclasses import asdict
from importlib.metadata import version

import dagster as dg
import pandas as pd

from dress_assets import __version__
from dress_assets.cache.store import Stored
from dress_assets.counting.rules import MONTHS
from dress_assets.defs.decorators import drug_asset
from dress_assets.defs.metadata import Shown
from dress_assets.methods.columns import text
from dress_assets.methods.dress.attributes import candidates_of, expected_counts
from dress_assets.pipeline.context import Scope, StepContext
from dress_assets.reports.escaping import for_terminal
from dress_assets.reports.findings import Findings, LabelNotes
from dress_assets.reports.page import render_report, summarise, with_label_notes

_CLEAN = ["clean_patients", "clean_medical", "clean_therapy"]
DRAWN_FROM = [
    *(
        "raw_extract",
        "dictionaries",
        *_CLEAN,
        "background_counts",
        "drug_products",
        "window_counts",
        "netdoctor_scrape",
    ),
    *("attribute_matrix", "shrunk_ratios", "label_set", "learned_metric", "clusters", "signal_list"),
]
SETTINGS = [
    *("method", "signals", "first_year_days", "risk_window_days", "least_lookback_days", "seed", "irrelevant"),
    *("matching", "side_effect_ratio", "indication_ratio", "mapping", "noise_beta"),
]
_WORDINGS = {
    "code": "the row for {phrase} in {source}",
    "adverse": "its term “{phrase}”",
    "irrelevant": "an irrelevant branch",
    "phrase": "the phrase “{phrase}” in {source}",
}
_OF_LABELS = ("netdoctor_scrape", "label_set")


def findings_of(inputs: dict[str, Stored], scope: Scope) -> Findings:
    counts, background = inputs["window_counts"].value, inputs["background_counts"].value
    rows, clusters = candidates_of(counts), inputs["clusters"].value
    weights, estimates = inputs["learned_metric"].notes.get("weights"), inputs["shrunk_ratios"].value
    everyone = pd.DataFrame({"step": ["accepted patients", "with any follow-up"], "patients": background.patients})
    return Findings(
        name=scope.drug.name,
        slug=scope.slug,
        simulated=inputs["raw_extract"].notes["simulated"],
        settings={name: getattr(scope.settings, name) for name in SETTINGS},
        signals=inputs["signal_list"].value,
        attributes=inputs["attribute_matrix"].value.join(estimates["similar_records"]),
        months=MONTHS,
        observed=counts.months[rows],
        expected=expected_counts(counts.months, background.months, rows),
        onset=counts.onset[rows],
        positions=None if weights is None else clusters[["x", "y"]].to_numpy(),
        metric=weights,
        attrition=pd.concat([everyone, inputs["window_counts"].notes["attrition"]], ignore_index=True),
        episodes=int(counts.episodes),
        short_lookback=int(counts.short_lookback),
        products=inputs["drug_products"].value.products[["code", "name", "reason", "prescriptions"]],
        cleaning=pd.concat([inputs[key].notes["cleaning"] for key in _CLEAN], ignore_index=True),
        warnings=[warning for key in DRAWN_FROM if key not in _OF_LABELS for warning in inputs[key].warnings],
        versions={"dress": __version__, **{name: version(name) for name in ("numpy", "pandas", "scipy", "pyarrow")}},
        hashes={key: inputs[key].record.version for key in DRAWN_FROM},
    )


def _label_notes(labels: Stored, scrape: Stored) -> LabelNotes:
    reasons = labels.notes["reasons"][["code", "rule", "phrase", "source"]].to_numpy().tolist()
    return LabelNotes(
        rows=labels.notes["rows"],
        reasons={code: _WORDINGS[rule].format(phrase=phrase, source=source) for code, rule, phrase, source in reasons},
        sources=[
            *(f"{name} (hash {content})" for name, content in labels.notes["file"].items()),
            *("{source} ({terms} terms, first seen on {date})".format(**each) for each in scrape.notes["versions"]),
        ],
        warnings=scrape.warnings + labels.warnings,
    )


def _show_report(stored: Stored) -> Shown:
    page = stored.root.parent / "results" / stored.facts["summary"]["slug"] / "report.html"
    return {"report": dg.MetadataValue.path(for_terminal(str(page)))}


@drug_asset(
    group="results",
    inputs=DRAWN_FROM,
    settings=SETTINGS,
    drug_settings=["name"],
    columns={"report.html": text("The signals and their evidence, the cohort, the clusters and the provenance")},
    show=_show_report,
)
def report(step: StepContext, **inputs: Stored) -> None:
    """The drug's page, one file that needs no internet and no server. Writes report.html."""
    findings = findings_of(inputs, step)
    notes = _label_notes(inputs["label_set"], inputs["netdoctor_scrape"])
    step.publish("report.html", with_label_notes(render_report(findings), notes).encode())
    step.facts["summary"] = asdict(summarise(findings))
