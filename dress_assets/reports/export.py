"""Writing the folder that leaves a secure environment. `disclosure` decides what its files may say."""

from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from dress_assets.files import UNFINISHED, replacing, write_whole
from dress_assets.reports.disclosure import release_together
from dress_assets.reports.findings import Findings
from dress_assets.reports.index_page import render_index
from dress_assets.reports.overlaps import Records
from dress_assets.reports.result_files import FILES, result_files
from dress_assets.reports.seals import is_as_sealed, seal_of, sealed
from dress_assets.reports.summary import summarise
from dress_assets.reports.templates import is_our_page
from dress_assets.study.errors import DressError

_INDEX, _REPORT = "index.html", "report.html"
_CURE = "Move it away, or name a new folder with --out."


def export(
    findings: Iterable[Findings],
    out: Path,
    min_cell: int,
    records: Records | None = None,
    keep: Callable[[Path], None] | None = None,
) -> None:
    """Write a folder for each drug, and an index. No file is replaced until all are on the disk.

    An earlier DRESS did not seal its exports, so they may have been edited. One is replaced only after `keep` has it.
    """
    drugs = sorted(findings, key=lambda drug: drug.slug)
    _refuse_leftovers(out, {drug.slug for drug in drugs})
    folders = [(out / _INDEX, [_INDEX]), *((out / drug.slug / _REPORT, FILES) for drug in drugs)]
    for path in [path for page, names in folders for path in _unsealed(page, names)]:
        if keep is None:
            raise DressError(f"{path} is from an earlier DRESS, and may have been edited since. {_CURE}")
        keep(path)
    _remove_unfinished(out)
    summaries, notice = [], ""
    with ExitStack() as staged:

        def stage(page: Path, files: Mapping[str, bytes]) -> None:
            for name, content in sealed(files, page.name).items():
                write_whole(staged.enter_context(replacing(page.with_name(name))), content)

        for drug in release_together(drugs, min_cell, records):
            staged.callback(_remove_if_empty, out / drug.slug)
            stage(out / drug.slug / _REPORT, result_files(drug))
            summaries.append(summarise(drug))
            notice = drug.export_notice
        stage(out / _INDEX, {_INDEX: render_index(summaries, export_notice=notice).encode()})


def other_files(out: Path) -> list[Path]:
    """What the folder holds beside an export, relative to it."""
    exported = {out / _INDEX, *_drug_files(out)}
    return sorted(path.relative_to(out) for path in out.rglob("*") if path.is_file() and path not in exported)


def _drug_files(out: Path) -> list[Path]:
    return [path for name in FILES for path in out.glob(f"*/{name}")]


def _unsealed(page: Path, names: Iterable[str]) -> list[Path]:
    """Of these files beside the page, those of an export with no seal. Any work of the user's stops the export."""
    found, seal = [path for path in map(page.with_name, names) if path.exists()], seal_of(page)
    if found and not is_our_page(page):
        raise DressError(f"{found[0]} is not from an earlier export, and would be replaced. {_CURE}")
    if seal and (edited := [path for path in found if not is_as_sealed(path, seal)]):
        cure = f"Move {page.parent} away" if page.name == _REPORT else "Move it away"
        raise DressError(
            f"{edited[0]} was changed after it was exported, and that change would be lost. "
            f"{cure}, or name a new folder with --out."
        )
    return [] if seal else found


def _refuse_leftovers(out: Path, slugs: Collection[str]) -> None:
    if leftovers := sorted({path.parent.name for path in _drug_files(out)}.difference(slugs)):
        raise DressError(
            f"{out} holds earlier results for {', '.join(leftovers)}, which this export would not replace and which "
            "may show smaller counts. Remove them, export those drugs too, or name a new folder with --out."
        )


def _remove_unfinished(out: Path) -> None:
    """An export that was killed leaves hidden files, which may have been made with a lower threshold."""
    for start in (f".*{_INDEX}", *(f"*/.*{name}" for name in FILES)):
        for path in out.glob(f"{start}.*{UNFINISHED}"):
            path.unlink()


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
