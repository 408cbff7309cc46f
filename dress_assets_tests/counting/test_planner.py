"""Requests, served by the planner, against loops that say the same thing literally."""

from collections import Counter
from dataclasses import dataclass
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dress_assets.counting import planner, totals
from dress_assets.counting.cohorts import Accepted, Cohort, Dated, FollowUp
from dress_assets.counting.dates import DATE
from dress_assets.counting.events import FIRST_EVER, Events
from dress_assets.counting.requests import Listing, Request
from dress_assets.counting.strata import Calendar, Practice
from dress_assets.counting.windows import Window, by_days, onset, periods
from dress_assets.vocabulary.tree import Grouping
from dress_assets_tests.counting.people import Person, planner_of, shard_of

CODES, NODES, PATIENTS = list("ABCD"), 4, 3
DEATH, EACH_CODE = NODES - 1, Events(Grouping.of_codes(4))


@dataclass(frozen=True)
class Given(Cohort):
    """Rows of a patient's key, the day, the first and the last day at risk, and the weight."""

    rows: tuple

    def find(self, shard):
        keys = shard.patients.keys.tolist()
        return np.array([(keys.index(key), *rest, 0) for key, *rest in sorted(self.rows) if key in keys], DATE)


DAY_100 = Given(((0, 100, 0, 9999, 1),))


def counted(records, windows, events=EACH_CODE, **how):
    request = Request(DAY_100, events, dict(enumerate(windows)), **how)
    with planner_of([shard_of([Person([], records)], CODES, [])]).count("", [request]) as answers:
        return answers.table({"given": request})


def test_an_index_date_counts_once_for_each_condition_and_window():
    windows = [Window(1, 30), Window(0, 31), Window(1, 30, every=True)]
    table = counted([(100, "A"), (101, "A"), (130, "A"), (131, "B")], windows, with_any=True)
    assert table.cases()[0, 0, :2].tolist() == [[1, 1, 2], [0, 1, 0]] and table.with_any.tolist() == [[1, 1, 1]]
    assert table.frame().iloc[-1].tolist() == ["given", 0, 1, 1, 1, 32] and table.size("given") == 1


def test_a_record_is_new_after_more_days_than_the_washout():
    records = [(80, "A"), (110, "A"), (79, "B"), (110, "B")]
    assert counted(records, [Window(1, 30)], Events(EACH_CODE.grouping, 30)).cases()[0, 0, :2, 0].tolist() == [0, 1]


def test_onset_counts_the_first_period_and_periods_count_each():
    records = [(108, "A"), (115, "A")]
    assert counted(records, onset(1, 20, 7)).cases()[0, 0, 0].tolist() == [0, 1, 0]
    assert counted(records, periods(1, 20, 7)).cases()[0, 0, 0].tolist() == [0, 1, 1]


def test_a_patient_may_have_any_number_of_records():
    assert counted([(day, "A") for day in range(5000)], [Window(1, 4000, every=True)]).counts.tolist() == [4000]


def test_what_would_write_outside_a_table_is_refused():
    with pytest.raises(IndexError):
        counted([(101, "D")], [Window(1, 2)], Events(Grouping.of_codes(3)))
    with pytest.raises(ValueError, match="too many cells"):
        Request(DAY_100, Events(Grouping.of_codes(100_000)), by_days(periods(1, 30, 1)), (Calendar(),))


def test_a_cohort_is_found_once_and_a_shard_read_once_however_many_ask():
    found = Counter()

    @dataclass(frozen=True)
    class Watched(Accepted):
        def find(self, shard):
            found[self] += 1
            return super().find(shard)

    serving = planner_of([shard_of([Person([], [(5, "A")])], CODES, [], [key]) for key in range(2)])
    ill = [Watched().where(Dated(Events(Grouping.of_codes(4)), frozenset([0])), 0, days) for days in range(300)]
    requests = [Request(cohort, EACH_CODE, {"ever": Window(0, 9)}) for cohort in ill * 2]
    with serving.count("", requests) as answers:
        assert [answers.size(request) for request in requests[3:7]] == [0, 0, 2, 2]
    assert (serving.tables.reads, list(found.values())) == (2, [2])


def test_a_sample_is_the_same_however_the_patients_are_sharded():
    def sample(shards):
        people, listing = [Person([], [(5, "A")])] * 40, Listing(FollowUp(), EACH_CODE, Window(0, 9), most=5)
        tables = [shard_of(people[n::shards], CODES, [], range(n, 40, shards)) for n in range(shards)]
        with planner_of(tables).count("", [listing]) as answers:
            dates, records = answers.listed(listing)
        assert sorted(dates["id"]) == sorted(records["id"])
        return sorted(dates["key"])

    assert sample(1) == sample(7) and len(sample(1)) == 5


