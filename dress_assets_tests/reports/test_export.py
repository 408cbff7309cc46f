import csv
import json
import re
import shutil
from dataclasses import replace

import openpyxl
import pytest

from dress_assets.counting import counts as c
from dress_assets.reports.export import export
from dress_assets.reports.release import MARKER
from dress_assets.study.errors import DressError
from dress_assets_tests.commands import dress
from dress_assets_tests.reports.made_up import made_up

FILES = ["attributes.csv", "report.html", "results.xlsx", "signals.csv"]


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
    for name in ("signals", "attributes"):
        heads, *lines = workbook[name].rows
        for line, row in zip(lines, rows_of(tmp_path / "examplol" / f"{name}.csv").values(), strict=True):
            cells = {head.value: cell for head, cell in zip(heads, line, strict=True)}
            assert (cells["code"].data_type, cells["code"].number_format) == ("s", "@")
            for column, cell in cells.items():
                is_number = isinstance(cell.value, int | float)
                assert (cell.value or "") == row[column] or (
                    is_number and cell.value == pytest.approx(float(row[column]))
                )
    assert any("Counts below 5" in cell.value for (cell,) in workbook["about"].rows)


def test_hidden_values_are_absent_from_the_data_inside_the_page(findings, tmp_path):
    export([findings], tmp_path, 5)
    page = (tmp_path / "examplol" / "report.html").read_text("utf-8")
    data = json.loads(re.search(r'<script id="findings"[^>]*>(.*?)</script>', page, re.DOTALL)[1])
    row = data["columns"]["code"].index("00123")
    told = {name for name, column in data["columns"].items() if isinstance(column, list) and column[row] is not None}
    assert {name for name in told if not name.startswith("rank")} == {"code", "description", "level3"}
    assert [data[series][row] for series in ("observed", "expectedHundredths", "onset")] == [[-25], [-25], [-30]]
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


def test_the_command_exports_the_demo_and_names_other_files(demo_study, tmp_path):
    study, out = shutil.copytree(demo_study, tmp_path / "study"), tmp_path / "out"
    out.mkdir()
    (out / "notes.txt").write_text("mine")
    done = dress("export", "naproxen", "--study", study, "--out", out, "--min-cell", 10)
    assert done.returncode == 0, done.stderr
    assert "notes.txt" in done.stderr
    exact, exported = (rows_of(folder / "naproxen" / "signals.csv") for folder in (study / "results", out))
    assert list(exported) == list(exact)
    for code, row in exported.items():
        assert row["after"] == (exact[code]["after"] if int(exact[code]["after"]) >= 10 else MARKER)
        assert all(value in (exact[code][column], MARKER) for column, value in row.items())


@pytest.mark.parametrize("place", [".", "..", "results", "store/out", "extract"])
def test_the_command_refuses_a_folder_with_exact_counts(tmp_path, place):
    study = tmp_path / "study"
    (study / "extract").mkdir(parents=True)
    (study / "dress.toml").write_text('extract = "extract"')
    done = dress("export", "--study", study, "--out", study / place)
    assert done.returncode == 1
    assert "must not leave" in done.stderr
