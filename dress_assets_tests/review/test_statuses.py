"""Decisions applied to a small table of leads."""

import pandas as pd
import pytest

from dress_assets.review.decisions import Decision
from dress_assets.review.lead_finder import LeadFinder
from dress_assets.review.statuses import apply_decisions, unknown_codes, with_evidence
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import prefixes

CODES = ["K040.", "K041.", "K042.", "K05..", "R021.", "R024.", "J680."]
LEADS = [
    ("K040.", "code", "K040.", 20, 0.95, "new"),
    ("R02%", "branch", "R021. R024.", 15, 0.9, "new"),
    ("K041.", "code", "K041.", 9, 0.8, "known"),
    ("Kidney injury", "outcome", "K040. K041.", 29, 0.7, "new"),
    ("K05..", "code", "K05..", 6, 0.3, "new"),
]


def finder_of(leads=LEADS, lineages=None):
    table = pd.DataFrame(leads, columns=["code", "kind", "codes", "cases", "probability", "status"])
    lineages = lineages or {code: "|".join(prefixes(code)) for code in CODES}
    codes = pd.DataFrame({"code": list(lineages), "lineage": list(lineages.values())})
    return LeadFinder(
        table.assign(expected=1.0, description="Lead " + table["code"]),
        codes.assign(description=codes["code"].replace({"J680.": "Haematemesis"})),
    )


def decided(*marks, then=LEADS, now=LEADS):
    decisions = [with_evidence(finder_of(then), Decision("drug", *mark.rsplit(" ", 1), note="why")) for mark in marks]
    return apply_decisions(finder_of(now), decisions)


@pytest.mark.parametrize(
    ("marks", "statuses"),
    [
        ([], "new new known new new"),
        (["K040. dismissed"], "dismissed new known new new"),
        (["K04% watch"], "watch new watch new new"),
        (["K04..% watch"], "watch new watch new new"),
        (["K% dismissed", "K040. confirmed"], "confirmed new dismissed new dismissed"),
        (["K% dismissed", "K041. new"], "dismissed new known new dismissed"),
        (["K040. watch", "K04% dismissed", "K040. confirmed"], "confirmed new dismissed new new"),
        (["K04% dismissed", "K04% new"], "new new known new new"),
        (["Kidney injury confirmed"], "new new known confirmed new"),
        (["R021. dismissed"], "new new known new new"),
        (["R0% dismissed"], "new dismissed known new new"),
    ],
)
def test_the_latest_decision_that_covers_a_lead_is_its_status(marks, statuses):
    leads = decided(*marks)
    assert leads["status"].tolist() == statuses.split()
    is_new = leads["status"] == "new"
    assert leads.loc[is_new, "rank_new"].tolist() == list(range(1, is_new.sum() + 1))
    assert leads.loc[~is_new, "rank_new"].isna().all()
    assert (leads["note"] == "why").tolist() == (~leads["status"].isin(["new", "known"])).tolist()
    assert set(leads["look_again"]) == {""}


def test_a_branch_of_concepts_covers_its_descendants_by_any_parent():
    lineages = {"11": "11|20|30", "12": "12|30", "110": "110|40"}
    finder = finder_of([(code, "code", code, 5, 0.9, "new") for code in lineages], lineages)
    assert (finder.covered_by("30%"), finder.covered_by("11%")) == ([0, 1], [0])


@pytest.mark.parametrize(
    ("status", "cases", "probability", "has_grown"),
    [
        ("dismissed", 12, 0.3, True),
        ("dismissed", 6, 0.6, True),
        ("watch", 12, 0.3, True),
        ("dismissed", 7, 0.35, False),
        ("dismissed", 12, 0.01, False),
        ("confirmed", 12, 0.9, False),
    ],
)
def test_evidence_that_has_grown_is_pointed_out(status, cases, probability, has_grown):
    lead = decided(f"K05.. {status}", now=[("K05..", "code", "K05..", cases, probability, "new")]).iloc[0]
    assert lead["status"] == status
    assert (f"from 6 to {cases} cases" in lead["look_again"]) == has_grown


def test_a_lead_that_appears_in_a_dismissed_branch_is_pointed_out():
    leads = decided("J% dismissed", now=[("J680.", "code", "J680.", 8, 0.9, "new")])
    assert "from 0 to 8 cases" in leads["look_again"][0]


def test_a_decision_follows_a_lead_that_new_data_have_widened():
    wider = [("K04%", "branch", "K040. K042.", 30, 0.99, "new")]
    lead = decided("K040. dismissed", now=wider).iloc[0]
    assert lead["status"] == "dismissed"
    assert "more codes" in lead["look_again"]
    assert decided("K040. dismissed", "K040. new", now=wider)["status"][0] == "new"


@pytest.mark.parametrize(
    ("written", "code"), [("K040.00", "K040."), (" J6% ", "J6%"), ("kidney INJURY", "Kidney injury")]
)
def test_a_code_may_be_written_in_the_usual_ways(written, code):
    assert finder_of().resolve(written) == code


@pytest.mark.parametrize(
    ("written", "offer"), [("k040.", "K040."), ("K04", "K04%"), ("haematem", "J680."), ("Z99%", "leads.csv"), ("%", "")]
)
def test_an_unknown_code_is_named_with_the_nearest(written, offer):
    with pytest.raises(DressError, match="is not a lead") as fault:
        finder_of().resolve(written)
    assert offer in str(fault.value).partition("drug.")[2]
    [warning] = unknown_codes(finder_of(), [Decision("drug", written, "watch"), Decision("drug", "J680.", "watch")])
    assert repr(written) in warning
