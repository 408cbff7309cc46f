"""A drug's leaflets, as an observed source."""

from pathlib import Path

from dress_assets.labels.sources.pages.listing import fetched_state
from dress_assets.labels.sources.pages.saved import find_pages
from dress_assets.pipeline.context import Scope
from dress_assets.pipeline.observed.source import Observation, hashes_of, observed
from dress_assets.study.settings import DrugSettings

ADDRESS_SETTINGS = ["netdoctor_url", "leaflet_url"]


@observed(group="labels", by_drug=True, drug_settings=ADDRESS_SETTINGS)
def saved_pages(scope: Scope) -> Observation:
    """The drug's leaflets: those saved in pages/, and what its addresses last gave."""
    pages = find_pages(scope.study.pages, scope.slug, lambda: scope.study.settings().drugs)
    versions = hashes_of(scope, pages.paths) | fetched_state(addresses_of(scope.drug), history_file(scope))
    return Observation(pages, versions | ({"the files in pages/": pages.passed_over} if pages.passed_over else {}))


def addresses_of(drug: DrugSettings) -> list[str]:
    return [url for setting in ADDRESS_SETTINGS for url in getattr(drug, setting)]


def history_file(scope: Scope) -> Path:
    return scope.study.history / f"{scope.slug}.json"
