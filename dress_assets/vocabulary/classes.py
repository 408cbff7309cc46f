"""Each ingredient's drug class: from the dictionary's ATC or BNF codes, or from the setting `classes`."""

import re

import pandas as pd

from dress_assets.study.errors import DressError
from dress_assets.vocabulary import atc
from dress_assets.vocabulary.ingredients import ingredient_key
from dress_assets.vocabulary.routes import BNF_CHAPTERS, LOCAL, first_route

LOCAL_FORMS = " (local)"
"""After an ingredient's name, it stands for the local forms of a systemic drug."""


def dictionary_classes(products: pd.DataFrame, links: pd.DataFrame) -> pd.DataFrame:
    """By ingredient number, the `class` of most of its single-ingredient prescriptions, and its `class_name`."""
    offered = _classes_of_products(products)
    alone = links[~links.duplicated("product", keep=False)]
    votes = _fittest(alone[["product", "ingredient", "key", "kind", "route", "local"]].merge(offered, on="product"))
    votes = votes.assign(products=1, prescriptions=products["prescriptions"].to_numpy()[votes["product"]])
    tally = votes.groupby(["ingredient", "key", "kind", "class"], as_index=False)[["prescriptions", "products"]].sum()
    tally["members"] = tally.groupby("class")["ingredient"].transform("size")
    tally = tally.sort_values(["prescriptions", "products", "members"], ascending=False, kind="stable")
    winners = tally.drop_duplicates("ingredient")
    winners = winners[~(winners.duplicated(["key", "class"], keep=False) & (winners["kind"] == "local"))]
    named = offered[offered["class_name"] != ""].drop_duplicates("class")
    names = dict(zip(named["class"], named["class_name"], strict=True))
    winners["class_name"] = pd.array([names.get(code, code) for code in winners["class"]], dtype="str")
    return winners.set_index("ingredient")[["class", "class_name"]]


def _fittest(votes: pd.DataFrame) -> pd.DataFrame:
    """Of each product's classes, those that fit its route, and then the nearest.

    OMOP gives a product the classes of its ingredient's other routes, of its combinations and of their partners too.
    """
    codes, given = votes["class"], first_route(votes["route"])
    in_words = votes["class_name"].str.contains("(?i)(?<!incl. )combination")
    is_combination = codes.str.match("[A-Z]") & (codes.str.match(atc.COMBINATION) | in_words)
    route = pd.Series("", votes.index, dtype="str")
    for each, start in (*atc.SYSTEMIC_ROUTES.items(), *atc.LOCAL_ROUTES.items(), *BNF_CHAPTERS.items()):
        route = route.mask(codes.str.match(f"(?:{start})"), each)
    votes = votes.assign(
        misfit=route.isin(LOCAL) != votes["local"],
        inherited=votes["distance"] >= atc.INHERITED,
        other_route=(route != given).astype(int) + ((route != given) & (route != "")),
    )
    votes = votes[(votes["kind"] == "unknown") | ~(is_combination | (votes["misfit"] & votes["inherited"]))]
    for column in ("misfit", "inherited", "other_route", "distance"):
        votes = votes[votes[column] == votes.groupby("product")[column].transform("min")]
    return votes


def class_key(member: str) -> str:
    """Of an ingredient as the setting `classes` lists it."""
    return ingredient_key(member) + LOCAL_FORMS * member.lower().endswith(LOCAL_FORMS)


def class_keys(ingredients: pd.DataFrame) -> pd.Series:
    return ingredients["key"].mask(ingredients["kind"] == "local", ingredients["key"] + LOCAL_FORMS)


def with_own_classes(ingredients: pd.DataFrame, own: dict[str, list[str]]) -> pd.DataFrame:
    """`name`, `class`, `class_name` and `has_class`, after the setting `classes`. With none, it is its own class."""
    chosen: dict[str, str] = {}
    for name, members in own.items():
        for member in members:
            if chosen.setdefault(class_key(member), name) != name:
                raise DressError(
                    f"dress.toml: [classes] has {member} in both {chosen[class_key(member)]} and {name}. "
                    "Keep it in one."
                )
    given = class_keys(ingredients).map(chosen).astype("str")
    columns = {column: given.fillna(ingredients[column]).astype("str") for column in ("class", "class_name")}
    return ingredients[["name"]].assign(**columns, has_class=given.notna() | (columns["class"] != ingredients["name"]))


def _classes_of_products(products: pd.DataFrame) -> pd.DataFrame:
    """`product`, `class`, `class_name`, `distance`. One system serves all: ATC, unless BNF codes are far commoner."""
    system = "atc" if 4 * (products["atc"] != "").sum() > products["bnf"].str.contains("[1-9]").sum() else "bnf"
    cells = products[[system, f"{system}_name", "atc_distance"]].set_axis(["codes", "names", "distances"], axis=1)
    cells = cells[cells["codes"] != ""]
    rows = [
        (codes, names, distances, *found)
        for codes, names, distances in cells.drop_duplicates().itertuples(index=False)
        for found in _classes_in(codes, names, distances, system)
    ]
    classes = pd.DataFrame(rows, columns=[*cells.columns, "class", "class_name", "distance"], dtype="str")
    found = cells.reset_index(names="product").merge(classes).astype({"distance": "int64"})
    return found[["product", "class", "class_name", "distance"]].drop_duplicates(["product", "class"])


def _classes_in(codes: str, names: str, distances: str, system: str) -> list[tuple[str, str, str]]:
    separator = "|" if system == "atc" else "/"
    parts, titles = re.split(r"[|/;]|, ?(?=[A-Z]|\d{7})", codes), names.split(separator)
    if len(titles) != len(parts):
        titles = [names] if len(parts) == 1 else [""] * len(parts)
    levels = distances.split("|") if distances else ["0"] * len(parts)
    classes = (_atc_class(code.strip()) if system == "atc" else _bnf_class(code.strip()) for code in parts)
    return [(code, title.strip(), level) for code, title, level in zip(classes, titles, levels, strict=True) if code]


def _atc_class(code: str) -> str:
    return code[:5] if re.match(r"[A-Z]\d\d[A-Z]{2}", code) else ""


def _bnf_class(code: str) -> str:
    """Eight digits, from `10010100`, `10.01.01.00`, `10.1.1`, or a presentation's code such as `1001010P0AAADAD`."""
    if re.fullmatch(r"\d\d?(\.\d\d?){2,3}", code):
        code = "".join(part.zfill(2) for part in code.split(".")).ljust(8, "0")
    digits = re.sub(r"^(\d{6})(\d)\w\w[A-Z]\w{5}$", r"\g<1>0\2", re.sub(r"\.0$|\.", "", code))
    is_class = re.fullmatch(r"(?!50\d{6})\d{7,8}", digits) and int(digits)  # GOLD's chapter 50 is of raw ingredients
    return digits.zfill(8) if is_class else ""
