"""A drug's report, one file of HTML. Its markup and script are in `web/`."""

from dress_assets.reports.findings import Findings
from dress_assets.reports.lead_sections import sections_of
from dress_assets.reports.payload import code_data
from dress_assets.reports.plots import cluster_plot, metric_heat_map
from dress_assets.reports.result_columns import METHOD_TITLES
from dress_assets.reports.templates import render_page, render_part

_SCRIPTS = [
    *("data.js", "elements.js", "tabs.js", "charts.js", "leads.js"),
    *("reasons.js", "marks.js", "detail.js", "table.js", "main.js"),
]
_LARGEST_BYTES = 4_700_000


def render_report(findings: Findings, token: str = "") -> str:
    """With the `token` of `dress review`, it has the buttons that save decisions and labels."""
    page = render_page(
        "report.html",
        [*_SCRIPTS, "review.js"] if token else _SCRIPTS,
        token,
        findings=findings,
        sections=sections_of(findings),
        signals=min(findings.settings["signals"], findings.signals["rank"].count()),
        method=METHOD_TITLES[findings.settings["method"]],
        methods=METHOD_TITLES,
        nearest=_nearest_codes(findings),
        cluster_plot=_cluster_plot(findings),
        metric_plot=None if findings.metric is None else metric_heat_map(findings.metric),
    )
    before, slot, after = page.rpartition('<script id="findings" type="application/json">')
    return before + slot + code_data(findings, room=_LARGEST_BYTES - len(page.encode())) + after


def render_leads(findings: Findings, token: str) -> str:
    """The tab of leads alone, which the review page swaps in after a decision."""
    return render_part("leads.html", findings=findings, sections=sections_of(findings), token=token)


def _nearest_codes(findings: Findings) -> dict[tuple[str, str], dict[str, object]]:
    """For each label and phrase, its suggestions by code. Two sources may have the same phrase."""
    nearest: dict[tuple[str, str], dict[str, object]] = {}
    for row in findings.suggestions.itertuples():
        nearest.setdefault((row.label, row.phrase), {})[row.code] = row
    return nearest


def _cluster_plot(findings: Findings) -> str | None:
    if findings.positions is None:
        return None
    rows = findings.signals.set_index("code")[["cluster", "label"]].reindex(findings.attributes["code"])
    return cluster_plot(findings.positions, rows["cluster"].to_numpy(), rows["label"].to_numpy())
