import json
import threading

import pytest

from dress_assets import files
from dress_assets.cache import identities
from dress_assets.cache.identities import FileIdentities, damaged
from dress_assets.files import FileStamp, hash_file, stamp
from dress_assets.workers import Workers


@pytest.fixture
def paths(tmp_path):
    for name in "ab":
        (tmp_path / name).write_text(name * 300_000)
    return [tmp_path / "a", tmp_path / "b"]


def hashes(paths, memory):
    known = FileIdentities(memory, Workers(2))
    known.look_at(paths)
    return list(map(known.of, paths))


def test_files_are_hashed_side_by_side(paths, tmp_path, monkeypatch):
    both = threading.Barrier(2, timeout=60)
    monkeypatch.setattr(files, "hash_file", lambda path: str(both.wait()))
    assert sorted(hashes(paths, tmp_path / "memory")) == ["0", "1"]


def test_a_change_during_the_hashing_is_seen_the_next_time(paths, tmp_path, monkeypatch):
    def hash_and_change(path):
        content = hash_file(path)
        path.write_text("c" * 400_000)
        return content

    with monkeypatch.context() as patch:
        patch.setattr(files, "hash_file", hash_and_change)
        before = hashes(paths, tmp_path / "memory")
    assert before != hashes(paths, tmp_path / "memory") == list(map(hash_file, paths))


def test_a_stopped_command_has_not_read_in_vain(paths, tmp_path, monkeypatch):
    def stop_at_the_second(work, done, total):
        if done == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(identities, "_BYTES_BETWEEN_NOTES", 1)
    with pytest.raises(KeyboardInterrupt):
        FileIdentities(tmp_path / "memory", Workers(1, stop_at_the_second)).look_at(paths)
    assert len(json.loads((tmp_path / "memory").read_bytes())) == 1


def test_a_remembered_stamp_or_rubbish_is_not_taken_for_a_hash(paths, tmp_path):
    (memory := tmp_path / "memory").write_text(json.dumps({str(paths[0]): [stamp(paths[0])] * 2, str(paths[1]): 7}))
    assert hashes(paths, memory) == list(map(hash_file, paths))


def test_a_memory_that_cannot_be_written_is_done_without(paths, tmp_path):
    (tmp_path / "taken").mkdir()
    for memory in (tmp_path / "taken", tmp_path / "no store" / "memory"):
        assert hashes(paths, memory) == list(map(hash_file, paths))
    assert {path.name for path in tmp_path.rglob("*")} == {"a", "b", "taken"}


def test_a_changed_or_lost_file_stays_damaged_though_it_is_remembered(paths, tmp_path):
    written = {path: FileStamp.of(path) for path in paths}
    paths[0].write_text("c" * 400_000)
    paths[1].unlink()
    assert damaged(written, tmp_path) == damaged(written, tmp_path) == set(paths)
