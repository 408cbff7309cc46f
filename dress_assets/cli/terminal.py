"""All printing. Results go to standard output; progress, warnings and errors to standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from dress_assets import workers
from dress_assets.reports.escaping import for_terminal

if TYPE_CHECKING:
    import pandas as pd

_UNWRAPPED = 400
_LONG_WORK_PIECES = 8


def _console(stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    if hasattr(stream, "reconfigure"):
        stream.reconfigure(errors="replace")  # a Windows code page lacks some of our characters
    return Console(stderr=stderr, highlight=False, width=None if stream.isatty() else _UNWRAPPED)


def show(text: str = "", style: str = "") -> None:
    _console().print(Text(for_terminal(text), style), soft_wrap=True)


def say(text: str, style: str = "") -> None:
    _console(stderr=True).print(Text(for_terminal(text), style), soft_wrap=True)


def warn(text: str) -> None:
    say(f"warning: {text}", "yellow")


def error(text: str) -> None:
    say(f"error: {text}", "red")


def show_table(table: "pd.DataFrame") -> None:
    from dress_assets.reports.tables import as_text

    drawn = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name, column in table.items():
        drawn.add_column(str(name), justify="right" if column.dtype.kind in "iuf" else "left", overflow="fold")
    for row in table.itertuples(index=False):
        drawn.add_row(*(Text(for_terminal(as_text(value))) for value in row))
    _console().print(drawn)


@contextmanager
def progress_bar() -> Iterator[workers.Progress]:
    """A bar on a terminal. In a log, a line when long work starts."""
    console = _console(stderr=True)
    columns = (TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal)
    tasks: dict[str, TaskID] = {}

    def update(work: str, done: int, total: int) -> None:
        if work not in tasks:
            tasks[work] = bar.add_task(work, total=total)
            bar.start()
            if not console.is_terminal and total >= _LONG_WORK_PIECES:
                say(f"{work}...")
        bar.update(tasks[work], completed=done, total=total)
        if done == total:
            bar.remove_task(tasks.pop(work))
        if not tasks:
            bar.live.stop()

    try:
        yield update
    finally:
        bar.live.stop()
