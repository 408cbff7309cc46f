"""The one place where the assets, jobs, schedule, sensor and resources are wired together."""

import dagster as dg

from dress_assets.cache.freshness import Recipe, in_order
from dress_assets.defs import counts, extract, labels, leads, method, pages, results
from dress_assets.defs.automation import delivery_sensor, edit_sensor, rescrape_schedule
from dress_assets.defs.resources import RECIPES, resources_of
from dress_assets.defs.server import reread
from dress_assets.defs.sources import source_asset
from dress_assets.defs.update import update_job
from dress_assets.pipeline.observed import SOURCES
from dress_assets.study.folder import Study

EXTRACT_JOB, DRUG_JOB = "read_extract", "find_signals"
_ASSETS = [
    *map(source_asset, SOURCES.values()),
    *dg.load_assets_from_modules([extract, counts, pages, labels, method, leads, results]),
]
_UPDATE_STUDY = update_job(_ASSETS)


def build_definitions(study: Study) -> dg.Definitions:
    shared = [key for key, recipe in RECIPES.items() if not recipe.partitioned]
    read_extract = dg.define_asset_job(EXTRACT_JOB, shared, description="Reads and counts what all drugs share.")
    find_signals = dg.define_asset_job(DRUG_JOB, list(RECIPES), description="Brings one drug's results up to date.")
    return dg.Definitions(
        assets=_ASSETS,
        jobs=[_UPDATE_STUDY, read_extract, find_signals, reread],
        schedules=[rescrape_schedule(study, _UPDATE_STUDY)],
        sensors=[edit_sensor(study, _UPDATE_STUDY), delivery_sensor(study)],
        resources=resources_of(study),
        executor=dg.in_process_executor,
    )


def update_definitions(study: Study) -> dg.Definitions:
    """The one job that commands run. It is quicker to load without the graph of assets."""
    return dg.Definitions(jobs=[_UPDATE_STUDY], resources=resources_of(study))


def ordered_recipes() -> dict[str, Recipe]:
    """Each after all that it is made from."""
    return {key: RECIPES[key] for key in in_order(RECIPES)}
