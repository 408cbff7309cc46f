import csv
import json
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from dress_assets.counting import counts as c
from dress_assets.reports.export import export
from dress_assets.reports.findings import MARKER
from dress_assets.review.decisions import Decision, add_decision
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets_tests.commands import dress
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
    def failing():
        yield findings
        raise OSError("the disk is full")

    export([findings], tmp_path, 1)
    earlier = contents_of(tmp_path)
    with pytest.raises(OSError, match="full"):
        export(failing(), tmp_path, 5)
    assert contents_of(tmp_path) == earlier


@pytest.mark.parametrize("name", ["index.html", "examplol/leads.csv"])
def test_a_file_of_the_users_is_not_replaced(findings, tmp_path, name):
    (tmp_path / "examplol").mkdir()
    (tmp_path / name).write_text("mine")
    with pytest.raises(DressError, match="not from an earlier export"):
        export([findings], tmp_path, 5)
    assert {content for content in contents_of(tmp_path).values() if content} == {b"mine"}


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
