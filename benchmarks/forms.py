"""The same simulated records in other formats, and saved in other ways, each against its own bare read."""

import argparse
import csv
import gzip
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from benchmarks import other_formats
from benchmarks.baselines import bare_parse
from benchmarks.measuring import dress
from dress_assets.simulation import PAPER_DRUGS, simulate
from dress_assets.workers import Workers

_UNQUOTED = pyarrow.csv.WriteOptions(quoting_style="none", quoting_header="none")
_UNUSED_WIDTHS = (8, 2, 4, 1, 1, 3, 2, 7, 1, 1, 1, 1, 4, 4, 8, 1)  # of the other fields of THIN's medical table


def plain(table: pa.Table, path: Path) -> None:
    pyarrow.csv.write_csv(table, path, _UNQUOTED)


def wide(table: pa.Table, path: Path) -> None:
    for place, width in enumerate(_UNUSED_WIDTHS):
        table = table.append_column(f"unused{place}", pa.repeat("0" * width, len(table)))
    plain(table, path)


def with_times(table: pa.Table, path: Path) -> None:
    [name] = [name for name in table.column_names if name.endswith("date")]
    dates = pc.replace_substring_regex(table[name], r"(....)(..)(..)", r"\1-\2-\3 09:30:00")
    plain(table.drop_columns(name).append_column(name, dates), path)


def shuffled(table: pa.Table, path: Path) -> None:
    plain(table.take(np.random.default_rng(0).permutation(len(table))), path)


def gzipped(table: pa.Table, path: Path) -> None:
    with gzip.open(f"{path}.gz", "wb", compresslevel=1) as file:
        pyarrow.csv.write_csv(table, file, _UNQUOTED)


def _save_thin(save: Callable[[pa.Table, Path], None], thin: Path, folder: Path) -> None:
    for path in thin.iterdir():
        if path.name.startswith(("medical", "therapy")):
            save(other_formats.read_text(path), folder / path.name)
        else:
            shutil.copy(path, folder)


def _time_files(read: Callable[[Path], None], extract: Path, threads: int) -> float:
    files = sorted(extract.iterdir(), key=lambda path: -path.stat().st_size)
    start = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(read, files))
    return time.perf_counter() - start


class Form(NamedTuple):
    write: Callable[[Path, Path], None]
    """From a simulated THIN extract, into an empty folder."""
    bare_read: Callable[[Path, int], float] = bare_parse
    """Its seconds, on so many threads."""


FORMS = {
    "plain": Form(partial(_save_thin, plain)),
    "shuffled": Form(partial(_save_thin, shuffled)),
    "GOLD": Form(other_formats.write_gold, partial(_time_files, other_formats.read_tabbed)),
    "Aurum": Form(other_formats.write_aurum, partial(_time_files, other_formats.read_tabbed)),
    "OMOP Parquet": Form(other_formats.write_omop, partial(_time_files, other_formats.read_parquet)),
    "fixed widths": Form(other_formats.write_fixed_widths, partial(_time_files, other_formats.read_fixed_widths)),
    "every field quoted": Form(partial(_save_thin, pyarrow.csv.write_csv)),
    "21 columns": Form(partial(_save_thin, wide)),
    "ISO dates with times": Form(partial(_save_thin, with_times)),
    "gzipped": Form(partial(_save_thin, gzipped)),
}
HEAD = "| form | bare read | reading and cleaning | nine drugs' reports | peak memory |\n|---|---|---|---|---|"


def measure(simulated: Path, names: list[str], scratch: Path | None = None) -> Iterator[str]:
    """A row of the table for each form of a folder that `simulate` wrote. All must count the same new events."""
    first_counts, first_check = None, None
    for name in names:
        with tempfile.TemporaryDirectory(dir=scratch) as folder:
            extract, study = Path(folder, "extract"), Path(folder, "study")
            extract.mkdir()
            FORMS[name].write(simulated / "extract", extract)
            shutil.copytree(simulated / "labels", study / "labels")
            os.sync()
            bare, check = FORMS[name].bare_read(extract, Workers().count), dress("check", extract).seconds
            whole = dress("run", *PAPER_DRUGS, "--study", study, "--extract", extract, "--offline")
            with (study / "results" / "naproxen" / "signals.csv").open(encoding="utf-8-sig") as signals:
                counts = sorted(int(row["observed"]) for row in csv.DictReader(signals))
        first_counts, first_check = first_counts or counts, first_check or check
        if counts != first_counts:
            raise SystemExit(f"The form {name!r} gives other counts than {names[0]!r}.")
        yield (
            f"| {name} | {bare:.1f} s | {check:.1f} s ({check / first_check:.1f} times {names[0]}) "
            f"| {whole.seconds:.1f} s ({whole.seconds / bare:.1f} times the bare read) | {whole.peak_gib:.1f} GiB |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--patients", type=int, default=400_000)
    parser.add_argument("--forms", nargs="+", choices=FORMS, default=list(FORMS))
    parser.add_argument("--scratch", type=Path, help="a folder with 20 GB free for each million patients")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=arguments.scratch) as simulated:
        simulate(Path(simulated), patients=arguments.patients)
        print(HEAD)
        for row in measure(Path(simulated), arguments.forms, arguments.scratch):
            print(row, flush=True)


if __name__ == "__main__":
    main()
