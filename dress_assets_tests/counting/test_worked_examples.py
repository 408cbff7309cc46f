import numpy as np

from dress_assets.counting.counts import NEW_AFTER
from dress_assets.counting.paper import ControlDays
from dress_assets.counting.windows import Design
from dress_assets.extracts.shards import Patients, Records, Shard
from dress_assets_tests.counting.people import Counted, Person

# The paper's Table 1, with a, b and c for its drugcodes 979596759, 969686881 and 912314611.
JJ3 = Person(
    [(10000, "a"), (20000, "b"), (20001, "b"), (20001, "c")],
    [
        *((9999, "A123."), (10000, "F1..."), (10000, "C1..."), (10001, "A123.")),
        *((10013, "D25.."), (18020, "C12.."), (20001, "C121.")),
    ],
)
AA2 = Person([(15001, "c"), (15031, "c"), (15061, "c"), (25304, "c")], [(15001, "B21..")])
BB8 = Person([(10000, "a")], [(9078, "A123."), (10000, "F12.."), (10000, "A123."), (10010, "D25.."), (27002, "C11..")])
TABLE_1 = [JJ3, AA2, BB8]


def columns(people, *names, **how):
    return {code: row.tolist() for code, row in Counted(people, **how).attributes[list(names)].iterrows()}


def test_table_1_attributes():
    assert columns(TABLE_1, "after", "before", "ab_ratio_30", "dop", "expect", "ab_ratio_lev2") == {
        "A123.": [1, 1, 1, 1, 1, 1],
        "D25..": [2, 0, 2, 0, 0, 2],
    }


def test_table_1_first_prescriptions_in_thirteen_months():
    assert Counted([AA2], "c").drug.episodes == 2  # at 15001 and 25304
    assert Counted([JJ3], "b").drug.episodes == 1
    assert Counted([AA2], "b").drug.patients.tolist() == [0, 0, 0]
    assert Counted(TABLE_1).background.episodes == 6


def test_table_1_window_starts_the_day_after_the_first_prescription():
    assert columns(TABLE_1, "after", drug="b") == {"C121.": [1]}
    assert columns(TABLE_1, "after", drug="c") == {}


def test_a_window_includes_both_ends_and_a_repeat_does_not_move_it():
    events = [(69, "out1."), (70, "in..."), (130, "in..."), (131, "out2."), (101, "out1.")]
    assert columns([Person([(100, "a"), (125, "a")], events)], "after", "before") == {"in...": [1, 1], "out1.": [1, 0]}


def test_an_episode_needs_386_days_since_the_last_prescription():
    assert Counted([Person([(100, "a1"), (485, "a2")])]).drug.episodes == 1
    assert Counted([Person([(100, "a1"), (486, "a2")])]).drug.episodes == 2


def test_a_user_in_the_first_year_has_episodes_but_is_no_new_user():
    drug = Counted([Person([(100, "a"), (900, "a")], periods=[(365, 2000)])]).drug
    assert (drug.patients.tolist(), drug.episodes) == ([1, 1, 0], 1)


def test_a_record_in_the_first_year_makes_a_later_one_not_the_first_and_changes_nothing_else():
    def people(had_it):
        return [
            Person([(380, "a")], [(390, "K04..")] + [(360, "K04..")] * (n < had_it), [(365, 900)]) for n in range(12)
        ]

    with_history, without = Counted(people(8)), Counted(people(0))
    assert (with_history.drug.firsts[0, NEW_AFTER], without.drug.firsts[0, NEW_AFTER]) == (4, 12)
    assert with_history.attributes.equals(without.attributes)


def test_a_combination_starts_an_episode_of_each_new_ingredient():
    assert Counted([Person([(100, "ab"), (200, "a"), (300, "bc")])]).background.episodes == 3


def test_short_look_backs_are_counted_and_can_be_left_out():
    people = [Person([(day, "a")], periods=[(100, 200)]) for day in (99, 100, 129, 130, 170, 171)]
    drug = Counted(people).drug
    assert (drug.patients[-1], drug.short_lookback) == (4, 2)
    assert Counted(people, rules=Design(least_lookback=30)).drug.patients[-1] == 2


def test_control_windows_fall_evenly_within_the_span_of_events():
    count, days = 9000, np.array([100, 131], np.int32)
    patients = Patients(np.arange(count, dtype=np.uint64), *[np.empty(0)] * 7)
    events = Records(np.arange(count + 1) * 2, np.tile(days, count), np.empty(0))
    dates = ControlDays(30, 0).find(Shard(patients, events, *[None] * 3))
    first_days, times = np.unique(dates["day"] + 1, return_counts=True)
    assert first_days.tolist() == [100, 101, 102]
    assert abs(times - 3000).max() < 150
