import pandas as pd
import pytest

from dress_assets.counting.cases import CaseQuery, find_cases
from dress_assets.counting.windows import Design, Window
from dress_assets.reports.case_list import NOTICE, is_case_list, refuse_unfit_place, write_case_list
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.tree import Grouping
from dress_assets_tests.counting.people import Person, planner_of, shard_of

CODES, PRODUCTS = ["K040.", "K041.", "R021."], ["a", "b", "c", "d"]
KIDNEY, DEATH = Grouping.of_pairs([0, 1], [0, 0], 3, 1), Grouping.of_pairs([], [], 3, 1, death=0)
ZERO = 73_048  # 1 January 2000
FOLLOWED = [(ZERO - 100, ZERO + 2000)]


def person(prescriptions, events, **others):
    dated = ([(ZERO + day, name) for day, name in rows] for rows in ([(0, "a"), *prescriptions], events))
    return Person(*dated, **{"periods": FOLLOWED} | others)


def cases(*people, condition=KIDNEY, window=Window(1, 30)):  # noqa: B008
    drug = Grouping.of_pairs([0], [0], 4, 1)
    query = CaseQuery(drug, condition, window, Design(), CODES, PRODUCTS, [0])
    return find_cases(planner_of([shard_of(people, CODES, PRODUCTS)]), query)


def test_a_case_has_its_circumstances():
    prescriptions = [(-31, "b"), (-30, "c"), (5, "b"), (9, "d"), (60, "a")]
    events = [(-500, "K041."), (9, "K040."), (9, "K041."), (9, "R021."), (20, "K040."), (90, "K041.")]
    [case] = cases(person(prescriptions, events, birth_year=1950, sex=2, death=ZERO + 2000)).to_dict("records")
    assert case == {
        "key": 0,
        "prescribed_on": "2000-01-01",
        "days_to_onset": 9,
        "recorded_as": "K040. K041.",
        "age": 50,
        "sex": "female",
        "had_it_before": "yes",
        "other_new_drugs": "c; d",
        "given_again": "yes",
        "days_to_given_again": 60,
        "came_back": "yes",
        "days_to_death": 2000,
    }


@pytest.mark.parametrize(
    ("again", "record", "answers"),
    [
        (3, 70, ["no", ""]),  # before the onset
        (60, 91, ["yes", "no"]),  # too long after
        (60, 59, ["yes", "no"]),  # before it was given again
        (10, 20, ["yes", "no"]),  # the same illness going on
        (10, 36, ["yes", "yes"]),
    ],
)
def test_it_came_back_if_a_new_record_soon_follows_a_later_prescription(again, record, answers):
    found = cases(person([(again, "a")], [(5, "K040."), (record, "K040.")]))
    assert found[["had_it_before", "given_again", "came_back"]].to_numpy().tolist() == [["no", *answers]]


def test_each_episode_with_a_new_record_is_a_row():
    twice = person([(400, "a")], [(2, "K040."), (430, "K041.")])
    not_new, on_the_day = person([], [(-20, "K041."), (10, "K040.")]), person([], [(0, "K040.")])
    found = cases(not_new, twice, on_the_day)
    assert found[["key", "days_to_onset"]].to_numpy().tolist() == [[1, 2], [1, 30]]
    assert found["age"].isna().all()
    assert cases(not_new, window=Window(31, 180)).empty


def test_a_death_in_follow_up_is_a_case():
    died, left_first = (person([], [], periods=[(0, ZERO + end)], death=ZERO + 7) for end in (7, 6))
    assert cases(left_first, died, condition=DEATH)[["key", "days_to_onset"]].to_numpy().tolist() == [[1, 7]]


def written(path, patient):
    found = cases(person([], [(5, "K040.")]))
    write_case_list(found.assign(patient=patient, practice="", drug="a", lead="=K04%"), path)
    return pd.read_csv(path, dtype=str).iloc[0]


@pytest.mark.parametrize("patient", ["-801", "007", "9223372036854775999", "a,b"])
def test_the_file_has_the_identifier_as_delivered_and_the_notice(tmp_path, patient):
    row = written(tmp_path / "cases.csv", patient)
    assert (row["patient"], row["lead"], row["identifies_patients"]) == (patient, "'=K04%", NOTICE)


def test_only_an_untouched_case_list_is_replaced(tmp_path):
    written(out := tmp_path / "cases.csv", "1")
    assert is_case_list(out)
    refuse_unfit_place(out, [])
    out.write_text(out.read_text() + "ask the practice\n")
    for theirs in (out, tmp_path):
        with pytest.raises(DressError, match="already there"):
            refuse_unfit_place(theirs, [])


def test_it_may_not_go_among_results_or_into_an_export(tmp_path):
    (tmp_path / "release/naproxen").mkdir(parents=True)
    (tmp_path / "release/index.html").touch()
    (tmp_path / "release/naproxen/report.html").touch()
    for folder in ("results/naproxen", "release", "release/naproxen/new"):
        with pytest.raises(DressError, match="identifies patients"):
            refuse_unfit_place(tmp_path / folder / "cases.csv", [tmp_path / "results"])
