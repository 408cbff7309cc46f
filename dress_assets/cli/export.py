"""`dress export`."""

import os
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from dress_assets.cli import terminal
from dress_assets.cli.run import tell_problems
from dress_assets.pipeline.publishing import keep
from dress_assets.pipeline.session import Session
from dress_assets.reports.case_list import identifies_patients
from dress_assets.reports.export import export, other_files
from dress_assets.reports.findings import Findings
from dress_assets.reports.overlaps import Records
from dress_assets.review.decisions import read_decisions
from dress_assets.review.marking import decided
from dress_assets.running.reviewing import StoredResults
from dress_assets.running.runs import look_at, run_study
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study, slug_of


def main(arguments: Namespace) -> int:
    study, out = Study.at(arguments.study), arguments.out.expanduser().resolve()
    taken = [*study.own_folders, study.extract(study.settings())]
    if study.root.is_relative_to(out) or any(out.is_relative_to(folder.resolve()) for folder in taken):
        raise DressError(f"{out} holds files that must not leave with an export. Name a new folder with --out.")
    if lists := [path for path in other_files(out) if identifies_patients(out / path)]:
        raise DressError(f"{out / lists[0]} identifies patients. Move it away, or name a new folder with --out.")
    if _is_read_only(study):
        _export(look_at(study), _as_stored(study, arguments.drugs), out, arguments.min_cell)
        return 0
    with (
        terminal.progress_bar() as progress,
        run_study(study, arguments.drugs, fetching="never", progress=progress, say=terminal.say) as run,
    ):
        if drugs := [run.session.value("report", drug) for drug, outcome in run.drugs.items() if not outcome.error]:
            _export(run.session, drugs, out, arguments.min_cell)
        return tell_problems(run)


def _export(session: Session, drugs: Sequence[Findings], out: Path, min_cell: int) -> None:
    study, log = session.study, read_decisions(session.study)

    def keep_earlier(path: Path) -> None:
        keep(path, study.kept / "export" / path.relative_to(out))
        session.account.notices.add(f"The export that an earlier DRESS left in {out} is kept in {study.kept}.")

    records = Records(session.value("dictionaries").vocabulary, session.value("code_tree"))
    export(
        [decided(drug, log) for drug in drugs], out, min_cell, records, None if _is_read_only(study) else keep_earlier
    )
    terminal.show(f"Exported {', '.join(drug.slug for drug in drugs)} to {out}, with counts below {min_cell} hidden.")
    if others := other_files(out):
        terminal.warn(
            f"{out} also holds {len(others):,} file(s) that are no part of the export, such as {others[0]}. "
            "Nothing in them was hidden."
        )


def _is_read_only(study: Study) -> bool:
    return any(path.exists() and not os.access(path, os.W_OK) for path in (study.store, study.results))


def _as_stored(study: Study, names: Sequence[str]) -> list[Findings]:
    """Nothing can be computed in such a study, and its records may not be copied elsewhere to do so."""
    results = StoredResults(study)
    slugs = list(dict.fromkeys(map(slug_of, names)) or study.settings().drugs)
    drugs = [results.findings(slug) for slug in slugs]
    for slug, reason in results.outdated(slugs).items():
        raise DressError(
            f"The results for {slug} are out of date ({reason.rstrip('.')}), and you may not write to {study.root}. "
            "Have its owner run `dress run`, or export a copy of the study."
        )
    if not drugs:
        raise DressError("The study has no drugs yet. Name one, as in `dress run naproxen`.")
    return drugs
