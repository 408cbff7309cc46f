"""One event across all the drugs of a study."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from dress_assets.reports.findings import Findings
from dress_assets.review.lead_finder import LeadFinder
from dress_assets.study.errors import DressError

_SHOWN = [
    *("rank", "code", "description", "window", "cases", "expected", "excess_per_10000", "probability"),
    *("explanation", "status"),
]


class Event(NamedTuple):
    name: str
    leads: pd.DataFrame
    """Each drug's leads that lie within the event or hold it, the most probable first."""
    not_raised: list[str]
    """The drugs that have no such lead."""


def across_drugs(drugs: Iterable[Findings], written: str) -> Event:
    """A code that no drug has is refused."""
    tables, name, faults = {}, "", []
    for drug in drugs:
        finder, rows = LeadFinder(drug.leads, drug.codes), []
        try:
            code = finder.resolve(written, after="any of the drugs")
        except DressError as fault:
            faults.append(str(fault))
        else:
            name = max(name, f"{code} {finder.describe(code).removeprefix(code)}".strip(), key=len)
            rows = [*finder.covered_by(code), *finder.holding(code)]
        tables[drug.name] = drug.leads.iloc[rows][_SHOWN]
    if not name:
        raise DressError(max(faults, key=len, default="No drug has leads yet. Run `dress run DRUG` first."))
    leads = pd.concat(tables, names=["drug"]).reset_index("drug")
    not_raised = [drug for drug, table in tables.items() if table.empty]
    return Event(name, leads.sort_values("probability", ascending=False, kind="stable"), not_raised)
