"""One plain form for the many ways of writing the same words. Phrases and terms are compared in that form.

The form is a key, not English: "Headaches" and "headache" both become `headach`.
"""

import re
import unicodedata

_PREFIXES = (
    "non|anti|pre|post|peri|inter|intra|extra|sub|hyper|hypo|pseudo|poly|gastro|angio|osteo|photo|cardio|"
    "cerebro|thrombo|neuro|musculo|naso|haemo|hemo|broncho"
)
_IRREGULAR_PLURALS = {
    "feet": "foot",
    "teeth": "tooth",
    "lice": "louse",
    "calves": "calf",
    "children": "child",
    "women": "woman",
    "calculi": "calculus",
    "emboli": "embolus",
    "thrombi": "thrombus",
    "naevi": "naevus",
    "nevi": "nevus",
    "fungi": "fungus",
    "testes": "testis",
    "crises": "crisis",
    "varices": "varix",
    "metastases": "metastasis",
    "paralyses": "paralysis",
    "diverticula": "diverticulum",
    "aids": "aidsvirus",  # not the plural of a hearing aid
}
_FILLER = frozenset({"an", "the", "your", "their", "nos", "nec", "unspecified"})
"""Words that tell no two conditions apart. "A" does: hepatitis A, vitamin A."""

_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        # Read's shorthand and SNOMED's tags, then punctuation.
        (r"\[[dx]\]|\bc/o\b|'s\b|\((?:s|disorder|finding)\)|'", ""),
        (r"\+ve\b", " positive"),
        (r"-ve\b", " negative"),
        (r"\bh/o\b", "history of"),
        (rf"\b({_PREFIXES})-(?=[a-z])", r"\1"),
        (r"[^\w\n]+|_", " "),
        # British and American spellings.
        (r"ae(?<=\w{4})\b", "a"),
        (r"ae|oo?e(?!s?\b)", "e"),
        (r"our(?<=\w{5})", "or"),
        (r"iz(?=e|ing|ation)", "is"),
        (r"leuc", "leuk"),
        (r"sulph", "sulf"),
        (r"re(?<=\w\w[bt]re)(?=s?\b)", "er"),
        # Plurals. The last rule makes one word of "rashe(s)" and "rash", and of "ache(s)".
        (r"oses(?<=\w{7})\b", "osis"),
        (r"ies(?<=\w{5})\b", "y"),
        (r"s(?<=\w\w[^\Wsui]s)\b", ""),
        (r"e(?<=\w(?:ch|sh|ss|us|\wx)e)\b", ""),
    )
]
_ACCENTS = re.compile("[\u0300-\u036f\u00ad\u200b-\u200d\ufeff]")
_LIGATURES_AND_QUOTES = str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "’": "'", "‘": "'", "\u2010": "-", "–": "-", "—": "-"}
)
_IRREGULAR = re.compile(rf"\b(?:{'|'.join(_IRREGULAR_PLURALS)})\b")


def fold(text: str) -> str:
    """In lower case, without accents."""
    text = text.casefold()
    if text.isascii():
        return text
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).translate(_LIGATURES_AND_QUOTES)


def plain_lines(text: str) -> list[str]:
    """The plain form of each line. One call for many lines is far quicker than a call for each."""
    text = _IRREGULAR.sub(lambda found: _IRREGULAR_PLURALS[found[0]], fold(text))
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return [" ".join([word for word in line.split() if word not in _FILLER]) for line in text.split("\n")]


def plain(text: str) -> str:
    """The words of the text in their plain form, with one space between them."""
    return plain_lines(text.replace("\n", " "))[0]


def plain_words(words: str) -> frozenset[str]:
    """A word list, from the words with spaces between them."""
    return frozenset(plain(words).split())


def holds(text: str, words: str) -> bool:
    """Whether the words stand in the text, whole and in a row. Both are in plain form."""
    return f" {words} " in f" {text} "
