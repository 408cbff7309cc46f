from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dress_assets.counting import counts as c
from dress_assets.reports.disclosure import release, release_together
from dress_assets.reports.findings import MARKER, Findings
from dress_assets_tests.reports.made_up import ATTRITION, DAYS, attrition_of, made_up
from dress_assets_tests.reports.made_up_leads import EPISODES, lead_fields

CODE = "AA0.."
"""That of the first row."""


def is_rank(column):
    return column.startswith("rank")


@pytest.fixture(scope="module")
def roomy():
    return made_up(20).findings()


def figures_of(findings):
    """Every number about a code but its ranks, with a row per code."""
    tables = [table.set_index("code").sort_index() for table in (findings.signals, findings.attributes)]
    table = tables[0].combine_first(tables[1]).select_dtypes("number")
    series = [
        pd.DataFrame(getattr(findings, name), table.index).add_prefix(f"{name} ") for name in ("observed", "expected")
    ]
    return pd.concat([table.drop(columns=filter(is_rank, table)), *series], axis=1).astype(float)


def hidden_for_first_code(counts):
    return set(figures_of(release(counts.findings(), 5)).loc[CODE].loc[pd.isna].index)


def test_large_counts_leave_every_figure_as_it_was(roomy):
    released = release(roomy, 5)
    pd.testing.assert_frame_equal(released.signals, roomy.signals, check_dtype=False, rtol=0.005)
    pd.testing.assert_frame_equal(
        released.attributes, roomy.attributes[list(released.attributes)], check_dtype=False, rtol=0.005
    )
    assert released.attrition["patients"].tolist() == ATTRITION
    assert (released.episodes, released.short_lookback) == (roomy.episodes, roomy.short_lookback)


def small_counts(counts):
    """Each kind of count, as a column that can be written to, with those that can be no larger."""
    drug, background = counts.drug, counts.background
    cohort, levels = drug.cohort.T, [drug.level3.T, drug.level2.T]
    return [
        (cohort[c.AFTER], [cohort[c.BOTH]]),
        (cohort[c.BEFORE], [cohort[c.BOTH]]),
        (cohort[c.YEAR_BEFORE], [cohort[c.BEFORE], cohort[c.BOTH]]),
        (cohort[c.CASE], [cohort[c.UNEXPECTED]]),
        *((cohort[column], []) for column in (c.BOTH, c.DAY_OF, c.UNEXPECTED)),
        *((level[c.BEFORE], [cohort[c.BEFORE], cohort[c.BOTH]]) for level in levels),
        *((column, []) for column in (*drug.windows.T, *drug.firsts.T[:2], drug.months.T[11])),
        *((everyone, [own]) for everyone, own in zip(background.windows.T, drug.windows.T, strict=True)),
        (background.months.T[11], [drug.months.T[11]]),
        (background.controls, [drug.controls]),
        (background.ever, [drug.firsts.T[c.NEW_AFTER]]),
        (counts.similar, []),
    ]


@settings(max_examples=4)
@given(seed=st.integers(0, 1000), min_cell=st.integers(3, 12), unit=st.sampled_from([2, 12, 50]))
def test_two_codes_that_differ_only_in_a_small_count_show_the_same_figures(seed, min_cell, unit):
    counts, random = made_up(400, seed, unit, copies=2), np.random.default_rng(seed)
    rare = np.flatnonzero((random.random(200) < 0.5).repeat(2))  # for these, the days before set the expectation
    counts.background.ever[rare], counts.similar[rare] = min_cell, 0
    kinds = small_counts(counts)
    for pair in range(200):
        twins, (column, parts) = slice(2 * pair, 2 * pair + 2), kinds[pair % len(kinds)]
        column[twins] = random.choice(np.arange(1, min_cell), 2, replace=False)
        for part in parts:
            part[twins] = 0
    exact = counts.findings()

    def telling(findings):
        figures = figures_of(findings)
        gaps = np.abs(figures.to_numpy()[::2] - figures.to_numpy()[1::2])
        return set(figures.columns[(gaps > 1e-12).any(axis=0)])

    assert {"ab_ratio_30", "score_mutara", "expected_before", "expected 11"} <= telling(exact)
    assert telling(release(exact, min_cell)) == set()


