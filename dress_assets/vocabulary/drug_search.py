"""From a drug's name and settings to its products, and to the near products that are not counted."""

import difflib
import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from dress_assets.study.errors import DressError
from dress_assets.study.settings import DrugSettings
from dress_assets.vocabulary.ingredients import (
    LISTED,
    ingredient_key,
    ingredient_of,
    is_mineral,
    names_of,
    spelling_key,
    substances_in,
    words_of,
)
from dress_assets.vocabulary.near_products import BY_ROUTE, NearProducts
from dress_assets.vocabulary.product_names import contents_of_names, lower_case
from dress_assets.vocabulary.products import product_code
from dress_assets.vocabulary.resolving import NAMES_IT
from dress_assets.vocabulary.routes import SEVERAL, UNSTATED, routes_meant
from dress_assets.vocabulary.strengths import Strength

_LISTED = "listed in dress.toml"
_FAMILIES = (
    "insulin",
    "interferon",
    "epoetin",
    "isosorbide",
    "penicillin",
)  # each is the first word of several ingredients


@dataclass(frozen=True, eq=False)
class Drug:
    products: pd.DataFrame
    """The products that count, by row number: `code`, `name`, `reason`, `prescriptions`, `route`, `strength`."""
    left_out: pd.DataFrame
    """Near products that do not, with the same columns."""
    ingredients: tuple[int, ...]
    """Its ingredient numbers: several for a combination, none for a mere list of products."""
    names: tuple[str, ...]
    """What its ingredient is called here and in other countries."""
    warnings: list[str]
    """They hold no count of patients or prescriptions."""


@dataclass
class _Match:
    """What a name stands for: the links of its products, whatever their route."""

    links: pd.DataFrame
    names: tuple[str, ...]
    by_ingredient: bool = True
    warnings: list[str] = field(default_factory=list)


