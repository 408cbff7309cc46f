"""Scoring every method and the leads, drug by drug, against a truth whose codes are the extract's."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from dress_assets.evaluation.figures import figures
from dress_assets.evaluation.held_out import Drug
from dress_assets.evaluation.known_codes import RecordedCodes
from dress_assets.evaluation.lead_figures import calibration, lead_figures
from dress_assets.evaluation.lead_scores import LeadScores, pool, score_leads
from dress_assets.evaluation.truth import Truth
from dress_assets.vocabulary.codes import Vocabulary


class Evaluation(NamedTuple):
    """The tables, under the names that `--json` gives them."""

    ranks: pd.DataFrame
    summary: pd.DataFrame
    leads: pd.DataFrame
    leads_summary: pd.DataFrame
    calibration: pd.DataFrame


def evaluate(drugs: Iterable[tuple[str, Drug]], truth: Truth, vocabulary: Vocabulary, threshold: float) -> Evaluation:
    """`drugs` are by slug, and only one is held at a time. A lead is flagged at a probability of `threshold`."""
    recorded, only_pairs = RecordedCodes(vocabulary), truth.is_reference_set
    by_ancestry = only_pairs or vocabulary.has_concepts
    ranks, scores = [], []
    for slug, drug in drugs:
        rows = truth.rows[truth.rows["slug"] == slug]
        ranks.append(effect_ranks(drug, rows, recorded))
        scores.append(held_out_scores(drug, rows, recorded, by_ancestry))
    all_ranks, pooled = pd.concat(ranks, ignore_index=True), pool(scores)
    summary = lead_figures(pooled, threshold, only_pairs)
    return Evaluation(all_ranks, figures(all_ranks), pooled.effects, summary, calibration(pooled, only_pairs))


def effect_ranks(drug: Drug, truth: pd.DataFrame, recorded: RecordedCodes) -> pd.DataFrame:
    """One row per effect in one drug's rows of a truth, with its rank by each method."""
    rows = [
        {"drug": own["slug"].iloc[0], "effect": effect, "is_side_effect": is_side_effect, "kind": own["kind"].iloc[0]}
        | drug.ranks_of(recorded.named_by(own["code"]))
        for (effect, is_side_effect), own in truth.groupby(["effect", "is_side_effect"], sort=False)
    ]
    return pd.DataFrame(rows)


def held_out_scores(drug: Drug, truth: pd.DataFrame, recorded: RecordedCodes, by_ancestry: bool) -> LeadScores:
    """One drug's leads against its rows of a truth."""
    return score_leads(
        {truth["slug"].iloc[0]: drug.leads},
        truth,
        lambda _, codes: drug.leads_without(recorded.under(codes)),
        recorded.lineages if by_ancestry else None,
    )
