"""`dress ui`."""

from argparse import Namespace

from dress_assets.cli import terminal
from dress_assets.running.ui import serve
from dress_assets.study.folder import Study


def main(arguments: Namespace) -> int:
    return serve(Study.at(arguments.study), arguments.port, arguments.offline, terminal.say)
