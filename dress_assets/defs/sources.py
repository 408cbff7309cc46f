"""The observed sources, shown to Dagster. `pipeline.observed` says how each is looked at."""

import dagster as dg

from dress_assets.defs.lineage import AssetLog
from dress_assets.defs.partitions import DRUGS
from dress_assets.defs.resources import StudyResource, faults_explained
from dress_assets.pipeline.observed.source import ObservedSource


def source_asset(source: ObservedSource) -> dg.SourceAsset:
    @dg.observable_source_asset(
        name=source.key,
        description=source.look.__doc__,
        group_name=source.group,
        partitions_def=DRUGS if source.by_drug else None,
        io_manager_key="store",
    )
    def observe(context: dg.OpExecutionContext, study: StudyResource) -> dg.DataVersion | dg.DataVersionsByPartition:
        session, log = study.session, AssetLog(study.session, context.instance, context)
        with faults_explained():
            slugs = list(session.settings.drugs) if source.by_drug else [""]
            given = [slug for slug in slugs if not log.is_empty(source.key, slug)]
            versions = {slug: session.observe(source.key, slug).version for slug in given}
        for slug in given:
            log.ledger.note(source.key, slug, context.run.run_id)
        log.catch_up(slugs, [source.key])
        return dg.DataVersionsByPartition(versions) if source.by_drug else dg.DataVersion(versions[""])

    return observe
