"""Counting alone, for nine drugs and for 200: from the clean tables to the last stored count."""

import argparse
import shutil
from pathlib import Path

from benchmarks.measuring import Measured, python
from benchmarks.speed import show, simulated
from dress_assets.running.runs import materialised
from dress_assets.simulation import PAPER_DRUGS
from dress_assets.study.folder import Study

_BEFORE = ["clean_medical", "clean_therapy", "code_tree", "drug_dictionary", "term_index"]
_COUNT = """
import sys
from pathlib import Path
from dress_assets.running.launching import bring_up_to_date
from dress_assets.running.runs import materialised
from dress_assets.study.folder import Study

with materialised(Study.at(sys.argv[1]), ["code_tree"]) as session:
    bring_up_to_date(session, sys.argv[2:], ["drug_products"])
    Path(sys.argv[1], "started").touch()
    bring_up_to_date(session, sys.argv[2:], ["background_counts", "window_counts", "comparator_counts"])
"""


def counting(study: Study, drugs: list[str]) -> Measured:
    for key in ("ingredient_starts", "background_counts", "population_counts"):
        (study.store / "extract" / f"{key}.json").unlink(missing_ok=True)
    shutil.rmtree(study.store / "drugs", ignore_errors=True)
    whole = python("-c", _COUNT, study.root, *drugs)
    end = max(path.stat().st_mtime for path in study.store.rglob("*_counts.json"))
    return whole.between((study.root / "started").stat().st_mtime, end)


def measure(study: Study, many: int) -> None:
    study.remember_extract(study.root / "extract")
    with materialised(study, _BEFORE) as session:
        dictionary = session.value("drug_dictionary")
        ingredients = dictionary.ingredients[dictionary.ingredients["name"].isin(dictionary.every_drug())]
    study.remember_drugs([*PAPER_DRUGS, *ingredients.nlargest(many, "prescriptions")["name"]])
    counting(study, list(PAPER_DRUGS[:1]))  # compiles the loops
    show("counting for nine drugs", counting(study, list(PAPER_DRUGS)))
    if many:
        show(f"counting for {many} drugs", counting(study, list(study.settings().drugs)[:many]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--patients", type=int, default=400_000)
    parser.add_argument("--drugs", type=int, default=200, help="0 for only the nine")
    parser.add_argument("--scratch", type=Path, help="a folder with 6 GB free for each million patients")
    arguments = parser.parse_args()
    with simulated(arguments.patients, arguments.scratch) as study:
        measure(study, arguments.drugs)


if __name__ == "__main__":
    main()
