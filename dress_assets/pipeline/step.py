"""What a step is, and what it is handed when it runs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from dress_assets.methods.columns import Column
from dress_assets.pipeline.session import Session
from dress_assets.pipeline.store import Artefact
from dress_assets.study.settings import DrugSettings, Settings

NOTES = "notes"
"""Files in this subfolder of an artefact explain it, and are no part of its version."""


@dataclass
class Job:
    """One step, for one drug or for the extract."""

    session: Session
    drug: str
    """The slug; "" for a step that all drugs share."""
    settings: Settings
    """Only those that the step declares, so that it cannot read one that its cache does not watch."""
    inputs: Mapping[str, Artefact]
    previous: Artefact | None = None
    because: list[str] = field(default_factory=list)
    out: Path = field(default_factory=Path)
    warnings: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)
    files_elsewhere: dict[Path, Any] = field(default_factory=dict)
    """Seals of files outside `out` that belong to the artefact."""

    @property
    def drug_settings(self) -> DrugSettings:
        return self.session.settings.drugs[self.drug]

    def __getitem__(self, key: str) -> Artefact:
        return self.inputs[key]

    def save(self, name: str, table: pd.DataFrame) -> None:
        (self.out / name).parent.mkdir(exist_ok=True)
        table.to_parquet(self.out / f"{name}.parquet")

    def check(self, name: str, passed: bool, message: str) -> None:
        """Record one of the step's checks. If it fails, the message becomes a warning."""
        self.facts.setdefault("checks", {})[name] = "" if passed else message
        if not passed:
            self.warnings.append(message)


@dataclass(frozen=True)
class Step:
    compute: Callable[[Any], None]
    """Takes a `Job`, or a list of them if `together`. Its name is the asset's key, and its docstring describes it."""
    by_drug: bool
    inputs: Sequence[str] = ()
    settings: Sequence[str] = ()
    watches: Callable[[Job], Mapping[str, object]] = lambda job: {}
    """Anything else that it reads, by a name that the user would know."""
    columns: Mapping[str, Column] = field(default_factory=dict)
    checks: Sequence[str] = ()
    together: Callable[[Job], int] | None = None
    """For a pass over the shards: how many drugs can share one."""
    refresh: Callable[[Job], bool] = lambda job: False
    """Brings in what lies outside the study, and says whether it did."""
    results: Callable[[Job, Artefact], Mapping[str, bytes]] | None = None
    """The files that it puts in the drug's results folder."""

    @property
    def key(self) -> str:
        return self.compute.__name__


def extract_step(**declared: Any) -> Callable[[Callable[[Job], None]], Step]:
    return lambda compute: Step(compute, by_drug=False, **declared)


def drug_step(**declared: Any) -> Callable[[Callable[[Any], None]], Step]:
    return lambda compute: Step(compute, by_drug=True, **declared)
