"""What decisions do to a drug's leads. Plain functions on the leads table: the file is read in `decisions`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dress_assets.reports.result_columns import DECISION_COLUMNS
from dress_assets.reports.templates import as_percent
from dress_assets.review.decisions import Decision
from dress_assets.review.lead_finder import LeadFinder

_MORE_PROBABLE = 0.2
_MORE_EXCESS = 1.25
_LEAST_NEW_CASES = 2
_LEAST_PROBABILITY = 0.1


def apply_decisions(finder: LeadFinder, decisions: Sequence[Decision]) -> pd.DataFrame:
    """The finder's leads with `status` and `rank_new` as decided, and `DECISION_COLUMNS`.

    `decisions` are one drug's, the oldest first. Where several cover a lead, the latest holds.
    """
    leads = finder.leads
    status = leads["status"].to_numpy(object, copy=True)
    added = {name: np.full(len(leads), "", object) for name in DECISION_COLUMNS}
    for decision in _latest_of_each_code(decisions):
        rows, remarks = _reach(finder, decision)
        stands = decision.status != "new"
        status[rows] = decision.status if stands else leads["status"].to_numpy(object)[rows]
        is_open = decision.status in ("dismissed", "watch")
        cells = (decision.by, decision.when, decision.note, remarks if is_open else "")
        for name, cell in zip(DECISION_COLUMNS, cells, strict=True):
            added[name][rows] = cell if stands else ""
    is_new = status == "new"
    return leads.assign(
        status=pd.array(status, "str"),
        rank_new=pd.arrays.IntegerArray(is_new.cumsum(), mask=~is_new),
        **{name: pd.array(added[name], "str") for name in DECISION_COLUMNS},
    )


def decided_leads(finder: LeadFinder, decisions: Sequence[Decision]) -> pd.DataFrame:
    """The finder's leads on which a decision stands, as they are without it."""
    return finder.leads[apply_decisions(finder, decisions)["status"] != finder.leads["status"]]


def with_evidence(finder: LeadFinder, decision: Decision) -> Decision:
    """With the evidence of the leads that it covers now, so that their growth can be seen later."""
    covered = finder.leads.iloc[finder.covered_by(decision.code)]
    cases, expected, probability = _evidence(covered)
    return decision._replace(
        description=finder.describe(decision.code),
        cases=cases,
        expected=round(expected, 2),
        probability=round(probability, 3),
    )


def unknown_codes(finder: LeadFinder, decisions: Sequence[Decision]) -> list[str]:
    """A warning for each decision that stands, but whose code nobody has after the drug."""
    return [
        f"The decision “{decision.status}” is kept, but does nothing. {finder.no_such(decision.code)}"
        for decision in _latest_of_each_code(decisions)
        if decision.status != "new" and not finder.knows(decision.code)
    ]


def _latest_of_each_code(decisions: Sequence[Decision]) -> list[Decision]:
    last = {decision.code: place for place, decision in enumerate(decisions)}
    return [decisions[place] for place in sorted(last.values())]


def _reach(finder: LeadFinder, decision: Decision) -> tuple[list[int], list[str]]:
    """The rows that a decision covers, each with a reason to look again, or "".

    New data can redraw a lead as a wider branch. The decision then follows it, and says so.
    """
    if rows := finder.covered_by(decision.code):
        covered = finder.leads.iloc[rows]
        growth, best = _growth(decision, covered), covered["probability"].max()
        return rows, [growth if probability >= best / 2 else "" for probability in covered["probability"]]
    rows = finder.holding(decision.code) if decision.cases > 0 else []
    return rows, [f"The decision was on {decision.code}, and the lead now takes in more codes."] * len(rows)


def _growth(then: Decision, covered: pd.DataFrame) -> str:
    cases, expected, probability = _evidence(covered)
    excess, excess_then = cases - expected, then.cases - then.expected
    more_cases = excess >= _MORE_EXCESS * excess_then and excess >= excess_then + _LEAST_NEW_CASES
    if probability >= _LEAST_PROBABILITY and (more_cases or probability >= then.probability + _MORE_PROBABLE):
        return (
            f"The evidence has grown since the decision: from {then.cases:,.0f} to {cases:,} cases, "
            f"and from a probability of {as_percent(then.probability)} to {as_percent(probability)}."
        )
    return ""


def _evidence(covered: pd.DataFrame) -> tuple[int, float, float]:
    best = covered["probability"].to_numpy().max(initial=0)
    return int(covered["cases"].sum()), float(covered["expected"].sum()), float(best)
