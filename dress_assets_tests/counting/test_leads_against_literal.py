"""The fast counts for leads, against loops that say the same thing literally."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from dress_assets.counting.formulary import Formulary
from dress_assets.counting.leads import DEMOGRAPHY, DrugRequests, Sources, count_population
from dress_assets.counting.windows import Design
from dress_assets.vocabulary.codes import prefix_vocabulary
from dress_assets.vocabulary.tree import Grouping, code_tree
from dress_assets_tests.counting.people import Person, planner_of, shard_of

CODES = ["K04..", "K040.", "K05..", "N05.."]
TREE = code_tree(prefix_vocabulary("read", CODES, pd.DataFrame({"code": [], "term": []}, dtype="str")))
NODES = [{CODES[code] for code in TREE.codes_of(node)} for node in range(len(TREE) - 1)] + ["death"]
MARKER = {"K05..", "N05.."}

# A product's letters are its ingredients. Our drug is a; b and c are of its class, and p of the companion's.
PRODUCTS, INGREDIENTS = ["a", "ap", "b", "c", "p", "x"], "abcpx"
HOLDS = np.array([[name in product for name in INGREDIENTS] for product in PRODUCTS])
FORMULARY = Formulary(
    Grouping.of_pairs(*np.nonzero(HOLDS), *HOLDS.shape),
    np.array([0, 0, 0, 1, 2], np.int32),
    ["ours", "companion", "other"],
    np.ones(5, bool),
    np.array([9, 8, 7, 6, 5]),
)
DRUGS = [FORMULARY.drug(np.flatnonzero(HOLDS[:, number]), [number]) for number in (3, 0)]

ZERO = (date(2003, 12, 20) - date(1800, 1, 1)).days  # just before an era ends
EDGES = [0, 1, 7, 8, 15, 16, 30, 31, 60, 61, 180, 181, 385, 386, 395, 396]
days = st.builds(lambda edge, sign: ZERO + edge * sign, st.sampled_from(EDGES) | st.just(0), st.sampled_from([1, -1]))


@st.composite
def persons(draw):
    start, end = ZERO - draw(st.sampled_from([0, 20, 500])), ZERO + draw(st.sampled_from([0, 7, 30, 100, 500]))
    return Person(
        draw(st.lists(st.tuples(days, st.sampled_from(PRODUCTS)), max_size=4)),
        [
            (day, code)
            for day, code in draw(st.lists(st.tuples(days, st.sampled_from(CODES)), max_size=8))
            if day <= end
        ],
        [(start, end)],
        draw(st.sampled_from([0, 1944, 1999])),
        draw(st.integers(0, 2)),
        draw(st.sampled_from([-1, end])),
    )


def new_records(person, node, washout):
    if node == "death":
        return [person.death] if person.death >= 0 else []
    recorded = {day for day, code in person.records if code in node}
    followed = {day for day, code in person.events if code in node}
    return [day for day in followed if not any(day - washout <= other < day for other in recorded)]


def stratum(person, day):
    year = (date(1800, 1, 1) + timedelta(day)).year
    age = sum(year - person.birth_year >= edge for edge in DEMOGRAPHY.age_edges) if person.birth_year else 8
    return (age * 3 + person.sex) * 5 + sum(year >= edge for edge in DEMOGRAPHY.era_edges)


def prescribed(person, ingredients):
    return {day for day, product in person.prescriptions if set(product) & set(ingredients)}


def after_a_gap(found):
    return {day for day in found if not any(day - 385 <= other < day for other in found)}


def starts(person, ingredients):
    return {day for each in ingredients for day in after_a_gap(prescribed(person, each))}


def near(day, others, first, last):
    return any(day + first <= other <= day + last for other in others)


def groups_of(person, design):
    """The index dates of the members of the class, of the marker's four groups, and of the companion's."""
    risk, [(start, end)] = design.risk_window, person.periods
    away = {
        day
        for day in starts(person, "bc")
        if not near(day, prescribed(person, "a"), -max(design.late_window, risk), risk)
    }
    own, marked = starts(person, "a"), {day for day, code in person.events if code in MARKER}
    ill, others = (
        {day for day in found if not near(day, prescribed(person, "abc"), -risk, risk)}
        for found in (after_a_gap(marked), starts(person, "p"))
    )
    treated = {day for day in ill if near(day, starts(person, INGREDIENTS), -7, 7)}
    found = [own, away & starts(person, "b"), away - starts(person, "b"), set()]
    found += [{day for day in dates if near(day, marked, -risk, 0)} for dates in (own, away)] + [treated, ill - treated]
    found += [{day for day in dates if near(day, starts(person, "p"), -7, 7)} for dates in (own, away)] + [
        others,
        set(),
    ]
    return [[day for day in dates if start + design.least_lookback <= day <= end] for dates in found]


def literal_counts(people, design):
    cases, at_risk = np.zeros((12, len(NODES), 5), int), np.zeros((12, DEMOGRAPHY.size, 5), int)
    for person in people:
        [(start, end)] = person.periods
        for group, dates in enumerate(groups_of(person, design)):
            for zero in dates:
                for place, window in enumerate(design.windows):
                    span = range(max(zero + window.first, start), min(zero + window.last, end) + 1)
                    at_risk[group, stratum(person, zero), place] += len(span)
                    for number, node in enumerate(NODES):
                        found = sum(day in span for day in new_records(person, node, design.risk_window))
                        cases[group, number, place] += found if place == 0 else min(found, 1)
    return cases, at_risk


@settings(max_examples=120)
@given(
    st.lists(persons(), min_size=2, max_size=6),
    st.sampled_from([Design(), Design(7, 60, 20), Design(60, 30)]),
    st.integers(1, 2),
)
def test_every_count_agrees(people, design, shards):
    planner = planner_of(
        shard_of(people[first::shards], CODES, PRODUCTS, range(first, len(people), shards), FORMULARY.ingredients)
        for first in range(shards)
    )
    cases, at_risk = literal_counts(people, design)

    population = count_population(planner, TREE, design.risk_window)
    records = np.zeros_like(population.records)
    for person in people:
        for number, node in enumerate(NODES):
            for day in new_records(person, node, design.risk_window):
                records[stratum(person, day), number] += 1
    assert population.records.tolist() == records.tolist()
    assert population.days.sum() == sum(end - start + 1 for person in people for start, end in person.periods)

    # The companion shares the scan as a drug of its own, and must change nothing.
    sources, nodes = Sources(TREE, FORMULARY, design), np.arange(1, len(NODES))
    other, ours = (DrugRequests(sources, drug) for drug in DRUGS)
    theirs, groups = (
        other.groups(np.arange(2), [(np.array([0]), 1)], []),
        ours.groups(nodes, [(np.array([2, 3]), 1)], [1]),
    )
    asked = [*theirs.values(), *groups.values(), *other.episodes.values(), *ours.episodes.values(), ours.recorded]
    with planner.count("", asked) as answers:
        first, second, sample = answers.table(ours.episodes), answers.table(groups), answers.listed(ours.recorded)
    assert first.cases()[:, 0].tolist() == [cases[0].tolist(), cases[1:4].sum(axis=0).tolist()]
    assert first.days.tolist() == [at_risk[0].tolist(), at_risk[1:4].sum(axis=0).tolist()]
    assert len(sample.dates) == sum(len(groups_of(person, design)[0]) for person in people)
    assert design.by_window(second.cases()[:, 0]).tolist() == cases[:, nodes].tolist()
    assert design.by_window(second.days).tolist() == at_risk.tolist()
