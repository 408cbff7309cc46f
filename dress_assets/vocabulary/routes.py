"""How a product is given, and whether that makes it systemic or local. The word lists are model-labelled."""

import re
from collections.abc import Collection, Hashable

import numpy as np
import pandas as pd

from dress_assets.study.errors import DressError, did_you_mean
from dress_assets.vocabulary import atc

UNSTATED = "unstated"
SYSTEMIC = ("oral", "injected", "inhaled", "transdermal", "rectal", "implanted", UNSTATED)
LOCAL = ("skin", "eye", "ear", "nasal", "mouth", "vaginal", "irrigation")
SEVERAL = "/"
"""It joins the routes of a product that has several."""

_PUT_IN = r"\b(?:[ /,]+(?:eye|ear|nose|and|or))*[ -]*(?:dro|oint|gel|spray|sol|susp|lotion|wash|$)"
# The first that fits decides, so a vaginal tablet is not oral, nor a gel capsule for the skin.
_WORDS = (
    ("eye", rf"\beye{_PUT_IN}|ophthalm|\b(?:intra)?ocular|intravitreal|intracameral|conjunctival|\bminims"),
    ("ear", rf"\bear{_PUT_IN}|\botic\b|\bauricular|\baural"),
    ("nasal", rf"\bnose{_PUT_IN}|nasal\b(?: [^d]|[^ ]|$)|nasal drop|\b(?:aq|aqueous) spray"),
    ("vaginal", r"vaginal|pessar"),
    ("transdermal", r"transdermal|\bpatch"),
    ("inhaled", r"inhal|nebul|haler\b|respiratory tract|pulmonary$|\b(?:respule|rotacap|cyclocap|disk|respirator)s?\b"),
    ("implanted", r"\bimplant|intra-?uterine"),
    ("injected", r"inject|\binj\b|infusion|intra-?(?:ven|musc|thec|artic|derm)|subcut|epidural|parenteral|filled syr"),
    (
        "injected",
        r"intra-?(?:arter|lesion|periton|osse|burs|cavern)|peri-?(?:neur|artic)|infiltration|^(?:iv|im|sc)$",
    ),
    ("irrigation", r"irrigation|intravesical|bladder (?:wash|instill)"),
    ("mouth", r"mouth ?wash|gargle|^dental|gingival|toothpaste|throat spray|^oropharyn"),
    ("mouth", r"\b(?:oral|oromucosal|dental) (?:gel|paste|rinse)"),
    ("skin", r"for cutaneous|medicated (?:pad|wipe|swab)"),
    ("oral", r"\b(?:tab|tablet|cap|capsule|caplet|lozenge|pastille)s?\b|intestinal gel"),
    (
        "skin",
        r"\b(?:cream|crm|oint|ointment|lotion|shampoo|paint|liniment|plaster|dressing|mousse|lacquer|balm|rub)s?\b",
    ),
    ("rectal", r"rectal|suppos|enema"),
    ("skin", r"\b(?:emul)?gels?\b|topical|cutaneous|\b(?:skin|scalp|nail|bath|dusting|foam|paste|soap|wash|scrub)\b"),
    ("oral", r"\boral|sublingual|buccal|mucosal|enteral|syrup|elixir|linctus|mixture|granules|sachet|\bgum\b"),
    ("oral", r"^(?:po|by mouth)$|gastrostomy|jejunostomy|^naso(?:gastr|jejun|duoden)"),
    ("injected", r"\b(?:amp|ampoule|vial|syringe|pen|cartridge)s?\b"),
)
_REFINED = {
    "skin": ("transdermal", "eye", "ear", "nasal", "mouth", "vaginal"),
    "transdermal": ("skin",),
    "rectal": ("skin",),
    "inhaled": ("nasal",),
    "oral": ("mouth",),
}
"""The forms that overrule a stated route: a cutaneous patch is systemic, a transdermal gel or rectal cream local."""
_FORM = re.compile(
    r"\b(?:tab|tablet|cap|capsule|caplet|lozenge|gum|cream|crm|oint|ointment|gel|lotion|shampoo|pessary|pessaries|"
    r"suppository|suppositories|patch|patches|spray|drop|injection)s?\b|\b(?:oral|topical) (?:sol|susp)|\boral *$"
)
"""A form that can be one part of a pack."""
_JOIN = r"[+&|;,]|\b(?:and|with|plus|or)\b"
_PACK_JOIN = rf"{_JOIN}| / |(?<=[a-z]{{3}})/(?=[a-z]{{3}})"
BNF_CHAPTERS = {"eye": "11", "ear": "1201", "nasal": "1202", "mouth": "1203", "skin": "13|100302", "vaginal": "0702"}
# Where nothing else tells, a percentage is a local form's strength, and a weight a tablet's.
_STRENGTHS = (
    ("eye", r"%.*\bdrops?\b"),
    ("skin", "%"),
    ("oral", r"\d ?(?:mg|mcg|micrograms?)(?: |$)|g/5 ?ml.*\b(?:suspension|liquid|solution)"),
)
_ABSORBED = {
    "nasal": "buserelin calcitonin desmopressin diamorphine esketamine fentanyl glucagon midazolam nafarelin naloxone "
    "nicotine sumatriptan zolmitriptan",
    "skin": "estradiol nicotine oxybutynin testosterone",
    "vaginal": "ethinylestradiol etonogestrel progesterone",
}


