"""Writing a case list. It names patients, so it goes only where the user says, and never where results are shared."""

import re
import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import IO

import pandas as pd

from dress_assets.files import OWNER_ONLY, replacing
from dress_assets.reports.tables import as_csv
from dress_assets.study.errors import DressError

NOTICE = "This file identifies patients. Keep it in the secure environment."
COLUMNS = [
    *("patient", "practice", "drug", "lead", "prescribed_on", "days_to_onset", "recorded_as", "age", "sex"),
    *("had_it_before", "other_new_drugs", "given_again", "days_to_given_again", "came_back", "days_to_death"),
    "identifies_patients",
]

_HEADER = ",".join(COLUMNS).encode() + b"\n"
_TELLTALES = re.compile(
    rb"identifies_patients|This file identifies patients|patient.{1,200}(prescribed_on|days_to_onset)", re.IGNORECASE
)
_SEARCHED_BYTES = 1 << 16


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


def identifies_patients(path: Path) -> bool:
    """Whether it was made from a case list: saved in any way, with columns changed, or in a workbook or zip."""
    with suppress(OSError, zipfile.BadZipFile, zlib.error, RuntimeError), path.open("rb") as file:
        if _has_telltales(file):
            return True
        with zipfile.ZipFile(file) as archive:
            return any(_has_telltales(archive.open(member)) for member in archive.infolist())
    return False


def _has_telltales(file: IO[bytes]) -> bool:
    """Without its zero bytes, UTF-16 reads as ASCII."""
    return bool(_TELLTALES.search(file.read(_SEARCHED_BYTES).replace(b"\0", b"")))


def write_case_list(cases: pd.DataFrame, out: Path) -> None:
    """Earliest onset first. Only its owner may read a new file."""
    table = cases.assign(identifies_patients=NOTICE)[COLUMNS]
    table = table.sort_values(["days_to_onset", "practice", "patient", "prescribed_on"])
    if table["patient"].str.fullmatch(r"-?[1-9]\d{0,17}").all():
        table["patient"] = table["patient"].astype("int64")  # as text, a minus would be guarded like a formula
    with replacing(out) as scratch:
        scratch.touch(OWNER_ONLY)
        scratch.write_bytes(as_csv(table))
