"""Who is in a cohort, from when and until when, and in which stratum."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from dress_assets.counting.cohorts import Cohort, FollowUp, courses, prescribed
from dress_assets.counting.events import Events
from dress_assets.counting.requests import Request
from dress_assets.counting.strata import Calendar, Demography, Practice
from dress_assets.counting.windows import NEVER, Window
from dress_assets.extracts.text.dates import date_of, day_number
from dress_assets.vocabulary.tree import Grouping
from dress_assets_tests.counting.people import Person, planner_of, shard_of

PRODUCTS = ["a", "b", "c"]
A_OR_B, C = prescribed([0, 1], 3), prescribed([2], 3)
ALWAYS = {"always": Window(0, NEVER, every=True)}


def day(text):
    return day_number(date.fromisoformat(text))


def dates_in(cohort, people, supply=None, **how):
    """Each as its patient, day, and last day at risk. `supply` gives the days by patient, day and product."""
    seen = []

    @dataclass(frozen=True)
    class Noted(Cohort):
        cohort: Cohort

        def find(self, shard, dates):
            seen.extend(dates[["patient", "day", "last_day"]].tolist())
            return dates

    shard = shard_of(people, [], PRODUCTS)
    if supply is not None:
        shard = shard._replace(days_supply=np.array([supply[row] for row in sorted(supply)], np.int16))
    with planner_of([shard], **how).count("", [Request(Noted(cohort))]):
        return seen


def test_an_index_date_is_at_risk_for_its_own_period():
    person = Person([(99, "a"), (190, "a"), (210, "a"), (220, "b")], periods=[(100, 200), (220, 300)])
    assert dates_in(A_OR_B.followed(), [person]) == [(0, 190, 200), (0, 220, 300)]
    assert dates_in(A_OR_B.followed(before=1, after=10), [person]) == [(0, 190, 200)]


def test_nearness_stays_within_a_patient():
    people = [Person([(93, "a"), (100, "a"), (101, "a"), (100, "c")]), Person([(100, "a")]), Person([(100, "c")])]
    assert [each[:2] for each in dates_in(A_OR_B.where(C, 0, 7), people)] == [(0, 93), (0, 100)]
    assert [each[:2] for each in dates_in(A_OR_B.unless(C), people)] == [(1, 100)]


def test_a_course_outlasts_a_gap_of_30_days_and_no_more():
    supply = {(0, 100, "a"): 28, (0, 158, "b"): 10, (0, 199, "a"): 7}
    person = Person([row[1:] for row in supply])
    assert dates_in(courses([0, 1], 3), [person], supply) == [(0, 100, 167), (0, 199, 205)]


prescriptions = st.dictionaries(
    st.tuples(st.integers(0, 2), st.integers(0, 60), st.sampled_from(PRODUCTS)), st.integers(1, 25), max_size=12
)


@settings(max_examples=150)
@given(prescriptions, st.integers(0, 8), st.sampled_from([200, 40]))
def test_courses_that_end_at_a_switch_agree_with_literal_ones(supply, gap, last_day):
    expected = []
    for patient in range(3):
        own = {(day, name): days for (n, day, name), days in supply.items() if n == patient and day <= last_day}
        covered = {day + each for (day, name), days in own.items() if name != "c" for each in range(days)}
        for start in sorted(day for day in covered if covered.isdisjoint(range(day - gap - 1, day))):
            end = min(day for day in covered if day >= start and covered.isdisjoint(range(day + 1, day + gap + 2)))
            switches = [day - 1 for day, name in own if name == "c" and day > start]
            expected += [(patient, start, min(end, 70, last_day, *switches))] * (start >= 5)
    people = [Person([row[1:] for row in supply if row[0] == n], periods=[(5, 70)]) for n in range(3)]
    assert dates_in(courses([0, 1], 3, gap).followed().until(C), people, supply, last_day=last_day) == expected


ZERO = day("1999-11-20")
persons = st.builds(
    lambda start, length, days: Person(
        [], [(ZERO + each, "A") for each in days], [(ZERO + start, ZERO + start + length)]
    ),
    *(st.integers(0, 140), st.integers(-1, 400), st.sets(st.integers(0, 500), max_size=8)),
)


@settings(max_examples=60)
@given(st.lists(persons, min_size=1, max_size=4), st.sampled_from([1, 3, 12]), st.sampled_from([900, 200]))
def test_time_and_cases_by_calendar_and_practice_agree_with_literal_ones(people, months, seen_for):
    def stratum(patient, day):
        then = date_of(day)
        return f"{then.year}-{(then.month - 1) // months * months + 1:02}", patient % 3

    last_day, calendar = ZERO + seen_for, Calendar(months, 1999, 2002)
    followed = [(n, day) for n, each in enumerate(people) for day in range(each.periods[0][0], each.periods[0][1] + 1)]
    days = Counter(stratum(*each) for each in followed if each[1] <= last_day)
    cases = Counter(stratum(n, day) for n, each in enumerate(people) for day, _ in each.events if day <= last_day)

    shard = shard_of(people, ["A"], [])._replace(practice=np.arange(len(people)) % 3)
    request = Request(FollowUp(calendar), Events(Grouping.of_codes(1)), ALWAYS, (calendar, Practice(2)))
    with planner_of([shard], last_day=last_day).count("", [request]) as answers:
        table = answers.table({"everyone": request})
    names = list(table.strata.itertuples(index=False, name=None))
    assert +Counter(dict(zip(names, table.days.ravel(), strict=True))) == days
    assert +Counter(dict(zip(names, table.cases().ravel(), strict=True))) == cases


def test_strata_of_age_sex_and_era():
    before, after = (day("1999-12-31"), "a"), (day("2000-01-01"), "a")
    people = [Person([before, after], birth_year=1982, sex=1), Person([after], birth_year=1900, sex=2), Person([after])]
    request = Request(A_OR_B, by=(Demography((18, 65), (2000,)),))
    with planner_of([shard_of(people, [], PRODUCTS)]).count("", [request]) as answers:
        table = answers.table({"users": request})
    assert table.strata[table.dates[0] == 1].to_numpy().tolist() == [
        ["<18", "male", "<2000"],
        ["18-64", "male", "2000+"],
        ["65+", "female", "2000+"],
        ["unknown", "unknown", "2000+"],
    ]


def test_the_parts_of_a_shard_keep_each_row_s_supply_and_each_patient_s_practice():
    people = [Person([(day, "a") for day in range(n % 3)], [(day, "A") for day in range(n)]) for n in range(9)]
    shard = shard_of(people, ["A"], PRODUCTS)
    shard = shard._replace(days_supply=shard.prescriptions.day + 7, practice=shard.patients.keys + 1)
    parts = list(shard.parts(4))
    assert len(parts) == 4 and sum(len(part.patients.keys) for part in parts) == 9
    for part in parts:
        assert (part.days_supply == part.prescriptions.day + 7).all() and (
            part.practice == part.patients.keys + 1
        ).all()
