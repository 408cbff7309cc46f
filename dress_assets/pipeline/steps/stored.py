"""Reading artefacts back as the types that the plain functions take."""

import json

import numpy as np
import pandas as pd

from dress_assets.counting.counts import Background, DrugCounts
from dress_assets.extracts.parsing.index import ParsedExtract
from dress_assets.labels.listed import ListedTerm
from dress_assets.methods.dress.metric import Metric
from dress_assets.pipeline.store import Artefact
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.products import ProductFinder


def parsed_in(parsed_extract: Artefact) -> ParsedExtract:
    return ParsedExtract.from_json(parsed_extract.root / "parts", (parsed_extract.folder / "index.json").read_text())


def vocabulary_in(dictionaries: Artefact) -> Vocabulary:
    return Vocabulary(dictionaries.facts["system"], dictionaries.table("codes"), dictionaries.table("terms"))


def products_in(dictionaries: Artefact) -> ProductFinder:
    return ProductFinder(dictionaries.table("products"))


def background_in(background_counts: Artefact) -> Background:
    return Background.load(background_counts.folder)


def counts_in(window_counts: Artefact) -> DrugCounts:
    return DrugCounts.load(window_counts.folder)


def terms_in(netdoctor_scrape: Artefact) -> list[ListedTerm]:
    return [ListedTerm(*term) for term in json.loads((netdoctor_scrape.folder / "terms.json").read_bytes())]


def labels_in(label_set: Artefact, attributes: pd.DataFrame) -> np.ndarray:
    """Each candidate's label, or ""."""
    labels = label_set.table("labels").set_index("code")["label"]
    return labels.reindex(attributes["code"], fill_value="").to_numpy(object)


def metric_in(learned_metric: Artefact) -> Metric | None:
    """None if clustering was skipped."""
    if not (path := learned_metric.folder / "metric.npz").exists():
        return None
    with np.load(path) as arrays:
        return Metric(arrays["s"], arrays["whitening"], learned_metric.facts["gap"], learned_metric.facts["rounds"])
