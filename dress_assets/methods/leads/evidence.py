"""Everything about one drug that needs no label, in one piece that can be stored. A label edit starts from here."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from dress_assets.counting.lead_comparators import ComparatorCounts
from dress_assets.counting.lead_counts import OWN
from dress_assets.counting.lead_groups import EARLY, LATE, Design
from dress_assets.methods.leads.calibration import Null, calibrate
from dress_assets.methods.leads.comparison import Comparison, compare
from dress_assets.methods.leads.explanations import Likelihoods, likelihoods
from dress_assets.methods.leads.likelihood import Cells
from dress_assets.methods.leads.population import Population
from dress_assets.methods.leads.question import Plan
from dress_assets.vocabulary.branches import IRRELEVANT, in_branches

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_CLEAR_EARLY = np.log(1000)
"""With this much evidence for an early excess, a condition is shown for the risk window, however it goes on."""
_MARKING = 0.03
"""A sign marks its branch if this share of the drug's episodes have it."""


@dataclass(frozen=True)
class Evidence:
    conditions: pd.DataFrame
    """`code`, `description`, `kind`, `prior`, `is_late`, `log_evidence` (of the drug's own count), and whether it is
    `irrelevant`, `is_test` or `near_marker`. Those that were compared come first."""
    own: Cells
    """By condition and window."""
    codes: pd.DataFrame
    """By code number: `code`, `level3`, `is_control`, and `records`, the population's new ones."""
    code_cells: Cells
    """The drug's counts by code, in the early and the late window."""
    cases_by_code: "csr_array"
    """Conditions × codes: the cases in the condition's window."""
    comparison: Comparison
    period_cases: np.ndarray
    """By group, compared condition and period of the picture."""
    period_days: np.ndarray
    episodes: np.ndarray
    """By window: those with at least one day at risk."""
    design: Design
    class_name: str
    unknown: list[str]
    null: Null
    likelihoods: Likelihoods

    def with_controls(self, marked: np.ndarray) -> "Evidence":
        """Calibrated again, if these codes add to the negative controls."""
        null = calibrate(self.code_cells.pick(self.codes["is_control"].to_numpy() | marked))
        if null == self.null:
            return self
        return replace(self, null=null, likelihoods=_likelihoods(self.comparison, null, self.conditions))


def gather_evidence(
    population: Population, plan: Plan, counts: ComparatorCounts, irrelevant: list[str] | None
) -> Evidence:
    """`irrelevant` is the setting."""
    from scipy.sparse import csr_array

    vocabulary, tree, nodes, after = population.vocabulary, population.tree, plan.conditions, slice(EARLY, LATE + 1)
    codes = vocabulary.codes[["code", "level3"]].assign(is_control=population.is_control)
    codes["records"] = population.records[: len(codes)]
    code_cells = plan.cells.pick(OWN, slice(len(codes)), after)
    own, null = plan.cells.pick(OWN, nodes), calibrate(code_cells.pick(population.is_control))

    early, late = np.where(own.cases[:, after] > 0, null.apply(own).pick(..., after).log_evidence(), -np.inf).T
    is_late = early < np.minimum(late, _CLEAR_EARLY)
    row, code = tree.membership[nodes].nonzero()
    cases_by_code = csr_array((code_cells.cases[code, is_late[row].astype(int)], (row, code)), (len(nodes), len(codes)))
    cases_by_code.eliminate_zeros()

    branches = IRRELEVANT[vocabulary.system] if irrelevant is None else irrelevant
    is_irrelevant = in_branches(vocabulary.codes["lineage"].tolist(), branches)
    common = plan.cells.cases[OWN, plan.signs, 1:EARLY].sum(axis=1) >= _MARKING * plan.episodes[EARLY]
    marking = np.concatenate([plan.signs[common], *plan.question.markers])
    conditions = tree.nodes.iloc[nodes][["code", "description", "kind"]].reset_index(drop=True)
    in_tree = conditions["kind"].isin(["code", "branch"]).to_numpy()
    conditions = conditions.assign(
        prior=population.prior[nodes],
        is_late=is_late,
        log_evidence=np.where(is_late, late, early),
        irrelevant=mostly(cases_by_code, is_irrelevant) & in_tree,
        is_test=mostly(cases_by_code, population.is_test) & in_tree,
        near_marker=mostly(cases_by_code, codes["level3"].isin(codes["level3"].iloc[marking]).to_numpy()),
    )
    comparison = compare(population, plan, counts)
    return Evidence(
        conditions,
        own,
        codes,
        code_cells,
        cases_by_code,
        comparison,
        counts.period_cases[:, : plan.compared],
        counts.period_days,
        plan.episodes,
        population.design,
        plan.class_name,
        population.unknown(),
        null,
        _likelihoods(comparison, null, conditions),
    )


def mostly(cases_by_code: "csr_array", codes: np.ndarray) -> np.ndarray:
    """For each condition, whether at least half of its cases are under these codes."""
    among = cases_by_code @ codes.astype(np.int64)
    return (2 * among >= cases_by_code.sum(axis=1)) & (among > 0)


def _likelihoods(comparison: Comparison, null: Null, conditions: pd.DataFrame) -> Likelihoods:
    ordinary = ~(conditions["irrelevant"] | conditions["is_test"]).to_numpy()
    return likelihoods(comparison, null, ordinary[: len(comparison.prior)])
