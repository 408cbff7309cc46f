"""Running `dress` as a user does."""

import json
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path

import pandas as pd

from dress_assets.cli import main

DRESS = [sys.executable, "-m", "dress_assets"]
RELEASED = Path(__file__).parent / "releases" / "0.1.0"
ODD_FOLDER = "My%20Study why? a#b [x]* it's Zoë 研究"


def dress(*arguments):
    """In this process, which spares loading the libraries again. A traceback fails the test."""
    arguments, out, err = [str(argument) for argument in arguments], StringIO(), StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            status = main(arguments)
        except SystemExit as stop:
            status = stop.code
    return subprocess.CompletedProcess(arguments, status, out.getvalue(), err.getvalue())


def run(study, *arguments):
    """`dress run --json`, which must succeed."""
    done = dress("run", "--study", study, "--json", *arguments)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def results_of(study, pattern="*/*.csv"):
    found = {path.relative_to(study).as_posix(): path.read_bytes() for path in (study / "results").glob(pattern)}
    assert found
    return found


def signals_of(study, drug="naproxen"):
    return pd.read_csv(study / "results" / drug / "signals.csv", dtype={"code": str})


def add_to(path, text):
    path.parent.mkdir(exist_ok=True)
    with path.open("a", encoding="utf-8") as file:
        file.write(text)


def set_up(study, line):
    """Put a setting at the top of dress.toml."""
    path = study / "dress.toml"
    path.write_text(f"{line}\n{path.read_text('utf-8')}", "utf-8")


def label_top_signal(study):
    """Call naproxen's best unlabelled code an indication, and return it."""
    signals = signals_of(study)
    code = signals.loc[signals["label"].isna(), "code"].iloc[0]
    add_to(study / "labels" / "naproxen.csv", f"indication,,{code}\n")
    return code
