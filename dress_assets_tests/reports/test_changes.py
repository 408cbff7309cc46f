from dataclasses import replace

from dress_assets.reports.changes import describe_changes, lead_changes, with_changes
from dress_assets_tests.reports.made_up import made_up
from dress_assets_tests.reports.made_up_leads import leads_table


def table_of(*rows):
    return leads_table([(code, "x", code, "1-30", 9, chance, "drug", "", status) for code, chance, status in rows])


def test_what_is_new_what_went_and_what_moved_from_which_rank_to_which():
    before = table_of(*((code, 0.9, "new") for code in "ABCDE"), ("F", 0.2, "new"), ("Z", 0.1, "new"))
    now = table_of(
        ("B", 0.9, "new"),
        ("F", 0.9, "new"),
        ("C", 0.9, "new"),
        ("D", 0.9, "known"),
        ("G", 0.6, "new"),
        ("A", 0.3, "new"),
    )
    assert describe_changes(lead_changes(before, now)) == [
        "F x: new above the cut-off; up from rank 6 to 2",
        "G x: new above the cut-off; enters at rank 5",
        "A x: now below the cut-off; down from rank 1 to 6",
        "E x: was at rank 5, and is no longer listed",
        "D x: was new, and is now known; stays at rank 4",
        "B x: up from rank 2 to 1",
    ]
    assert lead_changes(now, now).empty
    assert lead_changes(now[:0], now[:0]).empty


def test_drawing_the_same_results_again_is_no_new_run():
    first = made_up(4).findings()
    second = with_changes(replace(first, run_at="2021", hashes={"counts": "new"}, leads=first.leads[1:]), first)
    redrawn = with_changes(replace(first, run_at="2022", hashes={"counts": "new"}, leads=first.leads[1:]), second)
    assert (redrawn.run_at, redrawn.changed_since) == ("2021", first.run_at)
    assert redrawn.changes["change"].tolist() == ["gone"]
