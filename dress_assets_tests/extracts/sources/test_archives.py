"""Zips in a zip, as Aurum is delivered."""

import random

import pytest

from dress_assets.extracts.sources import archives
from dress_assets.extracts.sources.folders import list_files
from dress_assets.study.errors import DressError
from dress_assets_tests.extracts.deliveries import zipped

PARTS = {f"part_{number}.txt": random.Random(number).randbytes(3000) for number in range(40)}


@pytest.fixture
def folder(saved):
    return saved({"outer.zip": zipped({"inner.zip": zipped(PARTS)})})


def content_of(file):
    with file.open() as stream:
        return stream.read()


def test_an_inner_zip_is_listed_from_its_end_alone(folder, monkeypatch):
    monkeypatch.setattr(archives, "_LONGEST_INNER_DIRECTORY", 4000)
    assert {file.name.removeprefix("outer.zip/inner.zip/"): content_of(file) for file in list_files(folder)} == PARTS


def test_an_inner_zip_whose_files_would_take_too_long_to_reach(folder, monkeypatch):
    monkeypatch.setattr(archives, "_MOST_BYTES_SKIPPED", 1 << 20)
    with pytest.raises(DressError, match=r"inner\.zip holds too many files .* Unpack the outer one"):
        list_files(folder)


def test_a_changed_byte_in_a_member_is_noticed(saved):
    archive = bytearray(zipped(PARTS))
    archive[1000] ^= 1
    with pytest.raises(DressError, match=r"part_0\.txt is cut short or damaged"):
        content_of(list_files(saved({"a.zip": bytes(archive)}))[0])
