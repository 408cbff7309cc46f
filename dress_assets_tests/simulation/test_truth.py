"""The truth file and the leaflets, against what a reader of the extract finds."""

import re
from importlib.resources import files

import pandas as pd
import pytest

from dress_assets.simulation import PAPER_DRUGS
from dress_assets.simulation.world import World


def patients_with(events, codes, first, last):
    found = events[events.code.isin(codes) & events.day.between(first, last)]
    return len(found.drop_duplicates(["pracid", "patid"]))


def rare_effects(delivery, drug):
    return delivery.truth.query("drug == @drug and kind == 'rare'").groupby("effect")


def leaflet(delivery, drug):
    return pd.read_csv(delivery.folder / "labels" / f"{drug}.csv")


@pytest.mark.parametrize("drug", PAPER_DRUGS)
def test_new_users_are_those_in_the_extract(enriched, drug):
    assert set(enriched.truth.query("drug == @drug").new_users) == {len(enriched.new_users(drug))}


@pytest.mark.parametrize("drug", ["naproxen", "levofloxacin"])
def test_cases_are_in_the_extract_at_the_stated_risk(enriched, drug):
    events = enriched.events_around(drug)
    for _, effect in rare_effects(enriched, drug):
        cases, expected = effect.cases.iloc[0], effect.risk.iloc[0] * effect.new_users.iloc[0]
        assert abs(cases - expected) < 4 * expected**0.5
        assert cases <= patients_with(events, effect.code, 1, 30) <= 1.3 * cases + 4


def test_without_effects_only_the_controls_remain(enriched, harmless):
    assert set(harmless.truth.kind) == {"negative_control"}
    controls = enriched.truth.query("is_side_effect == 0")
    assert harmless.truth.code.tolist() == controls.code.tolist()

    codes = enriched.truth.query("drug == 'amoxicillin' and kind == 'rare'").code
    events = harmless.events_around("amoxicillin")
    assert patients_with(events, codes, 1, 30) < 0.03 * len(harmless.new_users("amoxicillin"))


def test_the_controls_are_confounded(harmless):
    events = harmless.events_around("amoxicillin")
    controls = harmless.truth.query("drug == 'amoxicillin'")
    sorts = controls.effect.str.split(":").str[0]
    assert set(sorts) == {"indication", "complication", "monitoring", "companion", "unrelated"}
    linked = controls.code[~sorts.isin(["companion", "unrelated"])]
    assert patients_with(events, linked, 1, 30) > 3 * patients_with(events, linked, -150, -121) + 5


def test_a_code_has_one_meaning_for_a_drug_and_is_in_the_dictionary(enriched):
    assert not enriched.truth.duplicated(["drug", "code"]).any()
    assert set(enriched.truth.code) <= set(enriched.terms.medcode.str[:5])


def test_the_papers_pairs_are_planted(enriched):
    pairs = pd.read_csv(files("dress_assets").joinpath("evaluation/paper_pairs.csv"), dtype=str)
    assert len(pairs.drop_duplicates(["drug", "effect"])) == 16
    assert set(pairs.drug) == set(PAPER_DRUGS)
    assert len(pairs.merge(enriched.truth.query("kind == 'rare'"), on=["drug", "code"])) == 16


def test_a_class_effect_is_shared(enriched):
    tendon = enriched.truth.query("code == 'N2267' and drug in ['ciprofloxacin', 'levofloxacin']")
    assert tendon.class_effect.tolist() == [1, 1]
    assert 0.05 < enriched.truth.query("kind == 'rare'").class_effect.mean() < 0.5


def test_rare_effects_are_rare_and_change_with_the_seed():
    one, other = ([effect for effect in World(seed).effects if effect.kind.name == "rare"] for seed in (1, 2))
    assert all(1 / 4000 <= effect.risk <= 1 / 1000 for effect in one)
    pairs, other_pairs = ({(effect.drug, effect.family.name) for effect in each} for each in (one, other))
    assert len(pairs & other_pairs) < 0.1 * len(pairs)


def test_leaflets_miss_most_rare_effects_and_list_some_that_never_occur(enriched):
    listed = pd.concat(leaflet(enriched, drug).assign(drug=drug) for drug in enriched.summary.drugs)
    listed = set(listed.query("label == 'side_effect'")[["drug", "term"]].itertuples(index=False, name=None))
    planted = {
        kind: set(rows[["drug", "effect"]].itertuples(index=False, name=None))
        for kind, rows in enriched.truth.groupby("kind")
    }
    assert 0.1 < len(listed & planted["rare"]) / len(planted["rare"]) < 0.5
    assert 0.6 < len(listed & planted["common"]) / len(planted["common"]) < 0.95
    assert len(listed.difference(*planted.values())) > 3 * len(enriched.summary.drugs)


def test_every_leaflet_term_stands_in_the_dictionary(enriched):
    descriptions = "\n".join(enriched.terms.description).lower()
    terms = {term.lower() for drug in enriched.summary.drugs for term in leaflet(enriched, drug).term}
    assert [term for term in terms if not re.search(rf"{re.escape(term)}\b", descriptions)] == []
