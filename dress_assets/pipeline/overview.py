"""At the end of every session: write results/index.html, and mark the results that are out of date."""

from contextlib import suppress

from dress_assets.cache.store import Stored
from dress_assets.pipeline.publishing import publish, remove_result, write_results
from dress_assets.pipeline.session import Session
from dress_assets.reports.findings import Findings
from dress_assets.reports.index_page import DrugSummary, render_index
from dress_assets.reports.templates import is_our_page, with_banner

MARKER_FILE = "OUT_OF_DATE.txt"


def first_reasons(session: Session, slug: str) -> list[str]:
    """Those of the first asset behind the drug's results that is out of date, if any is."""
    return next(iter((session.freshness.stale() | session.freshness.stale(slug)).values()), [])


def why_out_of_date(session: Session, slug: str) -> str:
    """Empty if the drug's results are up to date."""
    reasons, failures = first_reasons(session, slug), session.account.failures
    if not reasons:
        return ""
    if failure := failures.get("") or failures.get(slug):
        return f"the last run failed. {failure}"
    return f"{'; '.join(reasons).rstrip('.')}."


def findings_in(report: Stored | None) -> Findings | None:
    """None if the report is missing or damaged, or was stored by a DRESS whose findings had other fields."""
    with suppress(TypeError, OSError):
        return report.value if report and report.is_whole() else None
    return None


def summary_in(report: Stored | None) -> DrugSummary | None:
    with suppress(TypeError):
        return DrugSummary(**report.facts["summary"]) if report else None
    return None


def update_overview(session: Session) -> None:
    summaries, outdated = [], {}
    for slug in session.settings.drugs:
        if not (report := session.store.read("report", slug)) and not (session.study.results / slug).is_dir():
            continue
        if reason := why_out_of_date(session, slug):
            outdated[slug] = reason
            _mark(session, slug, reason)
        else:
            for key in (key for key, recipe in session.recipes.items() if recipe.partitioned):
                publish(session, slug, session.stored(key, slug))
            remove_result(session, slug, MARKER_FILE)
        if summary := summary_in(report):
            summaries.append(summary)
    if summaries or session.study.results.is_dir():
        write_results(session, "", {"index.html": render_index(summaries, outdated).encode()})


def _mark(session: Session, slug: str, reason: str) -> None:
    """The next good run publishes the report afresh, which takes its banner away."""
    files = {MARKER_FILE: f"The results in this folder are out of date: {reason}\nRun `dress run {slug}`.\n"}
    if is_our_page(page := session.study.results / slug / "report.html"):
        files[page.name] = with_banner(page.read_bytes().decode(errors="replace"), reason)
    write_results(session, slug, {name: text.encode() for name, text in files.items()})
