"""Patients with several registrations, their practices, and deaths in OMOP's table of persons."""

import random

import numpy as np
import pytest

from dress_assets.extracts.cleaning.periods import joined
from dress_assets_tests.extracts.deliveries import changed, gold, omop, table, thin, tiny

HEADER = "patid | regdate | xferdate | deathdate | yob | sex"


def registered(*rows):
    return tiny("\n".join([HEADER, *(f"zzzz | {row}" for row in rows)]))


@pytest.mark.parametrize(
    ("first", "follow_up", "overlaps"),
    [
        ("19950101 | 20020314", [("1996-01-01", "2012-12-31")], False),
        ("19950101 | 20020315", [("1996-01-01", "2012-12-31")], False),
        ("19950101 | 20020320", [("1996-01-01", "2012-12-31")], True),
        ("19950101 |         ", [("1996-01-01", "2012-12-31")], True),
        ("20020101 | 20020314", [("2003-01-01", "2012-12-31")], False),
        ("20040101 | 20050101", [("2003-03-15", "2012-12-31")], True),
        ("19950101 | 20020313", [("1996-01-01", "2002-03-13"), ("2003-03-15", "2012-12-31")], False),
        ("19950101 | 19950601", [("2003-03-15", "2012-12-31")], False),
        ("00000000 | 20020314", [("2003-03-15", "2012-12-31")], False),
    ],
)
def test_registrations_that_touch_or_overlap_are_one(read, first, follow_up, overlaps):
    found = read(registered("20020315 | | | 1950 | 1", f"{first} | | 1950 |"))
    assert (found.follow_up, found.people) == (follow_up, [(1950, 1, "")])
    assert ["overlap" in warning for warning in found.warnings] == [True] * overlaps


def test_an_event_between_two_registrations_is_history_and_a_death_ends_the_last(read):
    files = registered("19950101 | 20030101 | | |", "20060101 | | 20090505 | |")
    files["medical.csv"].append(["zzzz", "20080101", "N05..00"])
    found = read(files)
    assert found.follow_up == [("1996-01-01", "2003-01-01"), ("2007-01-01", "2009-05-05")]
    assert (found.events, found.history) == ([("2008-01-01", "N05..")], [("2005-01-01", "N05..")])


@pytest.mark.parametrize(
    ("one", "other", "sign"),
    [
        ("19950101 | 19990101 | | 1950 | 1", "20020101 | | | 1951 | 1", "different years of birth"),
        ("20020101 | | | 1950 | 1", "20020101 | | | 1950 | 2", "different sexes"),
        ("19950101 | | 20080101 | 1950 |", "20020101 | | 20090101 | 1950 |", "different dates of death"),
        ("19950101 | | 19990101 | 1950 |", "20020101 | | | 1950 |", "a registration after their death"),
        ("19950101 | | | |", "20020101 | | | |", "two registrations that never end"),
    ],
)
def test_two_people_with_one_identifier_are_refused(refusal, one, other, sign):
    message = refusal(registered(one, other))
    assert message.startswith("patient.csv, line 2, column patid and patient.csv, line 3, column patid: one patient")
    assert sign in message


def test_identifiers_that_lost_their_case_everywhere_are_refused(refusal):
    assert "listed twice" in refusal({name: changed(rows, "patid", str.upper) for name, rows in thin().items()})


def moved(second):
    files = {
        "patients.csv": f"patient|practice|registered|transferred|born\nzzzz|b|1995-01-01|2002-03-14|\nzzzz|a|{second}",
        "events.csv": "patient | date | code \n zzzz | 2005-01-01 | N05..",
        "prescriptions.csv": "patient | date | code \n zzzz | 2005-01-01 | 1",
        "terms.csv": "code | description \n N05.. | Osteoarthritis",
        "products.csv": "code | name \n 1 | Naproxen",
        "practices.csv": "practice | quality | collected \n a | 2004-01-01 | 2010-01-01 \n b | | 2012-01-01",
    }
    return {name: table(text) for name, text in files.items()}


@pytest.mark.parametrize("second", ["2002-03-15 | |", "2002-01-01 | | 1950"])
def test_a_patient_of_a_custom_layout_may_move_and_each_practice_keeps_its_dates(read, second):
    found = read(moved(second))
    assert found.follow_up == [("1996-01-01", "2002-03-14"), ("2004-01-01", "2010-01-01")]
    assert found.practices[0][1] == 1


def test_one_identifier_in_two_practices_at_once_needs_a_year_of_birth(refusal):
    assert "listed twice, in different practices" in refusal(moved("2002-01-01 | |"))


@pytest.mark.parametrize("seed", range(5))
def test_joined_periods_hold_the_same_days_and_never_touch(seed):
    chance = random.Random(seed)
    rows = sorted(
        (chance.randrange(30), start := chance.randrange(40), start + chance.randint(-3, 8)) for _ in range(99)
    )
    keys, starts, ends = np.array(rows).T
    firsts, last_days = joined(keys, starts, ends)
    periods = list(zip(keys[firsts], starts[firsts], last_days, strict=True))
    days, expected = ([(k, day) for k, start, end in each for day in range(start, end + 1)] for each in (periods, rows))
    assert days == sorted(set(expected))
    assert {key for key, *_ in periods} == set(keys)
    assert not {(key, end + 1) for key, start, end in periods if start <= end} & set(days)


@pytest.mark.parametrize("shards", [1, 9])
def test_a_practice_has_one_number_in_every_shard(read, shards):
    files = gold()
    header, *rows = files["s_Extract_Patient_001.txt"]
    files["s_Extract_Patient_001.txt"] = [[*header, "yob"], *([*row, f"195{row[0][-1]}"] for row in rows)]
    assert set(read(files, shards=shards).practices) == {(1951, 1), (1952, 2)}

    files, sites = omop(), ["", "0", "70", "70.0", "8"]
    persons = [[row[0], f"195{n % 5}", sites[n % 5]] for n, row in enumerate(files["person.csv"][1:])]
    files["person.csv"] = [["person_id", "year_of_birth", "care_site_id"], *persons]
    assert set(read(files, shards=shards).practices) == {(1950, 0), (1951, 0), (1952, 1), (1953, 1), (1954, 2)}


def test_a_death_in_the_table_of_persons_ends_follow_up(read):
    files = omop()
    deaths = ["2008-06-11 00:00:00", "2008-09-01 00:00:00", "9999-12-31", "1900-01-01", "soon", *[""] * 18]
    persons = [[row[0], died] for row, died in zip(files["person.csv"][1:], deaths, strict=True)]
    files["person.csv"] = [["person_id", "death_datetime"], *persons]
    files["death.csv"] = [["person_id", "death_date"], [persons[1][0], "2008-07-01"]]
    found = read(files)
    assert [died for *_, died in found.people if died] == ["2008-06-11", "2008-07-01"]
    assert {end for _, end in found.follow_up} == {"2008-06-11", "2008-07-01", "2009-06-05"}
    assert found.warnings == ["person.csv: 1 death(s) have no usable date, so they end no follow-up."]