@pytest.mark.parametrize(("after", "is_shown"), [(1, False), (4, False), (5, True), (ATTRITION[-1] - 4, False)])
def test_a_code_has_figures_only_if_enough_patients_had_it_and_enough_did_not(after, is_shown):
    counts = made_up(20)
    counts.drug.cohort[0, c.AFTER] = after
    exact = counts.findings()
    released = release(exact, 5)
    assert figures_of(released).loc[CODE].notna().any() == is_shown
    assert np.isfinite(released.onset[0]).any() == is_shown
    kept = ["code", "description", "label", "cluster", *filter(is_rank, exact.signals)]
    pd.testing.assert_frame_equal(released.signals[kept], exact.signals[kept])


def test_zero_before_hides_its_ratios_but_not_the_signal():
    counts = made_up(20)
    for table in (counts.drug.cohort, counts.drug.level3, counts.drug.level2):
        table[0, c.BEFORE] = 0
    counts.drug.cohort[0, c.BOTH] = counts.drug.firsts[0, c.NEW_BEFORE] = 0
    counts.similar[0] = 0
    assert hidden_for_first_code(counts) == {
        *("before", "ab_ratio_30", "ab_ratio_lev3", "ab_ratio_lev2", "expect", "score_dress"),
        *("expected_before",),
    }


def test_the_ratio_is_hidden_where_a_small_count_before_sets_the_expectation():
    counts = made_up(20)
    counts.background.ever[0], counts.similar[0] = 1, 0
    counts.drug.firsts[0, c.NEW_BEFORE] = 1
    assert hidden_for_first_code(counts) == {"expected_before"}
    counts.drug.firsts[0, c.NEW_BEFORE] = 4
    assert hidden_for_first_code(counts) >= {"expected", "ratio", "ratio_low", "fdr", "score_dress_plus"}


@pytest.mark.parametrize(
    ("table", "whole", "part", "hidden"),
    [
        ("cohort", c.YEAR_AFTER, c.AFTER, {"ab_ratio_365"}),
        ("cohort", c.YEAR_BEFORE, c.BEFORE, {"ab_ratio_365", "dop"}),
        ("level3", c.BEFORE, c.BEFORE, {"ab_ratio_lev3"}),
    ],
)
def test_a_ratio_is_hidden_if_its_count_is_just_above_one_that_is_shown(table, whole, part, hidden):
    counts = made_up(20)
    getattr(counts.drug, table)[0, whole] = counts.drug.cohort[0, part] + 2
    assert hidden_for_first_code(counts) == hidden


def test_a_branch_does_not_give_away_a_sibling():
    counts = made_up(20)
    counts.codes[1] = "AA0x."
    counts.drug.cohort[1, c.AFTER] = 2
    counts.drug.level3[0] = counts.drug.level2[0] = counts.drug.cohort[:2, :2].sum(axis=0)
    assert hidden_for_first_code(counts) == {"ab_ratio_lev3", "ab_ratio_lev2"}


def test_a_column_that_declares_nothing_stays_behind(roomy):
    tables = {name: getattr(roomy, name) for name in ("signals", "attributes", "leads", "lead_onset", "products")}
    more = {name: table.assign(novel=123) for name, table in tables.items()}
    released = release(replace(roomy, **more, settings=roomy.settings | {"novel": 123}), 5)
    assert [name for name in [*tables, "settings"] if "novel" in getattr(released, name)] == []


def test_a_field_that_is_not_listed_stays_behind(roomy):
    @dataclass(frozen=True)
    class Grown(Findings):
        novel: str = ""

    private = {"extract": "x", "hashes": {"counts": "0a1b"}, "label_rows": {"lines": ["x"]}, "changed_since": "x"}
    released = release(Grown(**vars(roomy) | private, novel="seen twice"), 5)
    assert [name for name in [*private, "novel"] if getattr(released, name, None)] == []
    assert released.metric is released.positions is None


