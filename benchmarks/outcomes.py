"""What 1,000 outcomes of 30 codes add to a run, in CPU seconds; and the reader alone, given a file of Read terms.

python -m benchmarks.outcomes [READ_TERMS.csv]    # with the columns code, term_code and description
"""

import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import dress
from dress_assets.labels.outcome_files import MOST_OUTCOMES, read_outcomes
from dress_assets.vocabulary.codes import prefix_vocabulary

_CODES = 30


def write_outcomes(folder: Path, terms: pd.DataFrame) -> list[Path]:
    """Each list has terms that lie near each other in the dictionary, as real ones do."""
    chance, paths = np.random.default_rng(0), [folder / f"outcome {n}.csv" for n in range(MOST_OUTCOMES)]
    folder.mkdir(exist_ok=True)
    for path in paths:
        rows = chance.integers(len(terms) - 3 * _CODES) + chance.choice(3 * _CODES, _CODES, replace=False)
        terms.iloc[rows].to_csv(path, index=False)
    return paths


def _cpu_seconds_of_a_run(study: Path) -> float:
    before = os.times()
    dress("run", "naproxen", "--study", study, "--offline")
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def whole_run(scratch: Path) -> None:
    first, plain, listed = (scratch / name for name in ("first", "plain", "listed"))
    dress("simulate", "--patients", "40000", "--study", first)
    for study in (plain, listed):
        shutil.copytree(first, study)
    write_outcomes(listed / "outcomes", pd.read_csv(next(first.rglob("[Rr]eadcodes*.csv")), dtype="str"))
    _cpu_seconds_of_a_run(first)  # compiles the loops
    without, with_them = map(_cpu_seconds_of_a_run, (plain, listed))
    print(f"A first run: {without:.1f} CPU seconds, and {with_them:.1f} with {MOST_OUTCOMES:,} outcomes")


def reader_alone(scratch: Path, read_terms: Path) -> None:
    read = pd.read_csv(read_terms, dtype="str", keep_default_na=False)
    full = read["code"] + read["term_code"]
    terms = pd.DataFrame({"code": read["code"], "term": read["description"], "term_id": full, "full_code": full})
    vocabulary = prefix_vocabulary("read", terms["code"], terms)
    paths = write_outcomes(scratch / "outcomes", pd.DataFrame({"readcode": full, "term": terms["term"]}))
    start = time.process_time()
    read_outcomes(paths, vocabulary)
    print(f"Reading them against {len(terms):,} terms: {time.process_time() - start:.1f} CPU seconds")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        whole_run(Path(folder))
        for name in sys.argv[1:]:
            reader_alone(Path(folder), Path(name))
