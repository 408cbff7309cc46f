"""What to compare a drug with: its markers and companions, and the conditions that are worth the counting."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dress_assets.counting.lead_classes import DrugInClass, Formulary
from dress_assets.counting.lead_comparators import Question
from dress_assets.counting.lead_counts import OWN, Circumstances, EpisodeCounts
from dress_assets.counting.lead_groups import BEFORE, DAY_OF, EARLY
from dress_assets.methods.leads.conditions import choose_conditions
from dress_assets.methods.leads.likelihood import Cells
from dress_assets.methods.leads.population import Population, is_raised

_MOST_MARKERS, _MOST_COMPANIONS = 10, 4
_LEAST_MARKED, _LEAST_ACCOMPANIED = 0.015, 0.03
"""Shares of the drug's episodes."""
_LEAST_EPISODES = 5
_LEAST_NOVELTY = 0.25
_ENRICHED = 3
_MOST_SIGNS = 150
_MOST_CLINICAL, _MOST_TESTS = 250, 50
"""So many conditions are compared. The others are so little raised that nothing needs explaining."""
_COMMON_CODES = 200
"""The commonest clinical codes are counted too, to see how often each group visits."""
_ENOUGH_COMPARATORS = 40_000


@dataclass(frozen=True)
class Plan:
    """All that is settled between the two passes over the records."""

    question: Question
    cells: Cells
    """By `OWN` or `CLASS`, node of the whole tree, and window."""
    conditions: np.ndarray
    """The nodes that are compared. They are the first of the question's."""
    superseded: np.ndarray
    """Which of them are what a user's outcome has taken the place of."""
    signs: np.ndarray
    """The codes that are enriched just before the drug, the commonest first."""
    rivals: list[tuple[str, float]]
    """The markers and then the companions, each with its name and novelty."""
    episodes: np.ndarray
    switchers: float
    class_name: str


def plan_comparison(
    population: Population, formulary: Formulary, drug: DrugInClass, counts: EpisodeCounts, sample: Circumstances
) -> Plan:
    (cells, usual), episodes = population.expect(counts.cases, counts.days, slice(None)), counts.episodes[OWN]
    codes = slice(population.tree.codes)
    conditions = shown = _most_raised(population, cells, population.open_nodes)
    if (population.open_nodes != population.relevant_nodes).any():
        conditions = pd.unique(np.concatenate([shown, _most_raised(population, cells, population.relevant_nodes)]))
    superseded = ~np.isin(conditions, shown)
    signs = _signs(counts.cases[OWN, codes], usual[OWN, codes])
    markers, novelty = choose_markers(population, signs, sample)
    companions = choose_companions(drug, sample)
    enough = max(_ENOUGH_COMPARATORS, 4 * int(episodes[EARLY]))
    one_in = [1 + int(population.records[codes].sum()) // (2 * enough) for codes in markers]
    clinical = np.flatnonzero(population.is_clinical)
    common = clinical[np.argsort(-population.records[clinical], kind="stable")[:_COMMON_CODES]]
    question = Question(pd.unique(np.concatenate([conditions, signs, common])), markers, one_in, companions)

    descriptions = population.tree.nodes["description"]
    rivals = [(descriptions.iat[codes[0]], share) for codes, share in zip(markers, novelty, strict=True)]
    rivals += [(formulary.class_names[companion], 1.0) for companion in companions]
    switchers = float(counts.switchers / max(episodes[DAY_OF], 1))
    return Plan(question, cells, conditions, superseded, signs, rivals, episodes, switchers, drug.class_name)


def _most_raised(population: Population, cells: Cells, among: np.ndarray) -> np.ndarray:
    conditions, odds = choose_conditions(population, cells, among, 2 * _MOST_CLINICAL)
    conditions = conditions[np.argsort(-odds, kind="stable")]
    clinical = population.clinical_nodes[conditions]
    among_the_most = np.where(clinical, clinical.cumsum() <= _MOST_CLINICAL, (~clinical).cumsum() <= _MOST_TESTS)
    return conditions[among_the_most | (population.kind[conditions] == "outcome")]


def _signs(cases: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """The group's own year before is not allowed for here: a lasting illness is raised in that year too."""
    cases, usual = (table[:, [BEFORE, DAY_OF]].sum(axis=1) for table in (cases, usual))
    enriched = np.flatnonzero(is_raised(cases, usual, _ENRICHED) & (cases >= _LEAST_EPISODES))
    return enriched[np.argsort((usual - cases)[enriched], kind="stable")[:_MOST_SIGNS]]


def choose_markers(
    population: Population, signs: np.ndarray, sample: Circumstances
) -> tuple[list[np.ndarray], list[float]]:
    """Each marker's codes, and its novelty. Signs in one branch are one marker.

    They are chosen greedily to cover the most episodes, with diagnoses preferred to tests and paperwork. One that
    mostly goes with earlier markers is a sign of their illness, and no illness of its own.
    """
    branch, _ = pd.factorize(population.vocabulary.codes["level3"].to_numpy()[signs])
    branch_of = np.full(population.tree.codes, -1)
    branch_of[signs] = branch
    has = np.zeros((branch.max(initial=-1) + 2, len(sample.episodes)), bool)
    has[branch_of[sample.codes[1]], sample.episodes.searchsorted(sample.codes[0])] = True
    has, first_codes = has[:-1], signs[np.unique(branch, return_index=True)[1]]
    preference = np.where(population.is_clinical[first_codes], 1, 0.4)
    least = max(_LEAST_MARKED * len(sample.episodes), _LEAST_EPISODES)

    markers: list[np.ndarray] = []
    novelty, covered, totals = [], np.zeros(len(sample.episodes), bool), has.sum(axis=1)
    while len(markers) < _MOST_MARKERS:
        added = (has & ~covered).sum(axis=1)
        gain = np.where((added >= least) & (added >= _LEAST_NOVELTY * totals), added * preference, 0)
        if not gain.any():
            break
        best = gain.argmax()
        markers.append(signs[branch == best])
        novelty.append(added[best] / totals[best])
        covered |= has[best]
    return markers, novelty


def choose_companions(drug: DrugInClass, sample: Circumstances) -> list[int]:
    classes, episodes = np.unique(np.unique(sample.classes, axis=1)[1].astype(np.int64), return_counts=True)
    often = (episodes >= max(_LEAST_ACCOMPANIED * len(sample.episodes), _LEAST_EPISODES)) & ~np.isin(
        classes, drug.classes
    )
    return classes[often][np.argsort(-episodes[often], kind="stable")[:_MOST_COMPANIONS]].tolist()
