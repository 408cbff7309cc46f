"""The file of decisions, as editors, spreadsheets and other writers leave it."""

import csv
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dress_assets.review.decisions import LONGEST_NOTE, STATUSES, Decision, add_decision, read_decisions, remember_order
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study


@pytest.fixture
def folder(tmp_path):
    return Study(tmp_path)


def mark(folder, code, status="dismissed", **more):
    return add_decision(folder, Decision("naproxen", code, status, **more))


def told(folder):
    return [(each.code, each.status, each.note) for each in read_decisions(folder).decisions]


def table_in(folder):
    return pd.read_csv(folder.decisions_file, dtype=str, keep_default_na=False)


def test_a_decision_keeps_who_when_and_the_evidence_and_the_next_only_adds_to_it(folder):
    first = mark(folder, "K04%", note="Seen in trials", by="Ann", cases=12, expected=1.25, probability=0.9)
    before = folder.decisions_file.read_bytes()
    second = mark(folder, "K04%", "new")
    assert folder.decisions_file.read_bytes().startswith(before)
    assert read_decisions(folder).decisions[0] == first
    assert second.by
    assert abs(pd.Timestamp(second.when) - pd.Timestamp.now("UTC")) < pd.Timedelta(minutes=5)
    assert told(folder) == [("K04%", "dismissed", "Seen in trials"), ("K04%", "new", "")]


@settings(max_examples=25)
@given(note=st.text("a1 =+-@'\",;\t\n<é漢").map(str.strip) | st.sampled_from(["NA", "NULL", "\\N", "1.0", "#x"]))
def test_any_note_reads_back_and_is_no_formula(tmp_path_factory, note):
    folder = Study(tmp_path_factory.mktemp("study"))
    mark(folder, "K04%", note=note)
    mark(folder, "R021.", note=note)
    assert [each[2] for each in told(folder)] == [note, note]
    assert not table_in(folder)["note"].str.match(r"\s*[=+\-@]").any()


@pytest.mark.parametrize("code", ["1737.", "00123", "173%x", "06%", "1E500", "1234567890123456789"])
def test_a_spreadsheet_cannot_take_a_code_for_a_number(folder, code):
    mark(folder, code)
    assert pd.to_numeric(table_in(folder)["code"].str.removesuffix("%"), errors="coerce").isna().all()
    assert told(folder)[0][0] == code


@pytest.mark.parametrize(("encoding", "delimiter"), [("cp1252", ";"), ("utf-16", "\t"), ("utf-8", ",")])
def test_a_file_that_a_spreadsheet_has_sorted_and_saved_goes_on(folder, encoding, delimiter):
    mark(folder, "K04%", note="café")
    mark(folder, "K04%", "confirmed")
    table = table_in(folder).assign(mine="kept").iloc[::-1, ::-1]
    folder.decisions_file.write_bytes(
        table.to_csv(sep=delimiter, index=False).replace("\n", "\r\n")[:-2].encode(encoding)
    )
    before = folder.decisions_file.read_bytes()
    mark(folder, "R021.", "watch", note="β; 漢")
    assert told(folder) == [("K04%", "dismissed", "café"), ("K04%", "confirmed", ""), ("R021.", "watch", "β; 漢")]
    assert folder.decisions_file.read_bytes().startswith(before)


def test_a_typed_row_counts_and_a_wrong_one_is_named(folder):
    mark(folder, "K04%")
    with folder.decisions_file.open("a") as file:
        file.write("Naproxen,K04%,Watch,,,,,,,,\nnaproxen,R021.,dismised,,,,,,,,\nnaproxin,R021.,watch\n")
    folder.remember_drugs(["naproxen"])
    log = read_decisions(folder)
    assert [each.status for each in log.of("naproxen")] == ["dismissed", "watch"]
    warning, misspelt = log.warnings
    assert "'naproxin', which is no drug of the study. Did you mean 'naproxen'?" in misspelt
    assert "line 4" in warning
    assert "'dismissed'" in warning


def test_an_editor_that_saves_an_old_copy_loses_nothing_in_silence(folder):
    mark(folder, "K04%")
    in_the_editor = folder.decisions_file.read_bytes()
    mark(folder, "R021.", "confirmed", note="Two rechallenges")
    folder.decisions_file.write_bytes(in_the_editor)
    [warning] = read_decisions(folder).warnings
    assert "R021. confirmed" in warning
    assert "Two rechallenges" in (folder.history / "decisions.csv").read_text("utf-8")
    mark(folder, "R021.", "confirmed")
    assert read_decisions(folder).warnings == []


