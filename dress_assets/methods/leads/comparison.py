"""The compared conditions in every group, beside what is expected. It is all that is kept of the counts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dress_assets.counting.leads import SIBLING_GROUPS
from dress_assets.counting.windows import AFTER, BEFORE, DAY_OF, EARLY, LATE, Design
from dress_assets.methods.leads.calibration import Null
from dress_assets.methods.leads.conditions import CLASS, OWN, most_raised
from dress_assets.methods.leads.likelihood import Cells
from dress_assets.methods.leads.population import Population
from dress_assets.methods.leads.question import LeadCounts, Question, common_codes
from dress_assets.methods.leads.rivals import Rival, rivals_of
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.tree import CodeTree

_CLEAR = np.log(1000)
"""With this much evidence of an early excess, a condition is shown for the risk window, however it goes on."""
_MARKING = 0.03
"""A sign marks its branch if this share of the drug's episodes have it."""


@dataclass(frozen=True)
class Comparison:
    conditions: pd.DataFrame
    """`code`, `description`, `kind`, `prior` (the chance that it is the one which some cause raises), the `window`
    in which it is shown, and whether it is `superseded` by an outcome. If so, no prior is learned from it."""
    members: pd.DataFrame
    """A row for each `code` of each `condition` that has `cases` in its window, the commonest first."""
    terms: pd.DataFrame
    """The same for each term: `condition`, `code`, `term_id`, `description`, `cases`."""
    codes: pd.DataFrame
    """By number, every recorded `code`: `level3`, `prior`, the population's new `records`, and whether it `is_test`,
    `is_control` or is `near_marker`."""
    code_cells: Cells
    """The drug's counts by code, in the early and the late window."""
    cells: Cells
    """By group, condition and window. The drug's own group is the first, and each rival knows its groups."""
    sibling_groups: list[int]
    siblings: Cells
    """The class's other drugs as one group, by condition and window."""
    period_cases: np.ndarray
    """By group, condition and period."""
    period_days: np.ndarray
    rivals: list[Rival]
    episodes: np.ndarray
    """By window: the drug's episodes with at least one day at risk."""
    switchers: float
    """The share of them in which another drug of its class starts too."""
    class_name: str
    """Empty if it has no class."""
    has_siblings: bool
    unknown: list[str]
    """Which of age and sex the records lack."""
    design: Design

    def mostly(self, codes: np.ndarray | pd.Series) -> np.ndarray:
        """For each condition, whether at least half of its cases are under these codes, which are a mask."""
        return self.mostly_terms(np.asarray(codes)[self.terms["code"]])

    def mostly_terms(self, rows: np.ndarray) -> np.ndarray:
        """The same for a mask of the rows of `terms`."""
        condition, cases = (self.terms[name].to_numpy() for name in ("condition", "cases"))
        among, total = (np.bincount(condition, each, len(self.conditions)) for each in (cases * rows, cases))
        return (2 * among >= total) & (among > 0)


