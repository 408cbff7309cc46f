"""How a product is given, and whether that makes it systemic or local. The word lists are model-labelled."""

import numpy as np
import pandas as pd

from dress_assets.study.errors import DressError, did_you_mean
from dress_assets.vocabulary import atc

UNSTATED = "unstated"
SYSTEMIC = ("oral", "injected", "inhaled", "transdermal", "rectal", "implanted", UNSTATED)
LOCAL = ("skin", "eye", "ear", "nasal", "mouth", "vaginal", "irrigation")

_PUT_IN = r"\b(?:[ /,]+(?:eye|ear|nose|and|or))*[ -]*(?:dro|oint|gel|spray|sol|susp|lotion|wash|$)"
# The first that fits decides, so a vaginal tablet is not oral, nor a gel capsule for the skin.
_WORDS = (
    ("eye", rf"\beye{_PUT_IN}|ophthalm|\b(?:intra)?ocular|intravitreal|intracameral|conjunctival|\bminims"),
    ("ear", rf"\bear{_PUT_IN}|\botic\b|\bauricular|\baural"),
    ("nasal", rf"\bnose{_PUT_IN}|nasal\b(?: [^d]|[^ ]|$)|nasal drop|\b(?:aq|aqueous) spray"),
    ("vaginal", r"vaginal|pessar"),
    ("transdermal", r"transdermal|\bpatch"),
    ("inhaled", r"inhal|nebul|haler\b|\b(?:respule|rotacap|cyclocap|disk|respirator)s?\b"),
    ("implanted", r"\bimplant|intra-?uterine"),
    ("injected", r"inject|\binj\b|infusion|intra-?(?:ven|musc|thec|artic|derm)|subcut|epidural|parenteral|filled syr"),
    ("irrigation", r"irrigation|intravesical|bladder (?:wash|instill)"),
    ("mouth", r"mouth ?wash|gargle|^dental|gingival|toothpaste|throat spray"),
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
_BNF_CHAPTERS = {"eye": "11", "ear": "1201", "nasal": "1202", "mouth": "1203", "skin": "13|100302", "vaginal": "0702"}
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
    """Each product's route: by its `route`, else its formulation and lower-case name, else its ATC or BNF code."""
    routes = np.full(len(products), UNSTATED, dtype=object)

    def settle(texts: pd.Series, patterns: tuple[tuple[str, str], ...], among: np.ndarray) -> None:
        numbers, distinct = pd.factorize(texts[among])
        found = np.full(len(distinct), "", dtype=object)
        for route, pattern in patterns:
            rest = np.flatnonzero(found == "")
            found[rest[distinct[rest].str.contains(pattern)]] = route
        routes[among] = np.where(found[numbers] == "", routes[among], found[numbers])

    # Of several routes, as in `Oral/Cutaneous`, the first is the usual one.
    settle(products["route"].str.lower().str.replace("/.*", "", regex=True), _WORDS, routes == UNSTATED)
    stated = routes.copy()
    forms = names + " " + products["formulation"].str.lower()
    settle(forms, _WORDS, np.isin(stated, (UNSTATED, *_REFINED)))
    refined = np.any([(stated == route) & np.isin(routes, by) for route, by in _REFINED.items()], axis=0)
    routes[:] = np.where((stated == UNSTATED) | refined, routes, stated)

    one_code = products["atc"].mask(products["atc"].str.contains("|", regex=False), "")
    settle(one_code, tuple((route, f"^(?:{code})") for route, code in atc.LOCAL_ROUTES.items()), routes == UNSTATED)
    chapters = tuple((route, rf"^(?:{code})\d*$") for route, code in _BNF_CHAPTERS.items())
    settle(products["bnf"].str.replace(r"\.0$|\.|/[0.]+\b", "", regex=True).str.zfill(8), chapters, routes == UNSTATED)
    settle(names, _STRENGTHS, (routes == UNSTATED) & ~one_code.str.fullmatch(atc.FULL_CODE).to_numpy())
    return routes


def is_local(routes: pd.Series, ingredients: pd.Series) -> pd.Series:
    """Whether each ingredient stays where it is put. Fentanyl's nasal spray and testosterone's gel do not."""
    local = routes.isin(LOCAL)
    for route, absorbed in _ABSORBED.items():
        local &= ~((routes == route) & ingredients.isin(absorbed.split()))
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
