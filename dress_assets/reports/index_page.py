"""`index.html`: every drug's best leads, and each event across the drugs that it is a lead for."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from dress_assets.reports.templates import render_page

_TOP = 5


@dataclass(frozen=True)
class DrugSummary:
    """A drug's entry in the index. It holds only what JSON can."""

    name: str
    slug: str
    run_at: str
    patients: int | None
    """The cohort; None where it is hidden."""
    simulated: bool
    warnings: int
    fetch_failed: bool
    decisions: str
    """The hash of the decisions that it takes in."""
    leads: list[dict[str, Any]]
    """Those above the cut-off or followed up; each with its `section`, and the `branches` that hold all its codes."""


def render_index(
    summaries: Iterable[DrugSummary],
    outdated: Mapping[str, str] | None = None,
    export_notice: str = "",
    token: str = "",
) -> str:
    """`outdated` says, by slug, why a drug's results are out of date. Its earlier leads are then not shown."""
    drugs, outdated = sorted(summaries, key=lambda drug: drug.slug), outdated or {}
    return render_page(
        "index.html",
        ["index.js"],
        token,
        drugs=drugs,
        outdated=outdated,
        never_run=sorted(set(outdated) - {drug.slug for drug in drugs}),
        events=_events([drug for drug in drugs if drug.slug not in outdated]),
        top=_TOP,
        export_notice=export_notice,
    )


def _events(drugs: list[DrugSummary]) -> list[tuple[dict[str, Any], list[tuple[DrugSummary, dict[str, Any]]]]]:
    """Each event with its drugs, those with the most first. A lead goes under the widest lead that holds it."""
    named = {lead["code"]: lead for drug in drugs for lead in drug.leads}
    events = defaultdict(list)
    for drug in drugs:
        for lead in drug.leads:
            widest = next((branch for branch in reversed(lead["branches"]) if branch in named), lead["code"])
            events[widest].append((drug, lead))
    return [(named[code], events[code]) for code in sorted(events, key=lambda code: (-len(events[code]), code))]
