"""Everything that is known about one drug, as the pages and exports receive it.

Every field but the first few has an empty default, which is what an export has until `disclosure` lists the field.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

MARKER = "[hidden]"
"""Not "<5": it also stands for ratios, and for large counts that would give a small one away."""


def _empty(columns: str) -> Callable[[], pd.DataFrame]:
    return lambda: pd.DataFrame(columns=columns.split(), dtype="str")


@dataclass(frozen=True)
class Findings:
    name: str
    slug: str
    settings: dict[str, Any]
    """Those that shaped the result; among them `method`, `signals`, `risk_window_days` and `lead_probability`."""
    leads: pd.DataFrame
    """The table of `leads.csv`, in its order."""
    lead_onset: pd.DataFrame
    """For each lead and period, the `cases`, `rate` and `expected_rate` of the drug and of each comparator."""
    signals: pd.DataFrame
    """The table of `signals.csv`, in its order."""
    attributes: pd.DataFrame
    """One row per candidate, in byte order of code, with the counts beneath its attributes. Arrays follow its rows."""
    attrition: pd.DataFrame
    """`step`, `patients`: those left after each step, from all patients down to the cohort."""

    # The head of the page
    run_at: str = ""
    """When the results were worked out, in UTC, as ISO 8601."""
    extract: str = ""
    format: str = ""
    years: tuple[int, ...] = ()
    """Those of the first and the last record."""
    simulated: bool = False
    warnings: list[str] = field(default_factory=list)

    # The leads
    compared_with: dict[str, list[str]] = field(default_factory=dict)
    """The names of the drug's `class`, of the `illnesses` that it is given for, and of its `companions`."""
    not_weighed: list[str] = field(default_factory=list)
    codes: pd.DataFrame = field(default_factory=_empty("code description lineage"))
    """Every code that is a candidate or is under a lead."""
    changes: pd.DataFrame = field(default_factory=_empty("code description change"))
    """How the leads differ from those of `changed_since`: see `changes.lead_changes`."""
    changed_since: str = ""
    decisions: list[dict[str, Any]] = field(default_factory=list)
    """The drug's rows of `decisions.csv`, the oldest first."""
    decision_warnings: list[str] = field(default_factory=list)

    # The codes
    observed: np.ndarray | None = None
    """Candidates × the chronograph's months: the drug's episodes with the code."""
    expected: np.ndarray | None = None
    """The same, if the code were as common as around any drug's episodes."""
    onset: np.ndarray | None = None
    """Candidates × days of the risk window: cohort patients by their first day with the code."""
    positions: np.ndarray | None = None
    """Candidates × 2: the two main axes of the learned space. None if clustering was skipped."""
    metric: np.ndarray | None = None
    """9 × 9: the learned distance, on attributes scaled to unit spread. None if clustering was skipped."""

    # The labels
    label_rows: dict[str, Any] = field(default_factory=dict)
    """The label file, as `label_sheet` gives it."""
    listed: pd.DataFrame = field(default_factory=_empty("code term_id label rule phrase source section frequency"))
    """Why each code is listed, the deciding row first."""
    unused: pd.DataFrame = field(default_factory=_empty("file line label term code why"))
    """The rows of the label file that were turned down or changed nothing."""
    unmatched: pd.DataFrame = field(default_factory=_empty("label phrase source why"))
    suggestions: pd.DataFrame = field(default_factory=_empty("label phrase source code description"))
    label_sources: list[str] = field(default_factory=list)
    fetch_warnings: list[str] = field(default_factory=list)
    """Leaflets that could not be fetched or read, so that older labels are in use."""

    # The cohort
    episodes: float = np.nan
    """Those that the leads count."""
    short_lookback: float = np.nan
    """Cohort patients with less than a risk window of follow-up before their first prescription."""
    products: pd.DataFrame = field(default_factory=_empty("code name reason prescriptions"))
    left_out: pd.DataFrame = field(default_factory=_empty("code name reason prescriptions"))
    """Near products that were not counted."""
    cleaning: pd.DataFrame = field(default_factory=_empty("table outcome rows"))
    versions: dict[str, str] = field(default_factory=dict)
    hashes: dict[str, str] = field(default_factory=dict)
    """The content hash of each input, by its name."""

    min_cell: int | None = None
    """Set in an export, where every hidden number is NaN and every hidden text is the marker."""

    @property
    def cohort(self) -> float:
        return self.attrition["patients"].iloc[-1]

    @property
    def export_notice(self) -> str:
        if self.min_cell is None:
            return ""
        return (
            f"Counts below {self.min_cell}, zero too, are shown as {MARKER}. So is any figure from which one could "
            "be worked out, and estimates are rounded. The ranks come from the exact counts."
        )
