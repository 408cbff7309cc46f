"""Every figure of docs/performance.md: time and memory from raw text to nine drugs' reports, beside the baselines."""

import argparse
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path

from benchmarks import baselines, forms, label_edit, ui
from benchmarks.measuring import Measured, dress
from dress_assets.extracts.shards import CleanTables
from dress_assets.running.runs import look_at
from dress_assets.simulation import PAPER_DRUGS, simulate
from dress_assets.study.folder import Study
from dress_assets.workers import Workers

PARTS = ["sizes", "sql", "forms", "labels", "ui", "screen", "dask"]
_FORMS = ["plain", "shuffled", "GOLD", "Aurum", "OMOP Parquet", "fixed widths"]
_SCREENED = 200
_STAGES = {
    "starting, and reading": "parsed_extract",
    "cleaning": "clean_*",
    "counting": "*_counts",
    "labels, methods, leads and reports": "report",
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


def whole_run(study: Study) -> None:
    extract, run = study.root / "extract", ("run", "--study", study.root)
    bare = baselines.bare_parse(extract, Workers().count)
    whole = dress(*run, *PAPER_DRUGS, "--extract", extract)
    print(f"| Arrow's bare parse | {bare:.1f} s | |")
    show(f"raw text to nine reports ({whole.seconds / bare:.1f} times the bare parse)", whole)
    for name, stage in stages(study, whole):
        show(f"... {name}", stage)
    print(f"| the store | {_gigabytes(study.store):.1f} GB | |")
    show("nothing changed", dress(*run))
    with (study.labels / "naproxen.csv").open("a") as labels:
        labels.write("indication,,R090.\n")
    show("a label edit", dress(*run))
    show("one more drug", dress(*run, "ibuprofen"))


def against_sql(study: Study) -> None:
    session = look_at(study)
    tables = CleanTables(*map(session.value, ("clean_patients", "clean_medical", "clean_therapy", "ingredient_starts")))
    terms, drugs = len(session.value("dictionaries").vocabulary.recorded), session.value("drug_dictionary")
    ours, theirs = baselines.window_counts(tables, terms, len(drugs.ingredients), Workers().count)
    print(f"| the four any-drug windows, by the counter | {ours:.2f} s | |")
    print(f"| the same in DuckDB ({theirs / ours:.0f} times as long) | {theirs:.1f} s | |")


def on_dask(study: Study) -> None:
    from distributed import LocalCluster

    other = Study(shutil.copytree(study.labels, study.root / "on_dask" / "labels").parent)
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(n_workers=Workers().count, threads_per_worker=1, **options) as cluster:
        other.settings_file.write_text(f'dask_scheduler = "{cluster.scheduler_address}"\n')
        measured = dress("run", *PAPER_DRUGS, "--study", other.root, "--extract", study.root / "extract")
    for path in other.results.glob("*/*.csv"):
        if path.read_bytes() != (study.results / path.relative_to(other.results)).read_bytes():
            raise SystemExit(f"Dask's workers gave another {path.relative_to(other.results)} than threads.")
    print(f"| nine reports on Dask's workers, with the same bytes in every CSV file | {measured.seconds:.1f} s | |")


def screen(study: Study) -> None:
    least = sorted(look_at(study).value("background_counts").new_users)[-_SCREENED]
    measured = dress("run", "--all", "--min-patients", str(max(least, 1)), "--study", study.root)
    show(f"`--all` on {len(study.settings().drugs)} drugs, once the extract is read", measured)


def _gigabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*")) / 1e9


@contextmanager
def simulated(patients: int, scratch: Path | None) -> Iterator[Study]:
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        made = simulate(Path(folder), patients=patients)
        os.sync()
        print(
            f"\n{patients:,} patients, {made.events:,} events, {made.prescriptions:,} prescriptions, "
            f"{_gigabytes(Path(folder, 'extract')):.1f} GB, {Workers().count} cores\n"
        )
        yield Study.at(folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    sizes = "one or more sizes; all parts but `sizes` use the first"
    parser.add_argument("--patients", type=int, nargs="+", default=[400_000, 4_000_000], help=sizes)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--scratch", type=Path, help="a folder with 6 GB free for each million patients")
    arguments = parser.parse_args()
    first, *larger = arguments.patients
    parts = set(arguments.parts)
    with tempfile.TemporaryDirectory(dir=arguments.scratch) as scratch:
        simulate(Path(scratch), patients=2000)
        dress("run", "naproxen", "--study", scratch, "--extract", Path(scratch, "extract"))  # compiles the loops
    print(f"dress --help: {dress('--help').seconds:.2f} s")
    if parts - {"labels", "ui"}:
        with simulated(first, arguments.scratch) as study:
            if "forms" in parts:
                for row in chain([forms.HEAD], forms.measure(study.root, _FORMS, arguments.scratch), [""]):
                    print(row, flush=True)
            print("| | time | peak memory |\n|---|---|---|")
            whole_run(study)
            for name, part in (("sql", against_sql), ("dask", on_dask), ("screen", screen)):
                if name in parts:
                    part(study)
    for patients in larger if "sizes" in parts else ():
        with simulated(patients, arguments.scratch) as study:
            print("| | time | peak memory |\n|---|---|---|")
            whole_run(study)
    for name, module in (("labels", label_edit), ("ui", ui)):
        if name in parts:
            module.main()


if __name__ == "__main__":
    main()
