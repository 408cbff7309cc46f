"""What to compare a drug with, and the counts for that: its markers and companions, and the conditions worth counting.

The choice rests on plain counts. No prior of the model is used here, so a change to one reads no record.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from dress_assets.counting.formulary import DrugInClass, Formulary
from dress_assets.counting.leads import DrugRequests, Sources
from dress_assets.counting.planner import Answers, Planner
from dress_assets.counting.tables import CountTable, Listed
from dress_assets.counting.windows import AFTER, BASELINE, BEFORE, DAY_OF, EARLY
from dress_assets.methods.leads.usual import Rates, is_raised

_MOST_MARKERS, _MOST_COMPANIONS = 10, 4
_LEAST_MARKED, _LEAST_ACCOMPANIED = 0.015, 0.03
"""Shares of the drug's episodes."""
_LEAST_EPISODES = 5
_LEAST_NOVELTY = 0.25
_ENRICHED = 3
_MOST_SIGNS = 150
_MOST_SCREENED = {"codes": 1200, "branches": 600, "tests": 450}
"""So many are counted in every group. The model compares far fewer, and only among these."""
_SCREEN_WEIGHT, _SCREEN_COMMON = 8, 150
"""In records."""
_COMMON_CODES = 200
"""The commonest clinical codes are counted too, to see how often each group visits."""
_COMMON_TESTS = 60
"""So are the commonest tests. In a large extract the model compares some of them, however little they are raised."""
_ENOUGH_COMPARATORS = 40_000


class Question(NamedTuple):
    """All that is settled between the two scans."""

    nodes: np.ndarray
    """Those that are counted in every group, in order."""
    signs: np.ndarray
    """The codes that are enriched just before the drug, the commonest first."""
    markers: list[np.ndarray]
    """Each marker's codes."""
    one_in: list[int]
    """For each marker: of so many comparators, one is counted. A common marker has far more than are needed."""
    companions: list[int]
    """The numbers of their classes."""
    rivals: list[tuple[str, float]]
    """The markers and then the companions, each with its name and novelty."""


@dataclass(frozen=True)
class LeadCounts:
    question: Question
    episodes: CountTable
    """Of the `drug` and of the rest of its `class`, for every node of the tree."""
    groups: CountTable
    """Of every group, for the question's nodes and by period."""
    switchers: int
    class_name: str


def count_for_leads(
    planner: Planner, rates: Rates, formulary: Formulary, drugs: Sequence[DrugInClass]
) -> Iterator[LeadCounts]:
    """Two scans serve any number of drugs: one to find their rivals, and one to count those."""
    sources = Sources(rates.tree, formulary, rates.design)
    requests = [DrugRequests(sources, drug) for drug in drugs]
    asked = (each for own in requests for each in own.first)
    with planner.count("Counting round each drug and its class", asked) as first:
        questions = [_question(rates, formulary, *each, first) for each in zip(drugs, requests, strict=True)]
        groups = [
            own.groups(each.nodes, list(zip(each.markers, each.one_in, strict=True)), each.companions)
            for own, each in zip(requests, questions, strict=True)
        ]
        with planner.count("Counting comparators", (each for named in groups for each in named.values())) as second:
            for drug, own, question, named in zip(drugs, requests, questions, groups, strict=True):
                tables = first.table(own.episodes), second.table(named)
                yield LeadCounts(question, *tables, first.size(own.switchers), drug.class_name)


def common_codes(rates: Rates) -> np.ndarray:
    clinical = np.flatnonzero(rates.is_clinical)
    return clinical[np.argsort(-rates.records[clinical], kind="stable")[:_COMMON_CODES]]


