"""Time and memory from raw THIN CSV to nine drugs' reports, beside the two baselines."""

import argparse
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from dress_assets.pipeline.builder import building
from dress_assets.pipeline.steps.stored import products_in

from benchmarks import baselines
from benchmarks.measuring import Measured, dress
from dress_assets.extracts.shards import CleanTables
from dress_assets.simulation import PAPER_DRUGS, simulate
from dress_assets.study.folder import Study
from dress_assets.workers import Workers

_STAGES = {
    "starting, and reading": "parsed_extract",
    "cleaning": "clean_*",
    "counting round any drug": "background_counts",
    "counting round the nine drugs": "window_counts",
    "counting round similar episodes": "comparator_counts",
    "labels, methods and reports": "report",
}


def stages(study: Study, whole: Measured) -> Iterator[tuple[str, Measured]]:
    """A stage ends when its last record is written to the store."""
    start = whole.start
    for name, key in _STAGES.items():
        end = max(path.stat().st_mtime for path in study.store.rglob(f"{key}.json"))
        yield name, whole.between(start, end)
        start = end


def show(name: str, measured: Measured) -> None:
    print(f"| {name} | {measured.seconds:.1f} s | {measured.peak_gib:.2f} GiB |", flush=True)


def measure(study: Study, patients: int) -> None:
    threads, extract, run = Workers().count, study.root / "extract", ("run", "--study", study.root)
    made = simulate(study.root, patients=patients)
    os.sync()
    print(
        f"\n{patients:,} patients, {made.events:,} events, {made.prescriptions:,} prescriptions, "
        f"{_gigabytes(extract):.1f} GB, {threads} cores\n\n| | time | peak memory |\n|---|---|---|"
    )
    bare = baselines.bare_parse(extract, threads)
    whole = dress(*run, *PAPER_DRUGS, "--extract", extract)
    print(f"| Arrow's bare parse | {bare:.1f} s | |")
    show(f"raw text to nine reports ({whole.seconds / bare:.1f} times the bare parse)", whole)
    for name, stage in stages(study, whole):
        show(f"... {name}", stage)
    show("nothing changed", dress(*run))
    with (study.labels / "naproxen.csv").open("a") as labels:
        labels.write("indication,,R090.\n")
    show("a label edit", dress(*run))
    show("one more drug", dress(*run, "ibuprofen"))

    with building(study) as builder:
        tables = CleanTables(*(builder.get(f"clean_{name}").folder for name in ("patients", "medical", "therapy")))
        dictionaries = builder.get("dictionaries")
    groups = products_in(dictionaries).products["group"].to_numpy(copy=True)
    ours, theirs = baselines.window_counts(tables, dictionaries.facts["rows"]["codes"], groups, threads)
    print(f"| the four any-drug windows, compiled | {ours:.2f} s | |")
    print(f"| the same in DuckDB ({theirs / ours:.0f} times as long) | {theirs:.1f} s | |")
    print(f"\nThe store takes {_gigabytes(study.store):.1f} GB.")


def _gigabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*")) / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--patients", type=int, nargs="+", default=[400_000], help="one or more sizes")
    parser.add_argument("--scratch", type=Path, help="a folder with 6 GB free for each million patients")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=arguments.scratch) as scratch:
        simulate(Path(scratch), patients=2000)
        dress("run", "naproxen", "--study", scratch, "--extract", Path(scratch, "extract"))  # compiles the loops
    print(f"dress --help: {dress('--help').seconds:.2f} s")
    for patients in arguments.patients:
        with tempfile.TemporaryDirectory(dir=arguments.scratch) as scratch:
            measure(Study.at(scratch), patients)


if __name__ == "__main__":
    main()
