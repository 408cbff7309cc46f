"""A reader tries to solve for every hidden count, by integer programming over all that an export shows.

In these made-up studies each patient has one episode and at most one record, so that every count adds up exactly.
That is the reader's best case. Nothing here uses the export's own account of how counts overlap.
"""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import LinearConstraint, milp

from dress_assets.counting import counts as c
from dress_assets.reports.audit import Audit
from dress_assets.reports.disclosure import release_together
from dress_assets.reports.overlaps import Records
from dress_assets.vocabulary.codes import prefix_vocabulary
from dress_assets.vocabulary.terms import Recorded, recorded_terms, with_records
from dress_assets.vocabulary.tree import code_tree
from dress_assets_tests.reports.made_up import made_up
from dress_assets_tests.reports.made_up_leads import leads_table

LEAST = 5
RECORDS = [
    *(Recorded("44J3.", result=result) for result in ("", "high", "low")),
    *map(Recorded, ("K040.", "K041.", "K042.", "K050.")),
    *(Recorded("K584.", term) for term in ("00", "11")),
]
CODES = sorted({record.code for record in RECORDS})
PERIODS = [(-30, -1), (1, 10), (11, 20), (21, 30)]
BEFORE, AFTER = [0], [1, 2, 3]
GROUPS = ["tablets", "gel", "other", "rest of the class", "treated", "untreated"]
DRUGS = {"anyroute": ["tablets", "gel"], "oral": ["tablets"], "other": ["other"]}
CLASSES = {"anyroute": GROUPS[2:4], "oral": GROUPS[2:4], "other": ["tablets", "gel", "rest of the class"]}
ILLNESS = GROUPS[4:]


def cells(groups, records, periods):
    return np.einsum(
        "g,r,p->grp", np.isin(GROUPS, groups), [each in records for each in RECORDS], np.isin(range(4), periods)
    ).ravel()


def under(start):
    return [record for record in RECORDS if record.code.startswith(start)]


@dataclass
class World:
    patients: np.ndarray
    """By group, record and period."""
    leads: dict[str, tuple[str, list[Recorded]]]
    records: Records

    @classmethod
    def drawn(cls, random):
        shape = len(GROUPS), len(RECORDS), len(PERIODS)
        patients = random.poisson(random.choice([0.1, 0.7, 4, 9], (*shape[:2], 1)), shape)
        vocabulary = prefix_vocabulary("plain", CODES, pd.DataFrame({"code": CODES, "term": CODES}))
        vocabulary = with_records(vocabulary, RECORDS)
        terms = recorded_terms(vocabulary)
        named = list(zip(vocabulary.codes["code"].take(terms["code"]), terms["term_id"], strict=True))

        def records_of(code, term):
            test, _, result = code.partition(":")
            return [each for each in under(test) if each.term_id == term and result in ("", each.result)]

        outcomes = {f"mine {n}": random.choice(len(named), random.integers(1, 6), replace=False) for n in range(5)}
        leads = {name: ("outcome", [r for t in held for r in records_of(*named[t])]) for name, held in outcomes.items()}
        leads |= {"K04%": ("branch", under("K04")), "K041.": ("code", under("K041.")), "K584.": ("code", under("K5"))}
        leads |= {"44J3.": ("code", under("44J3.")), "44J3.:high": ("code", records_of("44J3.:high", ""))}
        shuffled = {name: leads[name] for name in random.permutation(list(leads))[:8].tolist()}
        return cls(patients.ravel(), shuffled, Records(vocabulary, code_tree(vocabulary, outcomes)))

    def count(self, *what):
        return int(self.patients @ cells(*what))

    def of_lead(self, drug, code):
        own, held = DRUGS[drug], self.leads[code][1]
        groups = {"cases": own, "class_cases": CLASSES[drug], "comparator_cases": ILLNESS}
        return {name: (who, held, AFTER) for name, who in groups.items()} | {"cases_before": (own, held, BEFORE)}

    def findings(self, drug):
        counts, own = made_up(len(CODES)), DRUGS[drug]
        counts.codes = CODES
        for table, length in ((counts.drug.cohort, 5), (counts.drug.level3, 3), (counts.drug.level2, 2)):
            for row, start in enumerate(sorted({code[:length] for code in CODES})):
                table[row, [c.AFTER, c.BEFORE]] = [self.count(own, under(start), side) for side in (AFTER, BEFORE)]
        counts.drug.cohort[:, c.BOTH] = 0
        counts.drug.firsts[: c.ANY] = counts.drug.cohort[: c.ANY, [c.AFTER, c.BEFORE]]
        rows, onset = [], []
        for code, (kind, held) in self.leads.items():
            figures = {name: self.count(*what) for name, what in self.of_lead(drug, code).items()}
            listed = " ".join({each.code for each in held if self.count(own, [each], AFTER)})
            if figures["cases"] or kind == "outcome":
                rows.append({"code": code, "kind": kind, "codes": listed, "comparator": "Pain", **figures})
                for series, (period, days) in product(("drug", "class", *ILLNESS), enumerate(PERIODS)):
                    cases = self.count(whose(drug, series), held, [period])
                    onset.append((code, "1-30", series, series, *days, cases, cases / 2, 1.0))
        found, leads = counts.findings(drug), pd.DataFrame(rows)
        usual = leads_table([(code, "", "", "1-30", 0, 0.9, "drug", "", "new") for code in leads["code"]])
        return replace(
            found,
            leads=usual.assign(**leads, fewest_under_a_code=1),
            lead_onset=pd.DataFrame(onset, columns=found.lead_onset.columns),
            products=pd.DataFrame({"code": own, "name": own, "reason": "", "prescriptions": 999}),
            compared_with={"class": ["NSAIDs"], "illnesses": ["Pain"], "companions": []},
        )


