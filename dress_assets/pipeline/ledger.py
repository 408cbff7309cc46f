"""What Dagster's log has been told of each asset and source. Where the store differs, the UI is behind.

The ledger lies beside that log, and is read without loading Dagster. If it is lost, all is told again.
"""

import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from dress_assets.cache.freshness import in_order
from dress_assets.files import hash_value, read_json, write_whole
from dress_assets.pipeline.observed import SOURCES
from dress_assets.pipeline.session import Session
from dress_assets.study.errors import DressError
from dress_assets.study.links import reports_address

FOLDER = Path("history", "ledger")


class Ledger:
    """`home` is the Dagster instance's folder. Only who holds the study's lock may change the entries."""

    def __init__(self, session: Session, home: Path) -> None:
        self.session, self._folder = session, home / FOLDER
        self._pages: dict[str, dict[str, Any]] = {}
        self._unsaved: set[str] = set()
        self._reports_address = reports_address(session.study)
        self.keys = [*SOURCES, *in_order(session.recipes)]

    def by_drug(self, key: str) -> bool:
        return SOURCES[key].by_drug if key in SOURCES else self.session.recipes[key].partitioned

    def version(self, key: str, slug: str) -> str:
        """As things stand; empty for an asset that is out of date. A source that cannot be read has one too."""
        if key not in SOURCES:
            stored = self.session.freshness.of(key, slug).stored
            return stored.record.version if stored else ""
        try:
            return self.session.observe(key, slug).version
        except (DressError, OSError) as fault:
            return hash_value(str(fault))

    def is_behind(self, key: str, slug: str) -> bool:
        """Whether there is something to tell of this asset, for this drug or for the extract."""
        if self.by_drug(key) != bool(slug) or not self.version(key, slug):
            return False
        state = self._state(key, slug, lambda parent: self.version(parent, slug) or self._told(parent, slug))
        return state != self._entry(key, slug).get("state")

    def has_news(self, slug: str) -> bool:
        return any(self.is_behind(key, slug) for key in self.keys)

    def is_told(self, key: str, slug: str) -> bool:
        return bool(self._entry(key, slug).get("state"))

    def note(self, key: str, slug: str, run_id: str) -> None:
        """The log now has it, made from its parents as the log has those."""
        state = self._state(key, slug, lambda parent: self._told(parent, slug))
        rests_on = {run_id, *(self._entry(parent, slug).get("run", "") for parent in self._parents(key))}
        self._write(key, slug, state=state, version=self.version(key, slug), run=run_id, rests_on=sorted(rests_on))

    def strike(self, key: str, slug: str) -> None:
        """The UI shows it as failed or missing, so it must be told again."""
        self._write(key, slug, **self._entry(key, slug) | {"state": ""})

    def save(self) -> None:
        while self._unsaved:
            slug = self._unsaved.pop()
            _keep(self._file(slug), self._pages[slug])

    def runs_in_use(self) -> set[str]:
        """Those whose events give some asset its status, or its inputs theirs."""
        places = ((key, slug) for slug in ("", *self.session.members) for key in self.keys)
        return {run for place in places for run in self._entry(*place).get("rests_on", [])}

    def listed_drugs(self) -> set[str] | None:
        """The study's drugs when their partitions were last listed; None if they never were."""
        listed = read_json(self._folder / "partitions.json").get("drugs")
        return None if listed is None else set(listed)

    def note_listed(self, slugs: Iterable[str]) -> None:
        _keep(self._folder / "partitions.json", {"drugs": sorted(slugs)})

    def _state(self, key: str, slug: str, version_of: Callable[[str], str]) -> str:
        """An asset's folder is named anew each time that it is computed."""
        if key in SOURCES:
            return self.version(key, slug)
        link = self._reports_address if key == "report" else ""
        return hash_value([self.session.stored(key, slug).record.folder, link, *map(version_of, self._parents(key))])

    def _parents(self, key: str) -> list[str]:
        return [] if key in SOURCES else self.session.recipes[key].parents

    def _told(self, key: str, slug: str) -> str:
        return self._entry(key, slug).get("version", "")

    def _entry(self, key: str, slug: str) -> dict[str, Any]:
        entry = self._page(slug if self.by_drug(key) else "").get(key)
        return entry if isinstance(entry, dict) else {}

    def _write(self, key: str, slug: str, **entry: Any) -> None:
        slug = slug if self.by_drug(key) else ""
        self._page(slug)[key] = entry
        self._unsaved.add(slug)

    def _page(self, slug: str) -> dict[str, Any]:
        if slug not in self._pages:
            self._pages[slug] = read_json(self._file(slug))
        return self._pages[slug]

    def _file(self, slug: str) -> Path:
        return self._folder / (f"drugs/{slug}.json" if slug else "extract.json")


def _keep(path: Path, content: object) -> None:
    with suppress(OSError):  # results never depend on the log
        write_whole(path, json.dumps(content))
