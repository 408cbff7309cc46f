"""The one place where the assets, jobs, schedule, sensor and resources are wired together."""

from graphlib import TopologicalSorter

import dagster as dg

from dress_assets.cache.freshness import Recipe
from dress_assets.defs import counts, extract, labels, leads, method, pages, results
from dress_assets.defs.automation import edit_sensor, rescrape_schedule
from dress_assets.defs.resources import RECIPES, StoreIOManager, StudyResource
from dress_assets.defs.server import reread
from dress_assets.defs.sources import source_asset
from dress_assets.pipeline.observed import SOURCES
from dress_assets.study.folder import Study

EXTRACT_JOB, DRUG_JOB = "read_extract", "find_signals"


def build_definitions(study: Study) -> dg.Definitions:
    shared = [key for key, recipe in RECIPES.items() if not recipe.partitioned]
    read_extract = dg.define_asset_job(EXTRACT_JOB, shared, description="Reads and counts what all drugs share.")
    find_signals = dg.define_asset_job(DRUG_JOB, list(RECIPES), description="Brings one drug's results up to date.")
    resource = StudyResource(folder=str(study.root))
    return dg.Definitions(
        assets=[
            *map(source_asset, SOURCES.values()),
            *dg.load_assets_from_modules([extract, counts, pages, labels, method, leads, results]),
        ],
        jobs=[read_extract, find_signals, reread],
        schedules=[rescrape_schedule(study, find_signals)],
        sensors=[edit_sensor(study, find_signals)],
        resources={"study": resource, "store": StoreIOManager(study=resource)},
        executor=dg.in_process_executor,
    )


def ordered_recipes() -> dict[str, Recipe]:
    """Each after all that it is made from."""
    order = TopologicalSorter({key: recipe.inputs for key, recipe in RECIPES.items()}).static_order()
    return {key: RECIPES[key] for key in order}
