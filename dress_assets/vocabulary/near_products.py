"""Prescribed products that resemble a drug and are not counted for it, and the warnings about them."""

import re

import pandas as pd

from dress_assets.vocabulary import atc
from dress_assets.vocabulary.ingredients import is_mineral, words_of
from dress_assets.vocabulary.resolving import NAMES_IT

BY_ROUTE = "its route is "
_NAMED, _RELATED = "names the drug, but ", "its ingredient is unknown, but its brand or ATC code is related"


class NearProducts:
    """`products` needs each name's `words` and `contents`, and `links` the `name` and `kind` of each ingredient."""

    def __init__(self, products: pd.DataFrame, links: pd.DataFrame) -> None:
        unknown = products.index.isin(links["product"][links["kind"] == "unknown"])
        first_word = products["brand"].str.replace(" .*", "", regex=True)
        self._products, self._links = products.assign(first_word=first_word, unknown=unknown), links
        self._prescribed = self._products[products["prescriptions"] > 0]
        self._has_untraced_brands = (links["reason"] == NAMES_IT).all() and (
            self._prescribed["unknown"] & (self._prescribed["brand"] != "")
        ).any()

    def by_name(self, names: tuple[str, ...]) -> pd.Series:
        """By row number, what each product is whose name holds one of these, even inside a word."""
        pattern = "|".join(re.escape(name) for name in names if len(name) > 3) or "$^"
        alike = self._prescribed["words"][self._prescribed["words"].str.contains(pattern)]
        links = self._links[self._links["product"].isin(alike.index)]
        reasons = "it is " + links.groupby("product")["name"].agg(" + ".join).astype("str")
        if is_mineral(words_of(names[0])):  # it is these products' salt
            return reasons
        return reasons.mask(
            self._prescribed["contents"][alike.index].str.contains(f" (?:{pattern}) "), _NAMED + reasons
        )

    def by_brand_or_code(self, rows: pd.Series) -> pd.Series:
        """The products of unknown ingredient that share an ATC code, or a brand's first word, with these rows."""
        own, others = self._products.loc[rows], self._prescribed
        codes = own["atc"][own["atc"].str.fullmatch(atc.FULL_CODE)].unique()
        brands = [word for word in own["first_word"].unique() if len(word) > 2 and not is_mineral((word,))]
        related = others["unknown"] & (others["atc"].isin(codes) | others["first_word"].isin(brands))
        return pd.Series(_RELATED, others.index[related], dtype="str")

    def warnings(self, drug: str, left_out: pd.DataFrame) -> list[str]:
        left_out = left_out[left_out["prescriptions"] > 0]
        warnings = []
        if len(by_route := left_out[left_out["reason"].str.startswith(BY_ROUTE)]):
            warnings.append(
                f"{len(by_route):,} product(s) of {drug} are left out for their route "
                f"({', '.join(sorted(set(by_route['route'])))}), such as {by_route['name'].iloc[0]}. "
                f'`dress drugs {drug}` lists them, and routes = "all" in its section of dress.toml counts them.'
            )
        if len(unsure := left_out[left_out["reason"].str.startswith((_NAMED, _RELATED))]):
            warnings.append(
                f"{len(unsure):,} product(s) that may be {drug} are not counted, such as {unsure['name'].iloc[0]}. "
                f"`dress drugs {drug}` lists them; add_products or exclude_products in dress.toml settles it."
            )
        if self._has_untraced_brands:
            warnings.append(
                f"The dictionary gives no substances or ATC codes, so brands that do not name {drug} are not counted. "
                "List them under add_products in dress.toml."
            )
        return warnings
