"""Products with several routes, such as a capsule packed with a cream: by which of them each ingredient is given."""

from collections import defaultdict
from collections.abc import Callable, Collection

import pandas as pd

from dress_assets.vocabulary.routes import LOCAL, SEVERAL, UNSTATED, joined_routes, parts_of_packs


def ingredient_routes(
    links: pd.DataFrame, routes: pd.Series, names: pd.Series, named_in: Callable[[str], Collection[str]]
) -> pd.Series:
    """For each link, its product's routes: the systemic ones or the local ones, and in a pack its own part's."""
    found = pd.Series(routes.to_numpy()[links["product"]], dtype="str")
    several = found.str.contains(SEVERAL, regex=False)
    usual: dict[str, set[str]] = defaultdict(set)
    plain = ~several & (found != UNSTATED) & links["key"].isin(links["key"][several])
    for key, route in zip(links["key"][plain].tolist(), found[plain].tolist(), strict=True):
        usual[key].add(route)
    parts = parts_of_packs(names.iloc[links["product"][several].unique()])

    chosen = {}
    for row, product, substance, key in links.loc[several, ["product", "substance", "key"]].itertuples():
        naming = [(named, route) for text, route in parts.get(product, ()) if (named := named_in(text))]
        own = {route for named, route in naming if substance in named and len(naming) > 1}
        chosen[row] = joined_routes(_likelier(own or set(found[row].split(SEVERAL)), usual[key]))
    return pd.Series(chosen, dtype="str").reindex(found.index).fillna(found)


def _likelier(routes: set[str], usual: set[str]) -> set[str]:
    """The systemic routes, unless the ingredient's other products have local routes and none of these systemic ones."""
    local, systemic = routes.intersection(LOCAL), routes.difference(LOCAL)
    is_local = local and usual.intersection(LOCAL) and not usual & systemic
    return local if is_local or not systemic else systemic
