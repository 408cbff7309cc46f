"""Dagster's web server and daemon on a study, on loopback."""

import os
import signal
import socket
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from filelock import FileLock, Timeout

from dress_assets.pipeline.assets import OFFLINE_VARIABLE
from dress_assets.pipeline.build import build_definitions
from dress_assets.pipeline.builder import building
from dress_assets.pipeline.instance import close_dead_ui_runs, open_instance
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study

HOST = "127.0.0.1"


def serve(study: Study, port: int, offline: bool, say: Callable[[str], None]) -> int:
    """Returns the exit status, once the user stops it."""
    build_definitions(study)  # so that a wrong setting is our message, not Dagster's traceback
    _check_port(port)
    lock = FileLock(study.store / "ui.lock")
    with building(study, say=say):
        try:
            lock.acquire(blocking=False)
        except Timeout:
            raise DressError(f"`dress ui` is already running on {study.root}. Use that one, or stop it.") from None
        with open_instance(study) as instance:
            close_dead_ui_runs(instance)
    environment = os.environ | {
        "DAGSTER_HOME": str(study.dagster_home),
        "DAGSTER_DISABLE_TELEMETRY": "1",
        "DRESS_STUDY": str(study.root),
        "PYTHONWARNINGS": "ignore",
        **({OFFLINE_VARIABLE: "1"} if offline else {}),
    }
    target = ["--module-name", "dress_assets.definitions", "--working-directory", str(Path(__file__).parents[2])]
    command = [sys.executable, "-m", "dagster", "dev", *target, "--host", HOST, "--port", str(port)]
    say(f"Starting the UI at http://{HOST}:{port} (Ctrl-C stops it).")
    # With handlers of our own, the child does not inherit an ignored Ctrl-C from a shell's background.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: server.terminate())
    with subprocess.Popen([*command, "--log-level", "warning"], env=environment, cwd=study.dagster_home) as server:
        status = server.wait()
    lock.release()
    return 1 if status > 0 else 0


def _check_port(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except (OSError, OverflowError):
        raise DressError(f"Port {port} is taken, or cannot be used. Choose another with --port.") from None
