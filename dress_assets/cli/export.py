"""`dress export`."""

from argparse import Namespace

from dress_assets.cli import terminal
from dress_assets.cli.run import tell_problems
from dress_assets.reports.case_list import is_case_list
from dress_assets.reports.export import export, other_files
from dress_assets.review.marking import decided
from dress_assets.running.runs import run_study
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study


def main(arguments: Namespace) -> int:
    study, out = Study.at(arguments.study), arguments.out.expanduser().resolve()
    taken = [*study.own_folders, study.extract(study.settings())]
    if study.root.is_relative_to(out) or any(out.is_relative_to(folder) for folder in taken):
        raise DressError(f"{out} holds files that must not leave with an export. Name a new folder with --out.")
    if lists := [path for path in other_files(out) if is_case_list(out / path)]:
        raise DressError(f"{out / lists[0]} identifies patients. Move it away, or name a new folder with --out.")
    with (
        terminal.progress_bar() as progress,
        run_study(study, arguments.drugs, fetching="never", progress=progress, say=terminal.say) as run,
    ):
        if drugs := [drug for drug, outcome in run.drugs.items() if not outcome.error]:
            value = run.session.value
            export(
                (decided(value("report", drug), value("decisions", drug)) for drug in drugs), out, arguments.min_cell
            )
            terminal.show(f"Exported {', '.join(drugs)} to {out}, with counts below {arguments.min_cell} hidden.")
            if others := other_files(out):
                terminal.warn(
                    f"{out} also holds {len(others):,} file(s) that are no part of the export, such as {others[0]}. "
                    "Nothing in them was hidden."
                )
        return tell_problems(run)
