"""The standard concepts that retired and non-standard ones stand for."""

import pandas as pd

LEADS_TO = ["maps to", "concept replaced by", "concept same_as to"]
"""The relationships that are followed. Of these, a concept follows the first that it has."""
GIVES_VALUE = "maps to value"
_LONGEST_CHAIN = 20


def successors(related: pd.DataFrame) -> pd.DataFrame:
    """From `code`, `target` and a lower-case `relationship` to `code`, `target` and `value`, which is 0 for none.

    Chains are followed to their ends, and circles dropped. A concept that maps to itself is standard, and has no row.
    """
    steps = related[related["relationship"].isin(LEADS_TO)]
    steps = steps[~steps["code"].isin(steps.loc[steps["code"] == steps["target"], "code"])]
    order = pd.Series(pd.Index(LEADS_TO).get_indexer(steps["relationship"]), steps.index)
    steps = steps.loc[order == order.groupby(steps["code"]).transform("min"), ["code", "target"]]
    values = related.loc[related["relationship"] == GIVES_VALUE, ["code", "target"]]
    steps = steps.merge(values.rename(columns={"target": "value"}).astype({"value": "Int64"}), how="left")

    ended, chains = [], steps
    for _ in range(_LONGEST_CHAIN):
        goes_on = chains["target"].isin(steps["code"])
        ended.append(chains[~goes_on])
        if not goes_on.any():
            break
        on = chains[goes_on].merge(steps, left_on="target", right_on="code", suffixes=("", "_next"))
        chains = on.assign(target=on["target_next"], value=on["value"].fillna(on["value_next"]))[steps.columns]
        chains = chains.drop_duplicates()
    return pd.concat(ended).fillna(0).astype("int64").drop_duplicates()
