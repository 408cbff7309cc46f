"""The cleaning rules, each on a few rows. Unless told otherwise, `zzzz` is followed from 2000-12-31 to 2010-12-31."""

import random
from datetime import date, timedelta

import pytest

from dress_assets_tests.extracts.deliveries import changed, thin, tiny


@pytest.mark.parametrize(
    ("patient", "practice", "follow_up"),
    [
        ("20010101 |          |         ", "           | 31/12/2012", ("2002-01-01", "2012-12-31")),
        ("20010101 |          |         ", "15/06/2003 | 31/12/2012", ("2003-06-15", "2012-12-31")),
        ("20010101 |          |         ", "15/06/2001 | 31/12/2012", ("2002-01-01", "2012-12-31")),
        ("20010101 | 20080101 | 20090101", "           | 31/12/2012", ("2002-01-01", "2008-01-01")),
        ("20010101 | 20090101 | 20080101", "           | 31/12/2012", ("2002-01-01", "2008-01-01")),
        ("20010101 | 20140101 | 00000000", "           | 31/12/2012", ("2002-01-01", "2012-12-31")),
        ("20010100 | 20080600 |         ", "           | 31/12/2012", ("2002-01-31", "2008-06-01")),
    ],
)
def test_follow_up(read, patient, practice, follow_up):
    files = tiny(
        patients=f"patid | regdate | xferdate | deathdate \n zzzz | {patient}",
        practices=f"prac | amr | collectdate \n a9000 | {practice}",
    )
    assert read(files).follow_up == [follow_up]


def test_the_first_year_is_a_setting(read):
    assert read(tiny(), first_year_days=10).follow_up == [("2000-01-11", "2010-12-31")]


def test_follow_up_includes_both_its_ends(read):
    events = """patid | eventdate | medcode
                zzzz  | 20001230  | N05..00
                zzzz  | 20001231  | N05..00
                zzzz  | 20101231  | N05..00
                zzzz  | 20110101  | N05..00"""
    found = read(tiny(events=events))
    assert found.events == [("2000-12-31", "N05.."), ("2010-12-31", "N05..")]
    assert found.outcomes["events"] == {"kept": 2, "outside follow-up": 2}


