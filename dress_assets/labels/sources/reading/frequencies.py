"""How often a leaflet says that a side effect happens, in the leaflet's own words."""

import re

_BAND = (
    r"(?:very |less |extremely )?(?:(?:un)?common|rare|(?:in)?frequent|occasional)"
    r"|(?:frequency |incidence )?(?:not known|unknown)|isolated (?:cases|reports)"
)
_RANGE = r"(?: ?[(\[][^()\[\]]{0,90}[)\]]| ?[≥≤<>=][\d/,.% ≥≤<>=]{1,30}(?:(?:to|and|-)[\d/,.% ≥≤<>=]{1,30})?)?"
_NAMED = rf"(?:frequency:? )?(?P<band>{_BAND})[*†‡\d]{{0,3}}(?: (?:side.effects|adverse \w++|frequency))?{_RANGE}"

_ALONE = re.compile(rf"{_NAMED}[ :;.,*]{{0,4}}", re.IGNORECASE)
_OPENING = re.compile(rf"(?P<band>{_BAND})\b", re.IGNORECASE)
_IN_PROSE = re.compile(
    r"\b(?<!most )(?<!more )(?<!less )(?<!not )(?:very )?(?:(?:un)?common|rare)(?:ly)?\b(?! cold)", re.IGNORECASE
)
BEFORE_A_LIST = re.compile(
    rf"(?<!\w)(?<!most )(?<!more )(?:{_NAMED}(?: ?:| [-–] ))"
    rf"|^(?-i:(?=[A-Z]))(?P<first>{_BAND}) (?!cold|side|adverse|cases|reports|post|and |or |to |but |in )(?=[a-z])",
    re.IGNORECASE,
)
"""As in "Common: rash. Rare: fits". The group `band` or `first` has the frequency."""
_HOW_MANY = (
    r"(?:(?:these|this|they|which|that) )?(?:(?:may|can|could|likely to) )?(?:affect|occur"
    r"|happen)\w*+ [\w ]{0,30}?\d in"
    r" (?:every )?\d[\d, ]*+(?:people|patients|users|persons)?"
    r"|(?:the )?(?:frequency )?(?:cannot|can.t) be estimated[\w ]{0,30}?data"
)
LAY_BAND = re.compile(
    rf"(?:^(?:other |more |most )?|(?<=[\w.;,)] )(?-i:(?=[A-Z]))|(?<=; ))(?P<band>{_BAND})(?:ly)?[*†‡]{{0,3}}"
    r"(?: (?:side.effects?|effects|frequency|reported))?"
    rf"(?:[ :,–-]{{0,3}}(?:[(\[][^()\[\]]{{0,120}}[)\]]|{_HOW_MANY})[*†‡]{{0,3}} ?[:–-]?| ?[:–—]| - |[ .]*+$)[ .]*+"
    r"|^(?-i:(?=[A-Z]))(?P<first>(?:very )?(?:(?:un)?common|rare)) "
    r"(?!cold|side|adverse|cases|reports|effects|and |or |to |but |in )(?=[a-z])"
    rf"|^\(?(?:{_HOW_MANY})\)? ?:[ .]*+",
    re.IGNORECASE,
)
"""Where a leaflet for patients starts a list, as in "Common (may affect up to 1 in 10 people):"."""


def frequency_alone(text: str) -> str:
    """The band, if the text is nothing else: "Common (≥ 1/100 to < 1/10)" gives "Common"."""
    return found["band"] if (found := _ALONE.fullmatch(text)) else ""


def frequency_opening(text: str) -> str:
    """The band that a heading or a line starts with."""
    return found["band"] if (found := _OPENING.match(text)) and not text.lower().startswith("common cold") else ""


def frequency_in_prose(sentence: str) -> str:
    """The band that a sentence names, unless it names several."""
    bands = {band.lower().removesuffix("ly") for band in _IN_PROSE.findall(sentence)}
    return bands.pop() if len(bands) == 1 else ""
