"""The schedule that fetches pages again, and the sensor that follows the user's edits."""

import json
from collections.abc import Iterator
from typing import Any

import dagster as dg

from dress_assets.files import hash_value
from dress_assets.pipeline.assets import DRUG_JOB, DRUGS, FETCHING_TAG
from dress_assets.pipeline.freshness import Status
from dress_assets.pipeline.session import Session
from dress_assets.pipeline.steps.labels import watched_files
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets.study.settings import Settings


def rescrape_schedule(study: Study) -> dg.ScheduleDefinition:
    def requests(context: dg.ScheduleEvaluationContext) -> Iterator[dg.RunRequest | dg.SkipReason]:
        drugs = [slug for slug, drug in study.settings().drugs.items() if drug.netdoctor_url]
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
            job=DRUG_JOB,
            cron_schedule=cron,
            execution_timezone="UTC",
            execution_fn=requests,
            default_status=dg.DefaultScheduleStatus.RUNNING,
        )
    except dg.DagsterInvalidDefinitionError:
        raise DressError(
            f'{study.settings_file}: scrape_cron is not a cron line. Give five fields, such as "0 3 * * 1".'
        ) from None


def edit_sensor(study: Study) -> dg.SensorDefinition:
    @dg.sensor(job=DRUG_JOB, minimum_interval_seconds=5, default_status=dg.DefaultSensorStatus.RUNNING)
    def edits(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        """Updates a drug when its label file, its saved pages or the settings change, and adds new drugs."""
        try:
            session = Session(study)
        except DressError as fault:
            return dg.SensorResult(skip_reason=str(fault))
        # A cursor, not a run key: a key made from the content would swallow an edit that is later undone.
        seen, status = json.loads(context.cursor or "{}"), Status(session)
        now = {slug: _inputs(session, slug) for slug in session.settings.drugs}
        changed = [slug for slug in now if (now[slug] != seen[slug] if slug in seen else status.of(slug))]
        new = sorted(now.keys() - set(context.instance.get_dynamic_partitions(str(DRUGS.name))))
        partitions: list[Any] = [DRUGS.build_add_request(new)] if new else []
        if removed := sorted(seen.keys() - now.keys()):
            partitions.append(DRUGS.build_delete_request(removed))
        return dg.SensorResult(
            run_requests=[dg.RunRequest(partition_key=slug, tags={FETCHING_TAG: "new"}) for slug in changed],
            dynamic_partitions_requests=partitions,
            skip_reason=None if changed else "Nothing changed.",
            cursor=json.dumps(now),
        )

    return edits


def _inputs(session: Session, slug: str) -> str:
    try:
        files: object = watched_files(session.study, slug)
    except (DressError, OSError) as fault:
        files = str(fault)  # the run that this starts will show it
    settings = session.settings
    return hash_value([files, settings.model_dump(exclude={"drugs"}), settings.drugs[slug].model_dump()])
