"""The cases behind a lead, one by one. This is the only result of the package that is about single patients.

It is made only when a user asks for a case list, and is never stored. Patients are given by their keys.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dress_assets.counting.cohorts import Dated
from dress_assets.counting.events import FIRST_EVER, Events
from dress_assets.counting.planner import Planner
from dress_assets.counting.requests import Listing
from dress_assets.counting.starts import ingredient_starts
from dress_assets.counting.strata import SEXES
from dress_assets.counting.windows import NEVER, Design, Window
from dress_assets.extracts.text.dates import date_of
from dress_assets.vocabulary.tree import Grouping

_LATER = Window(1, NEVER, every=True)


@dataclass(frozen=True)
class CaseQuery:
    drug: Grouping
    """Products, with the drug as the only node."""
    condition: Grouping
    """What records say, with the lead as the only node."""
    window: Window
    design: Design
    codes: Sequence[str]
    """The code of each."""
    ingredient_names: Sequence[str]
    own_ingredients: Collection[int]


def find_cases(planner: Planner, query: CaseQuery) -> pd.DataFrame:
    """One row per episode of the drug with a new record of the condition in the window."""
    asked = _listings(query)
    with planner.count("Finding the cases", asked.values()) as answers:
        found = {name: answers.listed(listing) for name, listing in asked.items()}
    onsets = pd.DataFrame(found["onset"].records)[["id", "day"]].rename(columns={"day": "onset"})
    cases = pd.DataFrame(found["onset"].dates).merge(onsets).set_index("id")
    rows = {name: pd.DataFrame(each.records).merge(onsets) for name, each in found.items()}

    recorded = rows["recorded"].query("day == onset")
    others = rows["started"].query("day <= onset")
    others = others[~others["condition"].isin(list(query.own_ingredients))]
    again = rows["prescribed"].query("day > onset")[["id", "day"]]
    after_it = again.merge(rows["later"][["id", "day"]], on="id", suffixes=("", "_recorded"))
    came_back = after_it[(after_it["day_recorded"] - after_it["day"]).between(1, query.window.last)]
    given_again = again.groupby("id")["day"].min().reindex(cases.index).astype("Int64")

    def among(some: pd.DataFrame) -> pd.Series:
        return pd.Series(cases.index.isin(some["id"]), cases.index)

    table = {
        "key": cases["key"],
        "prescribed_on": cases["day"].map(lambda day: date_of(day).isoformat()).astype("str"),
        "days_to_onset": cases["onset"],
        "recorded_as": _joined(recorded, query.codes, cases.index, " "),
        "age": cases["age"].astype("Int64").where(cases["age"] >= 0),
        "sex": cases["sex"].map(SEXES.__getitem__).astype("str"),
        "had_it_before": _yes_or_no(~among(rows["first ever"].query("day == onset"))),
        "other_new_drugs": _joined(others, query.ingredient_names, cases.index, "; "),
        "given_again": _yes_or_no(among(again)),
        "days_to_given_again": given_again,
        "came_back": _yes_or_no(among(came_back)).where(among(again), ""),
        "days_to_death": (cases["death"] - cases["day"]).astype("Int64").where(cases["death"] >= 0),
    }
    return pd.DataFrame(table).reset_index(drop=True)


def _listings(query: CaseQuery) -> dict[str, Listing]:
    design, window, one = query.design, query.window, frozenset([0])
    drug, new = Events(query.drug, table="prescriptions"), Events(query.condition, design.risk_window)
    episodes = Dated(drug, one).starts().followed(before=design.least_lookback)
    cases = episodes.where(Dated(new, one), window.first, window.last)
    held = query.condition.pairs()[0]
    each_record = Events(Grouping.of_pairs(held, held, query.condition.codes, query.condition.codes))
    starts, at_any_time = ingredient_starts(len(query.ingredient_names)), cases.unlimited()
    return {
        "onset": Listing(cases, new, window),
        "recorded": Listing(cases, each_record, window._replace(every=True)),
        "first ever": Listing(cases, Events(query.condition, FIRST_EVER), window),
        "started": Listing(at_any_time, starts, Window(-design.risk_window, window.last)),
        "prescribed": Listing(at_any_time, drug, _LATER),
        "later": Listing(at_any_time, new, _LATER),
    }


def _joined(rows: pd.DataFrame, names: Sequence[str], cases: pd.Index, separator: str) -> pd.Series:
    by_case = rows.groupby("id")["condition"].agg(lambda found: separator.join(sorted({names[each] for each in found})))
    return by_case.astype("str").reindex(cases, fill_value="")


def _yes_or_no(answers: pd.Series) -> pd.Series:
    return pd.Series(np.where(answers, "yes", "no"), answers.index, dtype="str")
