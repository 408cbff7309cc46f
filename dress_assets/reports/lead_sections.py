"""Sorting a drug's leads into the sections of its report, each lead with what its card shows."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from types import SimpleNamespace

import numpy as np
import pandas as pd

from dress_assets.reports.findings import MARKER, Findings
from dress_assets.reports.result_columns import DECISION_COLUMNS
from dress_assets.reports.small_counts import significant

EXPLANATIONS = {
    "drug": "the drug",
    "class": "its class",
    "treatments": "every treatment for the illness",
    "illness": "the illness",
    "earlier": "something that began before the drug",
    "companion": "a companion drug",
    "chance": "chance",
}

_CLOSE_CALL = 0.1
_LEAST_NAMED = 0.02
_MOST_CARDS = 400
_MOST_BY_CHANCE = 25
_MOST_CODES = 12
_MOST_LISTINGS = 4

Card = SimpleNamespace
"""A row of `leads.csv`, with its `onset` as JSON, and whatever else `_cards` adds for the template."""


@dataclass
class Sections:
    """Each lead is in one. The first five are above the cut-off, or have a decision."""

    look_again: list[Card] = field(default_factory=list)
    new: list[Card] = field(default_factory=list)
    followed: list[Card] = field(default_factory=list)
    known: list[Card] = field(default_factory=list)
    set_aside: list[Card] = field(default_factory=list)
    dismissed: list[Card] = field(default_factory=list)
    close_calls: list[Card] = field(default_factory=list)
    explained: dict[str, list[Card]] = field(default_factory=lambda: defaultdict(list))
    """By what explains them away."""
    chance: list[Card] = field(default_factory=list)
    not_drawn: int = 0


def sections_of(findings: Findings) -> Sections:
    """A page holds only so many leads. Those that are left to `leads.csv` are the least likely."""
    leads = with_sections(findings.leads)
    by_chance = (leads["section"] == "chance") & (leads["kind"] != "outcome")
    drawn = leads[~by_chance | (by_chance.cumsum() <= _MOST_BY_CHANCE)]
    is_wanted = ~drawn["section"].isin(["explained", "chance"]) | (drawn["kind"] == "outcome")
    drawn = drawn.loc[(~is_wanted).sort_values(kind="stable").index[:_MOST_CARDS]].sort_index()

    sections = Sections(not_drawn=len(leads) - len(drawn))
    for card in _cards(drawn, findings):
        if card.section == "explained":
            sections.explained[card.likeliest].append(card)
        else:
            getattr(sections, card.section).append(card)
    return sections


def with_sections(leads: pd.DataFrame) -> pd.DataFrame:
    """With each lead's `section`; and with the columns of decisions, which an export lacks."""
    leads = leads.assign(**{name: "" for name in DECISION_COLUMNS if name not in leads})
    status, above = leads["status"], leads["above_cut_off"]
    rules = {
        "look_again": leads["look_again"] != "",
        "followed": status.isin(["watch", "confirmed"]),
        "dismissed": status == "dismissed",
        "new": above & (status == "new"),
        "known": above & (status == "known"),
        "set_aside": above,
        "close_calls": (leads["probability"] >= _CLOSE_CALL) | leads["explanation"].isin(["drug", "class"]),
        "explained": leads["explanation"] != "chance",
    }
    return leads.assign(section=np.select([rule.to_numpy(bool) for rule in rules.values()], list(rules), "chance"))


def _cards(leads: pd.DataFrame, findings: Findings) -> list[Card]:
    onsets = _onsets(findings.lead_onset)
    descriptions = dict(zip(findings.codes["code"].tolist(), findings.codes["description"].tolist(), strict=True))
    listings = defaultdict(list)
    for row in _records(findings.listed[findings.listed["label"].isin(["side_effect", "indication"])]):
        listings[row.code, "known" if row.label == "side_effect" else row.label].append(row)

    cards = _records(leads)
    for card in cards:
        codes = [card.code] if card.kind == "code" else card.codes.removeprefix(MARKER).split()
        listed = {(row.phrase, row.source): row for code in codes for row in listings[code, card.status]}
        chances = {words: getattr(card, f"chance_{name}", np.nan) for name, words in EXPLANATIONS.items()}
        card.onset = onsets.get((card.code, card.window), "")
        card.members = [(code, descriptions.get(code, "")) for code in codes[:_MOST_CODES] if card.kind != "code"]
        card.more_members = max(len(codes) - _MOST_CODES, 0)
        card.listings = list(listed.values())[:_MOST_LISTINGS]
        card.chances = sorted(
            ((share, words) for words, share in chances.items() if share >= _LEAST_NAMED), reverse=True
        )
        card.compared = _compared(card, has_class=bool(findings.compared_with.get("class")))
        card.likeliest = EXPLANATIONS[card.explanation] + (f": {card.explained_by}" if card.explained_by else "")
    return cards


def _compared(lead: Card, has_class: bool) -> list[tuple[str, float, float]]:
    """Where else an excess would show if the drug were not its cause. An empty group is left out; a hidden one not."""
    groups = [
        ("The days before the drug", lead.cases_before, lead.expected_before, True),
        ("The rest of its class", lead.class_cases, lead.class_expected, has_class),
        (f"{lead.comparator}, without this class", lead.comparator_cases, lead.comparator_expected, lead.comparator),
    ]
    return [
        (words, cases, expected)
        for words, cases, expected, exists in groups
        if expected > 0 or (exists and pd.isna(expected))
    ]


def _records(table: pd.DataFrame) -> list[SimpleNamespace]:
    columns = [table[name].to_numpy(object, na_value=np.nan).tolist() for name in table]
    return [SimpleNamespace(**dict(zip(table.columns, row, strict=True))) for row in zip(*columns, strict=True)]


def _onsets(onset: pd.DataFrame) -> dict[tuple[str, str], str]:
    """For each lead, a list of its series: kind, name, and for each period its days, cases, rate and expected rate."""
    figures = significant(onset[["first_day", "last_day", "cases", "rate", "expected_rate"]].to_numpy(float), 3)
    periods = pd.DataFrame(figures).to_json(orient="values").replace(".0,", ",")[2:-2].split("],[")
    series: dict[tuple[str, ...], list[str]] = defaultdict(list)
    keys = zip(*(onset[name].tolist() for name in ("code", "window", "series", "name")), strict=True)
    for key, period in zip(keys, periods, strict=False):
        series[key].append(f"[{period}]")
    leads = defaultdict(list)
    for (code, window, kind, name), rows in series.items():
        leads[code, window].append(f"[{json.dumps(kind)},{json.dumps(name)},[{','.join(rows)}]]")
    return {lead: f"[{','.join(each)}]" for lead, each in leads.items()}
