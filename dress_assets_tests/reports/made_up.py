"""Findings from made-up counts, by way of the real methods."""

from dataclasses import dataclass
from string import ascii_letters

import numpy as np
import pandas as pd

from dress_assets.counting import counts as c
from dress_assets.methods import plus
from dress_assets.methods.dress.attributes import attribute_matrix, candidates_of, expected_counts
from dress_assets.methods.ranking import rank_candidates
from dress_assets.methods.scores import Candidates
from dress_assets.reports.findings import Findings
from dress_assets.study.settings import Settings
from dress_assets.vocabulary.codes import prefix_vocabulary
from dress_assets_tests.reports.made_up_leads import lead_fields

DAYS = 30
ATTRITION = [900_000, 800_000, 70_000, 60_000, 50_000]


@dataclass
class MadeUp:
    """Tables with a row per code. Change their cells, then ask for the findings."""

    drug: c.DrugCounts
    background: c.Background
    similar: np.ndarray
    """The records among those who have the illness without the drug."""
    codes: list[str]
    descriptions: list[str]

    def findings(self, name="examplol", method="dress_plus"):
        drug, background, rows = self.drug, self.background, candidates_of(self.drug)
        terms = pd.DataFrame({"code": self.codes, "term": self.descriptions})
        attributes = attribute_matrix(drug, background, prefix_vocabulary("plain", self.codes, terms))
        model = pd.DataFrame({"records": background.ever, "similar_records": self.similar})
        model = model.assign(expected=background.ever / 40, similar=self.similar / 40, condition=-1, evidence=0.0)
        model = model.assign(probability=1 - 1 / (1 + drug.firsts[: c.ANY, c.NEW_AFTER]), near_illness=False)
        estimates = plus.estimates(plus.first_ever_counts(drug, background), model)
        labels, clusters = np.full(len(rows), "", object), np.full(len(rows), "noise", object)
        return Findings(
            name=name,
            slug=name,
            simulated=True,
            settings={"method": method, "signals": 100, "risk_window_days": DAYS, "lead_probability": 0.5},
            signals=rank_candidates(Candidates(attributes, labels, clusters, estimates, Settings(method=method))),
            attributes=attributes.join(estimates["similar_records"]),
            **lead_fields(),
            observed=drug.months[rows],
            expected=expected_counts(drug.months, background.months, rows),
            onset=drug.onset[rows],
            positions=np.random.default_rng(0).normal(size=(len(rows), 2)),
            metric=np.eye(9),
            attrition=attrition_of(ATTRITION),
            episodes=55_000,
            short_lookback=700,
            products=pd.DataFrame({"code": ["1"], "name": ["tablets"], "reason": ["named"], "prescriptions": [99_000]}),
            cleaning=pd.DataFrame({"table": ["events"], "outcome": ["kept"], "rows": [7_000_000]}),
            warnings=[],
            versions={"dress": "0"},
            run_at="2020-02-03T04:05:06Z",
            extract="delivery.zip",
            format="thin",
            years=(2000, 2015),
        )


def attrition_of(patients):
    return pd.DataFrame({"step": [f"step {letter}" for letter in "abcde"], "patients": patients})


def made_up(size, seed=0, unit=50, copies=1):
    """Every count, and every gap between nested ones, is at least `unit`. Each row comes `copies` times running.

    Up to 2,704 codes have a branch each.
    """
    random = np.random.default_rng(seed)

    def draw(*columns, times=1):
        counts = random.integers(unit, 4 * unit, (size // copies, *columns)) * times
        return counts.repeat(copies, axis=0)

    def zeros(*columns):
        return np.zeros((size + 1, *columns), np.int32)

    drug, background = (
        c.DrugCounts(0, zeros(4), zeros(25), zeros(), np.zeros(3, int), 0, *map(zeros, (2, 8, 2, 2, DAYS))),
        c.Background(0, zeros(4), zeros(25), zeros(), np.zeros(2, int), np.zeros(size, int), np.zeros(0, int)),
    )
    drug.patients[:], drug.episodes, background.episodes = ATTRITION[2:], np.array(55_000), np.array(10**6)
    cohort = drug.cohort[: c.ANY]
    cohort[:] = draw(cohort.shape[1])
    nested = [(c.AFTER, c.BOTH), (c.BEFORE, c.BOTH), (c.YEAR_AFTER, c.AFTER), (c.YEAR_BEFORE, c.BEFORE)]
    for whole, part in [*nested, (c.CASE, c.UNEXPECTED)]:
        cohort[:, whole] += cohort[:, part]
    drug.level3[:] = drug.level2[:] = drug.cohort[:, :2]
    drug.onset[: c.ANY] = random.multinomial(cohort[::copies, c.AFTER], np.full(DAYS, 1 / DAYS)).repeat(copies, axis=0)
    for name in ("windows", "months", "controls"):
        own, everyone = getattr(drug, name), getattr(background, name)
        own[: c.ANY], own[c.ANY] = draw(*own.shape[1:]), 40_000
        everyone[: c.ANY], everyone[c.ANY] = own[: c.ANY] + draw(*own.shape[1:], times=10), 700_000
    drug.firsts[: c.ANY], drug.firsts[c.ANY] = draw(*drug.firsts.shape[1:]), 40_000
    background.ever[:] = draw(times=20)
    similar = draw(times=10)

    branches = sorted(first + second for first in ascii_letters for second in ascii_letters)
    codes = sorted(f"{branches[row % len(branches)]}{row // len(branches)}.." for row in range(size))
    return MadeUp(drug, background, similar, codes, [f"Made-up disorder of the usual length {code}" for code in codes])
