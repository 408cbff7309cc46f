"""The schedule that fetches pages again, and the sensors that follow the user's edits and the delivery."""

import json

import dagster as dg

from dress_assets.defs.lineage import AssetLog
from dress_assets.defs.partitions import list_drugs
from dress_assets.defs.resources import FETCHING_TAG, RECIPES, faults_explained
from dress_assets.defs.runs import ENDED, STARTED_BY, UNFINISHED, UPDATE_JOB, WAITING, end_dead_runs, runs_of
from dress_assets.defs.update import update_config
from dress_assets.files import hash_value
from dress_assets.pipeline.locking import locked_if_free
from dress_assets.pipeline.observed import SOURCES
from dress_assets.pipeline.observed.pages import addresses_of
from dress_assets.pipeline.publishing import unpublished_files
from dress_assets.pipeline.server import when_read
from dress_assets.pipeline.session import Session
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets.study.links import reports_address
from dress_assets.study.settings import Settings

_RUNNING = dg.DefaultSensorStatus.RUNNING
_RUNS_LOOKED_AT = 20


def rescrape_schedule(study: Study, job: dg.JobDefinition) -> dg.ScheduleDefinition:
    def request(context: dg.ScheduleEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        with faults_explained():
            drugs = [slug for slug, drug in study.settings().drugs.items() if addresses_of(drug)]
        if not drugs:
            return dg.SkipReason("No drug has an address.")
        return dg.RunRequest(run_config=update_config(drugs), tags={FETCHING_TAG: "all"})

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
            execution_fn=request,
            default_status=dg.DefaultScheduleStatus.RUNNING,
        )
    except dg.DagsterInvalidDefinitionError:
        raise DressError(
            f'{study.settings_file}: scrape_cron is not a cron line. Give five fields, such as "0 3 * * 1".'
        ) from None


def edit_sensor(study: Study, job: dg.JobDefinition) -> dg.SensorDefinition:
    @dg.sensor(job=job, minimum_interval_seconds=5, default_status=_RUNNING)
    def edits(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Updates the drugs whose labels, pages, outcomes, decisions or settings have changed, and new drugs."""
        instance = context.instance
        if _is_busy(study, instance):
            return dg.SkipReason("Another run is using the study, and may see the edits.")
        with faults_explained():
            log = AssetLog(session := Session(study, RECIPES), instance)
            added = list_drugs(session, instance)
            # A cursor, not a run key: a key made from the content would swallow an edit that is later undone.
            seen = json.loads(context.cursor or "{}")
            now = _edited_states(log) | dict.fromkeys(added, "added") | {"": _last_news(study, instance)}
            edited = [slug for slug in now if slug and now[slug] != seen.get(slug)]
            looked_at = [slug for slug in session.settings.drugs if slug in edited or now[""] != seen.get("")]
            due = _due(log, looked_at, edited) + [slug for slug in added if slug in edited]
        context.update_cursor(json.dumps(now))
        return dg.RunRequest(run_config=update_config(due)) if due else dg.SkipReason("Nothing changed.")

    return edits


def delivery_sensor(study: Study) -> dg.SensorDefinition:
    @dg.sensor(minimum_interval_seconds=30, default_status=_RUNNING)
    def deliveries(context: dg.SensorEvaluationContext) -> dg.SkipReason:
        """Marks raw_extract as unsynced when the delivery changes. It starts no run: the files may be half copied."""
        with faults_explained():
            session = Session(study, RECIPES)
            if not AssetLog(session, context.instance).ledger.is_behind("delivery", ""):
                return dg.SkipReason("The delivery has not changed.")
            with locked_if_free(study) as is_free:
                if is_free:
                    AssetLog(session, context.instance).catch_up([""], ["delivery"])
        return dg.SkipReason(f"The delivery has changed. Once it is whole, launch {UPDATE_JOB}.")

    return deliveries


def _due(log: AssetLog, slugs: list[str], edited: list[str]) -> list[str]:
    """A drug that is out of date is tried once for each edit. One that is up to date must be shown so."""
    session, lost = log.session, {slug for _, slug in log.lost(slugs)} if slugs else set()

    def is_due(slug: str) -> bool:
        if session.freshness.stale() or session.freshness.stale(slug):
            return slug in edited
        is_behind = any(each in lost or log.ledger.has_news(each) for each in ("", slug))
        return is_behind or bool(unpublished_files(session, slug))

    return list(filter(is_due, slugs))


def _is_busy(study: Study, instance: dg.DagsterInstance) -> bool:
    """A run that says "Started" while nobody holds the study's lock is no reason to wait."""
    if not (unfinished := runs_of(instance, dg.RunsFilter(statuses=UNFINISHED))):
        return False
    with locked_if_free(study) as is_free:
        if is_free:
            end_dead_runs(instance)
    return not is_free or any(run.status in WAITING for run in unfinished)


def _edited_states(log: AssetLog) -> dict[str, str]:
    """The delivery is left out: it may be half copied."""
    settings, sources = log.session.settings, [key for key in SOURCES if key != "delivery"]
    shared = [when_read(log.session.study), settings.model_dump(exclude={"drugs"})]
    return {
        slug: hash_value([[log.ledger.version(key, slug) for key in sources], *shared, drug.model_dump()])
        for slug, drug in settings.drugs.items()
    }


def _last_news(study: Study, instance: dg.DagsterInstance) -> str:
    """Changes with whatever else can leave the UI wrong about a drug. The sensor's own runs would make it loop."""
    ended = runs_of(instance, dg.RunsFilter(statuses=ENDED), _RUNS_LOOKED_AT)
    others = (run for run in ended if "dagster/sensor_name" not in run.tags and run.tags.get(STARTED_BY) != UPDATE_JOB)
    return hash_value([next((run.run_id for run in others), ""), reports_address(study)])
