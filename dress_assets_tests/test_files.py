import os
import shutil
import subprocess
import sys

import pytest

from dress_assets import files
from dress_assets.source_hash import PACKAGE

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
