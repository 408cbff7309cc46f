"""A study that is copied, moved or touched, with a delivery too large to hash at every look."""

import os
import shutil

import pytest

from dress_assets import files
from dress_assets.cache import identities
from dress_assets.files import hash_file, is_large
from dress_assets.running.reviewing import StoredResults
from dress_assets.study.folder import Study
from dress_assets_tests.commands import dress, run

EVENTS = "extract/medical_001.csv"


@pytest.fixture(scope="module")
def large(made_once, delivery):
    def make(study):
        shutil.copytree(delivery / "extract", study / "extract")
        header, *rows = (study / EVENTS).read_text().splitlines()
        note = "x" * (1 + (16 << 20) // len(rows))
        (study / EVENTS).write_text(f"{header},note\n" + "".join(f"{row},{note}\n" for row in rows))
        run(study, "naproxen", "--extract", study / "extract")

    return made_once("large", make)


@pytest.fixture
def hashed(monkeypatch):
    """The large files that have been read to tell whether they changed."""
    paths = []

    def noting(path):
        paths.extend([path] * is_large(path))
        return hash_file(path)

    for module in (files, identities):
        monkeypatch.setattr(module, "hash_file", noting)
    return paths


def status(study):
    return dress("status", "--study", study).stdout


def is_up_to_date(study):
    reviewed, outcome = StoredResults(Study.at(study)).outdated(["naproxen"]), run(study)
    return not (reviewed or outcome["computed"] or outcome["drugs"]["naproxen"]["computed"])


@pytest.mark.parametrize("copy", [shutil.copy, shutil.copy2])
def test_a_copy_is_up_to_date_and_is_hashed_once(large, tmp_path, hashed, copy):
    study = shutil.copytree(large, tmp_path / "copy", copy_function=copy)
    assert status(study).count("up to date") == 2
    assert study / EVENTS in hashed and any(path.is_relative_to(study / "store") for path in hashed)
    assert is_up_to_date(study)
    assert len(hashed) == len(set(hashed))


def test_a_move_or_a_touch_is_no_change_but_an_edit_of_the_same_size_and_time_is(large, tmp_path):
    assert is_up_to_date(shutil.copytree(large, tmp_path / "copy"))
    study = (tmp_path / "copy").rename(tmp_path / "moved")
    assert is_up_to_date(study)
    (events := study / EVENTS).touch()
    assert is_up_to_date(study)

    before = events.stat()
    events.write_bytes(events.read_bytes().replace(b",J633.", b",J680.", 1))
    os.utime(events, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert "medical_001.csv changed" in status(study)
    assert "clean_medical" in run(study)["computed"]


def test_a_delivery_beside_the_study_may_be_copied_too(large, tmp_path):
    study = shutil.copytree(large, tmp_path / "study", ignore=lambda folder, _: ["extract"] * (folder == str(large)))
    assert run(study, "--extract", shutil.copytree(large / "extract", tmp_path / "extract"))["computed"] == []
