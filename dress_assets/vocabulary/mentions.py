"""What a product's name mentions without the product containing it. The wordings are model-labelled."""

import re

import pandas as pd

STRENGTH = r"\d[\d.,]* ?(?:%|(?:mg|mcg|micrograms?|iu)\b)"
_TEST = r"\b(?:test|testing|reagent|diagnostic) (?:strip|stick|disc|sensor|electrode|cassette)s?\b|\bcontrol solution"
_APPLIANCE = (
    r"\b(?:needles?|lancets?|strips?|insulin (?:[\d.]+ ?ml \w+ )?(?:syringe|pen)s?|garments?|gmt|stockings?|catheters?|"
    r"bandages?|dressings?|[a-z]*ostomy|stoma|pouch(?:es)?|flanges?|belts?|sheaths?|meters?|"
    r"(?:testing|test|assay) kits?|record book(?:let)?s?|pump (?:set|reservoir)s?|"
    r"trainers?|(?:training|demonstration) (?:device|pen|inhaler)s?)\b|mmhg"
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
    rf"\b(?:with ?out|w/o(?:ut)?|free (?:from|of)|not containing|instead of) {_NAME}"
    rf"(?:(?: and | or | ?[/&] ?){_NAME}(?! ?\d))*",
    # What it is for, or is not, where no strength follows: for morphine overdose; does not contain aspirin.
    r"\b(?:for|if|not|against|matching)\b(?:(?!\b(?:with|contains|containing)\b)[^()\[\]\d+&])*(?=[()\[\]]|$)",
    r"^placebo\b.*",
    # Non-valproate; caffeine-free; digoxin-specific antibody.
    rf"\b(?:non|no(?: added)?|anti)[ -]{_NAME}",
    rf"\b(?:alcohol-?(?: and |, | ?[/&] ?))?{_NAME}[ -](?:free(?! (?:base|acid|from|of)\b)|sparing|substitute)\b",
    rf"\b{_NAME}[ -](?:(?:specific|immune)[ -])?(?:antibod(?:y|ies)|fab|antagonists?)\b",
    rf"(?<=[ (]){_NAME} add[ -]on\b",
)
_MENTION = re.compile("|".join(_MENTIONS))
_MAY_MENTION = (
    rf"{_NO_DRUG}|\b(?:for|to|if|not?|non|anti|with|without|w/o\w*|alongside|after|taking|receiving|patients|against|"
    r"matching|instead|free|sparing|substitute|antibod\w+|fab|antagonists?|add)\b"
)
"""Every mention has one of these words, and most names have none."""
_STARTER_PACK = r"\b(?:start|starter|starting|titration|initiation) (?:pack|kit)"
_TAKEN_ALREADY = re.compile(rf"\bwith {_NAME}|(?<=[ (])(?<!sodium )(?:(?:semi)?sodium )?valproate")
"""A starter pack can be named after what its patients take already."""


def contents_of(names: pd.Series) -> pd.Series:
    """Each lower-case name with a `;` in place of what it only mentions. That of an appliance or a test is empty."""
    is_appliance = names.str.contains(_TEST) | (names.str.contains(_APPLIANCE) & ~names.str.contains(STRENGTH))
    names = names.mask(is_appliance, "")
    doubtful = names.str.contains(f"{_MAY_MENTION}|{_STARTER_PACK}")
    return names.mask(doubtful, names[doubtful].map(_without_mentions).astype("str"))


def _without_mentions(name: str) -> str:
    if re.search(_STARTER_PACK, name) and len(re.findall(STRENGTH, name)) < 2:
        name = _TAKEN_ALREADY.sub(" ; ", name)
    return _MENTION.sub(" ; ", name)
