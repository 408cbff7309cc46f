"""A made-up table of leads, with the data of their pictures."""

import pandas as pd

from dress_assets.methods.leads.columns import LEAD_COLUMNS
from dress_assets.vocabulary.codes import prefixes

EPISODES = 55_000
LEADS = [
    ("R024.", "Jaundice", "R024.", "1-30", 36, 0.97, "drug", "", "new"),
    ("K04%", "Acute renal failure", "K040. K04z.", "1-30", 20, 0.93, "class", "NSAIDs", "known"),
    ("R021.", "Rash", "R021.", "31-180", 12, 0.6, "drug", "", "new"),
    ("J680.", "Haematemesis", "J680.", "1-30", 3, 0.3, "chance", "", "new"),
    ("N05%", "Osteoarthritis", "N050. N051.", "1-30", 80, 0.01, "illness", "Joint pain", "indication"),
    ("H33..", "Asthma", "H33..", "1-30", 9, 0.001, "chance", "", "new"),
]
_NAMED = ["code", "description", "codes", "window", "cases", "probability", "explanation", "explained_by", "status"]
_PERIODS = [(-30, -1, 0.1), (1, 10, 0.6), (11, 20, 0.3), (21, 30, 0.1), (31, 180, 1)]


def leads_table(rows=LEADS):
    """A column that no test cares about holds a large number, or no text."""
    table = pd.DataFrame(rows, columns=_NAMED)
    blanks = {name: "" if column.type == "text" else 100 for name, column in LEAD_COLUMNS.items() if name not in table}
    is_new, expected = table["status"] == "new", table["cases"] / 7
    excess = (table["cases"] - expected) * 10_000 / EPISODES
    chances = {name: name == "chance_" + table["explanation"] for name in blanks if name.startswith("chance_")}
    return table.assign(**blanks).assign(
        **{name: 0.9 * is_likeliest + 0.1 / len(chances) for name, is_likeliest in chances.items()},
        rank=table.index + 1,
        rank_new=is_new.cumsum().where(is_new).astype("Int64"),
        kind=table["code"].str.endswith("%").map({True: "branch", False: "code"}),
        reason="It is raised after this drug.",
        episodes=EPISODES,
        expected=expected,
        excess_per_10000=excess,
        excess_low=excess / 2,
        excess_high=excess * 2,
        above_cut_off=table["probability"] >= 0.5,
    )


def lead_fields(rows=LEADS):
    """The fields of `Findings` that hold the leads."""
    leads = leads_table(rows)
    onset = pd.DataFrame(
        [
            (
                lead.code,
                lead.window,
                series,
                name,
                first,
                last,
                cases := round(share * lead.cases),
                cases * scale,
                1.234,
            )
            for lead in leads.itertuples()
            for series, name, scale in [("drug", "This drug", 0.55), ("class", "Other NSAIDs", 0.1)]
            for first, last, share in _PERIODS
        ],
        columns=["code", "window", "series", "name", "first_day", "last_day", "cases", "rate", "expected_rate"],
    )
    codes = sorted(set(" ".join(leads["codes"]).split()))
    lineages = ["|".join(prefixes(code)) for code in codes]
    described = pd.DataFrame({"code": codes, "description": [f"Term of {code}" for code in codes], "lineage": lineages})
    return {"leads": leads, "lead_onset": onset, "codes": described}
