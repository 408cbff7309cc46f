"""Reading a product's name: its phrases, its brand, and the ingredients that it names as whole words.

The word lists are model-labelled.
"""

import re
from collections.abc import Iterable
from functools import lru_cache

import pandas as pd

from dress_assets.vocabulary.ingredients import (
    LISTED,
    Words,
    is_anion,
    is_base,
    is_mineral,
    is_salt,
    respelled,
    spelling_key,
    unaccented,
    without_salt,
    word_set,
)
from dress_assets.vocabulary.mentions import STRENGTH, contents_of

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
    glued = texts.str.contains(rf"[a-z]{{3}}{STRENGTH}")
    return texts.mask(glued, texts[glued].str.replace(rf"([a-z]{{3}})({STRENGTH})", r"\1 \2", regex=True))


def contents_of_names(names: pd.Series) -> pd.Series:
    """What each lower-case name says that the product is, without its maker."""
    return contents_of(names.str.slice(stop=_LONGEST_NAME).str.replace(_MAKER, "", regex=True))


@lru_cache(maxsize=1 << 12)
def phrases_of(name: str) -> Phrases:
    """The runs of words between strengths, forms and punctuation."""
    phrases: list[Words] = []
    words: list[str] = []
    before = "+"
    for token in (*_TOKEN.findall(name), ";"):
        if token not in _BREAKS and token not in _JOINS and _is_word(token):
            words.extend(token.split("_"))
            continue
        # A metal that is not joined on is a salt: `diclofenac 50mg (potassium)`.
        if words and (before in _JOINS or not phrases or not all(map(is_salt, words))):
            phrases.append(tuple(words))
        if words or token in _JOINS or token[0].isdigit():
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


def _ends_a_name(before: str, word: str) -> bool:
    """Whether the word only completes the one before it: `colfosceril palmitate`, `nicotinyl alcohol`."""
    if word == "alcohol":
        return before.endswith("yl")
    return is_anion(word) and not is_mineral((before,))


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

    def spelling(self, substance: str) -> str:
        return self._substances.get(spelling_key(substance.split()), (substance,))[0]

    def named_in(self, phrase: Words) -> Words:
        if phrase not in self._found:
            self._found[phrase] = self._mineral(phrase) if is_mineral(phrase) else self._search(phrase)
        return self._found[phrase]

    def named_in_text(self, text: str) -> Words:
        """In the order of the lower-case text."""
        return tuple(dict.fromkeys(name for phrase in phrases_of(text) for name in self.named_in(phrase)))

    def _mineral(self, phrase: Words) -> Words:
        words = without_salt(phrase)
        return () if words == ("sodium",) else self._substances.get(spelling_key(words), (" ".join(words),))

    def _search(self, phrase: Words) -> Words:
        if is_base(phrase[0]) and len(words := without_salt(phrase)) > 1 and words[-1].endswith("ate"):
            return self._substances.get(spelling_key(words), (" ".join(words),))  # choline salicylate is neither
        names: list[Words] = []
        start = 0
        while start < len(phrase):
            end = self._end_of_name(phrase, start)
            if end and not (end == start + 1 and start and _ends_a_name(phrase[start - 1], phrase[start])):
                names.append(phrase[start:end])
                while end < len(phrase) and is_salt(phrase[end]):
                    end += 1
            start = end or start + 1
        names = [name for name in names if not is_base(" ".join(name))] or names  # procaine benzylpenicillin
        found = tuple(substance for name in names for substance in self._substances[spelling_key(name)])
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
