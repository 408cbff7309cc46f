"""Handing a study's artefacts to the evaluation. Its held-out reruns are not stored."""

import pandas as pd

from dress_assets.evaluation.held_out import Drug, effect_ranks
from dress_assets.evaluation.truth import Truth
from dress_assets.methods.dress.attributes import labels_of
from dress_assets.pipeline.session import Session


def scored_drug(session: Session, slug: str) -> Drug:
    attributes = session.value("attribute_matrix", slug)
    labels = labels_of(attributes, session.value("label_set", slug))
    return Drug(attributes, session.value("shrunk_ratios", slug), labels, session.settings)


def rank_effects(session: Session, truth: Truth, drugs: list[str], warnings: list[str]) -> pd.DataFrame:
    rows, found = truth.in_codes_of(session.value("dictionaries").vocabulary, warnings), []
    for done, slug in enumerate(drugs, start=1):
        found.append(effect_ranks(scored_drug(session, slug), rows[rows["slug"] == slug]))
        session.workers.progress("Scoring", done, len(drugs))
    return pd.concat(found, ignore_index=True)
