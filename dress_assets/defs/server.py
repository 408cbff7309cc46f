"""The job with which the UI reads a database server's tables again."""

import dagster as dg

from dress_assets.defs.resources import StudyResource, faults_explained
from dress_assets.pipeline.server import read_server, when_read


@dg.op
def read_tables(context: dg.OpExecutionContext, study: StudyResource) -> None:
    session = study.session
    with faults_explained():
        read_server(session.study, session.workers.progress, context.log.warning, reread=True)
    context.log.info(when_read(session.study) or "The extract is in files, which every run checks for changes.")


@dg.job
def reread() -> None:
    """Reads the database server's tables again. If they have changed, the sensor then brings each drug up to date."""
    read_tables()
