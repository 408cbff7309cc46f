"""`python -m dress_assets_tests.running.killed PATTERN ARGUMENTS...` runs `dress`, and sends itself SIGKILL when a
file whose path matches the pattern has been written and is about to take its place."""

import os
import signal
import sys
from fnmatch import fnmatch

from dress_assets.cli import main


def kill_at_the_pattern(event, arguments):
    if event == "os.rename" and fnmatch(str(arguments[1]), sys.argv[1]):
        os.kill(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    sys.addaudithook(kill_at_the_pattern)
    sys.exit(main(sys.argv[2:]))
