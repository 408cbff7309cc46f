"""Writing the folder that leaves a secure environment. `disclosure` decides what its files may say."""

from collections.abc import Collection, Iterable
from contextlib import ExitStack, suppress
from pathlib import Path

import pandas as pd

from dress_assets.files import UNFINISHED, replacing, write_whole
from dress_assets.methods.dress.attributes import PUBLIC_COLUMNS
from dress_assets.reports.disclosure import release
from dress_assets.reports.findings import Findings
from dress_assets.reports.page import CAUTION, READ_TERMS_CREDIT, SIMULATED, render_index, render_report, summarise
from dress_assets.reports.release import MARKER, Release, is_rank
from dress_assets.reports.tables import as_csv
from dress_assets.reports.workbook import as_xlsx
from dress_assets.study.errors import DressError

_INDEX = "index.html"
_DRUG_FILES = ("signals.csv", "attributes.csv", "results.xlsx", "report.html")


def export(findings: Iterable[Findings], out: Path, min_cell: int) -> None:
    """Write a folder for each drug, and an index. No file is replaced until all are on the disk."""
    _remove_unfinished(out)
    summaries, notice = [], None
    with ExitStack() as staged:
        for drug in (release(each, min_cell) for each in findings):
            staged.callback(_remove_if_empty, out / drug.slug)
            for name, content in zip(_DRUG_FILES, _contents(drug), strict=True):
                write_whole(staged.enter_context(replacing(out / drug.slug / name)), content)
            summaries.append(summarise(drug))
            notice = drug.notice
        _refuse_leftovers(out, {summary.slug for summary in summaries})
        write_whole(staged.enter_context(replacing(out / _INDEX)), render_index(summaries, notice))


def other_files(out: Path) -> list[Path]:
    """What the folder holds beside an export, relative to it."""
    exported = {out / _INDEX, *_drug_files(out)}
    return sorted(path.relative_to(out) for path in out.rglob("*") if path.is_file() and path not in exported)


def _drug_files(out: Path) -> list[Path]:
    return [path for name in _DRUG_FILES for path in out.glob(f"*/{name}")]


def _refuse_leftovers(out: Path, slugs: Collection[str]) -> None:
    if leftovers := sorted({path.parent.name for path in _drug_files(out)}.difference(slugs)):
        raise DressError(
            f"{out} holds earlier results for {', '.join(leftovers)}, which this export would not replace and which "
            "may show smaller counts. Remove them, export those drugs too, or name a new folder with --out."
        )


def _remove_unfinished(out: Path) -> None:
    """An export that was killed leaves hidden files, which may have been made with a lower threshold."""
    for start in (f".*{_INDEX}", *(f"*/.*{name}" for name in _DRUG_FILES)):
        for path in out.glob(f"{start}.*{UNFINISHED}"):
            path.unlink()


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _contents(drug: Release) -> tuple[bytes | str, ...]:
    """In the order of `_DRUG_FILES`."""
    signals, attributes = drug.signals, drug.attributes[PUBLIC_COLUMNS]
    notes = [f"DRESS {drug.versions['dress']}: signals for {drug.name}", CAUTION, drug.notice]
    about = pd.DataFrame({"about": [*notes, SIMULATED, READ_TERMS_CREDIT] if drug.simulated else notes})
    workbook = as_xlsx(
        {"signals": signals, "attributes": attributes, "about": about}, _markers(signals) | _markers(attributes)
    )
    return as_csv(signals, _markers(signals)), as_csv(attributes, _markers(attributes)), workbook, render_report(drug)


def _markers(table: pd.DataFrame) -> dict[str, str]:
    """For each column in which a gap is a hidden number, what stands in its place."""
    return {name: MARKER for name in table.select_dtypes("number") if not is_rank(name)}
