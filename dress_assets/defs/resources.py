"""The study as a resource, and the I/O manager that loads inputs from its store."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

import dagster as dg
import pandas as pd
from pydantic import Field, PrivateAttr

from dress_assets.cache.freshness import Recipe
from dress_assets.cache.store import Stored
from dress_assets.defs.partitions import drop_misspelt
from dress_assets.defs.runs import STARTED_BY, UPDATE_JOB
from dress_assets.pipeline.locking import open_session
from dress_assets.pipeline.observed import SOURCES
from dress_assets.pipeline.publishing import publish
from dress_assets.pipeline.session import Fetching, Session
from dress_assets.reports.escaping import for_terminal
from dress_assets.study.errors import DressError, os_errors_explained
from dress_assets.study.folder import Study

for _category in (dg.PreviewWarning, dg.BetaWarning):  # as are checks with partitions, and observed sources
    warnings.filterwarnings("ignore", category=_category, module="dress_assets|dagster")

RECIPES: dict[str, Recipe] = {}
"""What each of our assets may read. Its decorator puts it here."""
UNLOADED = "dress/unloaded"
"""Marks an input whose files are to be read only if the asset has to be computed."""
FETCHING_TAG = "dress/fetching"
OFFLINE_VARIABLE = "DRESS_OFFLINE"


class StudyResource(dg.ConfigurableResource):
    """The study folder. A run holds its lock, so runs take turns."""

    folder: str = Field(description="The study folder.")
    _session: Session = PrivateAttr()

    @property
    def session(self) -> Session:
        return self._session

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[Self]:
        say = context.log.info if context.log else print

        told = set()

        def progress(work: str, done: int, total: int) -> None:
            if total > 10 and done < total and (half := (work, 2 * done // total)) not in told:
                told.add(half)
                say(f"{work}: {done} of {total}")

        with (
            faults_explained(),
            open_session(Study.at(self.folder), RECIPES, _fetching(context.run), progress, say) as session,
        ):
            self._session = session
            yield self
            if context.instance and context.run and context.run.tags.get(STARTED_BY) != UPDATE_JOB:
                drop_misspelt(session, context.instance)


def _fetching(run: dg.DagsterRun | None) -> Fetching:
    if os.environ.get(OFFLINE_VARIABLE) or run is None:
        return "never"
    return "new" if run.tags.get(FETCHING_TAG) == "new" else "all"


class StoreIOManager(dg.ConfigurableIOManager):
    """Loads an asset from the study's store, if it is up to date, and puts its result files in results/."""

    study: dg.ResourceDependency[StudyResource]

    def load_input(self, context: dg.InputContext) -> Any:
        """An asset with no partitions gets all drugs' tables as one, with a column `drug`; other values by drug."""
        session, key = self.study.session, context.asset_key.to_user_string()
        if context.has_partition_key or not context.has_asset_partitions:
            slug = context.partition_key if context.has_asset_partitions else ""
            with faults_explained(), session.account.noting_faults(key, slug):
                session.adopt(slug)
                found = session.observe(key, slug) if key in SOURCES else session.stored(key, slug)
                return found if (context.definition_metadata or {}).get(UNLOADED) else _own_copy(found.value)
        slugs = [slug for slug in context.asset_partition_keys if slug in session.members]
        with faults_explained():
            if key not in SOURCES and any(session.freshness.of(key, slug).reasons for slug in slugs):
                raise session.out_of_date(key, slugs)
            values = {slug: session.value(key, slug) for slug in slugs}
        if values and all(isinstance(value, pd.DataFrame) for value in values.values()):
            return pd.concat(values, names=["drug"]).reset_index("drug").reset_index(drop=True)
        return values

    def handle_output(self, context: dg.OutputContext, obj: Stored) -> None:
        session, slug = self.study.session, context.asset_partition_key if context.has_asset_partitions else ""
        with faults_explained(), session.account.noting_faults(context.asset_key.to_user_string(), slug):
            publish(session, slug, obj)


def resources_of(study: Study) -> dict[str, Any]:
    resource = StudyResource(folder=str(study.root))
    return {"study": resource, "store": StoreIOManager(study=resource)}


def _own_copy(value: Any) -> Any:
    """A user's asset may change its table in place."""
    return value.copy() if isinstance(value, pd.DataFrame) else value


@contextmanager
def faults_explained() -> Iterator[None]:
    """If the input is at fault, show our message in place of a traceback."""
    try:
        with os_errors_explained():
            yield
    except DressError as fault:
        raise dg.Failure(for_terminal(str(fault)), allow_retries=False) from None
