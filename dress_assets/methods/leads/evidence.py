"""Everything about one drug that needs no label, in one piece that can be stored. A label edit starts from here."""

from dataclasses import dataclass

import numpy as np

from dress_assets.methods.leads.calibration import Null, calibrate
from dress_assets.methods.leads.comparison import Comparison
from dress_assets.methods.leads.explanations import Likelihoods, likelihoods


@dataclass(frozen=True)
class Evidence:
    comparison: Comparison
    null: Null
    likelihoods: Likelihoods
    code_evidence: np.ndarray
    """By code: the log Bayes factor for an excess in the risk window, from the drug's own count alone."""

    def with_controls(self, marked: np.ndarray) -> "Evidence":
        """Worked out again, if these codes add to the negative controls."""
        null = _null(self.comparison, marked)
        return self if null == self.null else evidence_of(self.comparison, null)


def evidence_of(comparison: Comparison, null: Null | None = None) -> Evidence:
    null = null or _null(comparison, np.False_)
    early = null.apply(comparison.code_cells.pick(slice(None), 0))
    code_evidence, seen = np.full(len(early.cases), -np.inf), early.cases > 0
    code_evidence[seen] = early.pick(seen).log_evidence()
    return Evidence(comparison, null, likelihoods(comparison, null), code_evidence)


def _null(comparison: Comparison, marked: np.ndarray | np.bool_) -> Null:
    return calibrate(comparison.code_cells.pick(comparison.codes["is_control"].to_numpy() | marked))
