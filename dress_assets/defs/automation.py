"""The schedule that fetches pages again, and the sensor that follows the user's edits."""

import json
from collections.abc import Iterator
from typing import Any

import dagster as dg

from dress_assets.defs.resources import DRUGS, FETCHING_TAG, RECIPES
from dress_assets.defs.sources import observations
from dress_assets.files import hash_value
from dress_assets.pipeline.observed import SOURCES
from dress_assets.pipeline.server import when_read
from dress_assets.pipeline.session import Session
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets.study.settings import Settings

_WAITING = [dg.DagsterRunStatus.QUEUED, dg.DagsterRunStatus.NOT_STARTED, dg.DagsterRunStatus.STARTING]


def rescrape_schedule(study: Study, job: Any) -> dg.ScheduleDefinition:
    def requests(context: dg.ScheduleEvaluationContext) -> Iterator[dg.RunRequest | dg.SkipReason]:
        drugs = [slug for slug, drug in study.settings().drugs.items() if drug.netdoctor_url or drug.leaflet_url]
        context.instance.add_dynamic_partitions(str(DRUGS.name), drugs)
        yield from (dg.RunRequest(partition_key=slug) for slug in drugs)
        if not drugs:
            yield dg.SkipReason("No drug has an address.")

    try:
        cron = study.settings().scrape_cron
    except DressError:
        cron = Settings().scrape_cron  # the assets must still load, so that their runs can say what is wrong
    try:
        return dg.ScheduleDefinition(
            name="rescrape",
            description="Fetches every drug's addresses again, then updates only what changed.",
            job=job,
            cron_schedule=cron,
            execution_timezone="UTC",
            execution_fn=requests,
            default_status=dg.DefaultScheduleStatus.RUNNING,
        )
    except dg.DagsterInvalidDefinitionError:
        raise DressError(
            f'{study.settings_file}: scrape_cron is not a cron line. Give five fields, such as "0 3 * * 1".'
        ) from None


def edit_sensor(study: Study, job: Any) -> dg.SensorDefinition:
    @dg.sensor(job=job, minimum_interval_seconds=5, default_status=dg.DefaultSensorStatus.RUNNING)
    def edits(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        """Updates a drug when its labels, pages, outcomes, decisions or settings change, and adds new drugs."""
        try:
            session = Session(study, RECIPES)
        except DressError as fault:
            return dg.SensorResult(skip_reason=str(fault))
        # A cursor, not a run key: a key made from the content would swallow an edit that is later undone.
        seen = json.loads(context.cursor or "{}")
        now = {slug: _edited_state(session, slug) for slug in session.settings.drugs}
        requests, observed = [], []
        for slug in (slug for slug in now if now[slug] != seen.get(slug)):
            if _has_run(context.instance, slug):
                now[slug] = seen.get(slug, "")  # that run may see the edit: look again once it has ended
            elif stale := [*session.freshness.stale(), *session.freshness.stale(slug)]:
                selection, tags = [dg.AssetKey(key) for key in stale], {FETCHING_TAG: "new"}
                requests.append(dg.RunRequest(partition_key=slug, asset_selection=selection, tags=tags))
                observed += observations(session, stale, slug)
        new = sorted(now.keys() - set(context.instance.get_dynamic_partitions(str(DRUGS.name))))
        partitions: list[Any] = [DRUGS.build_add_request(new)] if new else []
        if removed := sorted(seen.keys() - now.keys()):
            partitions.append(DRUGS.build_delete_request(removed))
        return dg.SensorResult(
            run_requests=requests,
            asset_events=list(observed),
            dynamic_partitions_requests=partitions,
            skip_reason=None if requests else "Nothing changed.",
            cursor=json.dumps(now),
        )

    return edits


def _has_run(instance: dg.DagsterInstance, slug: str) -> bool:
    unfinished = dg.RunsFilter(statuses=[*_WAITING, dg.DagsterRunStatus.STARTED], tags={"dagster/partition": slug})
    return bool(instance.get_run_ids(unfinished, limit=1))


def _edited_state(session: Session, slug: str) -> str:
    """The delivery is left out: it may be half copied."""
    try:
        versions: object = [session.observe(key, slug).version for key in SOURCES if key != "delivery"]
    except (DressError, OSError) as fault:
        versions = str(fault)  # the run that this starts will show it
    settings = session.settings
    return hash_value(
        [versions, when_read(session.study), settings.model_dump(exclude={"drugs"}), settings.drugs[slug].model_dump()]
    )
