"""Each ingredient's drug class: from the dictionary's ATC or BNF codes, or from the setting `classes`."""

import re

import pandas as pd

from dress_assets.study.errors import DressError
from dress_assets.vocabulary import atc
from dress_assets.vocabulary.ingredients import ingredient_key


def dictionary_classes(products: pd.DataFrame, links: pd.DataFrame) -> pd.DataFrame:
    """By ingredient number, the `class` of most of its single-ingredient prescriptions, and its `class_name`."""
    offered = _classes_of_products(products)
    alone = links[~links.duplicated("product", keep=False)]
    votes = alone[["product", "ingredient", "local"]].merge(offered, on="product")
    # OMOP gives a product the classes of its ingredient's other routes and of its combinations too.
    misfit = 2 * votes["class"].str.match(atc.COMBINATION) + (votes["class"].str.match(atc.LOCAL) != votes["local"])
    misfit += 2 * (votes["class"].str.match("[A-Z]") & votes["class_name"].str.contains("(?i)combination"))
    votes = votes[misfit == misfit.groupby(votes["product"]).transform("min")]
    votes = votes.assign(products=1, prescriptions=products["prescriptions"].to_numpy()[votes["product"]])
    tally = votes.groupby(["ingredient", "class"], as_index=False)[["prescriptions", "products"]].sum()
    tally["members"] = tally.groupby("class")["ingredient"].transform("size")
    tally = tally.sort_values(["prescriptions", "products", "members"], ascending=False, kind="stable")
    winners = tally.drop_duplicates("ingredient")
    named = offered[offered["class_name"] != ""].drop_duplicates("class")
    names = dict(zip(named["class"], named["class_name"], strict=True))
    winners["class_name"] = pd.array([names.get(code, code) for code in winners["class"]], dtype="str")
    return winners.set_index("ingredient")[["class", "class_name"]]


def with_own_classes(ingredients: pd.DataFrame, own: dict[str, list[str]]) -> pd.DataFrame:
    """`name`, `class` and `class_name`, after the setting `classes`. A drug's local forms keep their class."""
    chosen: dict[str, str] = {}
    for name, members in own.items():
        for member in members:
            if chosen.setdefault(ingredient_key(member), name) != name:
                raise DressError(
                    f"dress.toml: [classes] has {member} in both {chosen[ingredient_key(member)]} and {name}. "
                    "Keep it in one."
                )
    given = ingredients["key"].map(chosen).astype("str").where(ingredients["kind"] != "local")
    columns = {column: given.fillna(ingredients[column]).astype("str") for column in ("class", "class_name")}
    return ingredients[["name"]].assign(**columns)


def _classes_of_products(products: pd.DataFrame) -> pd.DataFrame:
    """`product`, `class`, `class_name`. One system serves all: ATC, unless BNF codes are far commoner."""
    system = "atc" if 4 * (products["atc"] != "").sum() > products["bnf"].str.contains("[1-9]").sum() else "bnf"
    cells = products[[system, f"{system}_name"]].set_axis(["codes", "names"], axis=1)
    cells = cells[cells["codes"] != ""]
    rows = [
        (codes, names, code, name)
        for codes, names in cells.drop_duplicates().itertuples(index=False)
        for code, name in _classes_in(codes, names, system)
    ]
    classes = pd.DataFrame(rows, columns=["codes", "names", "class", "class_name"], dtype="str")
    found = cells.reset_index(names="product").merge(classes)
    return found[["product", "class", "class_name"]].drop_duplicates(["product", "class"])


def _classes_in(codes: str, names: str, system: str) -> list[tuple[str, str]]:
    separator = "|" if system == "atc" else "/"
    parts, titles = re.split(r"[|/;]", codes), names.split(separator)
    if len(titles) != len(parts):
        titles = [names] if len(parts) == 1 else [""] * len(parts)
    found = []
    for code, title in zip(map(str.strip, parts), titles, strict=True):
        if system == "atc" and re.match(r"[A-Z]\d\d[A-Z]{2}", code):
            found.append((code[:5], title.strip()))
        digits = re.sub(r"\.0$|\.", "", code)
        if system == "bnf" and re.fullmatch(r"\d{7,8}", digits) and int(digits):
            found.append((digits.zfill(8), title.strip()))
    return found