@pytest.mark.parametrize("shuffled", [0, 10, 400])
def test_a_shard_is_sorted_and_distinct_however_far_the_rows_are_out_of_order(read, shuffled):
    days = [date(2000, 12, 21) + timedelta(row // 2) for row in range(400)]
    days[400 - shuffled :] = random.Random(0).sample(days[400 - shuffled :], shuffled)
    found = read(tiny(events="patid | eventdate | medcode" + "".join(f"\n zzzz | {day} | N05..00" for day in days)))
    first = (date(2000, 12, 31) - date(1800, 1, 1)).days
    assert [day for shard in found.shards for day in shard.events.day] == list(range(first, first + 190))
    assert found.outcomes["events"] == {"kept": 190, "outside follow-up": 20, "repeated row": 190}


def test_prescriptions_outside_follow_up_stay_as_history(read):
    prescriptions = """patid | prscdate | drugcode | therflag
                       zzzz  | 20000601 | 01001998 | Y
                       zzzz  | 20000601 | 1001998  | y
                       zzzz  | 20050101 | 01001998 | N"""
    found = read(tiny(prescriptions=prescriptions))
    assert found.prescriptions == [("2000-06-01", "01001998")]
    assert found.outcomes["prescriptions"] == {"kept": 1, "flagged invalid": 1, "repeated row": 1}


def test_every_dropped_row_is_counted_under_its_reason(read):
    patients = """patid | patflag | regdate  | xferdate | deathdate
                  zzzz  | A       | 20000101 |          |
                  zzzz  | A       | 20000101 |          |
                  flag  | D       | 20000101 |          |
                  none  | C       | 00000000 |          |
                  dead  | A       | 20000101 |          | yes"""
    events = """patid | eventdate | medcode | medflag
                zzzz  | 20050101  | 198..00 | R
                zzzz  | 20050101  | 137L.00 | S
                zzzz  | 20050101  | 137l.00 | S
                zzzz  | 20050101  | 198..11 | R
                zzzz  | 20050102  | 198..00 | E
                zzzz  | 00000000  | 198..00 | R
                zzzz  | 20050100  | 198..00 | R
                zzzz  | 20050230  | 198..00 | R
                zzzz  | 20050103  |         | R
                ZZZZ  | 20050101  | 198..00 | R
                flag  | 20050101  | 198..00 | R"""
    found = read(tiny(patients + "\n more | A | 20000101 | |", events))
    assert found.events == [("2005-01-01", "137L."), ("2005-01-01", "137l."), ("2005-01-01", "198..")]
    faults = dict.fromkeys(["no date", "unreadable date", "flagged invalid", "repeated row"], 1)
    assert found.outcomes["patients"] == {"kept": 2, **faults}
    more = dict.fromkeys(["partial date", "unknown patient", "no code", "patient left out"], 1)
    assert found.outcomes["events"] == {"kept": 3, **faults, **more}


def test_the_outcomes_add_up_to_the_rows(clean):
    rows = [len(rows) - 1 for rows in list(thin().values())[:3]]
    assert [sum(outcomes.values()) for outcomes in clean["thin"].outcomes.values()] == rows


def test_without_a_practice_table_each_practice_ends_at_its_latest_plausible_record(read):
    files = tiny(
        patients="""pracid | patid | regdate  | xferdate | deathdate
                    a9000  | zzzz  | 20010101 |          |
                    a9001  | zzzz  | 20010101 |          |""",
        events="""pracid | patid | eventdate | medcode | medflag
                  a9000  | zzzz  | 20050101  | N05..00 | R
                  a9000  | zzzz  | 20090101  | N05..00 | E
                  a9000  | zzzz  | 22050101  | N05..00 | R
                  a9001  | zzzz  | 20060101  | N05..00 | R""",
        prescriptions="pracid | patid | prscdate | drugcode \n a9001 | zzzz | 20070101 | 01001998",
    )
    del files["THINprac.csv"]
    assert read(files).follow_up == [("2002-01-01", "2005-01-01"), ("2002-01-01", "2007-01-01")]


def test_a_practice_that_its_table_lacks_is_warned_of(read):
    files = thin()
    del files["THINprac.csv"][2]
    assert "lacks the practice of 11 patient(s)" in read(files).warnings[0]


def test_leaving_before_registering_is_warned_of(read):
    patients = """patid | regdate  | xferdate | deathdate
                  zzzz  | 20000101 |          |
                  back  | 20000101 | 19990101 |"""
    assert "patient.csv: 1 patient(s) left or died before they registered" in read(tiny(patients)).warnings[0]


@pytest.mark.parametrize(("name", "column"), [("readcodes.csv", "medcode"), ("drugcodes.csv", "drugcode")])
def test_a_dictionary_with_no_codes_lacks_them_all(read, name, column):
    files = tiny()
    assert "not in the dictionary" in read(files | {name: changed(files[name], column, lambda _: "")}).warnings[0]


def test_codes_that_the_dictionaries_lack_are_kept_with_a_warning(read):
    events = "patid | eventdate | medcode \n zzzz | 20050101 | Xa9zb00"
    found = read(tiny(events=events, prescriptions="patid | prscdate | drugcode \n zzzz | 20050101 | 123456789"))
    assert (found.events, found.prescriptions) == ([("2005-01-01", "Xa9zb")], [("2005-01-01", "123456789")])
    assert [warning.split(";")[0] for warning in found.warnings] == [
        "1 event code(s) are not in the dictionary, such as Xa9zb",
        "1 product(s) are not in the dictionary, such as 123456789",
    ]
