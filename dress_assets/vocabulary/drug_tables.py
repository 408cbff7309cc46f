"""From the raw products table to the three tables of a `DrugDictionary`."""

import re

import numpy as np
import pandas as pd

from dress_assets.vocabulary.classes import LOCAL_FORMS, dictionary_classes
from dress_assets.vocabulary.ingredients import (
    OMOP_JOINS,
    ingredient_key,
    ingredient_of,
    spelling_key,
    substances_in,
    substances_in_order,
    without_salt,
    words_of,
)
from dress_assets.vocabulary.packs import ingredient_routes
from dress_assets.vocabulary.product_names import brands_of, contents_of_names, lower_case, phrases_of
from dress_assets.vocabulary.resolving import BY_BRAND, NAMES_IT, Resolution
from dress_assets.vocabulary.routes import UNSTATED, is_local, routes_of
from dress_assets.vocabulary.strengths import Strength, strengths_of

_TEXTS = ["code", "name", "other_names", "substance", "ingredients", "route", "formulation", "strength"]
_TEXTS += ["atc", "atc_name", "atc_distance", "bnf", "bnf_name"]


def resolved_tables(raw: pd.DataFrame) -> dict[str, pd.DataFrame]:
    products = raw.reindex(columns=_TEXTS, fill_value="").astype("str").fillna("").reset_index(drop=True)
    products = products.assign(atc=products["atc"].str.upper(), prescriptions=raw["prescriptions"].to_numpy(np.int64))
    products["name"] = products["name"].mask(products["name"] == "", products["other_names"])
    names = lower_case(products["name"])
    contents = contents_of_names(names)
    phrases = [phrases_of(name) for name in contents.tolist()]
    brands = brands_of(products["name"], phrases)
    resolution = Resolution(products, phrases, brands)
    products["brand"] = pd.Series([" ".join(brand) for brand in brands], dtype="str")
    products["route"] = pd.Series(routes_of(products, names.where(contents != "", "")), dtype="str")

    links = _links(products, names, resolution)
    if strays := _strays_of_local_brands(links):
        for row in strays:
            resolution.substances[row] = ()
        links = _links(products, names, resolution)
    links[["strength", "unit"]] = _strengths(products, contents, resolution)
    links.loc[_local_forms_of_systemic_drugs(products, links), "kind"] = "local"
    links["name"] = links["name"].replace(_vocabulary_names(products["ingredients"][products["prescriptions"] > 0]))
    links["name"] = links["name"].mask(links["kind"] == "local", links["name"] + LOCAL_FORMS)
    links["ingredient"] = links.groupby(["name", "kind"]).ngroup().astype(np.int32)
    return {
        "products": products[["code", "name", "route", "prescriptions", "brand", "atc"]],
        "links": links[["product", "ingredient", "substance", "route", "local", "strength", "unit", "reason"]],
        "ingredients": _ingredients(products, links.drop_duplicates(["product", "ingredient"])),
    }


def _links(products: pd.DataFrame, names: pd.Series, resolution: Resolution) -> pd.DataFrame:
    """One row for each substance of each product. A product with none stands under its brand, first word or code."""
    counts = np.array([len(substances) for substances in resolution.substances], dtype=np.int64)
    rows = np.repeat(np.arange(len(products), dtype=np.int32), np.maximum(counts, 1))
    substances = pd.Series([name for each in resolution.substances for name in each or ("",)], dtype="str")
    known = substances != ""
    own = products["brand"].mask(products["brand"] == "", names.str.replace(r"\s.*", "", regex=True))
    own = own.mask(own == "", "product " + products["code"]).iloc[rows].reset_index(drop=True)
    name = substances.map({each: ingredient_of(each) for each in substances.unique()}).where(known, own).astype("str")
    reasons = pd.Series(resolution.reasons, dtype="str").iloc[rows].reset_index(drop=True)
    links = pd.DataFrame(
        {
            "product": rows,
            "substance": substances,
            "name": name,
            "key": name.map({each: spelling_key(each.split()) for each in name.unique().tolist()}).astype("str"),
            "kind": pd.Series(np.where(known, "ingredient", "unknown"), dtype="str"),
            "reason": reasons.where(known, NAMES_IT),
        }
    )
    routes = ingredient_routes(links, products["route"], names, resolution.lexicon.named_in_text)
    return links.assign(route=routes, local=is_local(routes, links["name"]))


