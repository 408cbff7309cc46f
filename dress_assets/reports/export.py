"""Writing the folder that leaves a secure environment. `disclosure` decides what its files may say."""

from collections.abc import Collection, Iterable
from contextlib import ExitStack, suppress
from pathlib import Path

from dress_assets.files import UNFINISHED, replacing, write_whole
from dress_assets.reports.disclosure import release
from dress_assets.reports.findings import Findings
from dress_assets.reports.index_page import render_index
from dress_assets.reports.result_files import FILES, result_files
from dress_assets.reports.summary import summarise
from dress_assets.reports.templates import is_our_page
from dress_assets.study.errors import DressError

_INDEX = "index.html"


def export(findings: Iterable[Findings], out: Path, min_cell: int) -> None:
    """Write a folder for each drug, and an index. No file is replaced until all are on the disk."""
    _refuse_others_index(out)
    _remove_unfinished(out)
    summaries, notice = [], ""
    with ExitStack() as staged:
        for drug in (release(each, min_cell) for each in findings):
            staged.callback(_remove_if_empty, out / drug.slug)
            _refuse_others_files(out / drug.slug)
            for name, content in result_files(drug).items():
                write_whole(staged.enter_context(replacing(out / drug.slug / name)), content)
            summaries.append(summarise(drug))
            notice = drug.export_notice
        _refuse_leftovers(out, {summary.slug for summary in summaries})
        write_whole(staged.enter_context(replacing(out / _INDEX)), render_index(summaries, export_notice=notice))


def other_files(out: Path) -> list[Path]:
    """What the folder holds beside an export, relative to it."""
    exported = {out / _INDEX, *_drug_files(out)}
    return sorted(path.relative_to(out) for path in out.rglob("*") if path.is_file() and path not in exported)


def _drug_files(out: Path) -> list[Path]:
    return [path for name in FILES for path in out.glob(f"*/{name}")]


def _refuse_others_index(out: Path) -> None:
    if (out / _INDEX).exists() and not is_our_page(out / _INDEX):
        raise _not_ours(out / _INDEX)


def _refuse_others_files(folder: Path) -> None:
    """An earlier export's files always have its report beside them."""
    if (found := [folder / name for name in FILES if (folder / name).exists()]) and not is_our_page(
        folder / "report.html"
    ):
        raise _not_ours(found[0])


def _not_ours(path: Path) -> DressError:
    return DressError(f"{path} is not from an earlier export, and would be replaced. Name a new folder with --out.")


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