def compare(population: Population, counts: LeadCounts) -> Comparison:
    question, episodes, groups = counts.question, counts.episodes, counts.groups
    whole, _ = population.expect(episodes.cases()[:, 0], episodes.days, slice(None))
    nodes = shown = most_raised(population, whole, population.open_nodes, question.nodes)
    if (population.open_nodes != population.relevant_nodes).any():
        everything = most_raised(population, whole, population.relevant_nodes, question.nodes)
        nodes = pd.unique(np.concatenate([shown, everything]))
    used, rows = pd.unique(np.concatenate([nodes, question.signs, common_codes(population)])), slice(len(nodes))
    period_cases = groups.cases(question.nodes.searchsorted(used))[:, 0]
    cases, days = map(population.design.by_window, (period_cases, groups.days))
    asked, usual = population.expect(cases, days, used)
    cells = Cells(asked.cases[:, rows], asked.expected[:, rows], asked.doubt[:, rows], asked.episodes)
    cells.expected[OWN] = whole.expected[OWN, nodes]  # there, how often it visits was judged from all codes

    siblings = whole.pick(CLASS, nodes)
    window = _windows(cells.pick(OWN), siblings)
    conditions = population.tree.nodes.iloc[nodes][["code", "description", "kind"]].reset_index(drop=True)
    members, terms = _members(population.tree, nodes, whole.cases[OWN], window)
    conditions["description"] = _as_recorded(population.vocabulary, conditions, members, terms)

    at_risk = episodes.at_risk[OWN]
    codes = _codes(population, question, whole.cases[OWN], at_risk[EARLY])
    return Comparison(
        conditions=conditions.assign(prior=population.prior[nodes], window=window, superseded=~np.isin(nodes, shown)),
        members=members,
        terms=terms,
        codes=codes,
        code_cells=whole.pick(OWN, slice(len(codes)), AFTER),
        cells=cells,
        sibling_groups=[groups.cohorts.index(name) for name in SIBLING_GROUPS],
        siblings=siblings,
        period_cases=period_cases[:, rows],
        period_days=groups.days.sum(axis=1),
        rivals=rivals_of(question, groups.cohorts, used, asked, usual),
        episodes=at_risk,
        switchers=float(counts.switchers / max(at_risk[DAY_OF], 1)),
        class_name=counts.class_name,
        has_siblings=bool(whole.episodes[CLASS].any()),
        unknown=population.unknown,
        design=population.design,
    )


def _members(
    tree: CodeTree, nodes: np.ndarray, cases: np.ndarray, window: np.ndarray
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The comparison's `members` and `terms`. `cases` are by node and window. An outcome can hold part of a code."""
    term, condition = tree.held_terms.only(nodes).pairs()
    terms = tree.terms.iloc[term].assign(condition=condition)
    terms["cases"] = cases[terms["node"], window[condition]]
    terms = terms[terms["cases"] > 0][["condition", "code", "term_id", "description", "cases"]]
    members = terms.groupby(["condition", "code"], as_index=False)["cases"].sum()
    members["cases"] = np.minimum(members["cases"], cases[members["code"], window[members["condition"]]])
    members, terms = (
        each[each["cases"] > 0].sort_values(["condition", "cases"], ascending=[True, False], ignore_index=True)
        for each in (members, terms)
    )
    return members, terms


def _as_recorded(
    vocabulary: Vocabulary, conditions: pd.DataFrame, members: pd.DataFrame, terms: pd.DataFrame
) -> list[str]:
    """Each condition's name. One that is its commonest code's gives way to the term that most of those cases have."""
    names, kinds, codes = conditions["description"].tolist(), conditions["kind"].tolist(), vocabulary.codes["code"]
    commonest = members.drop_duplicates("condition")[["condition", "code"]].merge(terms).drop_duplicates("condition")
    for row, code, term in commonest[["condition", "code", "description"]].to_numpy().tolist():
        if kinds[row] == "code" or (kinds[row] == "branch" and names[row] == vocabulary.describe(codes.iat[code])):
            names[row] = term
        elif kinds[row] == "branch" and names[row].startswith("Codes under "):
            names[row] = f"{term}, and codes beside it"
    return names


def _windows(own: Cells, siblings: Cells) -> np.ndarray:
    """The window with the better evidence of an excess: the drug's own, with what its class adds to that."""
    evidence, of_siblings = (Null().apply(each.pick(..., AFTER)).log_evidence() for each in (own, siblings))
    early, late = (evidence + np.logaddexp(0, of_siblings.clip(max=_CLEAR))).T
    is_late = (early < late) & (evidence[:, 0] < _CLEAR) & (own.cases[:, LATE] > 0)
    return np.where(is_late, LATE, EARLY)


def _codes(population: Population, question: Question, cases: np.ndarray, episodes: int) -> pd.DataFrame:
    codes = population.vocabulary.codes[["code", "level3"]].reset_index(drop=True)
    marked = cases[question.signs][:, [BEFORE, DAY_OF]].sum(axis=1)
    marking = np.concatenate([question.signs[marked >= _MARKING * episodes], *question.markers])
    return codes.assign(
        prior=population.prior[: len(codes)],
        records=population.records[: len(codes)],
        is_test=population.is_test,
        is_control=population.is_control,
        near_marker=codes["level3"].isin(codes["level3"].iloc[marking]),
    )
