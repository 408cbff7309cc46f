"""What the index keeps of a drug's findings. It is apart from the index, which every command loads."""

from collections.abc import Mapping

import pandas as pd

from dress_assets.files import hash_value
from dress_assets.reports.findings import Findings
from dress_assets.reports.index_page import DrugSummary
from dress_assets.reports.lead_sections import with_sections


def summarise(findings: Findings) -> DrugSummary:
    leads = with_sections(findings.leads)
    leads = leads[leads["above_cut_off"] | leads["section"].isin(["look_again", "followed"])]
    codes = findings.codes[findings.codes["code"].isin(" ".join(leads["codes"]).split())]
    lineages = dict(zip(codes["code"].tolist(), codes["lineage"].tolist(), strict=True))
    shown = leads[["rank", "code", "description", "window", "probability", "status", "section"]]
    rows = shown.astype(object).where(shown.notna(), None).to_dict("records")
    return DrugSummary(
        name=findings.name,
        slug=findings.slug,
        run_at=findings.run_at,
        patients=None if pd.isna(findings.cohort) else int(findings.cohort),
        simulated=bool(findings.simulated),
        warnings=len(findings.warnings) + len(findings.decision_warnings),
        fetch_failed=bool(findings.fetch_warnings),
        decisions=hash_value([list(row.values()) for row in findings.decisions]),
        leads=[
            row | {"branches": _shared_branches(under.split(), lineages) if kind in ("code", "branch") else []}
            for row, under, kind in zip(rows, leads["codes"], leads["kind"], strict=True)
        ],
    )


def _shared_branches(codes: list[str], lineages: Mapping[str, str]) -> list[str]:
    """The narrowest first."""
    each = [lineages.get(code, code).split("|") for code in codes] or [[]]
    return [f"{branch}%" for branch in each[0] if all(branch in other for other in each)]
