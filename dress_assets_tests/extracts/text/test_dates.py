"""Dates one by one, and how a column's order of day and month is settled."""

from datetime import date

import pytest

from dress_assets.extracts.text.dates import LAST_DAY, NO_DATE, PARTIAL, UNREADABLE, date_of, day_number, read_date
from dress_assets_tests.extracts.deliveries import dated, gold, thin, tiny


@pytest.mark.parametrize(
    ("texts", "day"),
    [
        (
            ["20120301", "20120301.0", "2012/3/1", "1.3.2012", "01MAR2012", "March 1, 2012", "Mar  1 2012"],
            day_number(date(2012, 3, 1)),
        ),
        (["", "00000000", "0", "0.0", "00/00/0000", "0000-00-00", ".", "NA", "None", "<NA>", "/  /"], NO_DATE),
        (["20120300", "20120000", "00/03/2012"], PARTIAL),
        (["20120230", "01/03/12", "40969", "01032012", "2012030", "1 Ma 2012", "soon"], UNREADABLE),
        (["2.0120310E+07", "2.012031E7"], day_number(date(2012, 3, 10))),
        (["01-MAR-12", "01MAR12", "20120301093000", "2012-03-01-00.00.00.000000"], day_number(date(2012, 3, 1))),
        (["2.01E+07"], UNREADABLE),
        (["0001-01-01", "1753-01-01", "-infinity", ".a"], NO_DATE),
        (["9999-12-31", "99999999", "infinity", "Inf"], LAST_DAY),
    ],
)
def test_a_date(texts, day):
    assert {text: read_date(text) for text in texts} == dict.fromkeys(texts, day)


def test_never_is_printed_as_it_was_written():
    assert date_of(read_date("31/12/9999")) == date(9999, 12, 31)


def with_events_on(*days):
    return tiny(events="patid | eventdate | medcode" + "".join(f"\n zzzz | {day} | N05..00" for day in days))


@pytest.mark.parametrize(
    ("written", "setting", "meant"),
    [
        (["01/02/2005", "13/02/2005"], "auto", ["2005-02-01", "2005-02-13"]),
        (["01/02/2005", "02/13/2005"], "auto", ["2005-01-02", "2005-02-13"]),
        (["02/02/2005"], "auto", ["2005-02-02"]),
        (["01/02/2005"], "day_first", ["2005-02-01"]),
        (["01/02/2005"], "month_first", ["2005-01-02"]),
        (["01/02/2005", "13/02/2005"], "month_first", ["2005-02-01", "2005-02-13"]),
    ],
)
def test_the_whole_column_settles_the_order(read, written, setting, meant):
    assert [day for day, _ in read(with_events_on(*written), date_order=setting).events] == meant


def test_a_column_that_cannot_tell_follows_its_table(read):
    files = with_events_on("01/02/2005") | {"medical_2.csv": with_events_on("02/13/2005")["medical.csv"]}
    assert [day for day, _ in read(files).events] == ["2005-01-02", "2005-02-13"]


def test_a_table_that_cannot_tell_follows_its_format(read):
    found = read(tiny(practices="prac | amr | collectdate \n a9000 | 01/02/2003 | 01/03/2009"))
    assert found.follow_up == [("2003-02-01", "2009-03-01")]


def test_where_nothing_tells_the_user_is_asked(refusal):
    message = refusal(with_events_on("01/02/2005"))
    assert "medical.csv, column eventdate: every date could have its day or its month first" in message
    assert "date_order" in message


def test_a_column_of_both_orders_is_refused(refusal):
    message = refusal(with_events_on("01/02/2005", "13/02/2005", "02/14/2005"))
    assert "line 4, column eventdate: this date has its month first, but medical.csv, line 3" in message


@pytest.mark.parametrize("make", [thin, gold])
def test_month_first_records_cast_doubt_on_the_practice_table(read, clean, make):
    files = {name: dated(rows, "%m/%d/%Y") for name, rows in make().items()}
    assert 'set date_order = "month_first"' in read(files).warnings[0]
    told = read(files, date_order="month_first")
    assert (told.content, told.warnings) == (clean[make.__name__].content, [])


@pytest.mark.parametrize("form", ["%d-%b-%y", "%d%b%y:00:00:00"])
def test_years_of_two_digits_are_read_with_a_warning(read, clean, form):
    found = read({name: dated(rows, form) for name, rows in gold().items()})
    assert found.content == clean["gold"].content
    [warning] = found.warnings
    assert "00 to 29 were read as 2000 to 2029" in warning


def test_years_of_two_digits_are_refused_where_the_century_is_in_doubt(read, refusal):
    assert read(with_events_on("31-DEC-99", "01-FEB-05")).history == [("1999-12-31", "N05..")]
    assert "column eventdate: its years have two digits" in refusal(with_events_on("01-FEB-35", "01-FEB-05"))
    never_left = tiny(patients="patid | regdate | xferdate | deathdate \n zzzz | 01-FEB-90 | 31-DEC-99 |")
    assert "column xferdate: its years have two digits, and one may stand for no date" in refusal(never_left)
