"""DRESS+: first-ever records after the drug, against the most that anything else would lead one to expect."""

import numpy as np
import pandas as pd

from dress_assets.counting.comparators import ComparatorCounts
from dress_assets.counting.counts import ANY, CONTEXT, NEW_AFTER, NEW_BEFORE, Background, DrugCounts
from dress_assets.methods.dress.attributes import candidates_of
from dress_assets.methods.scores import IRRELEVANT, Scores, first_reason
from dress_assets.methods.shrinkage import false_discovery_rates, fit_prior

EXPECTATIONS = ["expected_population", "expected_similar", "expected_before"]
ESTIMATES = ["observed", "expected", *EXPECTATIONS, "ratio", "ratio_low", "ratio_high", "fdr"]

_MOST_MARKERS = 100
_RAISED = 1.5
_LEAST_EXPECTED = 0.1  # a smaller figure rests on a handful of records, and would let two cases pass for a signal


def markers_of(drug: DrugCounts, background: Background) -> np.ndarray:
    """The codes that are most enriched just before the drug's episodes, the most first."""
    own = drug.firsts[:ANY, CONTEXT]
    usual = background.firsts[:ANY, CONTEXT] * (drug.episode_days / background.episode_days.clip(min=1))
    enrichment = (own - 2 * np.sqrt(own)) / (usual + 1)
    marked = np.flatnonzero(enrichment > _RAISED)
    commonest = marked[np.argsort(-own[marked], kind="stable")[:_MOST_MARKERS]]
    return commonest[np.argsort(-enrichment[commonest], kind="stable")]


def expectations(drug: DrugCounts, background: Background, comparators: ComparatorCounts) -> pd.DataFrame:
    """For each candidate: `observed`, the three `EXPECTATIONS`, and the `similar_records` beneath the second."""
    rows = candidates_of(drug)
    observed, before = drug.firsts[:ANY, NEW_AFTER].astype(np.int64), drug.firsts[rows, NEW_BEFORE]
    weights = comparators.own / comparators.others.clip(min=1)
    similar = comparators.new_after[:ANY]
    return pd.DataFrame(
        {
            "observed": observed[rows],
            "expected_population": _scaled_to(observed, background.ever)[rows],
            "expected_similar": (similar @ weights - 2 * np.sqrt(similar @ weights**2)).clip(min=0),
            "similar_records": similar.sum(axis=1),
            "expected_before": 0.7 * (before - np.sqrt(before)),
        }
    )


def _scaled_to(observed: np.ndarray, population: np.ndarray) -> np.ndarray:
    """The population's counts, scaled to match the drug's over the codes that are not raised."""
    level = np.ones(len(observed), bool)
    for _ in range(10):
        expected = population * (observed[level].sum() + 0.5) / max(population[level].sum(), 1)
        level = observed <= _RAISED * expected + 2 * np.sqrt(expected) + 1
    return expected


def estimates(counts: pd.DataFrame) -> pd.DataFrame:
    """The columns `ESTIMATES`, from `observed` and whichever of the expectations `counts` has."""
    observed = counts["observed"].to_numpy()
    expected = counts.filter(EXPECTATIONS).max(axis=1).clip(lower=_LEAST_EXPECTED).to_numpy()
    posterior = fit_prior(observed, expected).given(observed, expected)
    return counts.assign(
        expected=expected,
        ratio=posterior.geometric_mean(),
        ratio_low=posterior.quantile(0.05),
        ratio_high=posterior.quantile(0.95),
        fdr=false_discovery_rates(posterior.chance_below(_RAISED)),
    )


def scores(attributes: pd.DataFrame, ratio: np.ndarray, labels: np.ndarray) -> tuple[Scores, np.ndarray]:
    """The shrunk ratio, or its fourth root for a code that is moved down; and the first reason for that, or ""."""
    lowered, treated = np.minimum(ratio, ratio**0.25), attributes.loc[labels == "indication", "level3"]
    reasons = {
        "an examination or test": attributes["is_test"],
        "close to an indication": attributes["level3"].isin(treated),
    }
    so_far = np.where(first_reason(reasons) == "", ratio, lowered)
    moved_down = first_reason(reasons | {"a sibling code ranks higher": behind_a_sibling(attributes, so_far, labels)})
    score = np.where(moved_down == "", ratio, lowered)
    removed = first_reason({IRRELEVANT: attributes["irrelevant"]})
    return Scores(score, removed), np.where(score < ratio, moved_down, "")


def behind_a_sibling(attributes: pd.DataFrame, score: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """One effect should take one row at the top. A known side effect never hides a new code, nor the reverse."""
    ranked = pd.Series(np.where(attributes["irrelevant"], 0, score))
    return (
        score < ranked.groupby([attributes["level3"].to_numpy(), labels == "side_effect"]).transform("max").to_numpy()
    )