def _strays_of_local_brands(links: pd.DataFrame) -> list[int]:
    """Systemic products of a brand whose ingredient has only local forms: Canesten's capsule is another drug."""
    by_brand, is_systemic = links["reason"].str.startswith(BY_BRAND), ~links["local"] & (links["route"] != UNSTATED)
    only_local = links["key"].isin(links["key"][~by_brand & links["local"]])
    only_local &= ~links["key"].isin(links["key"][~by_brand & ~links["local"]])
    return links["product"][by_brand & is_systemic & only_local].tolist()


def _strengths(products: pd.DataFrame, contents: pd.Series, resolution: Resolution) -> pd.DataFrame:
    """`strength` and `unit`, a row for each link."""
    lexicon, found = resolution.lexicon, []
    texts = (contents, lower_case(products["strength"]), products["substance"])
    for substances, name, column, cell in zip(resolution.substances, *(each.tolist() for each in texts), strict=True):
        # GOLD's older rows, which give a salt a capital, list substances and strengths in different orders.
        is_in_order = column and len(substances) > 1 and not re.search(r"[a-z] [A-Z][a-z]", cell)
        in_column = [lexicon.spelling(each) for each in substances_in_order(cell)] if is_in_order else []
        found += (
            strengths_of(substances, name, column, in_column, lexicon.named_in_text) if substances else [Strength()]
        )
    return pd.DataFrame(found, columns=["strength", "unit"]).astype({"strength": "float64", "unit": "str"})


def _local_forms_of_systemic_drugs(products: pd.DataFrame, links: pd.DataFrame) -> pd.Series:
    """A drug is systemic if a systemic form is prescribed, or if forms of no stated route outweigh the local ones."""
    prescribed = pd.Series(products["prescriptions"].to_numpy()[links["product"]])
    drugs = pd.factorize(links["key"])[0]
    weights = prescribed.mask(prescribed.groupby(drugs).transform("sum") == 0, 1)
    unstated = links["route"] == UNSTATED

    def total(among: pd.Series) -> pd.Series:
        return (weights * among).groupby(drugs).transform("sum")

    systemic = (total(~links["local"] & ~unstated) > 0) | (total(unstated) >= total(links["local"]))
    return links["local"] & systemic & (links["kind"] == "ingredient")


def _vocabulary_names(ingredients: pd.Series) -> dict[str, str]:
    """OMOP's ingredients keep their vocabulary's names: acetaminophen is not listed as paracetamol."""
    written = sorted({name for names in ingredients.unique() for name in names.split("|")}, reverse=True)
    pairs = ((substances_in(name, OMOP_JOINS), " ".join(without_salt(words_of(name)))) for name in written)
    return {
        found[0]: name for found, name in pairs if len(found) == 1 and ingredient_key(name) == ingredient_key(found[0])
    }


def _ingredients(products: pd.DataFrame, links: pd.DataFrame) -> pd.DataFrame:
    prescribed = links.assign(prescriptions=products["prescriptions"].to_numpy()[links["product"]]).groupby(
        "ingredient"
    )
    table = prescribed.agg(
        name=("name", "first"),
        key=("key", "first"),
        kind=("kind", "first"),
        products=("product", "size"),
        prescriptions=("prescriptions", "sum"),
    )
    classes = dictionary_classes(products, links).reindex(table.index)
    named = {column: classes[column].fillna(table["name"]).astype("str") for column in classes}
    return table.assign(**named).reset_index(drop=True)
