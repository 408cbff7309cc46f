"""Reading and cleaning the same records, saved in the other ways that deliveries come."""

import argparse
import gzip
import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from benchmarks.baselines import bare_parse
from benchmarks.measuring import dress
from benchmarks.speed import stages
from dress_assets.simulation import simulate
from dress_assets.study.folder import Study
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


Save = Callable[[pa.Table, Path], None]
FORMS: dict[str, Save] = {
    "plain": plain,
    "every field quoted": pyarrow.csv.write_csv,
    "21 columns": wide,
    "ISO dates with times": with_times,
    "gzipped": gzipped,
    "rows shuffled": shuffled,
}


def save_again(extract: Path, folder: Path, save: Save) -> None:
    for path in extract.iterdir():
        if path.name.startswith(("medical", "therapy")):
            as_text = dict.fromkeys(pyarrow.csv.open_csv(path).schema.names, pa.string())
            table = pyarrow.csv.read_csv(path, convert_options=pyarrow.csv.ConvertOptions(column_types=as_text))
            save(table, folder / path.name)
        else:
            shutil.copy(path, folder)
    os.sync()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--patients", type=int, default=400_000)
    signals = set()
    with tempfile.TemporaryDirectory() as simulated:
        simulate(Path(simulated), patients=parser.parse_args().patients)
        print("| form | bare parse | starting, and reading | cleaning | peak memory |\n|---|---|---|---|---|")
        for name, save in FORMS.items():
            with tempfile.TemporaryDirectory() as extract, tempfile.TemporaryDirectory() as study:
                save_again(Path(simulated, "extract"), Path(extract), save)
                bare = bare_parse(Path(extract), Workers().count)
                whole = dress("run", "naproxen", "--study", study, "--extract", extract)
                reading, cleaning, *_ = (stage.seconds for _, stage in stages(Study.at(study), whole))
                print(f"| {name} | {bare:.1f} s | {reading:.1f} s | {cleaning:.1f} s | {whole.peak_gib:.1f} GiB |")
                signals.add(Path(study, "results", "naproxen", "signals.csv").read_bytes())
            if len(signals) > 1:
                raise SystemExit(f"The form {name!r} gives other signals.")


if __name__ == "__main__":
    main()
