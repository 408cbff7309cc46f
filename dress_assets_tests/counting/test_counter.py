import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dress_assets.counting.counter import (
    ANY,
    Window,
    count,
    days_at_risk,
    index_dates_at_risk,
    matches,
    new_table,
    onset,
    periods,
)
from dress_assets.counting.events import FIRST_EVER, group_records
from dress_assets.counting.index_dates import IndexDates
from dress_assets.extracts.shards import Records
from dress_assets.vocabulary.tree import Grouping

CODES, NODES, STRATA, PATIENTS = 4, 4, 2, 3
DEATH = NODES - 1


def records(rows):
    patient, day, code = np.array(sorted(set(rows)), np.int32).reshape(-1, 3).T.copy()
    return Records(patient.searchsorted(np.arange(PATIENTS + 1)), day, code)


def counted(rows, windows, washout=0, index=None):
    table = new_table(1, CODES, windows)
    count(
        group_records(records(rows), Grouping.of_codes(CODES), washout),
        index or IndexDates.of([0], 100),
        windows,
        table,
    )
    return table[0]


def test_an_index_date_counts_once_for_each_node_and_window():
    rows = [(0, 100, 0), (0, 101, 0), (0, 130, 0), (0, 131, 1), (1, 105, 1)]
    table = counted(rows, [Window(1, 30), Window(0, 31), Window(1, 30, every=True)])
    assert table[[0, 1, ANY]].tolist() == [[1, 1, 2], [0, 1, 0], [1, 1, 1]]


def test_a_record_is_new_after_more_days_than_the_washout():
    rows = [(0, 80, 0), (0, 110, 0), (0, 79, 1), (0, 110, 1)]
    assert counted(rows, [Window(1, 30)], washout=30)[:2, 0].tolist() == [0, 1]


def test_onset_counts_the_first_period_and_periods_count_each():
    rows = [(0, 108, 0), (0, 115, 0)]
    assert counted(rows, onset(1, 20, 7))[0].tolist() == [0, 1, 0]
    assert counted(rows, periods(1, 20, 7))[0].tolist() == [0, 1, 1]


def test_what_would_write_outside_the_table_is_refused():
    with pytest.raises(IndexError):
        counted([], [Window(1, 2)], index=IndexDates.of([0], 100, stratum=1))
    with pytest.raises(IndexError):
        counted([], [Window(1, 2)], index=IndexDates.of([-1], 100))
    with pytest.raises(IndexError):
        counted([(0, 1, CODES)], [Window(1, 2)])
    with pytest.raises(ValueError, match="weights"):
        counted([], [Window(1, 2)], index=IndexDates.of([0], 100, weight=0.5))


patients, days, offsets = st.integers(0, PATIENTS - 1), st.integers(0, 24), st.integers(-9, 9)
rows = st.lists(st.tuples(patients, days, st.integers(0, CODES - 1)), min_size=5, max_size=30)
one_window = st.builds(
    lambda first, length, since, every: [Window(first, first + length, since, every)],
    *(offsets, st.integers(0, 12), st.none() | offsets, st.sampled_from([False, False, True])),
)
many_windows = st.builds(
    lambda cut, *days: cut(*days), st.sampled_from([periods, onset]), offsets, st.just(9), st.integers(1, 5)
)
index_dates = st.tuples(
    patients, days, st.integers(0, STRATA - 1), st.integers(1, 3), st.integers(-9, 15), st.integers(9, 40)
)


@settings(max_examples=250)
@given(
    recorded=rows,
    history=rows | st.just([]),
    pairs=st.sets(st.tuples(st.integers(0, CODES - 1), st.integers(0, DEATH - 1)), min_size=2),
    deaths=st.lists(st.sampled_from([-1, 24, 26]), min_size=PATIENTS, max_size=PATIENTS),
    washout=st.sampled_from([0, 1, 3, FIRST_EVER]),
    dates=st.lists(index_dates, min_size=1, max_size=6),
    windows=st.lists(one_window | many_windows, min_size=1, max_size=3).map(lambda lists: sum(lists, [])),  # noqa: RUF017
)
def test_the_counter_agrees_with_a_literal_count(recorded, history, pairs, deaths, washout, dates, windows):
    def by_node(rows):
        return {(patient, day, node) for patient, day, code in rows for each, node in pairs if each == code}

    past, present = by_node(history), by_node(recorded)
    new = {(patient, day, DEATH) for patient, day in enumerate(deaths) if day >= 0} | {
        (patient, day, node)
        for patient, day, node in present - past
        if not any((p, n) == (patient, node) and 0 < day - d <= washout for p, d, n in past | present)
    }
    table, at_risk, days_in_all = new_table(STRATA, NODES, windows), *np.zeros((2, STRATA, len(windows)))
    listed = [set() for _ in windows]
    for position, (patient, zero, stratum, weight, first_day, last_day) in enumerate(dates):
        seen = {(day - zero, node) for p, day, node in new if p == patient and first_day <= day <= last_day}
        for column, (first, last, since, every) in enumerate(windows):
            start = first if since is None else min(since, first)
            found = {
                (position, node, day)
                for day, node in seen
                if first <= day <= last and (every or not any((d, node) in seen for d in range(start, day)))
            }
            listed[column] |= found
            for node in [node for _, node, _ in found] + [ANY] * any(first <= day <= last for day, _ in seen):
                table[stratum, node, column] += weight
            covered = sum(first_day <= zero + day <= last_day for day in range(first, last + 1))
            days_in_all[stratum, column] += weight * covered
            at_risk[stratum, column] += weight * bool(covered)

    grouping = Grouping.of_pairs(*zip(*pairs, strict=True), CODES, NODES, DEATH)
    events = group_records(records(recorded), grouping, washout, records(history), np.array(deaths, np.int32))
    index, fast = IndexDates(*np.array(dates, np.int32).T.copy()), new_table(STRATA, NODES, windows)
    count(events, index, windows, fast)
    assert fast.tolist() == table.tolist()
    assert days_at_risk(index, windows, STRATA).tolist() == days_in_all.tolist()
    assert index_dates_at_risk(index, windows, STRATA).tolist() == at_risk.tolist()
    for window, found in zip(windows, listed, strict=True):
        assert sorted(zip(*matches(events, index, window), strict=True)) == sorted(found)
