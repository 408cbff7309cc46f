"""The cleaning rules, each on a few rows. Unless told otherwise, `zzzz` is followed from 2000-12-31 to 2010-12-31."""

import random
from datetime import date, timedelta

import numpy as np
import pytest

from dress_assets.extracts.cleaning.patients import next_change
from dress_assets.extracts.delivery import find_delivery
from dress_assets.extracts.parsing.index import parse_extract
from dress_assets.study.settings import Settings
from dress_assets_tests.extracts.deliveries import changed, table, thin, tiny
from dress_assets_tests.extracts.reading import Inline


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
                zzzz  | 20050101  | 198..00 | R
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


def test_history_is_what_precedes_follow_up_and_is_still_counted_as_outside_it(read):
    days = ["20000601", "19950101", "20000601", "20050101", "20110101"]
    found = read(tiny(events="patid | eventdate | medcode" + "".join(f"\n zzzz | {day} | N05..00" for day in days)))
    assert [day for shard in found.shards for day in np.diff(shard.history.day)] == [1978]
    assert found.history == [("1995-01-01", "N05.."), ("2000-06-01", "N05..")]
    assert found.outcomes["events"] == {"kept": 1, "outside follow-up": 4}


@pytest.mark.parametrize("none", ["1900-01-01", "1899-12-30", "1970-01-01", "1960-01-01", "9999-12-31", "2099-12-31"])
def test_a_date_that_stands_for_none_ends_no_follow_up(read, none):
    found = read(tiny(f"patid | regdate | xferdate | deathdate \n zzzz | 2001-01-01 | {none} | {none}"))
    assert (found.follow_up, found.people) == ([("2002-01-01", "2012-12-31")], [(0, 0, "")])


def test_a_registration_in_1900_is_none_only_where_that_date_stands_for_none(read):
    patients = """patid | regdate  | xferdate | deathdate
                  zzzz  | 19000101 | 20101231 |
                  none  | 19000101 | 20101231 | 19000101"""
    assert read(tiny(patients)).outcomes["patients"] == {"kept": 1, "no date": 1}


def test_a_record_on_such_a_date_has_none(read):
    days = ["1900-01-01", "9999-12-31", "2005-01-01", "2005-01-02"]
    found = read(tiny(events="patid | eventdate | medcode" + "".join(f"\n zzzz | {day} | N05..00" for day in days)))
    assert (found.history, found.outcomes["events"]) == ([], {"kept": 2, "no date": 2})


@pytest.mark.parametrize(
    ("born", "sex", "expected"),
    [("19500000", "1", (1950, 1)), ("1950.0", "F", (1950, 2)), ("03/04/1950", "male", (1950, 1)), ("NA", "4", (0, 0))],
)
def test_year_of_birth_and_sex(read, born, sex, expected):
    found = read(tiny(f"patid | regdate | xferdate | deathdate | yob | sex \n zzzz | 20010101 | | | {born} | {sex}"))
    assert (found.people, found.warnings) == ([(*expected, "")], [])


def test_a_year_of_birth_that_cannot_be_read_is_counted(read):
    found = read(tiny("patid | regdate | xferdate | deathdate | yob \n zzzz | 20010101 | | | 50"))
    assert found.warnings == ["patient.csv: 1 year(s) of birth could not be read, and count as unknown."]


def test_a_placeholder_is_no_code_and_is_never_mended_into_one(read):
    values = ["N05..00", "0", "-", "?", "None", "unknown", ".....", "-99", "#REF!"]
    events = "patid | eventdate | medcode" + "".join(f"\n zzzz | 20050101 | {value}" for value in values)
    found = read(tiny(events=events, terms={"N05..00": "Arthritis", "0....00": "Occupations", "None.00": "Other"}))
    assert (found.events, found.outcomes["events"]["no code"]) == ([("2005-01-01", "N05..")], 8)
    assert found.warnings[0].startswith("medical.csv: 7 row(s) were dropped because a placeholder")


def test_a_yes_can_be_written_in_other_ways_and_a_file_with_no_valid_flag_is_named(read):
    header = "patid | prscdate | drugcode | therflag"
    files = tiny(prescriptions=f"{header} \n zzzz | 20050101 | 01001998 | TRUE")
    found = read(files | {"therapy2.csv": table(header + "\n zzzz | 20060101 | 01001998 | ok" * 20)})
    assert found.prescriptions == [("2005-01-01", "01001998")]
    assert found.warnings[0].startswith("therapy2.csv: no row has the flag Y in therflag")


@pytest.mark.parametrize(("collected", "expected"), [("", date(2030, 5, 6)), ("31/12/2012", None)])
def test_today_matters_only_until_a_future_record_could_end_follow_up(saved, tmp_path, collected, expected):
    days = ["20050101", "20300506", "20400101", "99991231"]
    events = "patid | eventdate | medcode" + "".join(f"\n zzzz | {day} | N05..00" for day in days)
    files = tiny(events=events, practices=f"prac | amr | collectdate \n a9000 | | {collected}")
    delivery = find_delivery(saved(files), Settings())
    parsed = parse_extract(delivery, tmp_path, lambda source: "", Settings(), Inline(1))
    assert [next_change(delivery, parsed, "auto", date(year, 1, 1)) for year in (2026, 2040)] == [expected, None]
