"""Where a prescription gives its own route, a product that is given by several routes is a product for each."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dress_assets.vocabulary.product_names import lower_case
from dress_assets.vocabulary.routes import routes_of


def by_route(products: pd.DataFrame, prescribed: Sequence[tuple[str, str]]) -> tuple[pd.DataFrame, np.ndarray]:
    """The products, and the row of each prescribed pair of a code and a route. A product's rows share its code."""
    pairs = pd.DataFrame(prescribed, columns=["code", "given"], dtype="str")
    if (pairs["given"] == "").all():
        return products, pd.Index(products["code"]).get_indexer(pairs["code"])
    rows = products.merge(pairs.drop_duplicates().sort_values("given"), how="left").fillna({"given": ""})
    rows["route"] = rows["route"].mask(rows["given"] != "", rows["given"])
    rows["way"] = routes_of(rows, lower_case(rows["name"]))
    rows["number"] = rows.groupby(["code", "way"], sort=False).ngroup()
    numbers = pairs.merge(rows[["code", "given", "number"]], how="left")["number"].to_numpy(np.int64)
    return rows.drop_duplicates("number")[products.columns].reset_index(drop=True), numbers