def routes_of(products: pd.DataFrame, names: pd.Series) -> np.ndarray:
    """Each product's routes: by its `route`, else its formulation and lower-case name, else its ATC or BNF code."""
    formulations, cells = products["formulation"].str.lower(), products["route"].str.lower()
    stated = {
        cell: set(_first_fit(pd.Series(re.split(f"/|{_JOIN}", cell), dtype="str").str.strip(), _WORDS)) - {UNSTATED}
        for cell in cells.unique()
    }
    pairs = list(zip(cells.tolist(), _first_fit(names + " " + formulations, _WORDS), strict=True))
    settled = {(cell, form): joined_routes(_with_form(stated[cell], form)) for cell, form in set(pairs)}
    routes = pd.Series([settled[pair] for pair in pairs], products.index, dtype=object)
    for row, parts in (parts_of_packs(formulations) | parts_of_packs(names)).items():
        routes[row] = joined_routes({route for _, route in parts})

    one_code = products["atc"].mask(products["atc"].str.contains("|", regex=False), "")
    bnf = products["bnf"].str.replace(r"\.0$|\.|/[0.]+\b", "", regex=True).str.zfill(8)
    for texts, patterns in (
        (one_code, [(route, f"^(?:{code})") for route, code in atc.LOCAL_ROUTES.items()]),
        (bnf, [(route, rf"^(?:{code})\d*$") for route, code in BNF_CHAPTERS.items()]),
        (names.mask(one_code.str.fullmatch(atc.FULL_CODE), ""), _STRENGTHS),
    ):
        routes[routes == UNSTATED] = _first_fit(texts[routes == UNSTATED], patterns)
    return routes.to_numpy()


def joined_routes(routes: Collection[str]) -> str:
    """In an order of our own, systemic ones first."""
    return SEVERAL.join(route for route in (*SYSTEMIC, *LOCAL) if route in routes)


def parts_of_packs(names: pd.Series) -> dict[Hashable, list[tuple[str, str]]]:
    """For the lower-case names with forms of several routes, such as `capsule and cream`: each part, with its route."""
    names = names[names.str.contains(rf"(?:{_FORM.pattern}|\boral).*(?:/|{_JOIN}).*(?:{_FORM.pattern})")]
    rows = []
    for row, name in names.items():
        part = ""
        for piece in re.split(_PACK_JOIN, name):
            part += f"+{piece}"
            if _FORM.search(piece):
                rows.append((row, part, piece.strip()))
                part = ""
    packs: dict[Hashable, list[tuple[str, str]]] = {}
    for (row, part, _), route in zip(
        rows, _first_fit(pd.Series([r[2] for r in rows], dtype="str"), _WORDS), strict=True
    ):
        if route != UNSTATED:
            packs.setdefault(row, []).append((part, route))
    return {row: parts for row, parts in packs.items() if len({route for _, route in parts}) > 1}


def _first_fit(texts: pd.Series, patterns: Collection[tuple[str, str]]) -> np.ndarray:
    numbers, distinct = pd.factorize(texts)
    found = np.full(len(distinct), UNSTATED, dtype=object)
    for route, pattern in patterns:
        rest = np.flatnonzero(found == UNSTATED)
        found[rest[distinct[rest].str.contains(pattern)]] = route
    return found[numbers]


def _with_form(stated: set[str], form: str) -> set[str]:
    """The stated routes as the form corrects them. Where they are both systemic and local, it tells which."""
    routes = {form if form in _REFINED.get(route, ()) else route for route in stated} or {form}
    return {route for route in routes if form == UNSTATED or (route in LOCAL) == (form in LOCAL)} or routes


def first_route(routes: pd.Series) -> pd.Series:
    return routes.str.replace(f"{SEVERAL}.*", "", regex=True)


def is_local(routes: pd.Series, ingredients: pd.Series) -> pd.Series:
    """Whether each ingredient stays where it is put. Fentanyl's nasal spray and testosterone's gel do not."""
    local = first_route(routes).isin(LOCAL)
    for route, absorbed in _ABSORBED.items():
        local &= ~(routes.str.contains(route) & ingredients.isin(absorbed.split()))
    return local


def routes_meant(written: list[str], drug: str) -> set[str]:
    """The setting `routes`, as routes and the words `systemic` and `local`. Everyday words, such as `gel`, do too."""
    choices = (*SYSTEMIC, *LOCAL, "systemic", "local", "all")
    meant = set()
    for text in written:
        word = pd.Series([text.strip().lower()], dtype="str")
        fitting = [word[0]] if word[0] in choices else [r for r, pattern in _WORDS if word.str.contains(pattern)[0]]
        if not fitting:
            raise DressError(
                f"dress.toml: routes of {drug} lists {text!r}, which is no route.{did_you_mean(word[0], choices)} "
                f"The routes are: {', '.join(choices)}."
            )
        meant.add(fitting[0])
    return {"systemic", "local"} if "all" in meant else meant
