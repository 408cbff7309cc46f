"""The job for many drugs. It calls the assets' own functions, and logs each drug's partitions as they are made."""

from collections.abc import Sequence
from typing import Any

import dagster as dg
from pydantic import Field

from dress_assets.defs.decorators import FUNCTIONS
from dress_assets.defs.lineage import AssetLog
from dress_assets.defs.partitions import DRUGS, list_drugs
from dress_assets.defs.resources import FETCHING_TAG, StudyResource, resources_of
from dress_assets.defs.runs import QUIET, STARTED_BY, UPDATE_JOB
from dress_assets.methods.ranking import check_method
from dress_assets.pipeline.updating import update, wanted_assets
from dress_assets.reports.escaping import for_terminal
from dress_assets.study.errors import DressError, did_you_mean


class UpdateConfig(dg.Config):
    drugs: list[str] | None = Field(default=None, description="Their partitions. By default, all.")
    assets: list[str] | None = Field(default=None, description="Only these, and what they are made from.")


def update_job(assets: Sequence[Any]) -> dg.JobDefinition:
    @dg.op
    def update_drugs(context: dg.OpExecutionContext, config: UpdateConfig, study: StudyResource) -> None:
        """Computes what is out of date. The drugs share their passes over the records."""
        session, instance = study.session, context.instance
        log, added = AssetLog(session, instance, context), list_drugs(session, instance)
        slugs = [*session.settings.drugs, *added] if config.drugs is None else config.drugs

        try:
            _update(log, slugs, config.assets)
        except DressError as fault:
            session.account.failures.setdefault("", str(fault))
        list_drugs(session, instance)
        failures = {slug: session.account.failures[slug] for slug in ("", *slugs) if slug in session.account.failures}
        partitions = DRUGS.get_partition_keys(dynamic_partitions_store=instance)
        for slug, failure in failures.items():
            context.log.error(for_terminal(f"{slug or 'The extract'}: {failure}"))
            if not slug or slug in partitions:
                _fail_alone(log, assets, slug, config.assets)
        for slug in (slug for slug in failures if slug not in partitions):
            raise dg.Failure(for_terminal(failures[slug]), allow_retries=False)

    @dg.job(name=UPDATE_JOB, tags={FETCHING_TAG: "new"})
    def update_study() -> None:
        """Brings every drug up to date in one run, as `dress run` does."""
        update_drugs()

    return update_study


def update_config(drugs: Sequence[str], assets: Sequence[str] | None = None) -> dict[str, Any]:
    """The run's configuration."""
    config = {"drugs": list(drugs)} | ({} if assets is None else {"assets": list(assets)})
    return {"ops": {"update_drugs": {"config": config}}}


def _update(log: AssetLog, slugs: Sequence[str], keys: Sequence[str] | None) -> None:
    """A drug that is only being looked at has no partition, and is not logged."""
    session = log.session
    check_method(session.settings.method)  # now, and not after the extract has been read
    for key in set(keys or ()) - set(FUNCTIONS):
        raise DressError(f"There is no asset {key!r}.{did_you_mean(key, FUNCTIONS)}")

    def members(some: Sequence[str]) -> list[str]:
        return [slug for slug in some if not slug or slug in session.members]

    for lost, slug in log.lost(members(slugs)):
        # Once a partition has been wiped, Dagster takes it for changed, so what is made from it is logged again too.
        readers = [key for key, recipe in session.recipes.items() if slug and lost in recipe.parents]
        for key in (lost, *readers):
            log.ledger.strike(key, slug)
    log.catch_up(["", *members(slugs)])
    for finished in update(session, FUNCTIONS, slugs, keys):
        log.catch_up(members(finished))
    log.catch_up(members(slugs))


def _fail_alone(log: AssetLog, assets: Sequence[Any], slug: str, asked: Sequence[str] | None) -> None:
    """Only a run of its own turns a partition red. Its assets repeat the fault, and compute nothing."""
    session = log.session
    if not (keys := [key for key, failed in session.account.faults if failed == slug]):
        return
    if not slug or slug in session.members:
        keys = [key for key in wanted_assets(session, asked) if key in keys or key in session.freshness.stale(slug)]
        for key in keys:
            log.ledger.strike(key, slug)
    log.ledger.save()
    dg.materialize(
        assets,
        selection=keys,
        partition_key=slug or None,
        instance=log.instance,
        resources=resources_of(session.study),
        run_config=QUIET,
        tags={STARTED_BY: UPDATE_JOB},
        raise_on_error=False,
    )
