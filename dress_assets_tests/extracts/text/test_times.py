"""Times of day and their zones: which day a row falls on."""

from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dress_assets.extracts.text.date_columns import DateReader, DateStyle
from dress_assets.extracts.text.dates import LAST_DAY, NO_DATE, date_of, day_number
from dress_assets.extracts.text.times import NO_TIME, split_times
from dress_assets.study.errors import DressError


def days(column, **style):
    return [date_of(day).isoformat() for day in DateReader(DateStyle(**style)).read(pa.array(column)).tolist()]


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("2012-03-01T09:30:00Z", ("2012-03-01", 34200, "Z")),
        ("2012-03-01 09:30:01.1234567 +01:00", ("2012-03-01", 34201, " +01:00")),
        ("Mar  1 2012  9:30:00:000PM", ("Mar  1 2012 ", 34200, "PM")),
        ("01-MAR-2012 09.30.00.000000 AM", ("01-MAR-2012", 34200, " AM")),
        ("01OCT2012:09:30:00", ("01OCT2012", 34200, "")),
        ("20120301T093000", ("20120301", 34200, "")),
        ("1 OCT 2012", ("1 OCT 2012", NO_TIME, "")),
        ("         01.03.2012", ("         01.03.2012", NO_TIME, "")),
    ],
)
def test_a_time_is_split_off(text, parts):
    dates, seconds, ends = split_times(pa.array(["not in the slice", text])[1:])
    assert (dates[0].as_py(), seconds[0], ends[0].as_py()) == parts


@given(
    st.lists(st.lists(st.sampled_from([*" T:_.é7", "09", "2012", ":30", ".30"]), max_size=12).map("".join), min_size=1)
)
def test_splitting_takes_only_from_the_two_ends_of_each_text(texts):
    dates, seconds, ends = split_times(pa.array(texts))
    for text, day, time, end in zip(texts, dates.to_pylist(), seconds, ends.to_pylist(), strict=True):
        assert (day, end) == (text, "") if time == NO_TIME else text.startswith(day) and text[len(day) :].endswith(end)


FORMS = ["%Y-%m-%dT%H:%M:%S%z", "%Y-%m-%d %H:%M:%S.%f %z", "%d-%b-%Y %I.%M.%S %p %z"]
ZONES = st.sampled_from(["UTC", "Europe/London", "America/New_York", "Asia/Kolkata", "Australia/Sydney"])
INSTANTS = st.datetimes(datetime(1950, 1, 1), datetime(2060, 1, 1), timezones=st.just(UTC))


@given(st.lists(INSTANTS, min_size=1), ZONES, ZONES, st.sampled_from(FORMS))
def test_a_time_falls_on_its_day_in_the_zone_that_is_set(instants, written_in, zone, form):
    written = [instant.astimezone(ZoneInfo(written_in)) for instant in instants]
    for column in ([each.strftime(form) for each in written], pa.array(instants, pa.timestamp("us", written_in))):
        assert days(column, zone=zone) == [str(each.astimezone(ZoneInfo(zone)).date()) for each in instants]
        assert days(column) == [str(each.date()) for each in written]


def test_the_day_on_which_the_clocks_change():
    times = ["2012-03-24T23:30Z", "2012-03-25T23:30Z", "2012-10-27T23:30Z", "2012-10-28T23:30Z"]
    assert days(times, zone="Europe/London") == ["2012-03-24", "2012-03-26", "2012-10-28", "2012-10-28"]


def test_a_time_without_a_zone_is_local():
    assert days(["2012-06-01 23:30", "2012-06-01 23:30 BST"], zone="Asia/Seoul") == ["2012-06-01"] * 2


def test_none_and_never_stay_so():
    reader, day = DateReader(DateStyle(zone="Asia/Seoul")), day_number(date(2012, 6, 2))
    times = pa.array([None, datetime(9999, 12, 31, 23), datetime(2012, 6, 1, 23)], pa.timestamp("ms", "UTC"))
    assert (reader.read(times).tolist(), reader.days.tolist()) == ([NO_DATE, LAST_DAY, day], [day, LAST_DAY])


def test_an_unknown_zone_is_named():
    with pytest.raises(DressError, match="Did you mean 'Europe/London'"):
        DateReader(DateStyle(zone="Europe/Londen"))
