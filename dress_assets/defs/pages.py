"""From a drug's leaflets to the terms that they list."""

import pandas as pd

from dress_assets.cache.store import Stored
from dress_assets.defs.decorators import drug_asset
from dress_assets.defs.metadata import Shown
from dress_assets.labels.listed import ListedTerm
from dress_assets.labels.sources.pages.listing import read_listing
from dress_assets.labels.sources.pages.saved import SavedPages
from dress_assets.methods.columns import text
from dress_assets.pipeline.context import StepContext
from dress_assets.pipeline.fetching import fetch_addresses
from dress_assets.pipeline.observed.pages import ADDRESS_SETTINGS, addresses_of, history_file


def _show_terms(stored: Stored) -> Shown:
    terms = pd.DataFrame(stored.value, columns=list(ListedTerm._fields))
    versions = pd.DataFrame(stored.notes["versions"], columns=["source", "date", "terms"])
    return {"dagster/row_count": len(terms), "sources": versions, "terms": terms}


@drug_asset(
    group="labels",
    after=["extract_ready"],
    drug_settings=["name", *ADDRESS_SETTINGS],
    before=fetch_addresses,
    columns={
        "label": text("side_effect or indication"),
        "phrase": text("As the page lists it"),
        "source": text("The page or address"),
        "section": text("Where in it the phrase stands"),
        "frequency": text("How often it says that the side effect happens"),
    },
    checks={"leaflets_read": "Each saved page could be read, and the last request to each address succeeded."},
    show=_show_terms,
)
def netdoctor_scrape(saved_pages: SavedPages, step: StepContext) -> list[ListedTerm]:
    """One row per use or side effect on the drug's leaflets. Materialising it fetches its addresses again."""
    listing = read_listing(saved_pages.paths, addresses_of(step.drug), history_file(step), step.today, step.drug.name)
    step.warnings += saved_pages.passed_over + listing.warnings
    step.check("leaflets_read", not listing.failures, " ".join(listing.failures))
    step.notes["versions"] = listing.versions
    return list(listing.terms)