def released_leads(roomy, *rows, **signals):
    """Each row is a code, its codes and its cases. `signals` gives a code's `after` and `observed`."""
    leads = lead_fields([(code, "", codes, "1-30", cases, 0.91234, "drug", "", "new") for code, codes, cases in rows])
    leads["leads"]["kind"] = "branch"
    exact = replace(roomy, **leads, signals=roomy.signals.copy(), attributes=roomy.attributes.copy())
    for table in (exact.signals, exact.attributes):
        for code, count in signals.items():
            table.loc[table["code"] == f"{code}..", table.columns.intersection(["after", "observed"])] = count
    return release(exact, 5)


@pytest.mark.parametrize("cases", [1, 4, EPISODES - 4])
def test_a_lead_with_few_cases_keeps_its_place_and_no_figure(roomy, cases):
    released = released_leads(roomy, ("A%", "AA0..", 40), ("B%", "BA0..", cases))
    figures = released.leads.select_dtypes("number").drop(columns=["rank", "rank_new"])
    assert figures.notna().all(axis=1)[0]
    assert figures.loc[1].isna().all()
    assert released.leads["rank"].tolist() == [1, 2]
    assert released.leads.loc[0, ["cases", "probability"]].tolist() == [40, 0.912]
    assert set(released.lead_onset["code"]) == {"A%"}


def test_a_leads_periods_are_rounded_and_leave_no_small_one_over(roomy):
    onset = released_leads(roomy, ("A%", "AA0..", 37)).lead_onset.query("series == 'drug'")
    np.testing.assert_array_equal(onset["cases"], [np.nan, 20, np.nan, np.nan, 35])  # of 4, 22, 11, 4 and 37
    np.testing.assert_array_equal(onset["rate"], [np.nan, 11, np.nan, np.nan, 19])


@pytest.mark.parametrize(("cases", "is_shown"), [(33, False), (28, False), (36, True), (30, True)])
def test_of_two_counts_that_leave_a_small_one_the_lesser_in_importance_is_hidden(roomy, cases, is_shown):
    by_codes = released_leads(roomy, ("A%", "AA0.. AB0..", cases), AA0=30, AB0=3)
    by_leads = released_leads(roomy, ("Mine", "Y Z", cases), ("Y%", "Y", 30), ("Z%", "Z", 3))
    assert by_codes.leads["cases"][0] == by_leads.leads["cases"][0] == cases
    assert pd.notna(by_codes.signals.set_index("code").loc["AA0..", "after"]) == is_shown
    assert pd.notna(by_leads.leads["cases"][1]) == is_shown


def test_a_lead_is_hidden_if_it_shows_that_each_of_its_codes_has_one_case(roomy):
    ones = dict.fromkeys(["AA0", "AB0", "AC0", "AD0", "AE0", "AF0"], 1)
    lead = "A%", " ".join(f"{code}.." for code in ones)
    assert released_leads(roomy, (*lead, 6), **ones).leads["cases"].isna().all()
    assert released_leads(roomy, (*lead, 7), **ones | {"AF0": 2}).leads["cases"].tolist() == [7]


def test_drugs_that_share_products_do_not_differ_by_a_few_patients(roomy):
    wider = replace(
        roomy,
        slug="wider",
        products=pd.concat([roomy.products, roomy.products.assign(code="2")]),
        attrition=attrition_of([*ATTRITION[:2], ATTRITION[2] + 50, *(step + 2 for step in ATTRITION[3:])]),
    )
    apart = replace(wider, products=roomy.products.assign(code="2"))
    shown = [list(release_together([roomy, other], 5))[1].attrition["patients"].notna() for other in (wider, apart)]
    assert [each.tolist() for each in shown] == [[True, True, True, False, False], [True] * 5]


