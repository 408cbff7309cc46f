"""With something missing, the answers stay sensible and the notes say what could not be weighed."""

import numpy as np
import pandas as pd
import pytest

from dress_assets.counting.windows import Design
from dress_assets_tests.commands import run
from dress_assets_tests.methods.leads.world import World, leads


def with_an_effect(risk=0.03, **arguments):
    world = World(**{"patients": 8000} | arguments)
    world.add("A10..", world.naproxen, risk)
    world.usually("A10..", 0.03)
    return world


def said(found, words):
    return any(words in note for note in found.notes)


def first_of(found):
    assert np.isfinite(found.table.select_dtypes(float)).all(axis=None)
    return found.table.iloc[0]


def test_no_labels_and_no_classes():
    found = leads(with_an_effect().evidence(classes=False))
    assert first_of(found)[["code", "explanation"]].tolist() == ["A10..", "drug"]
    assert said(found, "no class")
    assert said(found, "No side effect is listed")
    assert not said(found, "age")


def test_age_is_allowed_for_if_it_is_known():
    """The drug's users are old, and only the old have the code. It is too rare for their year before to show that."""
    world = with_an_effect(patients=20_000)
    world.birth_year = np.where(world.naproxen | (np.arange(world.size) % 20 == 19), 1930, 1980)
    world.usually("G20..", 0.02, world.birth_year == 1930)
    with_age = world.evidence()
    world.birth_year, world.sex = 0 * world.birth_year, 0 * world.sex
    without = world.evidence()
    code = with_age.comparison.codes["code"].tolist().index("G20..")
    late, unaware = (each.comparison.code_cells.expected[code, 1] for each in (with_age, without))
    assert late == pytest.approx(world.naproxen.sum() * 0.02 * 150 / 3000, rel=0.35)
    assert unaware < 0.6 * late
    assert first_of(leads(without))["code"] == "A10.."
    assert said(leads(without), "no age or sex")


def test_200_patients():
    found = leads(with_an_effect(0.4, patients=200).evidence())
    assert first_of(found)["code"] == "A10.."
    assert (found.table["probability"][1:] < 0.5).all()
    assert said(found, "few episodes")


def test_one_drug_in_the_whole_extract():
    found = leads(with_an_effect(drugs=["naproxen"]).evidence())
    assert first_of(found)[["code", "explanation"]].tolist() == ["A10..", "drug"]
    assert said(found, "No other drug of its class")


def test_no_late_window():
    found = leads(with_an_effect().evidence(Design(risk_window=60, late_window=60)))
    assert first_of(found)["code"] == "A10.."
    assert set(found.table["window"]) == {"1-60"}


def test_no_record_after_the_drug():
    world = World(patients=200)
    world.end[world.naproxen] = world.day[world.naproxen]
    found = leads(world.evidence())
    assert found.table.empty
    assert found.onset.empty


def test_no_episode_at_all():
    """Such a drug shares a pass with others, which must not fail with it."""
    world = World(patients=200)
    world.naproxen = ~world.everyone
    assert leads(world.evidence()).table.empty


def test_a_branch_with_no_heading_is_named_after_its_commonest_code():
    world = World(patients=8000)
    for code, risk in (("J680.", 0.03), ("J681.", 0.015)):
        world.add(code, world.naproxen, risk)
        world.usually(code, risk)
    row = first_of(leads(world.evidence()))
    assert row[["code", "description"]].tolist() == ["J68%", "Gastric haemorrhage, and codes beside it"]


def test_where_everyone_with_the_illness_gets_the_drug_the_probability_says_so():
    world = World(patients=8000, drugs=["naproxen"])
    world.naproxen = world.ill
    world.add("A10..", world.ill, 0.03)
    found = leads(world.evidence())
    row = first_of(found)
    assert row["code"] == "A10.."
    assert 0.2 < row["probability"] < 0.8
    assert "cannot rule out" in row["reason"]
    assert said(found, "Nearly everyone with Osteoarthritis")


def test_gibleed(shared, tmp_path):
    """Nearly everyone with osteoarthritis gets one of the two drugs, and both groups bleed."""
    run(tmp_path, "celecoxib", "diclofenac", "--extract", shared / "data" / "GiBleed.zip")
    for drug in ("celecoxib", "diclofenac"):
        found, signals = (
            pd.read_csv(tmp_path / "results" / drug / name).iloc[0] for name in ("leads.csv", "signals.csv")
        )
        assert found["description"] == signals["description"] == "Gastrointestinal hemorrhage"
        assert found["explained_by"] == "Osteoarthritis"
        assert "cannot tell the illness from its treatments" in found["reason"]
        assert found["probability"] == pytest.approx(0.5, abs=0.3)
