"""A drug's leaflets, as an observed source."""

from pathlib import Path

from dress_assets.labels import netdoctor
from dress_assets.pipeline.context import Scope
from dress_assets.pipeline.observed.source import Observation, hashes_of, observed


@observed(group="labels", by_drug=True, drug_settings=["netdoctor_url", "leaflet_url"])
def saved_pages(scope: Scope) -> Observation:
    """The drug's leaflets: those saved in pages/, and what its addresses last gave."""
    pages = netdoctor.saved_pages(scope.study.pages, scope.slug)
    fetched = {url: netdoctor.fetched_state([url], history_file(scope)) for url in scope.drug.netdoctor_url}
    return Observation(pages, {**hashes_of(scope, pages), **fetched})


def history_file(scope: Scope) -> Path:
    return scope.study.history / f"{scope.slug}.json"
