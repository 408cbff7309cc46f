from datetime import date

import numpy as np

from dress_assets.counting.counter import Window, count, days_at_risk, new_table
from dress_assets.counting.demography import Demography
from dress_assets.counting.events import node_events
from dress_assets.counting.index_dates import IndexDates, person_years
from dress_assets.counting.summing import parts_of
from dress_assets.extracts.text.dates import day_number
from dress_assets.vocabulary.tree import Grouping
from dress_assets_tests.counting.people import Person, shard_of


def day(text):
    return day_number(date.fromisoformat(text))


def patients(*people):
    return shard_of(people, [], []).patients


def test_an_index_date_is_at_risk_for_its_own_period():
    followed = patients(Person([], periods=[(100, 200), (220, 300)]))
    index = IndexDates.of([0] * 4, [99, 190, 210, 220], stratum=[0, 0, 0, 1]).in_follow_up(followed)
    assert index.day.tolist() == [190, 220]
    assert days_at_risk(index, [Window(-30, -1), Window(1, 40)], 2).tolist() == [[30, 10], [0, 40]]


def test_nearness_stays_within_a_patient():
    index, other = IndexDates.of([0, 0, 0, 1], [100, 101, 93, 100]), IndexDates.of([2, 0], [100, 100])
    assert index.near(other, 0, 7).tolist() == [True, False, True, False]
    assert index.near(other, -(10**9), 10**9).tolist() == [True, True, True, False]


def test_person_years_share_out_every_day_of_follow_up():
    years = person_years(
        patients(Person([], periods=[(5, 4)]), Person([], periods=[(day("1999-12-30"), day("2001-01-01"))]))
    )
    assert years.day.tolist() == [day(f"{year}-01-01") for year in (1999, 2000, 2001)]
    assert days_at_risk(years.with_(stratum=[0, 1, 2]), [Window(0, 365)], 3).ravel().tolist() == [2, 366, 1]


def test_strata_of_age_sex_and_era():
    people = patients(Person([], birth_year=1982, sex=1), Person([], birth_year=1900, sex=2), Person([]))
    index = IndexDates.of([0, 0, 1, 2], [day("1999-12-31"), *[day("2000-01-01")] * 3])
    demography = Demography((18, 65), (2000,))
    assert len(demography.table()) == len(demography)
    assert demography.table().iloc[demography.stratum(people, index)].to_numpy().tolist() == [
        ["<18", "male", "<2000"],
        ["18-64", "male", "2000+"],
        ["65+", "female", "2000+"],
        ["unknown", "unknown", "2000+"],
    ]


def test_the_parts_of_a_shard_add_up_to_it():
    random, codes, windows = np.random.default_rng(0), ["A", "B", "C"], [Window(0, 365, every=True)]
    people = [
        Person(
            [],
            [(when, random.choice(codes)) for when in random.integers(0, 900, n % 7)],
            [(100, 400), (500, 890 + n)],
            death=895,
        )
        for n in range(20)
    ]
    shard, nodes = shard_of(people, codes, []), Grouping.of_pairs([0, 1, 2, 0, 1], [0, 1, 2, 3, 3], 3, 5, death=4)

    def counted(parts):
        table = new_table(1, nodes.nodes, windows)
        for part in parts:
            count(node_events(part, nodes, 200), person_years(part.patients), windows, table)
        return table.tolist()

    parts = list(parts_of(shard, nodes, 10))
    assert len(parts) > 4
    assert counted(parts) == counted([shard])
