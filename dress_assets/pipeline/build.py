"""The one place where assets, jobs, the schedule, the sensor and the resources are wired together."""

import warnings

import dagster as dg

from dress_assets.pipeline.assets import DRUG_JOB, EXTRACT_JOB, as_asset, builder_resource
from dress_assets.pipeline.automation import edit_sensor, rescrape_schedule
from dress_assets.pipeline.steps import STEPS
from dress_assets.study.folder import Study


def build_definitions(study: Study) -> dg.Definitions:
    warnings.filterwarnings("ignore", category=dg.PreviewWarning)  # checks on partitioned assets are a preview
    return dg.Definitions(
        assets=[as_asset(step) for step in STEPS.values()],
        jobs=[EXTRACT_JOB, DRUG_JOB],
        schedules=[rescrape_schedule(study)],
        sensors=[edit_sensor(study)],
        resources={"builder": builder_resource(study)},
        executor=dg.in_process_executor,
    )
