"""The observed sources, shown to Dagster. `pipeline.observed` says how each is looked at."""

from collections.abc import Iterable
from contextlib import suppress

import dagster as dg

from dress_assets.defs.resources import DRUGS, StudyResource
from dress_assets.pipeline.observed import SOURCES
from dress_assets.pipeline.observed.source import ObservedSource
from dress_assets.pipeline.session import Session
from dress_assets.study.errors import DressError


def source_asset(source: ObservedSource) -> dg.SourceAsset:
    @dg.observable_source_asset(
        name=source.key,
        description=source.look.__doc__,
        group_name=source.group,
        partitions_def=DRUGS if source.by_drug else None,
        io_manager_key="store",
    )
    def observe(study: StudyResource) -> dg.DataVersion | dg.DataVersionsByPartition:
        session = study.session
        if not source.by_drug:
            return dg.DataVersion(session.observe(source.key).version)
        return dg.DataVersionsByPartition(
            {slug: session.observe(source.key, slug).version for slug in session.settings.drugs}
        )

    return observe


def observations(session: Session, keys: Iterable[str], slug: str) -> list[dg.AssetObservation]:
    """Of the sources that these assets read. A source that cannot be looked at is left to the run, to say why."""
    found = []
    for key in dict.fromkeys(source for asset in keys for source in session.recipes[asset].sources):
        with suppress(DressError, OSError):
            tags = {"dagster/data_version": session.observe(key, slug).version}
            found.append(dg.AssetObservation(key, partition=slug if SOURCES[key].by_drug else None, tags=tags))
    return found
