from io import StringIO

import pandas as pd

from dress_assets.methods import plus
from dress_assets.methods.ranking import rank_candidates, what_moved
from dress_assets.methods.scores import Candidates
from dress_assets.study.settings import Settings

USUAL = {
    **dict.fromkeys(("before", "both", "ic_delta", "zeta_1", "zeta_2", "case_any", "case_unexpected", "control"), 0),
    "after": 1,
    "cases": 10,
    "controls": 10,
    "irrelevant": 0,
    "is_test": 0,
    "probability": 0.5,
    "condition": -1,
    "evidence": 0,
    "near_illness": 0,
    **dict.fromkeys(("description", "label", "cluster"), ""),
}


def signals(text, method):
    """The table gives the columns that matter; the others take their usual values."""
    given = pd.read_csv(StringIO(text.replace(" ", "")), sep="|", dtype={"code": str}, keep_default_na=False)
    rows = given.assign(level3=given["code"].str[:3], **{name: USUAL[name] for name in USUAL if name not in given})
    rows = rows.astype({"irrelevant": bool, "is_test": bool, "near_illness": bool})
    estimates = rows.assign(**dict.fromkeys(plus.ESTIMATE_COLUMNS, 0))
    labels, clusters = (rows[name].to_numpy(object) for name in ("label", "cluster"))
    table = rank_candidates(Candidates(rows, labels, clusters, estimates, Settings(method=method)))
    return table.astype(object).where(table.notna(), None)


def shown(table, *columns):
    return [tuple(row) for row in table[["code", *columns]].to_numpy()]


def test_step_5():
    table = signals(
        """code | after | before | both | cluster     | irrelevant | label
           A    | 9     | 0      | 0    | indication  | 1          |
           B    | 8     | 0      | 0    | noise       | 1          |
           C    | 49    | 48     | 1    | side_effect | 0          |
           D    | 49    | 48     | 2    | side_effect | 0          |
           E    | 6     | 1      | 0    | noise       | 0          |
           F    | 3     | 0      | 0    | side_effect | 0          | side_effect""",
        "dress",
    )
    assert shown(table, "rank", "rank_new", "score_dress", "removed_because") == [
        ("F", 1, None, 3, ""),
        ("E", 2, 1, 2, ""),
        ("C", 3, 2, 1, ""),
        ("A", None, None, 9, "in the indication cluster"),
        ("B", None, None, 8 / 3, "irrelevant branch"),
        ("D", None, None, 47 / 48, "fewer new cases after than cases before"),
    ]


def test_ties_go_to_the_higher_count_then_to_byte_order_and_a_zeta_takes_the_rank_away():
    table = signals(
        """code | after | ic_delta | zeta_1 | zeta_2
           B    | 1     | 2        | 0      | 0
           C    | 1     | 9        | 1      | 0
           D    | 1     | 8        | 0      | 1
           a    | 1     | 2        | 0      | 0
           b    | 2     | 2        | 0      | 0""",
        "oe",
    )
    assert shown(table, "rank_oe") == [("b", 1), ("B", 2), ("a", 3), ("C", None), ("D", None)]


def test_dress_plus_ranks_by_probability_with_one_code_of_each_condition_at_the_top():
    table = signals(
        """code  | probability | condition | evidence | is_test | irrelevant | near_illness
           44D.. | 0.5         | 0         | 90       | 1       | 0          | 0
           B10.. | 0.75        | -1        | 50       | 0       | 1          | 0
           J63.. | 0.25        | 1         | 5        | 0       | 0          | 0
           J633. | 0.25        | 1         | 9        | 0       | 0          | 0
           N051. | 0.001       | 2         | 70       | 0       | 0          | 1
           R021. | 0.125       | 3         | 4        | 0       | 0          | 0
           R024. | 1           | 4         | 30       | 0       | 0          | 0
           S10.. | 0.002       | -1        | 1        | 0       | 0          | 0""",
        "dress_plus",
    )
    assert shown(table, "rank", "score_dress_plus", "moved_down_because") == [
        ("R024.", 1, 1, ""),
        ("J633.", 2, 0.25, ""),
        ("R021.", 3, 0.125, ""),
        ("44D..", 4, 0.005, "an examination or test"),
        ("J63..", 5, 0.0025, "a sibling code ranks higher"),
        ("S10..", 6, 0.002, ""),
        ("N051.", 7, 0.001, "close to an indication"),
        ("B10..", None, 0.75, ""),
    ]


def test_what_moved():
    before = signals("code|probability|label\nA|4|\nB|3|\nC|2|", "dress_plus")
    now = signals("code|probability|label\nA|4|side_effect\nB|1|\nC|2|", "dress_plus")
    assert what_moved(before, 2, now, 2) == {"entered": [["C", ""]], "left": [["B", ""]], "relabelled": [["A", ""]]}
