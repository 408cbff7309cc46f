"""A prescription's days of supply."""

import random
from collections import defaultdict
from datetime import date, timedelta
from itertools import pairwise
from math import ceil

import pytest

from dress_assets_tests.extracts.deliveries import PRODUCTS, gold, omop, table, thin, tiny

HEADER = "patid | prscdate | drugcode | prscdays | prscqty | dosgval"


def prescribed(*rows):
    return tiny(prescriptions="\n".join([HEADER, *(f"zzzz | 20050101 | 01001998 | {row}" for row in rows)]))


@pytest.mark.parametrize(
    ("rows", "days", "source"),
    [
        (["  7 | 56  | 2"], 7, 0),
        (["366 |     |  "], 366, 0),
        (["000 | 60  | 2"], 30, 1),
        (["999 | 100 | 3"], 34, 1),
        ([" -1 | 2.8 | 0.1"], 28, 1),
        (["  0 | 56  | -1"], 28, 3),
        (["  0 | -56 | -1"], 28, 3),
        (["  0 | 56  | 0"], 28, 3),
        (["  0 | 1   | 4"], 28, 3),
        (["  0 | 500 | 1"], 28, 3),
        (["two | 14  | 1"], 14, 1),
        (["7 | |", "14 | |", "14 | |"], 14, 0),
        (["| 90 | 1", "7 | |", "| |"], 7, 0),
    ],
)
def test_the_first_plausible_source_and_the_longest_of_one_day(read, rows, days, source):
    found = read(prescribed(*rows))
    assert found.supplies == [("2005-01-01", "01001998", days)]
    assert found.supply_sources == [int(each == source) for each in range(4)]


def test_a_dropped_row_gives_no_days(read):
    rows = f"{HEADER} | therflag \n zzzz | 20050101 | 01001998 | 7 | | | Y \n zzzz | 20050101 | 01001998 | 90 | | | N"
    assert read(tiny(prescriptions=rows)).supplies == [("2005-01-01", "01001998", 7)]


@pytest.mark.parametrize(
    ("gaps", "days"), [([56, 50, 61, 57, 300], 57), ([56, 50, 61, 57], 28), ([9, 40, 130, 200, 330], 28)]
)
def test_a_usual_gap_needs_enough_regular_repeats(read, gaps, days):
    issued = [date(2003, 1, 5) + timedelta(sum(gaps[:count])) for count in range(len(gaps) + 1)]
    found = read(tiny(prescriptions="patid | prscdate | drugcode" + "".join(f"\nzzzz|{d}|01001998" for d in issued)))
    assert {row[2] for row in found.supplies} == {days}
    assert found.supply_sources[2 + (days == 28)] == len(issued)


def test_omop_takes_the_stated_days_and_else_the_end_date(read):
    rows = """person_id | drug_exposure_start_date | drug_concept_id | days_supply | drug_exposure_end_date
              1001      | 2005-01-01               | 51              | 10          | 2005-03-01
              1001      | 2006-01-01               | 51              | 0           | 2006-01-30
              1001      | 2007-01-02               | 51              |             | 2007-01-02
              1001      | 2008-01-03               | 51              |             | 2099-12-31
              1001      | 2009-01-04               | 51              |             | 2008-12-31
              1001      | 2010-01-05               | 51              |             |"""
    assert [row[2] for row in read(omop() | {"drug_exposure.csv": table(rows)}).supplies] == [10, 30, 1, 28, 28, 28]


@pytest.mark.parametrize(("end", "warned"), [("31-DEC-49", []), ("ongoing", [True])])
def test_a_bad_end_date_loses_no_prescription(read, end, warned):
    rows = (
        f"person_id | drug_exposure_start_date | drug_concept_id | drug_exposure_end_date \n 1001|2005-01-01|51|{end}"
    )
    found = read(omop() | {"drug_exposure.csv": table(rows)})
    assert found.supplies == [("2005-01-01", "51", 28)]
    assert ["1 value(s) in this table cannot be read" in warning for warning in found.warnings] == warned


def test_gold_s_columns(read):
    rows = """patid | eventdate  | prodcode | qty | ndd | numdays
              1001  | 13/01/2005 | 1001998  | 56  | 4   | 0
              1001  | 13/02/2005 | 1001998  | 56  | 4   | 5"""
    assert [row[2] for row in read(gold() | {"s_Extract_Therapy_001.txt": table(rows)}).supplies] == [14, 5]


def literal_supplies(rows):
    stated, gaps = defaultdict(list), defaultdict(list)
    for practice, patient, day, product, days in rows:
        stated[product, practice, patient, day] += [days] if days else []
    for one, following in pairwise(sorted(stated)):
        if one[:3] == following[:3] and (gap := (following[3] - one[3]).days) <= 366:
            gaps[one[0]].append(gap)
    usual = {}
    for product, own in gaps.items():
        lower, median, upper = (sorted(own)[ceil(len(own) * share) - 1] for share in (0.25, 0.5, 0.75))
        if len(own) >= 5 and upper <= 2.5 * lower:
            usual[product] = median
    assert len(usual) == 2
    return sorted((str(key[3]), key[0], max(days, default=usual.get(key[0], 28))) for key, days in stated.items())


@pytest.mark.parametrize("shards", [1, 7, 40])
def test_any_shards_agree_with_a_literal_reading(read, shards):
    chance, files, rows = random.Random(shards), thin(), []
    for practice, patient, flag, *_ in files["study_pat.csv"][1:]:
        for (product, *_), gaps in zip(PRODUCTS, (range(25, 35), range(70, 99), range(400)), strict=True):
            day = date(2004, 1, 1)
            for _ in range(chance.randrange(7) * (flag != "D")):
                day += timedelta(chance.choice([0, *chance.sample(gaps, 4)]))
                rows.append([practice, patient, day, product, chance.choice([0, 0, 7, 14])])
    chance.shuffle(rows)
    header = ["pracid", "patid", "prscdate", "drugcode", "prscdays"]
    files |= {"study_the.csv": [header, *rows[:99]], "study_the_2.csv": [header, *rows[99:]]}
    found = read(files, shards=shards)
    assert found.supplies == literal_supplies(rows)
    assert sum(found.supply_sources) == found.outcomes["prescriptions"]["kept"]
