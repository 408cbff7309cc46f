"""Putting every count of an export to one audit. The more important come first, so it is the lesser that are hidden."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dress_assets.methods.columns import ATTRIBUTE_COLUMNS
from dress_assets.reports.audit import Audit, Cells
from dress_assets.reports.findings import Findings
from dress_assets.reports.overlaps import Parts, Records, Users
from dress_assets.reports.result_columns import SIGNALS
from dress_assets.reports.small_counts import are_large


class _Count(NamedTuple):
    ways: dict[str, tuple[str, ...]]
    """For each way of dividing the patients up, the parts that it takes in."""
    total: str = "cohort"


_CODE_COUNTS = {
    "after": _Count({"after": ("",), "year": ("after only", "both")}),
    "before": _Count({"before": ("",), "year": ("before only", "both")}),
    "observed": _Count({"observed": ("",)}, "episodes"),
    "new_before": _Count({"new_before": ("",)}, "episodes"),
    "both": _Count({"year": ("both",)}),
    "year_after": _Count({"year": ("after only", "both", "later")}),
    "year_before": _Count({"year": ("before only", "both", "earlier")}),
    "day_of": _Count({"year": ("day 0",)}),
}
"""The counts that a reader can get exactly. Others lie beneath rounded estimates, and need only be large."""
_LEAD_COUNTS = {"cases": "drug", "cases_before": "drug", "class_cases": "class", "comparator_cases": "comparator"}
"""Each with whose episodes it counts."""
_LIKE_CASES, _LIKE_CASES_BEFORE = ("after", "observed"), ("before", "new_before")
"""These count nearly the same people as a lead does, so a reader can take one for the other."""
_STEPS_OF_EVERY_DRUG = 2


class Cleared(NamedTuple):
    """One drug's counts, with 0 for each that may not be shown. A figure that rests on it is then hidden too."""

    leads: pd.DataFrame
    codes: pd.DataFrame
    """By code, all the columns of the signals and the attributes."""
    periods: np.ndarray
    """The `cases` of `lead_onset`."""
    totals: list[int]
    """The steps of the attrition, those with a short lookback, and the episodes."""


def clear(drugs: Sequence[Findings], min_cell: int, records: Records) -> list[Cleared]:
    audit, users = Audit(min_cell), Users(drugs)
    offers = [_Offers(drug, audit, users, records) for drug in drugs]
    for step in (_Offers.note_empty, _Offers.note_least, _Offers.offer_cases, _Offers.offer_comparators):
        for each in offers:
            step(each)
    return [Cleared(each.leads, each.offer_codes(), each.offer_periods(), each.offer_totals()) for each in offers]


