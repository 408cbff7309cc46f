import csv
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl
import pandas as pd
import pytest

from dress_assets.counting import counts as c
from dress_assets.reports.case_list import COLUMNS, NOTICE
from dress_assets.reports.export import export
from dress_assets.reports.findings import MARKER
from dress_assets.review.decisions import Decision, add_decision
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets_tests.commands import dress, label_top_signal, run
from dress_assets_tests.reports.made_up import made_up

FILES = ["attributes.csv", "leads.csv", "report.html", "results.xlsx", "signals.csv"]


@pytest.fixture(scope="module")
def findings():
    """The code 00123 has an `after` of 3, and 1E5.. a `before` of 0."""
    counts = made_up(20)
    counts.codes[:2] = "00123", "1E5.."
    counts.drug.cohort[0, c.AFTER], counts.drug.cohort[1, c.BEFORE] = 3, 0
    return counts.findings()


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return {row["code"]: row for row in csv.DictReader(file)}


def contents_of(folder):
    return {path.relative_to(folder).as_posix(): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_the_csv_files_have_the_marker_and_keep_the_ranks(findings, tmp_path):
    export([findings], tmp_path, 5)
    assert sorted(contents_of(tmp_path)) == ["examplol", *(f"examplol/{name}" for name in FILES), "index.html"]
    exact = findings.signals.set_index("code")
    signals, attributes = (rows_of(tmp_path / "examplol" / name) for name in ("signals.csv", "attributes.csv"))
    assert [row["rank"] for row in signals.values()] == [str(rank) for rank in range(1, 21)]
    assert signals["00123"]["rank_dress"] == ""
    for rows in (signals, attributes):
        assert rows["00123"]["after"] == rows["1E5.."]["before"] == MARKER
        assert rows["1E5.."]["after"] == str(exact.loc["1E5..", "after"])


def test_the_workbook_says_what_the_csv_files_do_with_codes_as_text(findings, tmp_path):
    export([findings], tmp_path, 5)
    workbook = openpyxl.load_workbook(tmp_path / "examplol" / "results.xlsx")
    for name in ("leads", "signals", "attributes"):
        heads, *lines = workbook[name].rows
        for line, row in zip(lines, rows_of(tmp_path / "examplol" / f"{name}.csv").values(), strict=True):
            cells = {head.value: cell for head, cell in zip(heads, line, strict=True)}
            assert (cells["code"].data_type, cells["code"].number_format) == ("s", "@")
            for column, cell in cells.items():
                if cell.data_type == "n" and cell.value is not None:
                    assert cell.value == pytest.approx(float(row[column]))
                else:
                    assert str(cell.value or "") == row[column] or cell.value is json.loads(row[column])
    assert any("Counts below 5" in cell.value for (cell,) in workbook["about"].rows)


def test_hidden_values_are_absent_from_the_data_inside_the_page(findings, tmp_path):
    export([findings], tmp_path, 5)
    page = (tmp_path / "examplol" / "report.html").read_text("utf-8")
    data = json.loads(re.search(r'<script id="findings"[^>]*>(.*?)</script>', page, re.DOTALL)[1])
    row = data["columns"]["code"].index("00123")
    evidence, detail = data["evidence"], data["evidence"]["rows"].index(row)
    cells = [(data["columns"], row), (evidence["columns"], detail)]
    told = {
        name for table, at in cells for name in table if isinstance(table[name], list) and table[name][at] is not None
    }
    assert {name for name in told if not name.startswith("rank")} == {"code", "description", "level3"}
    assert [evidence[series][detail] for series in ("observed", "expectedHundredths", "onset")] == [[-25], [-25], [-30]]
    assert "<polyline" not in page


def test_a_higher_threshold_replaces_every_file(findings, tmp_path):
    export([findings], tmp_path, 1)
    (tmp_path / "examplol" / ".signals.csv.0a1b2c3d.unfinished").write_text("left by an export that was killed")
    earlier = contents_of(tmp_path)
    export([findings], tmp_path, 5)
    later = contents_of(tmp_path)
    assert len(later) == len(earlier) - 1
    assert [name for name in later if later[name] == earlier[name]] == ["examplol"]


def test_a_drug_left_from_an_earlier_export_stops_it_and_nothing_changes(findings, tmp_path):
    export([findings], tmp_path, 1)
    earlier = contents_of(tmp_path)
    with pytest.raises(DressError, match="earlier results for examplol"):
        export([replace(findings, slug="other")], tmp_path, 5)
    assert contents_of(tmp_path) == earlier


def test_a_failure_half_way_changes_nothing(findings, tmp_path):
    export([findings], tmp_path, 1)
    (tmp_path / "other").touch()  # where a folder must go
    earlier = contents_of(tmp_path)
    with pytest.raises(OSError, match="other"):
        export([findings, replace(findings, slug="other")], tmp_path, 5)
    assert contents_of(tmp_path) == earlier


@pytest.mark.parametrize("name", ["index.html", "examplol/leads.csv"])
def test_a_file_of_the_users_is_not_replaced(findings, tmp_path, name):
    (tmp_path / "examplol").mkdir()
    (tmp_path / name).write_text("mine")
    with pytest.raises(DressError, match="not from an earlier export"):
        export([findings], tmp_path, 5)
    assert {content for content in contents_of(tmp_path).values() if content} == {b"mine"}


@pytest.mark.parametrize("name", ["index.html", *(f"examplol/{name}" for name in FILES)])
def test_an_edit_stops_the_next_export_and_nothing_changes(findings, tmp_path, name):
    export([findings], tmp_path, 5)
    with (tmp_path / name).open("ab") as file:
        file.write(b"checked")
    edited = contents_of(tmp_path)
    with pytest.raises(DressError, match=f"{name} was changed"):
        export([findings], tmp_path, 10)
    assert contents_of(tmp_path) == edited


def test_an_export_without_seals_is_replaced_only_once_it_is_kept(findings, tmp_path):
    export([findings], tmp_path, 5)
    page, kept = tmp_path / "examplol" / "report.html", []
    page.write_bytes(page.read_bytes().rpartition(b"<!--")[0])
    with pytest.raises(DressError, match="earlier DRESS"):
        export([findings], tmp_path, 5)
    export([findings], tmp_path, 5, keep=kept.append)
    assert sorted(path.name for path in kept) == FILES


CASES = pd.DataFrame([["A1", *[""] * (len(COLUMNS) - 2), NOTICE]], columns=COLUMNS)


@pytest.mark.parametrize(
    "save",
    [
        lambda path: CASES.to_csv(path, index=False, lineterminator="\r\n", encoding="utf-8-sig"),
        lambda path: CASES.assign(mine=1).to_csv(path, sep="\t", encoding="utf-16"),
        lambda path: CASES[["patient", "days_to_onset"]].to_csv(path, sep=";", quoting=csv.QUOTE_ALL),
        lambda path: CASES.to_csv(path, header=False),
        lambda path: CASES.to_csv(path, compression="zip"),
        lambda path: CASES.to_excel(path.with_suffix(".xlsx")),
    ],
)
def test_a_case_list_in_the_folder_stops_the_export_however_it_was_saved(tmp_path, save):
    (tmp_path / "dress.toml").write_text('extract = "extract"')
    (tmp_path / "out" / "checks").mkdir(parents=True)
    save(tmp_path / "out" / "checks" / "list.csv")
    done = dress("export", "--study", tmp_path, "--out", tmp_path / "out")
    assert done.returncode == 1
    assert "identifies patients" in done.stderr


AS_ANOTHER_USER = """
import os, sys
from dress_assets.cli import main

study, out = sys.argv[1:]
if os.geteuid() == 0:  # root may write anywhere. The libraries are loaded first, as they may be root's alone.
    main(["export", "--study", study + "-copy", "--out", out + "-first"])
    os.setgroups([]), os.setgid(65534), os.setuid(65534)
sys.exit(main(["export", "--study", study, "--out", out]))
"""


def test_a_study_that_may_only_be_read_is_exported_and_left_untouched(finished, delivery):
    with TemporaryDirectory() as name:
        (folder := Path(name)).chmod(0o777)
        study, out = shutil.copytree(finished, folder / "study"), folder / "out"
        shutil.copytree(delivery / "extract", study / "extract")
        run(study, "--extract", study / "extract")
        shutil.copytree(study, folder / "study-copy")
        for path in (study, *study.rglob("*")):
            path.chmod(0o555 if path.is_dir() else 0o444)
        before, command = contents_of(study), [sys.executable, "-c", AS_ANOTHER_USER, study, out]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        assert contents_of(study) == before
        assert sorted(path.name for path in (out / "naproxen").iterdir()) == FILES


def test_a_read_only_study_that_is_out_of_date_is_not_exported(study, tmp_path, monkeypatch):
    label_top_signal(study)
    monkeypatch.setattr(os, "access", lambda path, mode, **_: mode != os.W_OK)
    done = dress("export", "--study", study, "--out", tmp_path / "out")
    assert "The results for naproxen are out of date" in done.stderr
    assert not (tmp_path / "out").exists()


def texts_in(folder):
    for path in filter(Path.is_file, folder.rglob("*")):
        if path.suffix == ".xlsx":
            with zipfile.ZipFile(path) as workbook:
                yield from (workbook.read(part).decode() for part in workbook.namelist())
        else:
            yield path.read_text("utf-8")


def test_an_export_of_a_real_run_has_no_small_count_no_hash_and_no_note(study, tmp_path):
    out, results = tmp_path / "out", study / "results" / "naproxen"
    out.mkdir()
    (out / "notes.txt").write_text("mine")
    lead = next(iter(rows_of(results / "leads.csv")))
    add_decision(Study(study), Decision("naproxen", lead, "confirmed", note="Mrs Private again", by="Dr Private"))
    done = dress("export", "naproxen", "--study", study, "--out", out, "--min-cell", 3)
    assert done.returncode == 0, done.stderr
    assert "notes.txt" in done.stderr

    hashes, inside = re.compile("[0-9a-f]{32}"), (results / "report.html").read_text("utf-8")
    assert hashes.search(inside)
    assert "Mrs Private" in inside
    assert not any(hashes.search(text) or "Private" in text or str(study) in text for text in texts_in(out))

    for name, count in (("signals.csv", "after"), ("leads.csv", "cases")):
        exact, exported = (
            pd.read_csv(each / name, dtype={"code": str}, na_values=MARKER) for each in (results, out / "naproxen")
        )
        figures = exported.select_dtypes("number").drop(columns=exported.filter(regex="^rank").columns)
        is_small = exact[count] < 3
        assert exported["code"].tolist() == exact["code"].tolist()
        assert is_small.any()
        assert figures[is_small].isna().all(axis=None)
        assert figures[count].notna().any()
        pd.testing.assert_frame_equal(
            figures, exact[figures.columns].where(figures.notna()), check_dtype=False, rtol=0.005
        )
    assert exported["status"][0] == "confirmed"


@pytest.mark.parametrize("place", [".", "..", "results", "store/out", "extract"])
def test_the_command_refuses_a_folder_with_exact_counts(tmp_path, place):
    study = tmp_path / "study"
    (study / "extract").mkdir(parents=True)
    (study / "dress.toml").write_text('extract = "extract"')
    done = dress("export", "--study", study, "--out", study / place)
    assert done.returncode == 1
    assert "must not leave" in done.stderr
