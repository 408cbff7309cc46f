"""The front door for notebooks."""

import os
import warnings
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from dress_assets.methods.dress.attributes import PUBLIC_COLUMNS
from dress_assets.running.runs import run_study
from dress_assets.study.addresses import path_or_address
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study, slug_of


@dataclass(frozen=True)
class Result:
    signals: pd.DataFrame
    """As `signals.csv`."""
    attributes: pd.DataFrame
    """As `attributes.csv`."""
    labels: pd.DataFrame
    """One row per labelled code: `code`, `description`, `label`, `rule`, `phrase`, `source`."""
    warnings: list[str]
    report: Path
    leads: pd.DataFrame = field(default_factory=pd.DataFrame)
    """As `leads.csv`."""


def run(
    drug: str,
    *,
    extract: str | os.PathLike[str] | None = None,
    study: str | os.PathLike[str] | None = None,
    offline: bool = False,
    reread: bool = False,
) -> Result:
    """Bring one drug's results up to date, as `dress run` does, and return them.

    Raises `DressError` where the input is at fault.
    """
    folder, slug = Study.at(study), slug_of(drug)
    path = None if extract is None else path_or_address(extract)
    with run_study(folder, [drug], path, "never" if offline else "new", say=warnings.warn, reread=reread) as done:
        if error := done.drugs[slug].error:
            raise DressError(error)
        return Result(
            done.session.value("signal_list", slug),
            done.session.value("attribute_matrix", slug)[PUBLIC_COLUMNS],
            done.session.stored("label_set", slug).notes["reasons"],
            done.shared.warnings + done.drugs[slug].warnings,
            folder.results / slug / "report.html",
            done.session.value("leads", slug),
        )
