"""From a drug's leaflets to the terms that they list."""

from pathlib import Path

import pandas as pd

from dress_assets.cache.store import Stored
from dress_assets.defs.decorators import drug_asset
from dress_assets.defs.metadata import Shown
from dress_assets.labels import netdoctor
from dress_assets.labels.listed import ListedTerm
from dress_assets.methods.columns import text
from dress_assets.pipeline.context import StepContext
from dress_assets.pipeline.fetching import fetch_addresses
from dress_assets.pipeline.observed.pages import history_file


def _show_terms(stored: Stored) -> Shown:
    terms = pd.DataFrame(stored.value, columns=list(ListedTerm._fields))
    versions = pd.DataFrame(stored.notes["versions"], columns=["source", "date", "terms"])
    return {"dagster/row_count": len(terms), "sources": versions, "terms": terms}


@drug_asset(
    group="labels",
    drug_settings=["netdoctor_url"],
    before=fetch_addresses,
    columns={
        "label": text("side_effect or indication"),
        "phrase": text("As the page lists it"),
        "source": text("The page or address"),
    },
    show=_show_terms,
)
def netdoctor_scrape(saved_pages: list[Path], step: StepContext) -> list[ListedTerm]:
    """One row per use or side effect on the drug's pages. Materialising it fetches its addresses again."""
    listing = netdoctor.read_listing(saved_pages, step.drug.netdoctor_url, history_file(step), step.today)
    step.warnings += listing.warnings
    step.notes["versions"] = listing.versions
    return list(listing.terms)