days, offsets = st.integers(0, 24), st.integers(-9, 9)
records = st.lists(st.tuples(days, st.sampled_from(CODES)), max_size=10)
persons = st.builds(
    Person,
    records,
    records,
    st.sampled_from([[(0, 25)], [(8, 25)], [(0, 9), (14, 25)]]),
    st.just(0),
    st.just(0),
    st.sampled_from([-1, 24, 26]),
)
one_window = st.builds(
    lambda first, length, since, every: [Window(first, first + length, since, every)],
    *(offsets, st.integers(0, 12), st.none() | offsets, st.sampled_from([False, False, True])),
)
many_windows = st.builds(
    lambda cut, *days: cut(*days), st.sampled_from([periods, onset]), offsets, st.just(9), st.integers(1, 5)
)
index_dates = st.tuples(st.integers(0, PATIENTS - 1), days, st.integers(-9, 15), st.integers(9, 40), st.integers(1, 3))


def new_rows(person, table, pairs, washout, last_day):
    def by_node(rows):
        return {(day, node) for day, code in rows for each, node in pairs if CODES[each] == code and day <= last_day}

    past, present = (
        (by_node(person.history), by_node(person.events)) if table == "events" else (set(), by_node(person[0]))
    )
    return {(person.death, DEATH) for _ in range(table == "events" and 0 <= person.death <= min(25, last_day))} | {
        (day, node)
        for day, node in present - past
        if not any(other == node and 0 < day - earlier <= washout for earlier, other in past | present)
    }


@settings(max_examples=300)
@given(
    people=st.lists(persons, min_size=PATIENTS, max_size=PATIENTS),
    table=st.sampled_from(["events", "events", "prescriptions"]),
    pairs=st.sets(st.tuples(st.integers(0, 3), st.integers(0, DEATH - 1)), min_size=2),
    washout=st.sampled_from([0, 1, 3, FIRST_EVER]),
    dates=st.lists(index_dates, min_size=1, max_size=6, unique_by=lambda date: date[:2]),
    windows=st.lists(one_window | many_windows, min_size=1, max_size=3).map(lambda lists: sum(lists, [])),  # noqa: RUF017
    among=st.none() | st.frozensets(st.integers(0, DEATH), min_size=1),
    but_day_0=st.booleans(),
    last_day=st.sampled_from([99, 99, 12, 23]),
    cramped=st.booleans(),
)
def test_counts_agree_with_literal_ones(
    people, table, pairs, washout, dates, windows, among, but_day_0, last_day, cramped
):
    cases, days_at_risk = np.zeros((2, NODES, len(windows)), int), np.zeros((2, len(windows)), int)
    (at_risk, with_any), listed = np.zeros((2, len(windows)), int), []
    for key, zero, first_day, final_day, weight in dates:
        rows = new_rows(people[key], table, pairs, washout, last_day)
        seen = {(day - zero, node) for day, node in rows if first_day <= day <= final_day}
        for column, (first, last, since, every) in enumerate(windows):

            def found(seen, first=first, last=last, every=every, start=min(first, first if since is None else since)):  # noqa: B008
                inside = [(day, node) for day, node in seen if first <= day <= last]
                return [(d, n) for d, n in inside if every or not any((each, n) in seen for each in range(start, d))]

            for _, node in found({(day, node) for day, node in seen if day or not but_day_0}):
                cases[key % 2, node, column] += weight
            listed += [(key, zero, node, day) for day, node in found(seen) if column == 0]
            covered = sum(first_day <= zero + day <= final_day for day in range(first, last + 1))
            days_at_risk[key % 2, column] += weight * covered
            at_risk[column] += weight * bool(covered)
            with_any[column] += weight * any(first <= day <= last for day, _ in seen)

    grouping = Grouping.of_pairs(*zip(*pairs, strict=True), 4, NODES, DEATH if table == "events" else -1)
    events, cohort, named = Events(grouping, washout, table), Given(tuple(dates)), dict(enumerate(windows))
    request = Request(cohort, events, named, (Practice(1),), but_day_0=but_day_0, among=among)
    anyone, listing = Request(cohort, events, named, with_any=True), Listing(cohort, events, windows[0])
    shards = [
        shard_of([people[key] for key in keys], CODES, CODES, keys)._replace(practice=np.array(keys) % 2)
        for keys in ([0], [1, 2])
    ]
    # When cramped, shards are cut into parts, whole patients' rows are kept, and counts wait on disk.
    with (
        patch.object(totals, "MOST_CELLS", 1 if cramped else 10**6),
        patch.object(planner, "MOST_ROWS", 4 if cramped else 10**6),
        patch("dress_assets.counting.events._USUAL_HISTORY", 1 if cramped else 10**9),
        planner_of(shards, last_day=None if last_day == 99 else last_day).count(
            "", [request, anyone, listing]
        ) as answers,
    ):
        fast, fast_any, rows = answers.table({"": request}), answers.table({"": anyone}), answers.listed(listing)
    assert fast.cases()[0].tolist() == cases[:, sorted(among or range(NODES))].tolist()
    assert (fast.days[0].tolist(), fast.at_risk[0].tolist()) == (days_at_risk.tolist(), at_risk.tolist())
    assert fast_any.with_any[0].tolist() == with_any.tolist()
    date_of = {each["id"]: (each["key"], each["day"]) for each in rows.dates}
    assert sorted((*date_of[each], node, day) for each, node, day in rows.records.tolist()) == sorted(listed)
