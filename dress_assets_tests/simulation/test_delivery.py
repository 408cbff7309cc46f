"""Repeatability, odd sizes, and what a simulation may replace."""

import pytest

from dress_assets.simulation import delivery, simulate
from dress_assets.simulation.folder import SimulationFolder
from dress_assets.study.errors import DressError
from dress_assets.workers import Workers


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def earlier_simulation(folder):
    target = SimulationFolder(folder)
    with target.new_extract() as extract:
        (extract / "SIMULATED.txt").write_text("simulated")
        (extract / "medical_007.csv").write_text("rows")
        target.write_beside({"labels/naproxen.csv": b"ours", "labels/dropped.csv": b"ours"})


def test_the_workers_change_no_byte_and_parts_hold_whole_practices(tmp_path, monkeypatch):
    monkeypatch.setattr(delivery, "PRACTICE_SIZE", 40)
    monkeypatch.setattr(delivery, "PRACTICES_PER_PART", 2)
    for threads in (1, 3):
        simulate(tmp_path / str(threads), patients=161, seed=5, workers=Workers(threads))
    written = contents(tmp_path / "1")
    assert written == contents(tmp_path / "3")
    parts = [written[f"extract/patient_00{part}.csv"].splitlines() for part in (1, 2, 3)]
    assert [len(lines) - 1 for lines in parts] == [80, 80, 1]


def test_one_patient_replaces_an_earlier_simulation_and_spares_other_files(tmp_path):
    earlier_simulation(tmp_path)
    (tmp_path / "labels" / "aspirin.csv").write_text("mine")
    assert simulate(tmp_path, patients=1, events_per_patient=0.01, prescriptions_per_patient=0.01).patients == 1
    left = contents(tmp_path)
    assert left["labels/aspirin.csv"] == b"mine"
    assert left["labels/naproxen.csv"].startswith(b"label,term,code")
    assert not {"extract/medical_007.csv", "labels/dropped.csv"} & set(left)


@pytest.mark.parametrize("name", ["extract/study_med.csv", "labels/naproxen.csv", "truth.csv"])
def test_a_users_file_in_the_way_stops_everything(tmp_path, name):
    earlier_simulation(tmp_path)
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(DressError, match="Move it away"):
        SimulationFolder(tmp_path).clear(["labels/naproxen.csv", "truth.csv"])
    assert contents(tmp_path) == before


def test_a_real_extract_is_refused_even_with_our_file_names(tmp_path):
    (tmp_path / "extract").mkdir()
    (tmp_path / "extract" / "medical_001.csv").write_text("real")
    with pytest.raises(DressError, match="other than an earlier simulation"):
        simulate(tmp_path, patients=1)
    assert contents(tmp_path) == {"extract/medical_001.csv": b"real"}


def test_an_interrupted_simulation_leaves_no_extract(tmp_path):
    def interrupt(work, done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(tmp_path, patients=1, workers=Workers(progress=interrupt))
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "wrong", [{"patients": 0}, {"seed": -1}, {"enrichment": float("nan")}, {"events_per_patient": -2}]
)
def test_impossible_settings_are_refused(tmp_path, wrong):
    with pytest.raises(DressError, match="must be"):
        simulate(tmp_path, **{"patients": 10} | wrong)
