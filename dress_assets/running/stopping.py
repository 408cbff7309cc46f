"""Stopping at Ctrl-C or SIGTERM. The store is sound at every moment, so nothing needs to finish first."""

import multiprocessing
import os
import signal
import socket
import threading
import time
from typing import NoReturn

STOPS = (signal.SIGINT, signal.SIGTERM)
_GRACE_SECONDS = 1.5


def stop_when_told() -> None:
    """Raise KeyboardInterrupt at either signal, and end the process anyway if it has not unwound in time.

    Dagster holds an interrupt back between steps, and a compiled loop cannot be interrupted at all. The signal's
    number reaches the watching thread whatever the handler.
    """
    listening, told = socket.socketpair()
    told.setblocking(False)
    signal.set_wakeup_fd(told.detach())
    for stop in STOPS:
        signal.signal(stop, signal.default_int_handler)

    def watch() -> None:
        while listening.recv(1)[0] not in STOPS:
            continue
        time.sleep(_GRACE_SECONDS)
        stop_now()

    threading.Thread(target=watch, daemon=True).start()


def stop_now() -> NoReturn:
    """Without waiting for threads."""
    for worker in multiprocessing.active_children():
        worker.kill()
    os.write(2, b"\x1b[?25h" * os.isatty(2) + b"\nStopped. The next run goes on from here.\n")  # shows the cursor again
    os._exit(130)
