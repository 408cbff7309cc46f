"""What makes the records hard to read: late and fatal effects, companions, age, sex and the years."""

import numpy as np
import pandas as pd

from dress_assets.simulation import PAPER_DRUGS
from dress_assets.simulation.world import World
from dress_assets_tests.simulation.conftest import Delivery, dates


def cases_of(delivery, kind):
    """The planted effects of a kind, and the new users' records of their codes."""
    planted = delivery.truth.query("kind == @kind").loc[lambda rows: rows.drug.isin(PAPER_DRUGS)]
    records = [
        delivery.events_around(drug).merge(rows[["drug", "code", "effect"]]) for drug, rows in planted.groupby("drug")
    ]
    return planted.drop_duplicates(["drug", "effect"]), pd.concat(records)


def patients_in(records, first, last):
    return len(records[records.day.between(first, last)].drop_duplicates(["drug", "effect", "pracid", "patid"]))


def dated_events(delivery):
    events = delivery.medical.query("medflag == 'R'").merge(delivery.patients[["pracid", "patid", "yob", "sex"]])
    year = events.eventdate.str[:4].astype(int)
    return events.assign(code=events.medcode.str[:5], year=year, age=year - events.yob.str[:4].astype(int))


def test_a_late_effect_strikes_after_day_30_and_not_before(enriched):
    effects, records = cases_of(enriched, "late")
    assert 100 < effects.cases.sum() <= patients_in(records, 31, 180) < 1.2 * effects.cases.sum()
    assert patients_in(records, 1, 30) < 0.05 * effects.cases.sum()


def test_most_cases_of_a_fatal_effect_die_within_a_week(enriched):
    codes = enriched.truth.query("kind == 'fatal'").drop_duplicates(["drug", "code"])
    struck = []
    for drug, rows in codes.groupby("drug"):
        events = enriched.events_around(drug, days_to_come=0)
        struck.append(events[events.code.isin(rows.code) & events.day.between(1, 30)])
    struck = pd.concat(struck).drop_duplicates(["pracid", "patid"]).merge(enriched.patients)
    survival = (dates(struck.deathdate) - dates(struck.eventdate)).dt.days
    assert len(struck) > 50
    assert 0.55 < survival.between(0, 7).mean() < 0.85


def test_nothing_is_recorded_after_death(enriched):
    dead = enriched.patients.query("deathdate != '00000000'")
    assert (dead.xferdate == "00000000").all()
    for table, date in ((enriched.medical, "eventdate"), (enriched.therapy, "prscdate")):
        rows = table.merge(dead)
        assert len(rows) and (rows[date] <= rows.deathdate).all()


def test_an_effect_that_is_common_anyway_is_recorded_in_others_too():
    world = World(3)
    background = pd.DataFrame((each.kind.name, world.book.background(each.family)) for each in world.effects)
    typical = background.groupby(0)[1].median()
    assert typical["common_anyway"] > 20 * typical["rare"]


def test_a_companion_starts_with_the_drug_and_brings_its_own_effects(enriched):
    naproxen, omeprazole = (enriched.new_users(drug) for drug in ("naproxen", "omeprazole"))
    both = naproxen.merge(omeprazole, on=["pracid", "patid"])
    assert 0.05 < (both.day0_x == both.day0_y).sum() / len(naproxen) < 0.3

    truth = enriched.truth
    controls = truth[(truth.drug == "naproxen") & truth.effect.str.startswith("companion")]
    assert set(controls.code) & set(truth.query("drug == 'omeprazole' and is_side_effect == 1").code)


def test_illnesses_and_prescribing_depend_on_age_and_sex(enriched):
    events = dated_events(enriched)
    women = (events.sex == "2").groupby(events.code).mean()
    assert (women["E2273"], women["C34.."] < 0.4, women["K190."] > 0.7) == (0, True, True)  # impotence, gout, cystitis
    ages = events.groupby("code").age.mean()
    assert ages["N05.."] > ages["H33.."] + 8  # osteoarthritis, asthma

    users = {drug: enriched.new_users(drug).merge(enriched.patients) for drug in ("trimethoprim", "allopurinol")}
    assert (users["trimethoprim"].sex == "2").mean() > (users["allopurinol"].sex == "2").mean() + 0.2


def test_the_mix_of_codes_drifts_over_the_years(enriched):
    events = dated_events(enriched)
    late = (events.year >= 2007).groupby(events.code).agg(["mean", "size"]).query("size > 300")
    share = np.average(late["mean"], weights=late["size"])
    by_chance = share * (1 - share) / late["size"]
    assert ((late["mean"] - share) ** 2 / by_chance).mean() > 3


def test_a_world_of_real_effects_has_nothing_invented(tmp_path):
    delivery = Delivery(tmp_path, patients=200, real_effects_only=True)
    assert not delivery.terms.description.str.contains("Invented").any()
    assert not delivery.products.genericname.str.contains("ficta", case=False).any()
    assert set(delivery.truth.kind) == {"rare", "late", "fatal", "common_anyway", "common", "negative_control"}
