"""The raw products table that a format supplies, and the spelling of a product's code.

It has one row per product, and clean tables refer to a product by its row number. `prescriptions` is a count. The other
columns are text as the dictionary wrote it, and all but `code` and `name` may be absent: `other_names`, `substance`,
`route`, `formulation`, `atc`, `bnf` and `bnf_name`. OMOP gives `ingredients`, and the fourth level of `atc` with its
`atc_name`, each joined by `|`.
"""

import re

import numpy as np
import pandas as pd

from dress_assets.study.settings import DrugSettings

_FULL_ATC = r"[A-Z]\d\d[A-Z]{2}\d\d"
_FORMS = (
    "tab(let)?|cap(sule|let)?|cream|ointment|gel|injection|infusion|solution|suspension|syrup|elixir|liquid|drop|"
    "spray|inhaler|patch(es)?|suppositor(y|ies)|pessar(y|ies)|powder|granule|sachet|lotion|oral|eye|ear|nasal|"
    "modified|gastro|dispersible|soluble|effervescent|chewable|sugar|m/r|e/c|s/f"
)
_STRENGTH_OR_FORM = re.compile(rf"\s+(\(?\d|({_FORMS})s?\b).*", re.DOTALL)


def product_code(written: str, width: int = 0) -> str:
    """`801.0` is 801. THIN's codes have a `width`, from which spreadsheets drop the leading zeros."""
    found = re.fullmatch(r"(\d+)([.,]0+)?", written)
    return (found[1].lstrip("0") or "0").zfill(width) if found else written


def any_drug_groups(products: pd.DataFrame) -> np.ndarray:
    """Number the products by full ATC code, else by substance, else by the name up to its strength or form."""

    def group(code: str, name: str, substance: str, atc: str) -> str:
        if re.fullmatch(_FULL_ATC, atc):
            return atc
        return " ".join((substance.lower() or _STRENGTH_OR_FORM.sub("", name.lower())).split()) or f"#{code}"

    columns = (products[column].tolist() for column in ("code", "name", "substance", "atc"))
    return pd.factorize(pd.Series(list(map(group, *columns)), dtype="str"))[0].astype(np.int32)


class ProductFinder:
    """The older face of `DrugDictionary`, for the callers that have not moved to it."""

    def __init__(self, products: pd.DataFrame) -> None:
        from dress_assets.vocabulary.drugs import DrugDictionary

        self.products, self.drugs = products, DrugDictionary.resolve(products)

    def find(self, drug: DrugSettings) -> pd.DataFrame:
        return self.drugs.find(drug).products.drop(columns="route")

    def ingredients(self) -> list[str]:
        return self.drugs.every_drug()
