"""One population with one planted condition for each explanation. The answers are what was planted."""

import numpy as np
import pandas as pd
import pytest

from dress_assets.methods.leads.columns import LEAD_COLUMNS, ONSET_COLUMNS
from dress_assets_tests.methods.leads.world import EVERYDAY, World, leads

USERS = 4500
CLASS = "M01AE (ibuprofen, naproxen)"


@pytest.fixture(scope="module")
def world():
    world = World()
    ours, the_class = world.naproxen, world.naproxen | world.ibuprofen
    for code, among, *when in [
        ("A10..", ours),
        ("A20..", the_class),
        ("A30..", world.ill),
        ("A40..", the_class | world.paracetamol),
        ("A50..", world.omeprazole),
        ("A60..", ours, -30, 30),
        ("A70..", ours, 31, 180),
        ("A80..", world.ill, 1, 180),
        ("A90..", world.ibuprofen),
        ("C10..", world.paracetamol),
        ("C20..", world.ill),
        ("R021.", ours),
        ("R024.", ours),
        ("44D..", ours),
        ("B10..", ours),
    ]:
        world.add(code, among, 0.015, *when)
        world.usually(code, 0.03)
    world.add("C20..", ours, 0.1)
    world.usually("R020.", 0.03)
    for code in ("K04..", "K040.", "K04z."):
        world.add(code, ours, 0.003)
        world.usually(code, 0.01)
    world.add("C30..", ours, 0.001)
    world.usually("C30..", 0.02)
    for code in EVERYDAY:  # extra visits double everything
        world.add(code, ours, 0.002)

    dying = np.flatnonzero(ours)[::50]
    world.end[dying] = world.death[dying] = world.day[dying] + 10
    world.death[world.death < 0] = np.where(np.arange((world.death < 0).sum()) % 21, -1, world.end[world.death < 0])
    return world


@pytest.fixture(scope="module")
def evidence(world):
    return world.evidence()


@pytest.fixture(scope="module")
def found(evidence):
    return leads(evidence)


@pytest.fixture(scope="module")
def table(found):
    return found.table.set_index("code")


@pytest.mark.parametrize(
    ("code", "window", "explanation", "explained_by", "least", "most"),
    [
        ("A10..", "1-30", "drug", "", 0.9, 1),
        ("A20..", "1-30", "class", CLASS, 0.8, 1),
        ("A30..", "1-30", "illness", "Osteoarthritis", 0, 0.1),
        ("A40..", "1-30", "treatments", "Osteoarthritis", 0.3, 0.7),
        ("A50..", "1-30", "companion", "A02BC (omeprazole)", 0, 0.1),
        ("A60..", "1-30", "earlier", "", 0, 0.1),
        ("A70..", "31-180", "drug", "", 0.9, 1),
        ("C20..", "1-30", "drug", "", 0.5, 1),
        ("death", "1-30", "drug", "", 0.9, 1),
    ],
)
def test_each_cause_is_named(table, code, window, explanation, explained_by, least, most):
    row = table.loc[code]
    assert (row["window"], row["explanation"], row["explained_by"]) == (window, explanation, explained_by)
    assert least <= row["probability"] <= most


def test_nothing_else_is_flagged(table):
    """Not a slow complication, other drugs' own effects, or what extra visits bring. Cancer has no row at all."""
    planted = {"A10..", "A20..", "A70..", "C20..", "K04%", "R021.", "R024.", "44D..", "death"}
    assert planted <= set(table.index[table["probability"] >= 0.5]) <= planted | {"A40..", "C30.."}
    assert table.loc["A80..", "explanation"] == "illness"
    assert "B10.." not in table.index


def test_one_effect_is_one_row_and_two_in_one_branch_are_two(table):
    assert sorted(table.loc["K04%", "codes"].split()) == ["K04..", "K040.", "K04z."]
    assert table.loc[["R021.", "R024."], "codes"].tolist() == ["R021.", "R024."]
    assert not table["codes"].str.split().explode().dropna().duplicated().any()


