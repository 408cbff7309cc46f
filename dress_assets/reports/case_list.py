"""Writing a case list. It names patients, so it goes only where the user says, and never where results are shared."""

import os
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from dress_assets.files import replacing
from dress_assets.reports.tables import as_csv
from dress_assets.study.errors import DressError

NOTICE = "This file identifies patients. Keep it in the secure environment."
COLUMNS = [
    *("patient", "practice", "drug", "lead", "prescribed_on", "days_to_onset", "recorded_as", "age", "sex"),
    *("had_it_before", "other_new_drugs", "given_again", "days_to_given_again", "came_back", "days_to_death"),
    "identifies_patients",
]

_HEADER = ",".join(COLUMNS).encode() + b"\n"


def refuse_unfit_place(out: Path, taken: Iterable[Path]) -> None:
    """`taken` are the study's own folders and the delivery. All paths are resolved ones."""
    shared = [
        folder for folder in out.parents if (folder / "index.html").is_file() and any(folder.glob("*/report.html"))
    ]
    for folder in [*filter(out.is_relative_to, taken), *shared][:1]:
        raise DressError(
            f"A case list identifies patients, so it may not go into {folder}, which holds results, an export, "
            "the delivery or other files of the study. Name another place with --out."
        )
    if out.suffix.lower() in (".xlsx", ".xls"):
        raise DressError(f"A case list is a CSV file, and no workbook. Name it {out.stem}.csv.")
    if out.exists() and not is_case_list(out):
        raise DressError(f"{out} is already there, and is no case list as DRESS wrote it. Name a new file with --out.")


def is_case_list(path: Path) -> bool:
    """One to which a reviewer has added a column, or notes at the end of a row, is theirs."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_HEADER)) == _HEADER and all(row.endswith(f",{NOTICE}\n".encode()) for row in file)


def write_case_list(cases: pd.DataFrame, out: Path) -> None:
    """Earliest onset first. Only the file's owner may read it."""
    table = cases.assign(identifies_patients=NOTICE)[COLUMNS]
    table = table.sort_values(["days_to_onset", "practice", "patient", "prescribed_on"])
    if table["patient"].str.fullmatch(r"-?[1-9]\d{0,17}").all():
        table["patient"] = table["patient"].astype("int64")  # as text, a minus would be guarded like a formula
    with replacing(out) as scratch, open(scratch, "xb", opener=lambda path, how: os.open(path, how, 0o600)) as file:
        file.write(as_csv(table))
