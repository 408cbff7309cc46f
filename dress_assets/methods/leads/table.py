"""The rows of `leads.csv`: one for each condition, with its counts, its excess risk and its explanation in words."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from dress_assets.counting.windows import BEFORE, EARLY
from dress_assets.methods.leads.by_code import by_code
from dress_assets.methods.leads.columns import LEAD_COLUMNS
from dress_assets.methods.leads.comparison import Comparison
from dress_assets.methods.leads.evidence import Evidence
from dress_assets.methods.leads.likelihood import Cells
from dress_assets.methods.leads.onset import onset_table
from dress_assets.methods.leads.rivals import Rival
from dress_assets.methods.leads.weighing import Weighed
from dress_assets.methods.leads.wording import notes_on, reason_for

_PER = 10_000
_SECOND_CAUSE_DOUBT = 0.4
_WORTH_SAYING = 0.2
"""A second cause is named if this share of the excess is its doing."""


@dataclass(frozen=True)
class Leads:
    table: pd.DataFrame
    """`LEAD_COLUMNS`, the most probable first."""
    superseded: pd.DataFrame
    """The same for the rows that there would be as well, but for the user's outcomes."""
    onset: pd.DataFrame
    """`ONSET_COLUMNS`: each row's time to onset, beside its comparators'."""
    notes: list[str]
    """What could not be weighed."""
    facts: dict[str, Any]
    codes: pd.DataFrame
    """What the model says of each single code. See `by_code`."""


def leads_of(weighed: Weighed) -> Leads:
    """A condition has a row if it was compared and has more cases than expected. An outcome always has one."""
    comparison, null, found = weighed.evidence.comparison, weighed.evidence.null, weighed.evidence.likelihoods
    table = weighed.conditions
    rows, window = table.index.to_numpy(), table["window"].to_numpy()
    cells, siblings = null.apply(comparison.cells), null.apply(comparison.siblings).pick(rows, window)
    own, before = cells.pick(0, rows, window), cells.pick(0, rows, BEFORE)
    second = (
        table["explanation"].isin(["drug", "class"]).to_numpy()
        * own.episodes
        * found.second_cause[rows, window - EARLY]
    )
    rival = _rivals(weighed)

    table = table.assign(
        **_codes(comparison),
        window=np.array([f"{first}-{last}" for first, last, *_ in comparison.design.windows])[window],
        cases=own.cases.astype(np.int64),
        **_excess(own, second),
        explained_by=_explained_by(weighed),
        episodes=comparison.episodes[window],
        cases_before=before.cases.astype(np.int64),
        expected_before=before.expected,
        class_cases=siblings.cases.astype(np.int64),
        class_expected=siblings.expected,
        **_comparators(comparison.rivals, cells, rival, window),
        second_cause=second > _WORTH_SAYING * (own.cases - own.expected),
        rival=rival,
    )
    table["reason"] = [reason_for(row) for row in table.itertuples()]
    table = ranked(table[table["is_raised"] | (table["kind"] == "outcome")])
    texts = {name: "str" for name, column in LEAD_COLUMNS.items() if column.type == "text"}
    shown, superseded = (
        ranked(table[rows])[list(LEAD_COLUMNS)].astype(texts).reset_index(drop=True)
        for rows in (~table["superseded"], table["superseded"])
    )
    onset = onset_table(weighed.evidence, table)
    return Leads(shown, superseded, onset, notes_on(weighed), _facts(weighed.evidence), by_code(weighed, rival))


def ranked(leads: pd.DataFrame) -> pd.DataFrame:
    """The most probable first, with `rank` and `rank_new`."""
    leads = leads.sort_values(["probability", "cases", "code"], ascending=[False, False, True])
    new = leads["status"] == "new"
    return leads.assign(rank=np.arange(1, len(leads) + 1), rank_new=new.cumsum().where(new).astype("Int64"))


def _rivals(weighed: Weighed) -> np.ndarray:
    """The rival that each row is shown beside: its likeliest cause's, if that is in question, or else the first."""
    table, causes = weighed.conditions, weighed.evidence.likelihoods.causes
    usual = 0 if weighed.evidence.comparison.rivals else -1
    rivals = np.array([usual if cause.rival is None else cause.rival for cause in causes])
    return np.where(table["explanation"] == "chance", usual, rivals[table["cause"]])


def _explained_by(weighed: Weighed) -> list[str]:
    table, causes = weighed.conditions, weighed.evidence.likelihoods.causes
    names = {"class": weighed.evidence.comparison.class_name, "drug": "", "chance": ""}
    return [
        names.get(name, causes[cause].name) for name, cause in zip(table["explanation"], table["cause"], strict=True)
    ]


def _codes(comparison: Comparison) -> dict[str, list]:
    members, rows = comparison.members, np.arange(len(comparison.conditions) + 1)
    written, cases = comparison.codes["code"].take(members["code"]).tolist(), members["cases"].tolist()
    spans = [slice(*ends) for ends in pairwise(members["condition"].searchsorted(rows))]
    return {
        "codes": [" ".join(written[span]) for span in spans],
        "fewest_under_a_code": [min(cases[span], default=0) for span in spans],
    }


def _excess(own: Cells, second_cause: np.ndarray) -> dict[str, np.ndarray]:
    """The interval joins Jeffreys' for the cases with a log-normal one for the expected count, as Zou and Donner do."""
    expected = own.expected + second_cause
    spread = np.sqrt(own.doubt * own.expected**2 + (_SECOND_CAUSE_DOUBT * second_cause) ** 2) / (expected + 1e-9)
    fewest, most = (gammaincinv(own.cases + 0.5, share) for share in (0.025, 0.975))
    excess, per_episode = own.cases - expected, _PER / np.where(own.episodes > 0, own.episodes, np.nan)
    return {
        "expected": expected,
        "excess_per_10000": excess * per_episode,
        "excess_low": (excess - np.hypot(own.cases - fewest, expected * np.expm1(1.96 * spread))) * per_episode,
        "excess_high": (excess + np.hypot(most - own.cases, expected * np.expm1(-1.96 * spread))) * per_episode,
    }


def _comparators(rivals: list[Rival], cells: Cells, rival: np.ndarray, window: np.ndarray) -> dict[str, Any]:
    if not rivals:
        return {"comparator": "", "comparator_cases": 0, "comparator_expected": 0.0}
    (treated, untreated), rows = np.array([each.groups.compared for each in rivals])[rival].T, np.arange(len(rival))
    both = cells.pick(treated, rows, window).plus(cells.pick(untreated, rows, window))
    return {
        "comparator": [rivals[each].name for each in rival],
        "comparator_cases": both.cases.astype(np.int64),
        "comparator_expected": both.expected,
    }


def _facts(evidence: Evidence) -> dict[str, Any]:
    rivals = evidence.comparison.rivals
    return {
        "episodes": int(evidence.comparison.episodes[EARLY]),
        "class_name": evidence.comparison.class_name,
        "markers": [rival.name for rival in rivals if rival.is_illness],
        "companions": [rival.name for rival in rivals if not rival.is_illness],
        "null_mean": evidence.null.mean,
        "null_sd": evidence.null.sd,
        "controls": evidence.null.controls,
    }
