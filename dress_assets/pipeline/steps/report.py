"""The last step: everything about a drug, gathered for its page."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from importlib.metadata import version

import numpy as np
import pandas as pd

from dress_assets import __version__
from dress_assets.counting.rules import MONTHS
from dress_assets.methods.columns import text
from dress_assets.methods.dress.attributes import candidates_of, expected_counts
from dress_assets.pipeline.step import NOTES, Job, drug_step
from dress_assets.pipeline.steps.stored import background_in, counts_in
from dress_assets.pipeline.store import Artefact, Store
from dress_assets.reports.findings import Findings, LabelNotes
from dress_assets.reports.page import DrugSummary, render_index, render_report, summarise, with_label_notes

_CLEAN = ["clean_patients", "clean_medical", "clean_therapy"]
_DRAWN_FROM = [
    *("raw_extract", "dictionaries", *_CLEAN, "background_counts", "drug_products", "window_counts"),
    *("attribute_matrix", "shrunk_ratios", "label_set", "learned_metric", "clusters", "signal_list"),
]
_SETTINGS = [
    *("method", "signals", "first_year_days", "risk_window_days", "least_lookback_days", "seed", "irrelevant"),
    *("matching", "side_effect_ratio", "indication_ratio", "mapping", "noise_beta"),
]
_WORDINGS = {
    "code": "the row for {phrase} in {source}",
    "adverse": "its term “{phrase}”",
    "irrelevant": "an irrelevant branch",
    "phrase": "the phrase “{phrase}” in {source}",
}


def findings_of(job: Job) -> Findings:
    counts, background = counts_in(job["window_counts"]), job["background_counts"].load(background_in)
    rows, clusters = candidates_of(counts), job["clusters"].table("clusters")
    weights, estimates = job["learned_metric"].facts.get("weights"), job["shrunk_ratios"].table("estimates")
    everyone = pd.DataFrame({"step": ["accepted patients", "with any follow-up"], "patients": background.patients})
    return Findings(
        name=job.drug_settings.name,
        slug=job.drug,
        simulated=job["raw_extract"].facts["simulated"],
        settings={name: getattr(job.settings, name) for name in _SETTINGS},
        signals=job["signal_list"].table("signals"),
        attributes=job["attribute_matrix"].table("attributes").join(estimates["similar_records"]),
        months=MONTHS,
        observed=counts.months[rows],
        expected=expected_counts(counts.months, background.months, rows),
        onset=counts.onset[rows],
        positions=clusters[["x", "y"]].to_numpy() if weights else None,
        metric=np.array(weights) if weights else None,
        attrition=pd.concat([everyone, job["window_counts"].table(f"{NOTES}/attrition")], ignore_index=True),
        episodes=int(counts.episodes),
        short_lookback=int(counts.short_lookback),
        products=job["drug_products"].table("products"),
        cleaning=pd.concat([job[key].table(f"{NOTES}/cleaning") for key in _CLEAN], ignore_index=True),
        warnings=_warnings(job),
        versions={"dress": __version__, **{name: version(name) for name in ("numpy", "pandas", "scipy", "pyarrow")}},
        hashes={key: job[key].record.version for key in _DRAWN_FROM},
    )


def _warnings(job: Job) -> list[str]:
    """Those about labels are not drawn into the page, but set into it with the label notes."""
    return [warning for key in _DRAWN_FROM if key != "label_set" for warning in job[key].record.warnings]


def _label_warnings(store: Store, drug: str) -> list[str]:
    stored = (store.read(key, drug) for key in ("netdoctor_scrape", "label_set"))
    return [warning for artefact in stored if artefact for warning in artefact.record.warnings]


def _page(job: Job, artefact: Artefact) -> dict[str, bytes]:
    labels, scrape = job["label_set"], job.session.store.read("netdoctor_scrape", job.drug)
    assert scrape, "label_set is made from it"
    notes = LabelNotes(
        rows=[tuple(row) for row in labels.facts["rows"]],
        reasons=_reasons_in_words(labels),
        sources=[
            *(f"{name} (hash {content})" for name, content in labels.facts["file"].items()),
            *("{source} ({terms} terms, first seen on {date})".format(**each) for each in scrape.facts["versions"]),
        ],
        warnings=_label_warnings(job.session.store, job.drug),
    )
    return {"report.html": with_label_notes((artefact.folder / "page.html").read_bytes().decode(), notes).encode()}


def _reasons_in_words(label_set: Artefact) -> dict[str, str]:
    rows = label_set.table(f"{NOTES}/reasons")[["code", "rule", "phrase", "source"]].to_numpy().tolist()
    return {code: _WORDINGS[rule].format(phrase=phrase, source=source) for code, rule, phrase, source in rows}


@drug_step(
    inputs=_DRAWN_FROM,
    settings=_SETTINGS,
    watches=lambda job: {
        "the warnings": _warnings(job),
        "the drug's name": job.drug_settings.name,
        "DRESS's version": __version__,
    },
    columns={"report.html": text("The signals and their evidence, the cohort, the clusters and the provenance")},
    results=_page,
)
def report(job: Job) -> None:
    """The drug's page, one file that needs no internet and no server. Writes report.html."""
    findings = findings_of(job)
    (job.out / "page.html").write_bytes(render_report(findings).encode())
    job.facts["summary"] = asdict(summarise(findings))


def index_page(store: Store, drugs: Iterable[str]) -> str:
    summaries = []
    for drug in drugs:
        if stored := store.read("report", drug):
            summary = DrugSummary(**stored.facts["summary"])
            summaries.append(replace(summary, warnings=summary.warnings + len(_label_warnings(store, drug))))
    return render_index(summaries)
