"""At the end of every session: write results/index.html, and mark the results that are out of date."""

from dress_assets.pipeline.publishing import publish, remove_result, write_results
from dress_assets.pipeline.session import Session
from dress_assets.reports.page import DrugSummary, render_index

MARKER_FILE = "OUT_OF_DATE.txt"


def why_out_of_date(session: Session, slug: str) -> str:
    """Empty if the drug's results are up to date."""
    stale = session.freshness.stale() | session.freshness.stale(slug)
    if not stale:
        return ""
    return (
        session.account.failures.get("")
        or session.account.failures.get(slug)
        or f"{'; '.join(next(iter(stale.values())))}."
    )


def update_overview(session: Session) -> None:
    summaries = []
    for slug in session.settings.drugs:
        if not (report := session.store.read("report", slug)) and not (session.study.results / slug).is_dir():
            continue
        if reason := why_out_of_date(session, slug):
            notice = f"The results in this folder are out of date: {reason}\nRun `dress run {slug}`.\n"
            write_results(session, slug, {MARKER_FILE: notice.encode()})
        else:
            for key in (key for key, recipe in session.recipes.items() if recipe.partitioned):
                publish(session, slug, session.stored(key, slug))
            remove_result(session, slug, MARKER_FILE)
        if report and not reason:
            summaries.append(DrugSummary(**report.facts["summary"]))
    if summaries or session.study.results.is_dir():
        write_results(session, "", {"index.html": render_index(summaries).encode()})
