"""Dagster's web server and daemon on a study, on loopback."""

import os
import signal
import socket
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import requests
from filelock import FileLock, Timeout

from dress_assets.defs.build import build_definitions
from dress_assets.defs.partitions import list_drugs
from dress_assets.defs.resources import OFFLINE_VARIABLE
from dress_assets.defs.runs import end_dead_runs
from dress_assets.pipeline.locking import open_session
from dress_assets.running.home import prepared_home
from dress_assets.running.instance import open_instance
from dress_assets.running.recipes import recipes_for
from dress_assets.running.report_server import reports_served
from dress_assets.running.stopping import STOPS
from dress_assets.source_hash import PACKAGE
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets.study.links import HOST

_GRACE_SECONDS = 2


def serve(study: Study, port: int, offline: bool, say: Callable[[str], None]) -> int:
    """Returns the exit status, once the user stops it."""
    build_definitions(study)  # so that a wrong setting is our message, not Dagster's traceback
    _check_port(port)
    with ExitStack() as stack:
        with open_session(study, recipes_for(study), say=say) as session:
            try:
                stack.enter_context(FileLock(study.store / "ui.lock", blocking=False))
            except Timeout:
                raise DressError(f"`dress ui` is already running on {study.root}. Use that one, or stop it.") from None
            home = stack.enter_context(prepared_home(study.dagster_home))
            with open_instance(study) as instance:
                end_dead_runs(instance, those_of_the_ui_too=True)
                list_drugs(session, instance)
        stack.enter_context(reports_served(study))
        return _run_dagster(study, home, port, offline, say)


def _run_dagster(study: Study, home: Path, port: int, offline: bool, say: Callable[[str], None]) -> int:
    environment = os.environ | {
        "DAGSTER_HOME": str(home),
        "DAGSTER_DISABLE_TELEMETRY": "1",
        "DRESS_STUDY": str(study.root),
        "PYTHONWARNINGS": "ignore",
        **({OFFLINE_VARIABLE: "1"} if offline else {}),
    }
    target = ["--module-name", "dress_assets.definitions", "--working-directory", str(PACKAGE.parent)]
    command = [sys.executable, "-m", "dagster", "dev", *target, "--host", HOST, "--port", str(port)]
    say("Starting the UI...")
    # With handlers of our own, the child does not inherit an ignored Ctrl-C from a shell's background.
    for stop in STOPS:
        signal.signal(stop, signal.default_int_handler)
    server = psutil.Popen([*command, "--log-level", "warning"], env=environment, cwd=study.dagster_home)
    family: set[psutil.Process] = set()
    try:
        return _watch(server, family, f"http://{HOST}:{port}", say)
    except KeyboardInterrupt:
        return 0
    finally:
        _stop(server, family)


def _watch(server: psutil.Popen, family: set[psutil.Process], address: str, say: Callable[[str], None]) -> int:
    """Its children are noted as they come, since they cannot be found once it has ended."""
    is_ready = False
    while server.poll() is None:
        _note_children(server, family)
        if not is_ready and (is_ready := _answers(address)):
            say(f"The UI is ready at {address} (Ctrl-C stops it).")
        time.sleep(2 if is_ready else 0.3)
    return 1 if server.returncode else 0


def _note_children(server: psutil.Popen, family: set[psutil.Process]) -> None:
    family -= {process for process in family if not process.is_running()}
    with suppress(psutil.Error):
        family.update(server.children(recursive=True))


def _answers(address: str) -> bool:
    with suppress(requests.RequestException), requests.Session() as web:
        web.trust_env = False  # no proxy
        return web.get(f"{address}/server_info", timeout=2).ok
    return False


def _stop(server: psutil.Popen, family: set[psutil.Process]) -> None:
    """On Windows, ending a process leaves its children running, so each is stopped by itself."""
    for stop in STOPS:
        signal.signal(stop, signal.SIG_IGN)
    _note_children(server, family)
    with suppress(psutil.Error):
        server.terminate()
    for process in psutil.wait_procs([server, *family], _GRACE_SECONDS)[1]:
        with suppress(psutil.Error):
            process.kill()


def _check_port(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except (OSError, OverflowError):
        raise DressError(f"Port {port} is taken, or cannot be used. Choose another with --port.") from None
