"""What an observed source is."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from dress_assets.files import hash_file
from dress_assets.pipeline.context import Scope


class Observation(NamedTuple):
    value: Any
    """What an asset gets for the argument of the source's name."""
    versions: Mapping[str, object]
    """Whatever changes when the value does, by names that the user would know."""


@dataclass(frozen=True)
class ObservedSource:
    look: Callable[[Scope], Observation]
    """Its name is the source's key, and its docstring describes it."""
    group: str
    by_drug: bool
    settings: Sequence[str] = ()
    drug_settings: Sequence[str] = ()

    @property
    def key(self) -> str:
        return self.look.__name__


def observed(**declared: Any) -> Callable[[Callable[[Scope], Observation]], ObservedSource]:
    return lambda look: ObservedSource(look, **declared)


def hashes_of(scope: Scope, paths: Iterable[Path | None]) -> dict[str, str]:
    """For files in the study."""
    return {path.relative_to(scope.study.root).as_posix(): hash_file(path) for path in paths if path}