def test_writers_at_the_same_time_all_get_their_row(folder):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda number: mark(folder, f"K{number}%"), range(12)))
    with folder.decisions_file.open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert {row["code"] for row in rows} == {f"K{number}%" for number in range(12)}
    assert [row["number"] for row in rows] == [str(number) for number in range(1, 13)]


def test_what_cannot_be_kept_whole_is_refused_and_the_file_stays(folder):
    folder.decisions_file.write_text(typed := "drug,code,status\nnaproxen,K04%,watch\n")
    with pytest.raises(DressError, match="lacks the column"):
        mark(folder, "R021.")
    with pytest.raises(DressError, match="at most"):
        mark(folder, "R021.", note="a" * (LONGEST_NOTE + 1))
    assert folder.decisions_file.read_text() == typed
    assert told(folder) == [("K04%", "watch", "")]


def type_in(folder, row):
    with folder.decisions_file.open("a", encoding="utf-8") as file:
        file.write(f"naproxen,{row}\n")


def resave(folder, change):
    change(table_in(folder)).to_csv(folder.decisions_file, index=False)


@settings(max_examples=25)
@given(
    steps=st.lists(
        st.tuples(st.booleans(), st.sampled_from(["K04%", "K040."]), st.sampled_from(STATUSES), st.integers(0, 99)),
        min_size=1,
        max_size=6,
    )
)
def test_marked_and_typed_decisions_keep_their_order_through_any_sorts(tmp_path_factory, steps):
    folder = Study(tmp_path_factory.mktemp("study"))
    folder.decisions_file.write_text(",".join(Decision._fields) + "\n")
    for is_typed, code, status, seed in steps:
        type_in(folder, f"{code},{status}") if is_typed else mark(folder, code, status)
        resave(folder, lambda table, seed=seed: table.sample(frac=1, random_state=seed))
        before = read_decisions(folder)
        remember_order(folder)  # as a run does
        assert repr(read_decisions(folder)) == repr(before)
    assert told(folder) == [(code, status, "") for _, code, status, _ in steps]


def test_a_mark_holds_over_an_earlier_typed_row_after_a_sort_by_status(folder):
    folder.decisions_file.write_text(",".join(Decision._fields) + "\nnaproxen,K04..,dismissed\n")
    mark(folder, "K04..", "confirmed")
    resave(folder, lambda table: table.sort_values("status").assign(note="added later"))
    assert [status for _, status, _ in told(folder)] == ["dismissed", "confirmed"]


def test_a_row_that_is_copied_and_changed_is_the_latest(folder):
    mark(folder, "K04%", "watch")
    mark(folder, "K04%", "dismissed")
    resave(folder, lambda table: pd.concat([table[:1].assign(status="confirmed"), table]))
    assert [status for _, status, _ in told(folder)] == ["watch", "dismissed", "confirmed"]


def test_the_order_outlives_the_column_of_numbers(folder):
    for status in ("watch", "dismissed", "confirmed"):
        mark(folder, "K04%", status)
    resave(folder, lambda table: table.drop(columns="number").sort_values("status"))
    assert [status for _, status, _ in told(folder)] == ["watch", "dismissed", "confirmed"]
    assert read_decisions(folder).warnings == []


@pytest.mark.parametrize(
    ("code", "saved"), [("1737.", "1737"), ("0111.", "111"), ("744E2", "74400"), ("1234567890123456", "1.23457E+15")]
)
def test_a_code_that_a_spreadsheet_took_for_a_number_is_put_back(folder, code, saved):
    mark(folder, code)
    resave(folder, lambda table: table.assign(code=saved))
    assert told(folder) == [(code, "dismissed", "")]
    resave(folder, lambda table: table.assign(code="1738"))
    assert told(folder) == [("1738", "dismissed", "")]


def test_full_width_letters_and_full_stops_are_read_as_plain(folder):
    drug, code = ("".join(chr(ord(letter) + 0xFEE0) for letter in text) for text in ("naproxen", "K0"))
    folder.decisions_file.write_text(f"drug,code,status,note\n{drug}.,{code}…,Watch.,{code}\n", "utf-8")
    assert [each[:4] for each in read_decisions(folder).decisions] == [("naproxen", "K0...", "watch", code)]


def test_the_evidence_is_read_as_a_spreadsheet_formats_it(folder):
    mark(folder, "K04%")
    resave(folder, lambda table: table.assign(cases="1,200", expected="1.034,50", probability="95%", number="1.00"))
    assert read_decisions(folder).decisions[0][-4:] == (1200, 1034.5, 0.95, 1)
