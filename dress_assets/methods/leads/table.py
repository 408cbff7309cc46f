"""The rows of `leads.csv`: one for each condition, with its counts, its excess risk and its explanation in words."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from dress_assets.counting.lead_comparators import TREATED, UNTREATED
from dress_assets.counting.lead_groups import BEFORE, EARLY, LATE
from dress_assets.methods.leads.columns import LEAD_COLUMNS
from dress_assets.methods.leads.evidence import Evidence
from dress_assets.methods.leads.likelihood import Cells
from dress_assets.methods.leads.onset import onset_table
from dress_assets.methods.leads.weighing import Weighed
from dress_assets.methods.leads.wording import notes_on, reason_for

_PER = 10_000


@dataclass(frozen=True)
class Leads:
    table: pd.DataFrame
    """`LEAD_COLUMNS`, the most probable first."""
    onset: pd.DataFrame
    """`ONSET_COLUMNS`: each row's time to onset, beside its comparators'."""
    notes: list[str]
    """What could not be weighed."""
    facts: dict[str, Any]


def leads_of(weighed: Weighed) -> Leads:
    """Every condition that was compared has a row, if it has more cases than expected and is not irrelevant."""
    evidence = weighed.evidence
    comparison, null, causes = evidence.comparison, evidence.null, evidence.likelihoods.causes
    table = weighed.conditions.iloc[: len(comparison.prior)].copy()
    rows, window = table.index.to_numpy(), np.where(table["is_late"], LATE, EARLY)
    own, before = (null.apply(evidence.own).pick(rows, each) for each in (window, BEFORE))
    siblings = null.apply(comparison.siblings).pick(rows, window)
    by_drug = table["explanation"].isin(["drug", "class"]).to_numpy()
    second = by_drug * own.episodes * evidence.likelihoods.second_cause[rows, window - EARLY]
    rival = _rivals(weighed, table["cause"].to_numpy())
    names = [f"{first}-{last}" for first, last, *_ in evidence.design.windows]

    table = table.assign(
        **_codes(evidence, rows),
        window=np.array(names)[window],
        cases=own.cases.astype(np.int64),
        **_excess(own, second),
        explained_by=[
            evidence.class_name
            if explanation == "class"
            else causes[cause][1]
            if causes[cause][0] == explanation
            else ""
            for explanation, cause in zip(table["explanation"], table["cause"], strict=True)
        ],
        episodes=evidence.episodes[window],
        cases_before=before.cases.astype(np.int64),
        expected_before=before.expected,
        class_cases=siblings.cases.astype(np.int64),
        class_expected=siblings.expected,
        **_comparators(evidence, rival, window),
        second_cause=second > 0.2 * (own.cases - own.expected),
        rival=rival,
    )
    table["reason"] = [reason_for(row) for row in table.itertuples()]
    table = table[(own.cases > own.expected) & ~table["irrelevant"] | (table["kind"] == "outcome")]
    table = table.sort_values(["probability", "cases", "code"], ascending=[False, False, True])
    new = table["status"] == "new"
    table = table.assign(rank=np.arange(1, len(table) + 1), rank_new=new.cumsum().where(new).astype("Int64"))
    texts = {name: "str" for name, column in LEAD_COLUMNS.items() if column.type == "text"}
    shown = table[list(LEAD_COLUMNS)].astype(texts).reset_index(drop=True)
    return Leads(shown, onset_table(evidence, table), notes_on(weighed), _facts(evidence))


def _rivals(weighed: Weighed, causes: np.ndarray) -> np.ndarray:
    """The rival that each row is shown beside: its likeliest cause's, if that is in question, or else the first."""
    found, none = weighed.evidence.likelihoods, 0 if weighed.evidence.comparison.rivals else -1
    rivals = np.array([none if rival is None else rival for _, _, rival in found.causes])
    by_chance = weighed.conditions["explanation"].to_numpy()[: len(causes)] == "chance"
    return np.where(by_chance, none, rivals[causes])


def _codes(evidence: Evidence, rows: np.ndarray) -> dict[str, list]:
    cases, written = evidence.cases_by_code, evidence.codes["code"].to_numpy(object)
    spans = [slice(cases.indptr[row], cases.indptr[row + 1]) for row in rows]
    return {
        "codes": [" ".join(written[cases.indices[at][np.argsort(-cases.data[at], kind="stable")]]) for at in spans],
        "fewest_under_a_code": [int(min(cases.data[at], default=0)) for at in spans],
    }


def _excess(own: Cells, second_cause: np.ndarray) -> dict[str, np.ndarray]:
    """The interval joins Jeffreys' for the cases with a log-normal one for the expected count, as Zou and Donner do."""
    expected = own.expected + second_cause
    spread = np.sqrt(own.doubt * own.expected**2 + (0.4 * second_cause) ** 2) / (expected + 1e-9)
    fewest, most = (gammaincinv(own.cases + 0.5, share) for share in (0.025, 0.975))
    excess, per_episode = own.cases - expected, _PER / np.where(own.episodes > 0, own.episodes, np.nan)
    return {
        "expected": expected,
        "excess_per_10000": excess * per_episode,
        "excess_low": (excess - np.hypot(own.cases - fewest, expected * np.expm1(1.96 * spread))) * per_episode,
        "excess_high": (excess + np.hypot(most - own.cases, expected * np.expm1(-1.96 * spread))) * per_episode,
    }


def _comparators(evidence: Evidence, rival: np.ndarray, window: np.ndarray) -> dict[str, Any]:
    rivals, cells = evidence.comparison.rivals, evidence.null.apply(evidence.comparison.cells)
    if not rivals:
        return {"comparator": "", "comparator_cases": 0, "comparator_expected": 0.0}
    first, rows = np.array([each.groups.start for each in rivals])[rival], np.arange(len(rival))
    both = cells.pick(first + TREATED, rows, window).plus(cells.pick(first + UNTREATED, rows, window))
    return {
        "comparator": [rivals[each].name for each in rival],
        "comparator_cases": both.cases.astype(np.int64),
        "comparator_expected": both.expected,
    }


def _facts(evidence: Evidence) -> dict[str, Any]:
    rivals = evidence.comparison.rivals
    return {
        "episodes": int(evidence.episodes[EARLY]),
        "class_name": evidence.class_name,
        "markers": [rival.name for rival in rivals if rival.is_illness],
        "companions": [rival.name for rival in rivals if not rival.is_illness],
        "null_mean": evidence.null.mean,
        "null_sd": evidence.null.sd,
        "controls": evidence.null.controls,
    }
