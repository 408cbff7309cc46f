import os
import shutil
import stat
import struct
import subprocess
import sys

import pytest

from dress_assets import files
from dress_assets.source_hash import PACKAGE
from dress_assets.study.folder import Study

LOOP = """
from dress_assets.compiling import compiled
from dress_assets.constant import ANSWER

@compiled
def answer():
    return ANSWER
"""


def test_without_a_change_time_a_file_rewritten_under_its_old_date_is_still_noticed(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "HAS_CHANGE_TIME", False)
    path = tmp_path / "medical.csv"
    path.write_bytes(b"J633.\n" * 500_000)
    before, status = files.stamp(path), path.stat()
    path.chmod(0o600)
    assert files.stamp(path) == before
    path.write_bytes(b"J680.\n" * 500_000)
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert files.stamp(path) != before


def test_compiled_code_follows_a_constant_in_another_module(tmp_path):
    package = shutil.copytree(PACKAGE, tmp_path / "dress_assets", ignore=shutil.ignore_patterns("__pycache__"))
    (package / "loop.py").write_text(LOOP)
    for constant in ("1", "22"):
        (package / "constant.py").write_text(f"ANSWER = {constant}")
        command = [sys.executable, "-c", "from dress_assets.loop import answer; print(answer())"]
        assert subprocess.check_output(command, cwd=tmp_path, text=True).strip() == constant
    assert len(list(package.rglob("*.nbi"))) == 1


@pytest.mark.parametrize("has_home", [True, False])
def test_a_read_only_install_keeps_compiled_code_at_home_or_nowhere(tmp_path, has_home):
    package = shutil.copytree(PACKAGE, tmp_path / "dress_assets", ignore=shutil.ignore_patterns("__pycache__"))
    (package / "loop.py").write_text(LOOP)
    (package / "constant.py").write_text("ANSWER = 3")
    home, shared = tmp_path / "home", tmp_path / "shared"
    shared.mkdir()
    (package / "__pycache__").touch()  # not even root can make a folder where a file is
    home.mkdir() if has_home else home.touch()
    places = {"HOME": str(home), "XDG_CACHE_HOME": str(home / "cache"), "TMPDIR": str(shared), "NUMBA_CACHE_DIR": ""}
    command = [sys.executable, "-c", "from dress_assets.loop import answer; print(answer())"]
    assert subprocess.check_output(command, cwd=tmp_path, env=os.environ | places, text=True).strip() == "3"
    kept = [path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.nbi")]
    assert [name.startswith("home/") and "/dress/" in name for name in kept] == [True] * has_home


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
def test_settings_that_are_rewritten_keep_their_mode_owners_and_link(tmp_path, mode):
    real, study = tmp_path / "shared.toml", Study(tmp_path / "study")
    real.write_text('extract = "extract"')
    real.chmod(mode)
    if os.geteuid() == 0:
        os.chown(real, 1234, 4321)
    study.root.mkdir()
    study.settings_file.symlink_to("../shared.toml")
    before = real.stat()
    study.remember_drugs(["ofloxacin"])
    after = real.stat()
    assert study.settings_file.is_symlink()
    assert "ofloxacin" in real.read_text()
    assert (stat.S_IMODE(after.st_mode), after.st_uid, after.st_gid) == (mode, before.st_uid, before.st_gid)


def test_a_private_file_is_private_while_it_is_rewritten_too(tmp_path):
    (path := tmp_path / "dress.toml").touch(0o600)
    with files.replacing(path) as scratch:
        scratch.write_text("secret")
        assert stat.S_IMODE(scratch.stat().st_mode) == 0o600


def test_a_rewritten_file_keeps_its_access_list(tmp_path):
    entries = [(1, 6, -1), (2, 4, 1234), (4, 0, -1), (16, 4, -1), (32, 0, -1)]  # the owner, and user 1234 to read
    access = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    (path := tmp_path / "dress.toml").touch()
    try:
        os.setxattr(path, "system.posix_acl_access", access)
    except (OSError, AttributeError):
        pytest.skip("this file system has no access lists")
    files.write_whole(path, "new")
    assert os.getxattr(path, "system.posix_acl_access") == access
