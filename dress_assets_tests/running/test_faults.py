import ast
import errno
import json
import os
import shutil
import signal
import subprocess
import sys
import threading

import pytest

from dress_assets.extracts.parsing import parts
from dress_assets_tests.commands import DRESS, dress, label_top_signal, results_of, run

KILLED = [sys.executable, "-m", "dress_assets_tests.running.killed"]
POINTS = [
    "*/dagster/history/runs",
    "*/store/parts/*",
    "*/clean_medical-*/0000.parquet",
    "*/window_counts.json",
    "*/results/naproxen/signals.csv",
]


def kill(study, point):
    done = subprocess.run([*KILLED, point, "run", "naproxen", "--study", study], capture_output=True)
    assert done.returncode == -signal.SIGKILL, done.stderr


@pytest.mark.parametrize("point", POINTS)
def test_after_a_kill_the_next_run_gives_the_uninterrupted_result(fresh, finished, point, monkeypatch):
    kill(fresh, point)
    if POINTS.index(point) >= 2:
        monkeypatch.setattr(parts, "write_piece", None)  # finished files are not read again
    assert run(fresh, "naproxen")["warnings"] == []
    assert results_of(fresh, "naproxen/*.csv") == results_of(finished, "naproxen/*.csv")
    assert not list(fresh.rglob("*.unfinished"))


def test_no_worker_thread_parses_python_since_that_can_crash_3_11(fresh, finished, monkeypatch):
    parse, threads = ast.parse, []

    def watched(*arguments, **options):
        threads.append(threading.current_thread())
        return parse(*arguments, **options)

    monkeypatch.setattr(ast, "parse", watched)
    run(fresh, "naproxen")
    assert set(threads) == {threading.main_thread()}


@pytest.mark.parametrize("room", [0, 4, 7])
def test_a_full_disk_leaves_the_last_good_results(study, monkeypatch, room):
    before, writes = results_of(study), iter(range(room))
    label_top_signal(study)

    def fill(descriptor):
        if next(writes, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as full:
        full.setattr(os, "fsync", fill)
        done = dress("run", "naproxen", "--study", study)
    assert (done.returncode, "The disk is full" in done.stderr) == (1, True)
    assert signals_are_whole(study)
    assert room > 4 or results_of(study) == before
    run(study, "naproxen")
    assert results_of(study) != before


def signals_are_whole(study):
    return len({content.count(b"\n") for content in results_of(study, "naproxen/[as]*.csv").values()}) == 1


def test_two_runs_at_once_take_turns(fresh, finished):
    command = [*DRESS, "run", "--json", "--study", fresh]
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(2)]
    outcomes = [json.loads(each.communicate()[0]) for each in runs]
    assert sorted(bool(outcome["computed"]) for outcome in outcomes) == [False, True]
    assert results_of(fresh) == results_of(finished)


def flip_a_byte(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize(
    ("pattern", "harm"),
    [
        ("store/**/*.parquet", flip_a_byte),
        ("store/**/*.json", flip_a_byte),
        ("store/drugs/*/*/*.zst", os.unlink),
        ("store/parts", shutil.rmtree),
        ("results/**/*.*", flip_a_byte),
        ("results", shutil.rmtree),
    ],
)
def test_damaged_or_deleted_files_are_rebuilt(study, finished, pattern, harm):
    paths = list(study.glob(pattern))
    for path in paths:
        harm(path)
    assert paths
    assert "out of date" in dress("status", "--study", study).stdout
    run(study)
    assert "out of date" not in dress("status", "--study", study).stdout
    assert results_of(study) == results_of(finished)
    assert results_of(study, "**/*.*").keys() == results_of(finished, "**/*.*").keys()


def test_a_damaged_log_of_runs_costs_no_result(study):
    for path in (study / "dagster").rglob("*.db"):
        path.write_bytes(b"not a database" * 100)
    before = results_of(study)
    label_top_signal(study)
    assert "could not be logged" in run(study)["warnings"][0]
    assert results_of(study) != before


@pytest.mark.parametrize("command", [["run"], ["status"], ["labels", "naproxen"]])
def test_a_newer_store_is_refused_and_left_alone(study, command):
    (study / "store" / "format.json").write_text('{"format": 99}')
    done = dress(*command, "--study", study)
    assert (done.returncode, "has format 99" in done.stderr) == (1, True)
    assert "99" in (study / "store" / "format.json").read_text()
