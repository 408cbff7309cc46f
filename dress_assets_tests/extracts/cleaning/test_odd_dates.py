"""Dates that were rounded to a month or a year, or shifted into the future."""

import calendar
import random
from datetime import date, timedelta

import pytest

from dress_assets_tests.commands import dress
from dress_assets_tests.extracts.deliveries import changed, is_date, omop, table, thin, tiny, write

ROUNDINGS = {
    "the 1st of the month, so they seem to be known only to the month": lambda day: day.replace(day=1),
    "the 15th of the month": lambda day: day.replace(day=15),
    "the last day of the month": lambda day: day.replace(day=calendar.monthrange(day.year, day.month)[1]),
    "the 1st of July, so they seem to be known only to the year": lambda day: day.replace(month=7, day=1),
}


def days(count, seed=0):
    return [date(2002, 1, 1) + timedelta(each) for each in random.Random(seed).choices(range(3000), k=count)]


def events_on(dates):
    return [["patid", "eventdate", "medcode"], *(["zzzz", str(day), "N05..00"] for day in dates)]


@pytest.mark.parametrize("share", [1, 0.25])
@pytest.mark.parametrize("where", ROUNDINGS)
def test_a_pile_is_named_with_what_it_does(read, where, share):
    dates = [ROUNDINGS[where](day) if row < 400 * share else day for row, day in enumerate(days(400))]
    [warning] = read(tiny() | {"medical.csv": events_on(dates)}).warnings
    assert warning.startswith(f"medical.csv: {'100%' if share == 1 else '2'}")
    assert f"of the dates fall on {where}" in warning and "side effects are missed" in warning


def test_check_and_run_and_the_report_all_say_so(tmp_path):
    files = thin()
    files["study_med.csv"] = changed(files["study_med.csv"], "eventdate", lambda day: f"{day[:6]}01")
    extract = write(tmp_path / "extract", files)
    study = ("--study", tmp_path / "study")
    said = [dress("check", extract, *study), dress("run", "naproxen", "--extract", extract, "--offline", *study)]
    report = (tmp_path / "study/results/naproxen/report.html").read_text()
    assert all("fall on the 1st of the month" in text for text in (*(each.stderr for each in said), report))


def test_a_pile_in_one_file_of_many_and_in_the_other_tables(read):
    firsts = [day.replace(day=1) for day in days(40)]
    files = tiny() | {"medical.csv": events_on(days(900)), "medical2.csv": events_on(firsts)}
    files["therapy.csv"] += [["zzzz", str(day), "01001998"] for day in firsts]
    files["patient.csv"] += [[f"p{row}", "19900203", "", str(day)] for row, day in enumerate(firsts)]
    events, deaths, prescriptions = sorted(read(files).warnings)
    assert deaths.startswith("patient.csv: 100% of the dates of death") and "Follow-up then" in deaths
    assert events.startswith("medical2.csv: 100%")
    assert prescriptions.startswith("therapy.csv: 100%") and "Day 0 is then wrong" in prescriptions


@pytest.mark.parametrize("seed", range(4))
def test_visits_of_many_rows_and_one_busy_day_are_no_pile(read, seed):
    dates = [*days(60, seed) * 6, *[date(2004, 4, 1)] * 300, *[date(1900, 1, 1)] * 50]
    assert read(tiny() | {"medical.csv": events_on(dates)}).warnings == []


def shifted(files, years):
    """By a multiple of four years, so that each day stays in its month."""

    def shift(cell):
        place = 6 if "/" in cell else 0
        year = int(cell[place : place + 4] or 0)
        return f"{cell[:place]}{year + years}{cell[place + 4 :]}" if year else cell

    return {name: changed(rows, lambda c: is_date(c) or c == "year_of_birth", shift) for name, rows in files.items()}


def without_practices():
    return {name: rows for name, rows in thin().items() if name != "THINprac.csv"}


@pytest.mark.parametrize(
    ("make", "years"), [(omop, 160), (thin, 160), (without_practices, 160), (without_practices, 60)]
)
def test_shifted_dates_are_refused_with_the_setting_that_reads_them(read, refusal, make, years):
    files = shifted(make(), years)
    assert "lie in the future" in (message := refusal(files)) and "set shifted_dates = true" in message
    found, plain = read(files, shifted_dates=True), read(make())
    assert (found.outcomes, found.warnings) == (plain.outcomes, [])
    assert found.events == [(f"{int(day[:4]) + years}{day[4:]}", code) for day, code in plain.events]
    assert [born for born, *_ in found.people] == [born and born + years for born, *_ in plain.people]


@pytest.mark.parametrize("never", ["2099-12-31", "9999-12-31", "2999-12-31"])
def test_among_shifted_dates_a_placeholder_is_still_one(read, never):
    files = shifted(omop(), 160)
    files["observation_period.csv"] = changed(
        files["observation_period.csv"], "observation_period_end_date", lambda _: never
    )
    files["death.csv"] = table(f"person_id | death_date \n 1001 | {never}")
    files["observation.csv"].append(["1001", never, "6"])
    found = read(files, shifted_dates=True)
    assert {end for _, end in found.follow_up} == {max(found.events + found.prescriptions)[0]}
    assert found.outcomes["events"]["no date"] == 1


def test_a_few_years_past_the_limit_get_a_warning(read):
    dates = [*days(30), *(date(2101 + year, 3, 4) for year in range(10))]
    [warning] = read(tiny() | {"medical.csv": events_on(dates)}).warnings
    assert warning.startswith("medical.csv: 25% of the dates lie in the future, up to the year 2110")
