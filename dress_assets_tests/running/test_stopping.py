import signal
import subprocess
import sys

import psutil
import pytest

from dress_assets_tests.commands import results_of, run

# Runs `dress`, but one function says that it has begun and then never returns.
STUCK = """
import importlib, os, sys, threading
from dress_assets.cli import program

def never_return(*arguments, **options):
    os.write(1, b"stuck\\n")
    threading.Event().wait()

module, function = sys.argv.pop(1).split(":")
setattr(importlib.import_module(module), function, never_return)
sys.exit(program())
"""
IN_A_THREAD = "dress_assets.extracts.parsing.parts:write_piece"
IN_A_WORKER_PROCESS = "dress_assets.methods.dress.metric:learn_metric"


@pytest.mark.parametrize(
    ("stop", "place"),
    [(signal.SIGINT, IN_A_THREAD), (signal.SIGTERM, IN_A_WORKER_PROCESS), (signal.SIGKILL, IN_A_WORKER_PROCESS)],
)
def test_a_signal_ends_a_run_that_would_never_finish_and_the_store_stays_sound(fresh, finished, stop, place):
    process = psutil.Popen([sys.executable, "-c", STUCK, place, "run", "--study", fresh], stdout=subprocess.PIPE)
    assert process.stdout.readline() == b"stuck\n"
    process.send_signal(stop)
    process.communicate(timeout=60)  # which waits for the workers too, as they hold the pipe
    assert process.returncode == (-stop if stop == signal.SIGKILL else 130)
    assert run(fresh)["warnings"] == []
    assert results_of(fresh) == results_of(finished)