@pytest.mark.parametrize(("class_cases", "is_shown"), [(39, False), (50, True)])
@pytest.mark.parametrize("column", ["class_cases", "comparator_cases"])
def test_a_class_less_an_exported_member_leaves_no_small_count(roomy, column, class_cases, is_shown):
    member = replace(roomy, slug="b", products=roomy.products.assign(code="2"), compared_with={"class": ["PPIs"]})
    groups = {"class": ["PPIs"]} if column == "class_cases" else {"companions": ["PPIs"]}
    drug = replace(roomy, leads=roomy.leads.assign(comparator="PPIs", **{column: class_cases}), compared_with=groups)
    first, second = release_together([drug, member], 5)
    assert second.leads["cases"][0] == 36
    assert pd.notna(first.leads[column][0]) == is_shown


def test_a_reason_is_hidden_if_it_compares_small_counts_or_holds_a_number():
    counts = made_up(20)
    counts.drug.cohort[0, [c.AFTER, c.BEFORE, c.BOTH]] = 1, 3, 0
    exact = counts.findings(method="dress")
    exact.signals.loc[0, "removed_because"] = "3 had it before"
    signals = release(exact, 5).signals
    assert signals["removed_because"][0] == MARKER
    assert signals.set_index("code").loc[CODE, "removed_because"] == MARKER
    assert "fewer new cases after than cases before" in set(signals["removed_because"])


@pytest.mark.parametrize("days", [1, 7, DAYS, 365])
def test_onset_days_are_pooled_so_that_none_is_left_over(days):
    exact, random = made_up(200).findings(), np.random.default_rng(days)
    onset = random.poisson(random.uniform(0, 40 / days, (200, 1)), (200, days))
    released = release(replace(exact, onset=onset), 5).onset
    plotted = np.isfinite(released).any(axis=1)
    assert plotted.any() == (days > 1)
    for pools, counts in zip(released[plotted], onset[plotted], strict=True):
        ends = np.flatnonzero(np.isfinite(pools))
        exact_pools = np.diff(counts.cumsum()[ends], prepend=0)
        assert pools[ends].tolist() == (5 * np.round(exact_pools / 5)).tolist()
        assert ends[-1] == days - 1
        assert exact_pools.min() >= 5


def test_a_chronograph_is_rounded_and_has_no_small_month():
    counts = made_up(20)
    counts.drug.months[0, :5] = 0, 4, 5, 7, 8
    np.testing.assert_array_equal(release(counts.findings(), 5).observed[0, :5], [np.nan, np.nan, 5, 5, 10])


@settings(max_examples=8)
@given(losses=st.lists(st.integers(0, 12), min_size=5, max_size=5), repeats=st.integers(0, 12))
def test_no_two_totals_differ_by_a_small_count(roomy, losses, repeats):
    patients = np.cumsum(losses)[::-1]
    released = release(replace(roomy, attrition=attrition_of(patients), episodes=patients[-1] + repeats), 5)
    shown = pd.Series([0, *released.attrition["patients"], released.episodes]).dropna()
    assert all(abs(first - second) >= 5 for first, second in combinations(shown, 2))
    assert (len(shown) > 1) == (patients[0] >= 5 or patients[-1] + repeats >= 5)


def test_the_cohort_is_kept_in_preference_to_the_step_before_it(roomy):
    released = release(replace(roomy, attrition=attrition_of([900, 898, 103, 102, 100]), short_lookback=97), 5)
    np.testing.assert_array_equal(released.attrition["patients"], [900, np.nan, np.nan, np.nan, 100])
    assert np.isnan(released.short_lookback)


def test_small_counts_of_rows_are_hidden_in_tables_and_warnings(roomy):
    exact = replace(
        roomy,
        products=roomy.products.assign(prescriptions=4),
        cleaning=pd.DataFrame({"table": "events", "outcome": ["kept", "no date", "flagged"], "rows": [9001, 3, 1200]}),
        warnings=["medical_001.csv: 3 row(s) have no date."],
    )
    released = release(exact, 5)
    assert released.products["prescriptions"].isna().all()
    np.testing.assert_array_equal(released.cleaning["rows"], [9000, np.nan, 1200])
    assert len(released.warnings) == 1
    assert not any(map(str.isdigit, released.warnings[0]))