@pytest.mark.parametrize(
    ("code", "risk"), [("A10..", 150), ("A70..", 150), ("K04%", 90), ("C20..", 1000), ("death", 200)]
)
def test_the_interval_holds_the_planted_risk(table, code, risk):
    """The illness's own share of C20.. is not the drug's."""
    row = table.loc[code]
    assert row["excess_low"] < risk < row["excess_high"] < 2 * row["excess_low"] + 20


def test_an_episode_that_ends_in_death_counts_for_the_days_that_it_has(found, table):
    dead = USERS // 50
    assert table.loc["death", ["cases", "episodes"]].tolist() == [dead, USERS]
    assert table.loc["A70..", "episodes"] == USERS - dead
    row = table.loc["A10.."]
    assert row["excess_per_10000"] == pytest.approx(1e4 * (row["cases"] - row["expected"]) / (USERS - dead * 2 / 3))


def test_the_tables_are_as_declared(found):
    table = found.table
    assert (list(table), list(found.onset)) == (list(LEAD_COLUMNS), list(ONSET_COLUMNS))
    assert table["probability"].is_monotonic_decreasing
    assert table.filter(like="chance_").sum(axis=1).to_numpy() == pytest.approx(1)
    new = table[table["status"] == "new"]
    assert new["rank_new"].tolist() == list(range(1, len(new) + 1))
    assert table.loc[table["status"] != "new", ["code", "status"]].to_numpy().tolist() == [["44D..", "test"]]


def test_the_picture_adds_up_to_the_row(found, table):
    rows = found.onset[(found.onset["code"] == "A30..") & found.onset["first_day"].between(1, 30)]
    cases, row = rows.groupby("series")["cases"].sum(), table.loc["A30.."]
    assert (cases["drug"], cases["class"]) == (row["cases"], row["class_cases"])
    assert cases["treated"] + cases["untreated"] == row["comparator_cases"]
    assert rows.groupby("series")["rate"].mean().between(100, 200).all()


def test_labels_set_the_status_and_move_the_priors(evidence, table):
    labelled = leads(evidence, side_effect=["C30..", "R021."], indication=["A10.."]).table.set_index("code")
    assert labelled.loc[["C30..", "R021.", "R024.", "A10.."], "status"].tolist() == [
        "known",
        "known",
        "new",
        "indication",
    ]
    assert labelled.loc["R021.", "listed_as"] == "the phrase for R021."
    assert labelled.loc[["C30..", "R021.", "A10.."], "rank_new"].isna().all()
    assert labelled.loc["C30..", "probability"] > 2 * table.loc["C30..", "probability"]
    assert labelled.loc["A10..", "probability"] < table.loc["A10..", "probability"]


def test_codes_marked_as_noise_are_negative_controls(evidence, found):
    """The everyday codes are just as expected, so there is less doubt. Raised ones bring more."""
    calm, wild = (
        leads(evidence, noise=codes).facts for codes in (EVERYDAY, ["A30..", "A50..", "A80..", *EVERYDAY[:3]])
    )
    assert (found.facts["controls"], calm["controls"]) == (0, len(EVERYDAY))
    assert calm["null_sd"] < found.facts["null_sd"] < wild["null_sd"]


def test_shards_change_nothing(world, found):
    pd.testing.assert_frame_equal(leads(world.evidence(shards=3)).table, found.table, check_exact=True)


def test_an_outcome_is_one_row_whatever_its_evidence(world):
    table = leads(world.evidence(outcomes={"skin or liver": ["R021.", "R024."], "unrecorded": []})).table
    rows = table.set_index("code")
    assert sorted(rows.loc["skin or liver", "codes"].split()) == ["R021.", "R024."]
    assert rows.loc["skin or liver", "probability"] > 0.9
    assert not {"R021.", "R024.", "R02%"} & set(rows.index)
    assert table.iloc[-1][["code", "cases", "probability"]].tolist() == ["unrecorded", 0, 0]
