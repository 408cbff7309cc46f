"""What the model says of each single code, for `signals.csv`."""

import numpy as np
import pandas as pd
from scipy.special import expit

from dress_assets.counting.windows import EARLY
from dress_assets.methods.leads.weighing import Weighed

_UNCOMPARED = 0.01
"""The most that is said for a code which was not compared: it is hardly raised, or irrelevant."""


def by_code(weighed: Weighed, comparators: np.ndarray) -> pd.DataFrame:
    """A row for each recorded code, by number. `comparators` is each condition's rival, or -1.

    A raised code has its condition's `probability`, and `condition` says which that is; any other has -1, and a
    probability from its own count. `expected` is the new records of the risk window by age, sex, era and the year
    before, and `similar` is what the condition's comparators add to that, on `similar_records` cases.
    """
    evidence, table = weighed.evidence, weighed.conditions
    comparison, codes = evidence.comparison, evidence.comparison.codes
    cells = evidence.null.apply(comparison.code_cells)
    condition, code = (comparison.members[name].to_numpy() for name in ("condition", "code"))
    raised = (cells.cases > cells.expected)[code, table["window"].to_numpy()[condition] - EARLY]
    raised &= ~table["superseded"].to_numpy()[condition]
    condition_of = np.full(len(codes), -1)
    condition_of[code[raised]] = condition[raised]

    excess, records = _in_comparators(weighed, comparators)
    own_cases = comparison.cells.cases[0, :, EARLY].clip(min=1)
    alone = expit(evidence.code_evidence + np.log(codes["prior"].to_numpy())) * _UNCOMPARED

    def of_condition(values: np.ndarray, otherwise: np.ndarray | int = 0) -> np.ndarray:
        return np.where(condition_of >= 0, np.append(values, 0)[condition_of], otherwise)

    return codes[["code", "records"]].assign(
        condition=condition_of,
        probability=of_condition(table["probability"].to_numpy(), alone),
        evidence=evidence.code_evidence.clip(min=-1e3),
        near_illness=of_condition(table["near_illness"].to_numpy()).astype(bool),
        expected=cells.expected[:, 0],
        similar=of_condition(excess / own_cases) * cells.cases[:, 0],
        similar_records=of_condition(records),
    )


def _in_comparators(weighed: Weighed, rivals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By condition: the excess that the drug's episodes would have at its comparators' risk, and their cases."""
    comparison = weighed.evidence.comparison
    cells = weighed.evidence.null.apply(comparison.cells).pick(..., EARLY)
    excess, records = np.zeros(len(rivals)), np.zeros(len(rivals), np.int64)
    for number, rival in enumerate(comparison.rivals):
        rows, groups = rivals == number, rival.groups.compared
        cases, expected, _, episodes = (column[groups][:, rows] for column in cells)
        risk = (cases - expected).sum(axis=0).clip(min=0) / (rival.comparators @ episodes).clip(min=1)
        excess[rows], records[rows] = risk * rival.shares[0] * cells.episodes[0, rows], cases.sum(axis=0)
    return excess, records
