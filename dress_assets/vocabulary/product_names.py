"""Reading a product's name: its phrases, its brand, and the ingredients that it names as whole words.

The word lists are model-labelled.
"""

import re
from collections.abc import Iterable

import pandas as pd

from dress_assets.vocabulary.ingredients import (
    LISTED,
    Words,
    is_mineral,
    is_salt,
    respelled,
    spelling_key,
    unaccented,
    without_salt,
    word_set,
)

Phrases = tuple[Words, ...]

_FORMS = word_set(
    """tab tablet cap capsule caplet cream ointment oint gel injection inj injectable infusion solution soln suspension
    susp syrup elixir liquid linctus mixture drop spray inhaler inhalation inhalant patch patches plaster suppository
    suppositories pessary pessaries powder pdr granule sachet lotion lozenge pastille enema foam paste shampoo emulsion
    mouthwash implant ampoule vial syringe pen cartridge pack kit concentrate film nebuliser aerosol solvent diluent
    oral eye ear nasal topical rectal vaginal ophthalmic transdermal sublingual buccal intravenous intramuscular
    subcutaneous modified prolonged extended delayed release gastro dispersible orodispersible soluble effervescent
    chewable coated prefilled paediatric sr mr xl la cr ec er pr retard continus forte depot generic sterile for in of
    mg mcg microgram g ml unit iu hr hour actuat dose"""
)
_BREAKS = _FORMS | {form + "s" for form in _FORMS}
_JOINS = word_set("+ / & and with")
_TOKEN = re.compile(r"\b[a-z]/[a-z]\b|[a-z][a-z0-9_]*|[12][ab]\b|\d[\w.,]*|[^\w\s'.-]")
_STRENGTH = r"\d[\d.,]* ?(?:%|(?:mg|mcg|micrograms?|iu)\b)"
_APPLIANCE = (
    r"\b(needles?|lancets?|strips?|insulin (syringe|pen)s?|garments?|gmt|stockings?|catheters?|bandages?|dressings?|"
    r"[a-z]*ostomy|stoma|pouch(es)?|flanges?|belts?|sheaths?)\b|mmhg"
)
_MAKER = r" \([^()]*(?:\(uk\))?[^()]*\b(?:ltd|plc|limited|inc|gmbh|pharma|pharmaceuticals|healthcare)\)$"
_LONGEST_NAME = 300  # characters that are read of a name
_LONGEST_INGREDIENT = 4  # words
_START = 3  # letters, by which most words are seen at once to start no substance


def lower_case(texts: pd.Series) -> pd.Series:
    """Without accents, and with `naproxen500mg` parted."""
    accented = ~texts.str.isascii()
    if accented.any():
        texts = texts.mask(accented, texts[accented].map(unaccented))
    texts = texts.str.lower().str.replace("b 12", "b12", regex=False)
    glued = texts.str.contains(rf"[a-z]{{3}}{_STRENGTH}")
    return texts.mask(glued, texts[glued].str.replace(rf"([a-z]{{3}})({_STRENGTH})", r"\1 \2", regex=True))


def phrases_of_names(names: pd.Series) -> list[Phrases]:
    """The phrases of each lower-case name. An appliance names no drug (`insulin needles`), so it has none."""
    is_appliance = names.str.contains(_APPLIANCE.replace("(", "(?:")) & ~names.str.contains(_STRENGTH)
    names = names.mask(is_appliance, "").str.slice(stop=_LONGEST_NAME).str.replace(_MAKER, "", regex=True)
    numbers, distinct = pd.factorize(names)
    phrases = [phrases_of(name) for name in distinct.tolist()]
    return [phrases[number] for number in numbers.tolist()]


def phrases_of(name: str) -> Phrases:
    """The runs of words between strengths, forms and punctuation, but for what the product is said to lack."""
    phrases: list[Words] = []
    words: list[str] = []
    before = "+"
    for token in (*_TOKEN.findall(name), ";"):
        if token == "free":
            del words[-1:]
        elif token not in _BREAKS and token not in _JOINS and token != "without" and _is_word(token):
            words.extend(token.split("_"))
            continue
        # A metal that is not joined on is a salt: `diclofenac 50mg (potassium)`.
        if words and before != "without" and (before in _JOINS or not phrases or not all(map(is_salt, words))):
            phrases.append(tuple(words))
        if words or token in _JOINS or token == "without" or token[0].isdigit():
            before = token
        words = []
    return tuple(phrases)


def _is_word(token: str) -> bool:
    return (token[0].isalpha() and "/" not in token) or token in ("1a", "1b", "2a", "2b")


def brands_of(names: pd.Series, phrases: list[Phrases]) -> list[Words]:
    """The first phrase of each name as written, or the brand that RxNorm puts last, in square brackets."""
    brands = [each[0] if each else () for each in phrases]
    for row, name in names[names.str.contains(r"\[[A-Z][^\]]*\]")].items():
        brands[row] = (*phrases_of(unaccented(name.rpartition("[")[2]).lower()), brands[row])[0]
    return brands


class Lexicon:
    """The substances that names are searched for: the listed ones, and those that the dictionary teaches."""

    def __init__(self) -> None:
        self._substances = dict(LISTED)
        self._found: dict[Words, Words] = {}
        self._starts = {key[:_START] for key in LISTED}

    def learn(self, substances: Iterable[str]) -> Words:
        """Add the substances, and return each in the spelling in which it was first met."""
        self._found.clear()
        keys = {spelling_key(name.split()): name for name in substances}
        self._starts.update(key[:_START] for key in keys)
        return tuple(sorted({each for key, name in keys.items() for each in self._substances.setdefault(key, (name,))}))

    def named_in(self, phrase: Words) -> Words:
        if phrase not in self._found:
            self._found[phrase] = self._mineral(phrase) if is_mineral(phrase) else self._search(phrase)
        return self._found[phrase]

    def _mineral(self, phrase: Words) -> Words:
        words = without_salt(phrase)
        return () if words == ("sodium",) else self._substances.get(spelling_key(words), (" ".join(words),))

    def _search(self, phrase: Words) -> Words:
        found: Words = ()
        start = 0
        while start < len(phrase):
            if end := self._end_of_name(phrase, start):
                found += self._substances[spelling_key(phrase[start:end])]
                while end < len(phrase) and is_salt(phrase[end]):
                    end += 1
            start = end or start + 1
        if not found and len(phrase) > 2 and is_mineral(phrase[-2:]) and phrase[-2] != "sodium":
            return self._mineral(phrase[-2:])  # strong potassium chloride
        return found

    def _end_of_name(self, phrase: Words, start: int) -> int:
        """The end of the longest substance that starts here, or 0."""
        first = respelled(phrase[start])[:_START]
        if len(first) == _START and first not in self._starts:
            return 0
        for end in range(min(len(phrase), start + _LONGEST_INGREDIENT), start, -1):
            words = phrase[start:end]
            if spelling_key(words) in self._substances and not (len(words) == 1 and is_mineral(words)):
                return end
        return 0