class DrugSearch:
    """Answers for the tables of one `DrugDictionary`."""

    def __init__(self, products: pd.DataFrame, links: pd.DataFrame, ingredients: pd.DataFrame) -> None:
        self._products, self._ingredients = products, ingredients
        self._links = links.join(ingredients[["name", "key", "kind"]], on="ingredient")

    def find(self, drug: DrugSettings) -> Drug:
        match = self._match(drug.name)
        wanted = _of_wanted_routes(match.links, drug)
        reasons = _first(match.links[wanted], "reason")
        left_out = BY_ROUTE + _first(match.links[~wanted], "route")
        if drug.products:
            reasons, left_out = reasons[:0], pd.Series("not in products", match.links["product"].unique(), dtype="str")
        listed = self._listed(drug, "products").union(self._listed(drug, "add_products"))
        reasons = pd.Series(_LISTED, listed, dtype="str").combine_first(reasons)
        if reasons.empty:
            raise self._nothing_found(drug, match)
        excluded = self._listed(drug, "exclude_products")
        if (reasons := reasons.drop(excluded, errors="ignore")).empty:
            raise DressError(f"exclude_products in dress.toml leaves {drug.name} with no product. List fewer.")

        left_out = pd.Series("in exclude_products", excluded, dtype="str").combine_first(left_out)
        if match.by_ingredient:
            left_out = left_out.combine_first(self._near.by_brand_or_code(match.links["product"]))
        left_out = left_out.combine_first(self._near.by_name(match.names))
        near = self._table(left_out.drop(reasons.index, errors="ignore"), match)
        counted = match.links[match.links["product"].isin(reasons.index)].sort_values("kind", kind="stable")
        numbers = tuple(counted["ingredient"].unique().tolist())
        warnings = [] if drug.products else match.warnings + self._near.warnings(drug.name, near)
        return Drug(self._table(reasons, match), near, numbers, match.names, warnings)

    def nearest(self, text: str) -> list[str]:
        name, prescribed = " ".join(words_of(text)), self._ingredients[self._ingredients["kind"] == "ingredient"]
        ingredients = [other for each in prescribed["name"] for other in names_of(each)]
        brands = sorted({brand.partition(" ")[0] for brand in self._products["brand"].unique()} - {""})
        choices = list(dict.fromkeys(ingredients + brands))
        starting = [choice for choice in choices if name and choice.startswith(name)]
        return list(dict.fromkeys(starting + difflib.get_close_matches(name, choices, 5, cutoff=0.6)))[:5]

    def _match(self, text: str) -> _Match:
        """An ingredient or a combination; else a brand, which leads to one; else whole words of products' names."""
        words = " ".join(words_of(text))
        has_strength = re.search(r"\d\s*(%|mg|mcg|microgram)", text.lower())
        if words not in _FAMILIES and not has_strength and (match := self._with_all(substances_in(text))):
            if ingredient_key(text) != spelling_key(words.split()) and set(words.split()) > set(match.names[0].split()):
                match.warnings.append(f"{text} is taken as {match.names[0]}, whatever its salt.")
            return match
        links = self._links
        brands = self._products["brand"]
        may_be_brand = words not in ("", *_FAMILIES) and not is_mineral(words_of(text))
        for is_brand in (brands == words, brands.str.startswith(words + " ")) if may_be_brand else ():
            branded = links[is_brand.to_numpy()[links["product"]]]
            sets = [set(each) for each in branded.groupby("product")["substance"].agg(list)]
            if sets and (match := self._with_all(tuple(sorted(set.intersection(*sets) - {""})))):
                match.warnings.append(f"{text} is a brand of {match.names[0]}, so all of {match.names[0]} is counted.")
                return match
        phrase = f" {words} "
        own = (" " + links["name"] + " ").str.contains(phrase, regex=False) & (links["kind"] != "unknown")
        named = self._contents.str.contains(phrase, regex=False).to_numpy()[links["product"]]
        if not (own.any() or named.any() or words in _FAMILIES or spelling_key(words.split()) in LISTED):
            named = self._words.str.contains(phrase, regex=False).to_numpy()[links["product"]]  # an appliance, say
        if not words or is_mineral(words_of(text)):  # `potassium` in a name is as a rule another drug's salt
            return _Match(links[:0], (words,), by_ingredient=False)
        found = pd.concat(
            [links[own], links[named & ~links["product"].isin(links["product"][own])].assign(reason=NAMES_IT)]
        )
        note = f"The dictionary has no ingredient {text!r}, so the drug is the products that have those words."
        return _Match(found, (words,), by_ingredient=False, warnings=[note])

    def _with_all(self, substances: tuple[str, ...]) -> _Match | None:
        """The products that have every one of the substances. A mineral that is named with its salt is that salt."""
        parts = []
        for substance in substances:
            ingredient = ingredient_of(substance)
            part = self._links[self._links["key"] == spelling_key(ingredient.split())]
            part = part[part["kind"] != "unknown"]
            parts.append(part[part["substance"] == substance] if " " in substance and ingredient != substance else part)
        common = set.intersection(*(set(part["product"]) for part in parts)) if parts else set()
        if not common:
            return None
        links = pd.concat(parts)
        names = names_of(substances[0]) if len(parts) == 1 else (" + ".join(substances),)
        return _Match(links[links["product"].isin(common)], names)

    def _listed(self, drug: DrugSettings, setting: str) -> pd.Index:
        codes = [product_code(code.strip().removeprefix("#").removesuffix("#")) for code in getattr(drug, setting)]
        if not codes:
            return pd.Index([], dtype="int64")
        for code in sorted(set(codes) - set(self._codes)):
            raise DressError(
                f"dress.toml: {setting} of {drug.name} lists {code!r}, which is no product of this extract. "
                f"`dress drugs {drug.name}` shows the codes."
            )
        return self._codes.index[self._codes.isin(codes)]

    def _nothing_found(self, drug: DrugSettings, match: _Match) -> DressError:
        if not match.links.empty:
            routes = ", ".join(sorted({route for each in match.links["route"] for route in each.split(SEVERAL)}))
            return DressError(f"routes in dress.toml leaves {drug.name} with no product. Its routes are: {routes}.")
        nearest = self.nearest(drug.name)
        advice = f"The nearest names are: {', '.join(nearest)}." if nearest else "No name is near it."
        return DressError(f"No product matches the drug {drug.name!r}. {advice}")

    def _table(self, reasons: pd.Series, match: _Match) -> pd.DataFrame:
        """The route and the strength are those of the drug's own ingredients, where the product has them."""
        table = self._products.loc[reasons.index].assign(reason=reasons.astype("str")).sort_index()
        links = self._links[self._links["product"].isin(table.index)]
        links = pd.concat([match.links, links[~links["product"].isin(match.links["product"])]])
        strengths: dict[int, list[str]] = defaultdict(list)
        for product, *strength in zip(*(links[each].tolist() for each in ("product", "strength", "unit")), strict=True):
            strengths[product].append(str(Strength(*strength)))
        shown = [" + ".join(strengths[row]) if all(strengths[row]) else "" for row in table.index]
        table = table.assign(route=_first(links, "route").reindex(table.index), strength=pd.array(shown, dtype="str"))
        return table[["code", "name", "reason", "prescriptions", "route", "strength"]].rename_axis(None)

    @cached_property
    def _words(self) -> pd.Series:
        return _spaced(lower_case(self._products["name"]))

    @cached_property
    def _contents(self) -> pd.Series:
        return _spaced(contents_of_names(lower_case(self._products["name"])))

    @cached_property
    def _near(self) -> NearProducts:
        return NearProducts(self._products.assign(words=self._words, contents=self._contents), self._links)

    @cached_property
    def _codes(self) -> pd.Series:
        return self._products["code"].map(product_code)


def _spaced(names: pd.Series) -> pd.Series:
    """With one space round every word, so that a whole word is a substring."""
    return (" " + names + " ").str.replace(r"[ -/:-@\[-`{-~]+", " ", regex=True)


def _first(links: pd.DataFrame, column: str) -> pd.Series:
    return links.drop_duplicates("product").set_index("product")[column]


def _of_wanted_routes(links: pd.DataFrame, drug: DrugSettings) -> pd.Series:
    if drug.routes:
        routes = routes_meant(drug.routes, drug.name)
        return links["route"].str.contains(rf"\b(?:{'|'.join(routes)})\b") | links["local"].map(
            {True: "local", False: "systemic"}
        ).isin(routes)
    local = (links["kind"] == "local").groupby(links["product"]).transform("any")
    local |= links["local"] & (links["kind"] == "unknown") & (~links["local"] & (links["route"] != UNSTATED)).any()
    return ~local | local.all()
