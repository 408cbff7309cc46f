"""What a product's name mentions without the product containing it. The wordings are model-labelled."""

import re

import pandas as pd

STRENGTH = r"\d[\d.,]* ?(?:%|(?:mg|mcg|micrograms?|iu)\b)"
_TEST = r"\b(?:test|testing|reagent|diagnostic) (?:strip|stick|disc|sensor|electrode|cassette)s?\b|\bcontrol solution"
_APPLIANCE = (
    r"\b(?:needles?|lancets?|strips?|insulin (?:[\d.]+ ?ml \w+ )?(?:syringe|pen)s?|garments?|gmt|stockings?|catheters?|"
    r"bandages?|dressings?|[a-z]*ostomy|stoma|pouch(?:es)?|flanges?|belts?|sheaths?|meters?|"
    r"(?:testing|test|assay) kits?|trainers?|(?:training|demonstration) (?:device|pen|inhaler)s?)\b|mmhg"
)

_NAME = r"(?:(?:sodium|semisodium|potassium|calcium|vitamin|co)[ -])?[a-z]\w*(?: (?:acid|sodium|chloride))?\b"
_REST = r"[^()\[\]]*"
_NO_DRUG = r"(?:diluent|diluting \w+|solvent|vehicle|placebo|antidote)"
_MENTIONS = (
    # A diluent for epoprostenol; a pack for patients taking valproate.
    rf"\b(?:{_NO_DRUG}|spacer|device|adapt[oe]r)s?(?: solution)? (?:for|to)\b{_REST}",
    rf"^[a-z -]*?(?<! and)(?<! with)(?<! in)(?<! plus) {_NO_DRUG}\b(?! ?(?:[+&]|and\b|with\b)){_REST}",
    rf"\b(?:use|used|taken|given|mixed|(?:co-?)?administ\w+|combination therapy) (?:with|alongside|after)\b{_REST}",
    rf"\b(?:taking|receiving|patients (?:not )?on|(?:add[ -]on|adjunct\w*)(?: therapy)? (?:to|with))\b{_REST}",
    rf"\b(?:without|w/o|free (?:from|of)|not containing|instead of) {_NAME}(?:(?: and | or | ?[/&] ?){_NAME}(?! ?\d))*",
    # Non-valproate; caffeine-free; digoxin-specific antibody.
    rf"\b(?:non|no(?: added)?|anti)[ -]{_NAME}",
    rf"\b(?:alcohol-?(?: and |, | ?[/&] ?))?{_NAME}[ -](?:free(?! (?:base|acid|from|of)\b)|sparing|substitute)\b",
    rf"\b{_NAME}[ -](?:(?:specific|immune)[ -])?(?:antibod(?:y|ies)|fab|antagonists?)\b",
    rf"(?<=[ (]){_NAME} add[ -]on\b",
)
_MENTION = re.compile("|".join(_MENTIONS))
_MAY_MENTION = (
    rf"{_NO_DRUG}|spacer|device|adapt|"
    r"\b(?:use|used|taken|given|mixed|taking|receiving|patients|without|w/o|free|non|not?|anti|fab|add)\b|"
    "administ|therapy|adjunct|instead|sparing|substitute|antibod|antagonist"
)
_STARTER_PACK = r"\b(?:start|starter|starting|titration|initiation) (?:pack|kit)"


def contents_of(names: pd.Series) -> pd.Series:
    """Each lower-case name with a `;` in place of what it only mentions. That of an appliance or a test is empty."""
    is_appliance = names.str.contains(_TEST) | (names.str.contains(_APPLIANCE) & ~names.str.contains(STRENGTH))
    names = names.mask(is_appliance, "")
    doubtful = names.str.contains(f"{_MAY_MENTION}|{_STARTER_PACK}")
    return names.mask(doubtful, names[doubtful].map(_without_mentions).astype("str"))


def _without_mentions(name: str) -> str:
    if re.search(_STARTER_PACK, name) and len(re.findall(STRENGTH, name)) < 2:
        name = re.sub(rf"\bwith {_NAME}", " ; ", name)  # a pack is named after what the patient already takes
    return _MENTION.sub(" ; ", name)