def _question(rates: Rates, formulary: Formulary, drug: DrugInClass, asked: DrugRequests, answers: Answers) -> Question:
    table, codes = answers.table(asked.episodes), slice(rates.tree.codes)
    own, cases = table.cohorts.index("drug"), table.cases()[:, 0]
    usual = rates.usual(cases, table.days, slice(None))
    signs = _signs(cases[own, codes], usual[own, codes])
    markers, novelty = choose_markers(rates, signs, answers.listed(asked.recorded))
    companions = choose_companions(formulary, drug, answers.listed(asked.started))
    enough = max(_ENOUGH_COMPARATORS, 4 * int(table.at_risk[own, EARLY]))
    one_in = [1 + int(rates.records[codes].sum()) // (2 * enough) for codes in markers]

    descriptions = rates.tree.nodes["description"]
    rivals = [(descriptions.iat[codes[0]], share) for codes, share in zip(markers, novelty, strict=True)]
    rivals += [(formulary.class_names[companion], 1.0) for companion in companions]
    nodes = np.unique(np.concatenate([_screened(rates, cases, usual, own), signs, common_codes(rates)]))
    return Question(nodes, signs, markers, one_in, companions, rivals)


def _screened(rates: Rates, cases: np.ndarray, usual: np.ndarray, own: int) -> np.ndarray:
    """The outcomes, death, and the nodes that are most raised after the drug, or after its whole class.

    The measure is Poisson's log likelihood ratio, damped for common nodes, and with rarely used ones put back.
    """
    is_branch = rates.is_kind("branch")
    nodes = np.flatnonzero(rates.relevant_nodes & (cases[own, :, AFTER].sum(axis=1) > is_branch))
    seen, due = (np.stack([each[own, nodes], each[:, nodes].sum(axis=0)]) for each in (cases, usual))
    before = (seen[..., BASELINE, None] + _SCREEN_WEIGHT) / (due[..., BASELINE, None] + _SCREEN_WEIGHT)
    seen, due = seen[..., AFTER], due[..., AFTER] * before + 1e-9
    raised = np.where(seen > due, seen * np.log(seen.clip(min=1) / due) - seen + due, 0) / (1 + due / _SCREEN_COMMON)
    nodes = nodes[
        np.argsort(-raised.max(axis=(0, 2)) - np.log(rates.records[nodes].clip(1, _SCREEN_COMMON)) / 2, kind="stable")
    ]
    clinical = rates.clinical_nodes[nodes]
    pools = {"codes": clinical & ~is_branch[nodes], "branches": clinical & is_branch[nodes], "tests": ~clinical}
    always = np.flatnonzero(rates.is_kind("outcome") | rates.is_kind("death"))
    tests = nodes[pools["tests"] & ~is_branch[nodes]]
    commonest = tests[np.argsort(-rates.records[tests], kind="stable")[:_COMMON_TESTS]]
    return np.concatenate([always, commonest, *(nodes[pool][: _MOST_SCREENED[name]] for name, pool in pools.items())])


def _signs(cases: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """The group's own year before is not allowed for here: a lasting illness is raised in that year too."""
    cases, usual = (table[:, [BEFORE, DAY_OF]].sum(axis=1) for table in (cases, usual))
    enriched = np.flatnonzero(is_raised(cases, usual, _ENRICHED) & (cases >= _LEAST_EPISODES))
    return enriched[np.argsort((usual - cases)[enriched], kind="stable")[:_MOST_SIGNS]]


def choose_markers(rates: Rates, signs: np.ndarray, sample: Listed) -> tuple[list[np.ndarray], list[float]]:
    """Each marker's codes, and its novelty. Signs in one branch are one marker.

    They are chosen greedily to cover the most episodes, with diagnoses preferred to tests and paperwork. One that
    mostly goes with earlier markers is a sign of their illness, and no illness of its own.
    """
    branch, _ = pd.factorize(rates.vocabulary.codes["level3"].take(signs))
    branch_of = np.full(rates.tree.codes, -1)
    branch_of[signs] = branch
    episodes = np.sort(sample.dates["id"])
    has = np.zeros((branch.max(initial=-1) + 2, len(episodes)), bool)
    has[branch_of[sample.records["condition"]], episodes.searchsorted(sample.records["id"])] = True
    has, first_codes = has[:-1], signs[np.unique(branch, return_index=True)[1]]
    preference = np.where(rates.is_clinical[first_codes], 1, 0.4)
    least = max(_LEAST_MARKED * len(episodes), _LEAST_EPISODES)

    markers: list[np.ndarray] = []
    novelty, covered, totals = [], np.zeros(len(episodes), bool), has.sum(axis=1)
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


def choose_companions(formulary: Formulary, drug: DrugInClass, sample: Listed) -> list[int]:
    started = pd.DataFrame({"id": sample.records["id"], "class": formulary.class_of[sample.records["condition"]]})
    classes, episodes = np.unique(started.drop_duplicates()["class"], return_counts=True)
    often = (episodes >= max(_LEAST_ACCOMPANIED * len(sample.dates), _LEAST_EPISODES)) & ~np.isin(classes, drug.classes)
    return classes[often][np.argsort(-episodes[often], kind="stable")[:_MOST_COMPANIONS]].tolist()
