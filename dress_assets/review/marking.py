"""Deciding on a drug's results, as `dress mark` and the review page both do."""

from dataclasses import replace

from dress_assets.reports.findings import Findings
from dress_assets.review.decisions import Decision, DecisionLog, add_decision, read_decisions
from dress_assets.review.lead_finder import LeadFinder
from dress_assets.review.statuses import apply_decisions, unknown_codes, with_evidence
from dress_assets.study.folder import Study

_VERBS = {"dismissed": "Dismissed", "watch": "Watching", "confirmed": "Confirmed", "new": "Took back the decision on"}
_MOST_NAMED = 6


def decided(findings: Findings, log: DecisionLog) -> Findings:
    """The findings, which have no decisions yet, with those of the log."""
    leads = apply_decisions(LeadFinder(findings.leads, findings.codes), log.of(findings.slug))
    return with_history(replace(findings, leads=leads), log)


def with_history(findings: Findings, log: DecisionLog) -> Findings:
    decisions = log.of(findings.slug)
    unknown = unknown_codes(LeadFinder(findings.leads, findings.codes), decisions) if decisions else []
    rows = [decision._asdict() for decision in decisions]
    return replace(findings, decisions=rows, decision_warnings=[*log.warnings, *unknown])


def mark(study: Study, findings: Findings, written: str, status: str, note: str = "", by: str = "") -> str:
    """Record a decision with the evidence in `findings`, and say what it covers. An unknown code is refused."""
    finder = LeadFinder(findings.leads, findings.codes)
    was_decided = any(each.code == written for each in read_decisions(study).of(findings.slug))
    code = written if was_decided else finder.resolve(written)
    decision = add_decision(study, with_evidence(finder, Decision(findings.slug, code, status, note, by)))
    name = f"{code} ({decision.description})" if decision.description not in ("", code) else code
    return f"{_VERBS[status]} {name} for {findings.name}.{_reach_in_words(finder, code)}"


def _reach_in_words(finder: LeadFinder, code: str) -> str:
    covered, holding = (
        finder.leads["code"].iloc[rows].unique().tolist() for rows in (finder.covered_by(code), finder.holding(code))
    )
    words = ""
    if covered and covered != [code]:
        more = f" and {len(covered) - _MOST_NAMED} more" if len(covered) > _MOST_NAMED else ""
        words = f" It covers {', '.join(covered[:_MOST_NAMED])}{more}."
    if holding:
        return f"{words} It is only a part of the lead {holding[0]}: to decide on that, mark {holding[0]}."
    return words if covered else " It is no lead today, and the decision will apply if it becomes one."
