import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dress_assets.counting.counts import NEW_AFTER, NEW_BEFORE
from dress_assets.counting.windows import MONTHS, Design
from dress_assets.methods import baselines
from dress_assets.methods.dress.attributes import candidates_of, expected_counts
from dress_assets.methods.scores import Candidates
from dress_assets_tests.counting.literal import Literal
from dress_assets_tests.counting.people import Counted, Person

ZERO = 5000
EDGES = [0, 1, 7, 29, 30, 60, 180, 360, 365, 385, 630, 810]

# Days crowd the edges of every window, seen from day 0 and from the other prescriptions.
edges = st.builds(
    lambda edge, sign, slip: sign * edge + slip, st.sampled_from(EDGES), st.sampled_from([1, -1]), st.integers(-1, 1)
)
near = st.one_of(st.just(0), edges, st.integers(-40, 70))


@st.composite
def persons(draw):
    prescriptions = draw(st.lists(st.tuples(near, st.sampled_from(["a1", "a2", "ab", "b", "c"])), max_size=4))
    anchors = st.sampled_from([0, *(day for day, _ in prescriptions)])
    codes = st.sampled_from(["A11..", "A111.", "A12..", "B2...", "b2..."])
    events = [(ZERO + a + d, c) for a, d, c in draw(st.lists(st.tuples(anchors, near, codes), min_size=2, max_size=14))]
    cut, pause = ZERO + draw(near), draw(st.integers(2, 60))
    periods = draw(st.sampled_from([[(0, 9000)]] * 3 + [[(cut, 9000)], [(0, cut)], [(0, cut), (cut + pause, 9000)]]))
    return Person([(ZERO + day, product) for day, product in prescriptions], events, periods)


@settings(max_examples=100)
@given(
    people=st.lists(persons(), min_size=3, max_size=9),
    rules=st.builds(
        Design, st.sampled_from([30, 30, 1, 7, 200, 365]), st.just(180), st.sampled_from([0, 0, 30]), st.integers(0, 3)
    ),
    shards=st.integers(1, 4),
)
def test_every_count_agrees_with_the_literal_equations(people, rules, shards):
    found, literal = Counted(people, "a", rules, shards), Literal(people, "a", rules)
    attributes, rows, days = found.attributes, candidates_of(found.drug), rules.risk_window
    candidates = Candidates(attributes, *[None] * 4)
    mutara = baselines.mutara(candidates).score

    assert attributes.index.tolist() == literal.candidates
    assert (found.drug.patients[-1], found.drug.episodes) == (len(literal.cohort), len(literal.episodes))
    assert found.background.new_users[0] == len(literal.cohort)
    assert found.background.episodes == len(literal.any_episodes)
    assert baselines.hunt(candidates).score.tolist() == pytest.approx(literal.hunt())
    chronograph = expected_counts(found.drug.months, found.background.months, rows)
    for place, (row, code) in enumerate(zip(rows, literal.candidates, strict=True)):
        expected = literal.attributes(code)
        assert attributes.loc[code, list(expected)].to_dict() == pytest.approx(expected, abs=1e-12)
        assert mutara[place] == pytest.approx(float(literal.leverage(code, True)))
        assert found.drug.onset[row].tolist() == literal.onset(code)
        assert found.drug.firsts[row, NEW_AFTER] == literal.first_ever(literal.episodes, code, 1, days)
        assert found.drug.firsts[row, NEW_BEFORE] == literal.first_ever(literal.episodes, code, -days, -1)
        assert found.background.ever[row] == sum(any(c == code for _, c in person.events) for person in people)
        for column, month in enumerate(MONTHS.tolist()):
            first = 30 * month - 29 * (month > 0)
            n, e = literal.observed_and_expected(code, first, first + 29 * (month != 0))
            assert (found.drug.months[row, column], chronograph[place, column]) == (n, pytest.approx(float(e)))
