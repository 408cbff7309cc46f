"""A drug's history file: every version of each source's terms, so that an old result can be explained.

It is the user's record and not a cache. Nothing in it is ever dropped, and a damaged file is kept.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel, model_validator

from dress_assets.files import hash_file, write_whole
from dress_assets.labels.listed import ListedTerm
from dress_assets.labels.sources.pages.addresses import without_secrets
from dress_assets.study.errors import DressError

FORMAT = 1


class Version(BaseModel):
    first_seen: date
    terms: list[tuple[Literal["side_effect", "indication"], str]]
    origins: list[tuple[str, str]] = []
    """Each term's section and frequency. Release 0.1.0 wrote none, and passes over them."""

    def listed(self, source: str) -> list[ListedTerm]:
        origins = self.origins if len(self.origins) == len(self.terms) else [("", "")] * len(self.terms)
        return [ListedTerm(*term, source, *origin) for term, origin in zip(self.terms, origins, strict=True)]


class Change(BaseModel):
    on: date
    version: int
    """A place in the source's `versions`, counted from 0."""


class Source(BaseModel):
    """A saved page or an address."""

    versions: list[Version] = []
    changes: list[Change] = []
    """When each version came into use. A page can go back to an earlier one."""
    validators: dict[str, str] = {}
    answered_at: str = ""
    """The address that gave the validators, after any redirects."""
    read_by: str = ""
    """The version of the program that the validators were given to. Another may read the same page better."""
    checked_for: str = ""
    """The drug whose label the current terms were found to be. Earlier releases did not look."""
    failure: str | None = None
    """Of the last request."""

    @property
    def current(self) -> Version | None:
        return self.versions[self.changes[-1].version] if self.changes else None

    def record(self, terms: Iterable[ListedTerm], today: date) -> None:
        """A version that has the same terms, and was kept without their origins, gains them and keeps its date."""
        terms = sorted(terms)
        pairs, origins = [term[:2] for term in terms], [term[3:] for term in terms]
        seen = Version.model_validate({"first_seen": today, "terms": pairs, "origins": origins})
        same = (n for n, old in enumerate(self.versions) if old.terms == pairs and old.origins in ([], origins))
        if (place := next(same, len(self.versions))) == len(self.versions):
            self.versions.append(seen)
        self.versions[place].origins = seen.origins
        if not self.changes or self.changes[-1].version != place:
            self.changes.append(Change(on=today, version=place))

    @model_validator(mode="after")
    def _changes_name_versions(self) -> Self:
        if not all(0 <= change.version < len(self.versions) for change in self.changes):
            raise ValueError("a change names no version")
        return self


class _File(BaseModel):
    format: int
    sources: dict[str, Source]


def read_sources(path: Path) -> dict[str, Source]:
    """The sources by name; none if the file is missing or damaged. Writes nothing."""
    return _load(path) or {}


@contextmanager
def updating(path: Path) -> Iterator[dict[str, Source]]:
    """The sources, to be changed in place by one writer at a time. A damaged file is set aside first."""
    from filelock import FileLock

    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(path.with_name(f".{path.name}.lock")):
            if (sources := _load(path)) is None:
                path.replace(path.with_name(f"{path.name}.damaged-{hash_file(path)[:8]}"))
                sources = {}
            before = _text(sources)
            yield sources
            if (after := _text(sources)) != before:
                write_whole(path, after)
    except OSError as fault:
        raise DressError(f"{path} cannot be written: {fault.strerror}. Mend that, and run again.") from None


def set_aside(path: Path) -> list[Path]:
    """The damaged files that once stood at this path."""
    return sorted(other for other in path.parent.glob("*.damaged-*") if other.stem == path.name)


def _load(path: Path) -> dict[str, Source] | None:
    """None if the file is damaged."""
    try:
        content = json.loads(path.read_bytes())
        if isinstance(found := content["format"], int) and found > FORMAT:
            raise DressError(
                f"{path} has format {found}, and this version of DRESS reads format {FORMAT}. "
                "Upgrade DRESS, or move the file away."
            )
        sources = _File.model_validate(content).sources
        for name in list(sources):  # release 0.1.0 named an address with its password
            if without_secrets(name) not in sources:
                sources[without_secrets(name)] = sources.pop(name)
        return sources
    except FileNotFoundError:
        return {}
    except OSError as fault:
        raise DressError(f"{path} cannot be read: {fault.strerror}. Mend that, or move it away.") from None
    except (ValueError, KeyError, TypeError, RecursionError):
        return None


def _text(sources: dict[str, Source]) -> str:
    content = _File(format=FORMAT, sources=dict(sorted(sources.items())))
    return json.dumps(content.model_dump(mode="json"), indent=1) + "\n"
