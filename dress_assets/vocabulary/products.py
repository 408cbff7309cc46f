"""The products that make a drug, and the groups that stand for "any drug".

A products table has one row per product: `code`, `name`, `substance`, `atc`, `ingredients` (OMOP's, joined
by `|`) and `prescriptions`. Clean tables refer to a product by its row number.
"""

import difflib
import re
import unicodedata

import numpy as np
import pandas as pd

from dress_assets.study.errors import DressError
from dress_assets.study.settings import DrugSettings

_FULL_ATC = r"[A-Z]\d\d[A-Z]{2}\d\d"
_FORMS = (
    "tab(let)?|cap(sule|let)?|cream|ointment|gel|injection|infusion|solution|suspension|syrup|elixir|liquid|drop|"
    "spray|inhaler|patch(es)?|suppositor(y|ies)|pessar(y|ies)|powder|granule|sachet|lotion|oral|eye|ear|nasal|"
    "modified|gastro|dispersible|soluble|effervescent|chewable|sugar|m/r|e/c|s/f"
)
_STRENGTH_OR_FORM = re.compile(rf"\s+(\(?\d|({_FORMS})s?\b).*", re.DOTALL)
_UNIT = r"(\d|(ml|g|l|mg|dose|actuation|hour|hr?|day|unit|puff|spray|vial|sachet|metered|ear|eye|nose|[a-z])\b)"
_JOINS_INGREDIENTS = re.compile(rf"\+|&|\b(and|with|plus|co)\b|/\s*(?!\s|{_UNIT})")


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
    """Matches drugs' names against one products table."""

    def __init__(self, products: pd.DataFrame) -> None:
        self.products = products
        self._names = _spaced(products["name"] + " | " + products["substance"])
        self._ingredients = "|" + _spaced(products["ingredients"]) + "|"

    def find(self, drug: DrugSettings) -> pd.DataFrame:
        """The drug's products by row number: `code`, `name`, `reason`, `prescriptions`."""
        reasons = pd.Series("", self.products.index) if drug.products else self._reasons(drug.name)
        reasons[self._listed(drug, "products") | self._listed(drug, "add_products")] = "listed in dress.toml"
        if not reasons.ne("").any():
            nearest = self._nearest(drug.name)
            advice = f"The nearest names are: {', '.join(nearest)}." if nearest else "No name is near it."
            raise DressError(f"No product matches the drug {drug.name!r}. {advice}")
        reasons[self._listed(drug, "exclude_products")] = ""
        if not reasons.ne("").any():
            raise DressError(f"exclude_products in dress.toml leaves {drug.name} with no product. List fewer.")
        return self.products.assign(reason=reasons).loc[reasons != "", ["code", "name", "reason", "prescriptions"]]

    def ingredients(self) -> list[str]:
        """The name of every ingredient that is prescribed, as far as the dictionary tells."""
        products = self.products[self.products["name"] != ""]
        if (products["ingredients"] != "").any():
            names = products["ingredients"].str.split("|")
        else:
            stems = products["name"].str.lower().map(lambda name: _STRENGTH_OR_FORM.sub("", name))
            stems = products["substance"].str.lower().where(products["substance"] != "", stems)
            names = _commonest_per_atc(stems, products).str.split(r"\s*(?:[/+&,]|\band\b|\bwith\b)\s*", regex=True)
        prescribed = names[products["prescriptions"] > 0].explode().str.strip().str.lower()
        return sorted({name for name in prescribed.dropna() if re.search("[a-z]{3}", name)})

    def _reasons(self, name: str) -> pd.Series:
        words = _spaced(pd.Series([name.replace("|", " ")], dtype="str"))[0]
        reasons = pd.Series("", self.products.index)
        if not words.strip():
            return reasons
        descends = self._ingredients.str.contains(f"|{words}|", regex=False)
        reasons[descends] = "has the ingredient"
        if (descends & (self.products["name"] != self.products["ingredients"])).any():
            return reasons  # OMOP's ancestry knows the drug's products, so their names do not matter
        named = self._names.str.contains(words, regex=False)
        if descends.any():
            named &= self.products["ingredients"] == ""
        alone = self.products[named & self.products["atc"].str.fullmatch(_FULL_ATC)]
        codes = {row.atc for row in alone.itertuples() if _is_single_ingredient(row.name, row.substance, row.atc)}
        reasons[self.products["atc"].isin(codes)] = "shares ATC code " + self.products["atc"]
        reasons[named] = "names the drug"
        return reasons

    def _listed(self, drug: DrugSettings, setting: str) -> pd.Series:
        codes = [product_code(code.strip()) for code in getattr(drug, setting)]
        if not codes:
            return pd.Series(False, self.products.index)
        known = self.products["code"].map(product_code)
        for code in sorted(set(codes) - set(known)):
            raise DressError(
                f"dress.toml: {setting} of {drug.name} lists {code!r}, which is no product of this extract. "
                f"`dress drugs` shows the codes."
            )
        return known.isin(codes)

    def _nearest(self, name: str) -> list[str]:
        words = {word for word in self._names.str.split().explode().dropna() if word.isalpha()}
        name, choices = name.lower(), sorted(words | set(self.ingredients()))
        starting = [choice for choice in choices if choice.startswith(name)]
        return list(dict.fromkeys(starting + difflib.get_close_matches(name, choices, 5, cutoff=0.55)))[:5]


def _spaced(texts: pd.Series) -> pd.Series:
    """Lower case without accents, with one space round every word, so that a whole word is a substring."""
    if not texts.str.isascii().all():
        texts = texts.map(lambda text: unicodedata.normalize("NFKD", text)).str.replace(
            "[\u0300-\u036f]", "", regex=True
        )
    texts = texts.str.lower().str.replace(r"([a-z]{4})(\d)", r"\1 \2", regex=True).str.replace("|", " | ")
    return (" " + texts + " ").str.replace(r"[^a-z0-9|]+", " ", regex=True)


def _is_single_ingredient(name: str, substance: str, atc: str) -> bool:
    # ATC numbers combinations 20, 30 or from 50 up. Single substances there lose only their unnamed brands.
    is_combination_code = atc[-2:] in ("20", "30") or atc[-2:] >= "50"
    return not is_combination_code and not _JOINS_INGREDIENTS.search(f"{name} {substance}".lower())


def _commonest_per_atc(stems: pd.Series, products: pd.DataFrame) -> pd.Series:
    """Brands share their ingredient's ATC code. Of the names under a code, take that of the most products."""
    coded = products["atc"].str.fullmatch(_FULL_ATC)
    votes = pd.DataFrame({"atc": products["atc"], "stem": stems, "used": products["prescriptions"]})[coded]
    votes = votes.groupby(["atc", "stem"])["used"].agg(["size", "sum"]).reset_index()
    winners = votes.sort_values(["size", "sum"], ascending=False, kind="stable").drop_duplicates("atc")
    return products["atc"].map(winners.set_index("atc")["stem"]).where(coded, stems).astype("str")
