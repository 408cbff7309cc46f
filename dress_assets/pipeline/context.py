"""What an observed source or an asset is handed. It holds only the settings that its fingerprint covers."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel

from dress_assets.cache.identities import FileIdentities
from dress_assets.cache.store import RESULTS, Store, Stored
from dress_assets.study.folder import Study
from dress_assets.study.settings import DrugSettings, Settings
from dress_assets.workers import Workers

Section = TypeVar("Section", bound=BaseModel)


def only(settings: Section, names: Collection[str]) -> Section:
    """A copy that lacks all other settings, so that reading one of those fails."""
    declared = settings.model_copy()
    for name in vars(declared).keys() - set(names):
        del vars(declared)[name]
    return declared


@dataclass
class Scope:
    """One drug of a study, or its extract."""

    study: Study
    store: Store
    slug: str
    """The drug's partition key; empty for what all drugs share."""
    settings: Settings
    drug: DrugSettings
    today: date
    """A value that depends on it must say when it `expires`."""
    extract: Callable[[], Path]
    """Where the delivery lies. It is in no fingerprint, since a delivery that has only moved is the same."""
    identities: FileIdentities
    """The hashes of the delivery's files."""


@dataclass
class StepContext(Scope):
    """For computing one asset, and for what it has to say besides its value."""

    workers: Workers
    code_version: str
    folder: Path
    """For files that are too large to return. They become part of the value."""
    previous: Stored | None
    because: list[str]
    warnings: list[str] = field(default_factory=list)
    notes: dict[str, Any] = field(default_factory=dict)
    """Tables and the like that explain the value. Only an asset that asks for a `Stored` input sees them."""
    facts: dict[str, Any] = field(default_factory=dict)
    """A few figures for the terminal and the UI. They are in no version, so no other asset's value may use them."""
    checks: dict[str, str] = field(default_factory=dict)
    files_elsewhere: dict[Path, Any] = field(default_factory=dict)
    """The stamps of files in the store, outside `folder`, that belong to the value."""
    expires: date | None = None

    def check(self, name: str, passed: bool, message: str) -> None:
        """Record one of the asset's checks. If it fails, the message becomes a warning."""
        self.checks[name] = "" if passed else message
        if not passed:
            self.warnings.append(message)

    def publish(self, name: str, content: bytes) -> None:
        """Give the drug's results folder this file."""
        (self.folder / RESULTS).mkdir(exist_ok=True)
        (self.folder / RESULTS / name).write_bytes(content)
