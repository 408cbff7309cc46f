"""What each column of the results means. The UI and the manual both show these."""

from functools import partial
from typing import NamedTuple

from dress_assets.study.settings import METHODS


class Column(NamedTuple):
    type: str
    meaning: str


text, whole, decimal, flag = (partial(Column, name) for name in ("text", "integer", "decimal", "boolean"))

_CANDIDATE = {
    "code": text("The event code"),
    "description": text("Its preferred term"),
    "after": whole("Cohort patients with the code in days 1..30"),
    "before": whole("Cohort patients with the code in days −30..−1"),
}

ATTRIBUTE_COLUMNS = _CANDIDATE | {
    "ab_ratio_30": decimal("`after` over `before`"),
    "ab_ratio_365": decimal("The same for the year after and the year before"),
    "dop": decimal("Patients with the code on day 0, over those with it in the year before"),
    "expect": decimal("The share of `after` who also had the code in days −30..−1"),
    "ab_ratio_lev3": decimal("`ab_ratio_30` for all codes with the same first three characters, or the same parent"),
    "ab_ratio_lev2": decimal("The same for two characters, or the grandparent"),
    "ic_delta": decimal("The information component after the prescription, against that of two years before"),
    "zeta_1": whole("1 if the information component is higher in days −30..−1 than in days 0..30"),
    "zeta_2": whole("1 if it is higher on day 0 than in days 0..30"),
}

ESTIMATE_COLUMNS = {
    "observed": whole("The drug's episodes with a first-ever record of the code in days 1..30"),
    "expected": decimal("The largest of the next three, and at least 0.1"),
    "expected_population": decimal("Expected from how common the code is in the whole extract"),
    "expected_similar": decimal("Expected from other drugs' episodes that resemble this drug's"),
    "expected_before": decimal("Expected from first-ever records in days −30..−1"),
    "ratio": decimal("`observed` over `expected`, after shrinkage"),
    "ratio_low": decimal("The lower end of its 90% interval"),
    "ratio_high": decimal("The upper end"),
    "fdr": decimal("The estimated false discovery rate, among codes at least this sure to be raised"),
}

SIGNAL_COLUMNS = {
    "rank": whole("The rank by the chosen method; empty if it removed the code"),
    "rank_new": whole("The same without known side effects"),
    **_CANDIDATE,
    "label": text("side_effect, indication or noise; empty if unlabelled"),
    "cluster": text("Its cluster; empty if clustering was skipped"),
    "removed_because": text("The chosen method's first reason for removing it"),
    **{
        f"{figure}_{method}": column(f"Its {figure} by {method}")
        for method in METHODS
        for figure, column in (("rank", whole), ("score", decimal))
    },
    **ESTIMATE_COLUMNS,
    "moved_down_because": text("Why dress_plus lowered its score, if it did"),
}
