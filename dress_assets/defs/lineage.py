"""Telling Dagster what the store holds, so that each partition shows its own status, metadata, version and inputs."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import dagster as dg

from dress_assets.defs.metadata import metadata_of
from dress_assets.defs.partitions import DRUGS
from dress_assets.pipeline.ledger import Ledger
from dress_assets.pipeline.observed import SOURCES
from dress_assets.pipeline.session import Session
from dress_assets.reports.escaping import for_markdown
from dress_assets.study.errors import DressError

# The tags from which Dagster works out "Unsynced". It sets them itself only for an asset's own output.
_VERSION, _CODE_VERSION = "dagster/data_version", "dagster/code_version"
_INPUT_VERSION, _INPUT_EVENT = "dagster/input_data_version", "dagster/input_event_pointer"


class AssetLog:
    """Events go to the run of `context`. With none, they belong to no run."""

    def __init__(self, session: Session, instance: dg.DagsterInstance, context: Any = None) -> None:
        self.session, self.instance = session, instance
        self.ledger = Ledger(session, Path(instance.root_directory))
        self._run_id = context.run.run_id if context else ""
        self._log: Callable[[Any], None] = context.log_event if context else instance.report_runless_asset_event
        self._latest: dict[str, dg.EventLogRecord | None] = {}

    def catch_up(self, slugs: Sequence[str], keys: Iterable[str] | None = None) -> None:
        """Log each source that has changed, and each asset that is up to date but not yet shown so."""
        for key in self.ledger.keys if keys is None else keys:
            for slug in (slug for slug in slugs if self.ledger.is_behind(key, slug)):
                for event in self._events(key, slug):
                    self._log(event)
                self.ledger.note(key, slug, self._run_id)
                self._latest.pop(key, None)
        self.ledger.save()

    def lost(self, slugs: Sequence[str]) -> list[tuple[str, str]]:
        """The assets, each with its drug, that were logged, and that the UI now shows as failed or missing."""
        told = {key: [slug for slug in slugs if self.ledger.is_told(key, slug)] for key in self.session.recipes}
        shared = [key for key in told if not self.ledger.by_drug(key) and self.ledger.is_told(key, "")]
        whole = {
            entry.asset_key.to_user_string()
            for entry in (record.asset_entry for record in self.instance.get_asset_records([*map(dg.AssetKey, shared)]))
            if entry.last_materialization and entry.last_materialization.run_id == entry.last_run_id
        }
        found = [(key, "") for key in shared if key not in whole]
        for key in (key for key in told if told[key] and self.ledger.by_drug(key)):
            statuses = self.instance.get_status_by_partition(dg.AssetKey(key), told[key], DRUGS) or {}
            found += [(key, s) for s in told[key] if statuses.get(s) in (None, dg.AssetPartitionStatus.FAILED)]
        return found

    def is_empty(self, source: str, slug: str) -> bool:
        """A drug's empty source has no version, as if it had never been observed. So a screen logs far fewer."""
        with suppress(DressError, OSError):
            return bool(slug) and self.session.observe(source, slug).is_empty
        return False

    def metadata(self, key: str, slug: str) -> dict[str, Any]:
        stored = self.session.stored(key, slug)
        metadata = metadata_of(key, stored, self.session.account.computed.get((key, slug), []))
        if slug:  # or a screen of all drugs would hold every drug's tables
            stored.unload()
        return metadata

    def tags(self, key: str, slug: str) -> dict[str, str]:
        """Dagster compares a shared input by its version, and a drug's by its events before and after the pointer."""
        recipe = self.session.recipes[key]
        tags = {_VERSION: self.ledger.version(key, slug), _CODE_VERSION: recipe.code}
        for parent in recipe.parents:
            record = self._latest_of(parent)
            logged = record and (record.asset_materialization or record.asset_observation)
            version = self.ledger.version(parent, slug) or ((logged.tags or {}).get(_VERSION) if logged else "")
            tags[f"{_INPUT_VERSION}/{parent}"] = version or "INITIAL"
            tags[f"{_INPUT_EVENT}/{parent}"] = str(record.storage_id if record else 1)
        return tags

    def checks(self, key: str, slug: str) -> list[dict[str, Any]]:
        """As the arguments of a check's result."""
        warn = dg.AssetCheckSeverity.WARN
        return [
            {"check_name": name, "passed": not fault, "severity": warn, "description": for_markdown(fault) or None}
            for name, fault in self.session.stored(key, slug).record.checks.items()
        ]

    def _events(self, key: str, slug: str) -> list[Any]:
        asset, partition = dg.AssetKey(key), slug or None
        if key in SOURCES:
            tags = {} if self.is_empty(key, slug) else {_VERSION: self.ledger.version(key, slug)}
            is_news = tags or self.ledger.is_told(key, slug)
            return [dg.AssetObservation(asset, partition=partition, tags=tags)] if is_news else []
        metadata, tags = self.metadata(key, slug), self.tags(key, slug)
        return [
            dg.AssetMaterialization(asset, metadata=metadata, partition=partition, tags=tags),
            *(dg.AssetCheckEvaluation(asset, partition=partition, **check) for check in self.checks(key, slug)),
        ]

    def _latest_of(self, key: str) -> dg.EventLogRecord | None:
        """Of any partition, so that one query serves all the drugs that are logged together."""
        if key not in self._latest:
            fetch = self.instance.fetch_observations if key in SOURCES else self.instance.fetch_materializations
            self._latest[key] = next(iter(fetch(dg.AssetKey(key), limit=1).records), None)
        return self._latest[key]
