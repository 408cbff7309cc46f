"""From the raw products table to the three tables of a `DrugDictionary`."""

import numpy as np
import pandas as pd

from dress_assets.vocabulary.classes import dictionary_classes
from dress_assets.vocabulary.ingredients import (
    OMOP_JOINS,
    ingredient_key,
    ingredient_of,
    spelling_key,
    substances_in,
    without_salt,
    words_of,
)
from dress_assets.vocabulary.product_names import brands_of, lower_case, phrases_of_names
from dress_assets.vocabulary.resolving import NAMES_IT, Resolution
from dress_assets.vocabulary.routes import UNSTATED, is_local, routes_of

_TEXTS = ["code", "name", "other_names", "substance", "ingredients", "route", "formulation"]
_TEXTS += ["atc", "atc_name", "bnf", "bnf_name"]


def resolved_tables(raw: pd.DataFrame) -> dict[str, pd.DataFrame]:
    products = raw.reindex(columns=_TEXTS, fill_value="").astype("str").fillna("").reset_index(drop=True)
    products = products.assign(atc=products["atc"].str.upper(), prescriptions=raw["prescriptions"].to_numpy(np.int64))
    products["name"] = products["name"].mask(products["name"] == "", products["other_names"])
    names = lower_case(products["name"])
    phrases = phrases_of_names(names)
    brands = brands_of(products["name"], phrases)
    resolution = Resolution(products, phrases, brands)
    products["brand"] = pd.Series([" ".join(brand) for brand in brands], dtype="str")
    products["route"] = pd.Series(routes_of(products, names.where(products["brand"] != "", "")), dtype="str")

    links = _links(products, names, resolution)
    links["local"] = is_local(products["route"].iloc[links["product"]].reset_index(drop=True), links["name"])
    links.loc[_local_forms_of_systemic_drugs(products, links), "kind"] = "local"
    links["name"] = links["name"].replace(_vocabulary_names(products["ingredients"][products["prescriptions"] > 0]))
    links["name"] = links["name"].mask(links["kind"] == "local", links["name"] + " (local)")
    links["ingredient"] = links.groupby(["name", "kind"]).ngroup().astype(np.int32)
    return {
        "products": products[["code", "name", "route", "prescriptions", "brand", "atc"]],
        "links": links[["product", "ingredient", "substance", "local", "reason"]],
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
    return pd.DataFrame(
        {
            "product": rows,
            "substance": substances,
            "name": name,
            "key": name.map({each: spelling_key(each.split()) for each in name.unique().tolist()}).astype("str"),
            "kind": pd.Series(np.where(known, "ingredient", "unknown"), dtype="str"),
            "reason": reasons.where(known, NAMES_IT),
        }
    )


def _local_forms_of_systemic_drugs(products: pd.DataFrame, links: pd.DataFrame) -> pd.Series:
    """A drug is systemic if a systemic form is prescribed, or if forms of no stated route outweigh the local ones."""
    prescribed = pd.Series(products["prescriptions"].to_numpy()[links["product"]])
    drugs = pd.factorize(links["key"])[0]
    weights = prescribed.mask(prescribed.groupby(drugs).transform("sum") == 0, 1)
    unstated = (products["route"] == UNSTATED).to_numpy()[links["product"]]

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