def whose(drug, series):
    return {"drug": DRUGS[drug], "class": CLASSES[drug]}.get(series, [series])


def figures_in(world, released):
    """Each count of one drug: its cells, and the least and the most that the export says it is. NaN if hidden."""
    drug, own = released.slug, DRUGS[released.slug]
    for lead in released.leads.to_dict("records"):
        yield from ((what, lead[name], 0) for name, what in world.of_lead(drug, lead["code"]).items())
    for row in released.lead_onset.itertuples():
        period = PERIODS.index((row.first_day, row.last_day))
        yield (whose(drug, row.series), world.leads[row.code][1], [period]), row.cases, LEAST // 2
    for row in released.signals.merge(released.attributes, on="code", suffixes=("", "_too")).itertuples():
        before = row.before if pd.isna(row.expected_before) else world.count(own, under(row.code), BEFORE)
        for side, shown in ((AFTER, row.after), (AFTER, row.observed), (BEFORE, before)):
            yield (own, under(row.code), side), shown, 0
        for (length, ratio), side in product(((3, row.ab_ratio_lev3), (2, row.ab_ratio_lev2)), (AFTER, BEFORE)):
            what = own, under(row.code[:length]), side
            yield what, (world.count(*what) if pd.notna(ratio) else np.nan), 0


def solved(world, export):
    """The hidden small counts that can have only one value, and how many counts are shown."""
    known, hidden = [], {}
    for released in export:
        for what, shown, rounding in figures_in(world, released):
            if pd.notna(shown):
                assert abs(shown - world.count(*what)) <= rounding
                known.append((cells(*what), shown - rounding, shown + rounding))
            elif world.count(*what) < LEAST:
                hidden[repr(what)] = cells(*what)
    shown, listed = len(known), []
    for released, code in product(export, CODES):
        has_row = code in released.signals["code"].tolist()
        listed.append((cells(DRUGS[released.slug], under(code), AFTER), int(has_row), np.inf if has_row else 0))

    return sorted(fixed_by(known + listed, hidden, world.patients) - fixed_by(listed, hidden, world.patients)), shown


def fixed_by(facts, counts, truth):
    """Those that are the same in every table of whole numbers which agrees with the facts."""
    facts, fixed, left = LinearConstraint(*map(np.array, zip(*facts, strict=True))), set(), dict(counts)
    while left:
        name, count = left.popitem()
        most = -sum(left.values(), np.zeros(len(truth)))  # a table that differs in the others too spares their search
        for low, high in ((truth @ count + 1, np.inf), (0, truth @ count - 1)):
            other = LinearConstraint(count, low, high)
            found = milp(most, integrality=1, bounds=(0, 999), constraints=[facts, other], options={"mip_rel_gap": 1})
            if found.success:
                left = {name: each for name, each in left.items() if each @ found.x.round() == each @ truth}
                break
        else:
            fixed.add(name)
    return fixed


def exported(seed):
    world = World.drawn(np.random.default_rng(seed))
    return world, list(release_together([world.findings(drug) for drug in DRUGS], LEAST, world.records))


@pytest.mark.parametrize("seed", [0, 16, 23, 90, 186])
def test_no_hidden_small_count_can_be_solved_for(seed):
    found, shown = solved(*exported(seed))
    assert found == []
    assert shown > 50


def test_the_reader_succeeds_where_only_the_small_counts_themselves_are_hidden(monkeypatch):
    monkeypatch.setattr(Audit, "admit", lambda self, value, ways: value >= LEAST)
    assert solved(*exported(0))[0]


@pytest.mark.parametrize("seed", range(20))
def test_where_patients_have_several_codes_no_list_differs_by_a_few_from_one_within_it(seed):
    random, audit = np.random.default_rng(seed), Audit(LEAST)
    has_code = random.random((200, 6)) < random.choice([0.005, 0.02, 0.1], 6)
    lists = [frozenset(np.flatnonzero(random.random(6) < 0.5).tolist()) for _ in range(30)]
    counts = {codes: has_code[:, list(codes)].any(axis=1).sum() for codes in lists}
    shown = {codes: count for codes, count in counts.items() if audit.admit(count, [codes])}
    assert shown
    assert not [(a, b) for a, b in product(shown, shown) if a < b and 0 < shown[b] - shown[a] < LEAST]
