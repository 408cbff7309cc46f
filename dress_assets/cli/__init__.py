"""The `dress` command. A command's module is loaded only when it runs, so help is instant."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from dress_assets.cli.arguments import parse
from dress_assets.running.stopping import stop_now, stop_when_told
from dress_assets.study.errors import DressError, os_errors_explained

_SERVERS = ("ui", "review")
"""Ctrl-C is their usual end, and they see to it themselves."""


def program() -> int:
    """As a process of its own. The libraries make a million lasting objects, not worth searching for garbage."""
    gc.set_threshold(100_000, 20, 20)
    try:
        return main(is_own_process=True)
    finally:
        gc.freeze()


def main(argv: Sequence[str] | None = None, is_own_process: bool = False) -> int:
    """Returns 0; 1 where the input is at fault; and exits with 2 for a wrong call."""
    arguments = parse(argv)
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are tiny, and idle threads spin
    if is_own_process and arguments.command not in _SERVERS:
        stop_when_told()
    from dress_assets.cli import terminal

    try:
        with os_errors_explained():
            return import_module(f"dress_assets.cli.{arguments.command}").main(arguments) or 0
    except DressError as fault:
        terminal.error(str(fault))
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        if is_own_process:
            stop_now()
        raise