class _Offers:
    """One drug's counts, each with its cells."""

    def __init__(self, drug: Findings, audit: Audit, users: Users, records: Records) -> None:
        self.drug, self.audit, self.users, self.records = drug, audit, users, records
        self.own, self.leads = users.of(drug, "drug"), drug.leads.copy()
        codes = drug.attributes.set_index("code").combine_first(drug.signals.set_index("code"))
        self.codes = codes.assign(cohort=drug.cohort, episodes=drug.episodes)
        self._days = sorted(set(drug.lead_onset["first_day"].tolist()))
        self._rows = list(drug.leads.itertuples())
        self._held = {lead.code: records.of(lead.kind, lead.code, lead.codes.split()) for lead in self._rows}

    def note_empty(self) -> None:
        """A lead's code has no case if the lead lists its `codes` without it, or if the signals have no row for it."""
        with_rows = self.records.of_codes(self.codes.index)
        for lead in (lead for lead in self._rows if lead.kind != "death"):
            empty = self._held[lead.code] - self.records.of_codes(lead.codes.split())
            if lead.fewest_under_a_code < self.audit.min_cell:  # so its list is hidden
                empty = empty - with_rows if lead.window.startswith("1-") else frozenset()
            self.audit.note_empty(_cells(self._ways_of(lead, "cases"), self.own, empty))

    def note_least(self) -> None:
        for lead, name in product(self._rows, _LEAD_COUNTS):
            if getattr(lead, name) == 0:
                self.audit.hide_least(0, self._of_lead(lead, name))
        under = " ".join(self.leads.loc[self.leads["cases"] >= self.audit.min_cell, "codes"]).split()
        codes = self.codes[self.codes.index.isin(under)]
        for name in (*_LIKE_CASES, *_LIKE_CASES_BEFORE):
            least = int(name == "after")
            for code in codes.index[codes[name] == least] if least < self.audit.min_cell else ():
                records = self.records.of_codes([code])
                in_pictures = _cells({"periods": self._days[:1]}, self.own, records) if name == "before" else []
                self.audit.hide_least(least, self._of_code(records, name) + in_pictures)

    def offer_cases(self) -> None:
        self._offer_of_leads("cases", self.leads["episodes"])

    def offer_comparators(self) -> None:
        for name in list(_LEAD_COUNTS)[1:]:
            self._offer_of_leads(name, self.leads["episodes"] if name == "cases_before" else np.inf)

    def offer_codes(self) -> pd.DataFrame:
        codes, min_cell = self.codes, self.audit.min_cell
        for name, (_, total) in _CODE_COUNTS.items():
            is_offered = (codes["after"] >= min_cell) & _leaves_enough(codes[name], codes[total], min_cell)
            is_offered &= _is_needed(name, codes, min_cell)
            admitted = [
                code
                for code, count in codes.loc[is_offered, name].items()
                if self.audit.admit(count, self._of_code(self.records.of_codes([code]), name))
            ]
            codes[name] = codes[name].where(codes.index.isin(admitted), 0)
        for level, side in product(("level3", "level2"), ("after", "before")):
            name, admitted = f"{level}_{side}", []
            is_offered = _leaves_enough(codes[name], codes["cohort"], min_cell) & _is_needed(name, codes, min_cell)
            for group, counts in codes.loc[is_offered, name].groupby(codes[level]):
                listed = self.records.of_codes(counts.index)  # the others have no record after the drug
                held = listed if side == "after" else self.records.of(level, str(group), counts.index)
                if self.audit.admit(counts.iloc[0], self._of_code(held, side)):
                    admitted.append(group)
            codes[name] = codes[name].where(codes[level].isin(admitted), 0)
        return codes

    def offer_periods(self) -> np.ndarray:
        shown = {lead.code: lead for lead in self.leads[self.leads["cases"] > 0].itertuples()}

        def admit(code: str, series: str, day: int, cases: int) -> bool:
            if code not in shown or cases < self.audit.min_cell:
                return False
            who = self.users.of(self.drug, series, shown[code].comparator)
            return self.audit.admit(cases, _cells({"periods": [day]}, who, self._held[code]))

        onset = self.drug.lead_onset
        rows = onset[["code", "series", "first_day", "cases"]].itertuples(index=False)
        return np.where([admit(*row) for row in rows], onset["cases"], 0)

    def offer_totals(self) -> list[int]:
        """The extract's own steps come first, or one drug's page could show what another's hides. Then the cohort."""
        drug, patients = self.drug, self.drug.attrition["patients"].tolist()
        counts, episodes = [*patients, int(drug.short_lookback)], int(drug.episodes)
        stages = range(len(counts))

        def ways(step: int, held: Iterable[int]) -> list[Cells]:
            among_drugs = _cells({"steps": held}, self.own, [""]) * (step >= _STEPS_OF_EVERY_DRUG)
            return _cells({"all steps": held}, [drug.slug], [""]) + among_drugs

        for step in np.flatnonzero(np.diff([*counts, 0]) == 0).tolist():
            self.audit.hide_least(0, ways(step, [step]))
        for step in [*stages[:_STEPS_OF_EVERY_DRUG], *reversed(stages[_STEPS_OF_EVERY_DRUG:-1]), stages[-1]]:
            counts[step] = counts[step] if self.audit.admit(counts[step], ways(step, stages[step:])) else 0
        is_apart = all(abs(episodes - step) >= self.audit.min_cell for step in patients)
        is_shown = is_apart and self.audit.admit(episodes, _cells({"episodes": [""]}, self.own, [""]))
        return [*counts, episodes if is_shown else 0]

    def _offer_of_leads(self, name: str, total: pd.Series | float) -> None:
        is_offered = (self.leads["cases"] > 0) & _leaves_enough(self.leads[name], total, self.audit.min_cell)
        is_admitted = [
            offered and self.audit.admit(getattr(lead, name), self._of_lead(lead, name))
            for lead, offered in zip(self._rows, is_offered, strict=True)
        ]
        self.leads[name] = self.leads[name].where(np.array(is_admitted, bool), 0)

    def _of_lead(self, lead: Any, name: str) -> list[Cells]:
        who = self.users.of(self.drug, _LEAD_COUNTS[name], lead.comparator)
        return _cells(self._ways_of(lead, name), who, self._held[lead.code])

    def _ways_of(self, lead: Any, name: str) -> dict[str, Iterable[Hashable]]:
        """A period of its picture is known by its first day."""
        first, last = map(int, lead.window.split("-"))
        alike: Sequence[str] = _LIKE_CASES if first == 1 else [lead.window]
        days = [day for day in self._days if first <= day <= last]
        if name == "cases_before":
            alike, days = _LIKE_CASES_BEFORE, self._days[:1]
        return {**dict.fromkeys(alike, ("",)), "periods": days}

    def _of_code(self, records: Parts, name: str) -> list[Cells]:
        ways = _CODE_COUNTS[name].ways
        if self.drug.episodes - self.drug.cohort < self.audit.min_cell:  # then episodes and new users are the same
            ways = ways | {alike[0]: ("",) for alike in (_LIKE_CASES, _LIKE_CASES_BEFORE) if name in alike}
        return _cells(ways, self.own, records)


def _cells(ways: Mapping[str, Iterable[Hashable]], who: Iterable[Hashable], records: Iterable[Hashable]) -> list[Cells]:
    return [frozenset(product([way], parts, who, records)) for way, parts in ways.items()]


def _leaves_enough(counts: pd.Series, total: pd.Series | float, min_cell: int) -> pd.Series:
    """Whether neither those who have it are few, nor those who do not."""
    return (counts >= min_cell) & (total - counts >= min_cell)


def _is_needed(name: str, codes: pd.DataFrame, min_cell: int) -> pd.Series:
    """By code, whether a figure that rests on this count could still be shown. If not, it need displace no other."""
    columns = [column for column in (SIGNALS | ATTRIBUTE_COLUMNS).values() if name in (column.reveals or ())]
    return pd.concat([are_large(column.reveals or (), codes, min_cell) for column in columns], axis=1).any(axis=1)
