"""What plain words mean, as a set of parts that ignores their order, their grammar and the language of their roots.

"Hyperkalaemia", "blood potassium increased" and "raised serum potassium level" all mean {high, potassium}.
"""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from dress_assets.labels.matching.word_lists import WordLists, names_of
from dress_assets.labels.wording import plain, plain_lines, plain_words

Meaning = frozenset[str]

_LISTS = WordLists("grammar")
LINKS = plain_words(_LISTS.words("links"))
_IDLE = plain_words(_LISTS.words("idle"))
"""These, links and "O/E" (on examination) have no meaning of their own."""

UNSAID = Meaning({"blood", "level"})
_DIRECTIONS = ("high", "low", "disorder")

_LOOSE_PREFIXES = plain_words(_LISTS.words("loose prefixes"))
_SHORTEST_STEM = 4
_LONGEST_COMPOUND = 40
_GRAMMAR = re.compile(
    r"(?:(?P<kept>abl|os|ys)(?:e|is)|at(?:ion|ing|ed|ive|ory|ous|e)|i?ness|ical|ity|ion|ive|ing|ful|i?ous|ary|[ie]al"
    r"|ia|ic|al|ar|ed|um|us|[aey])$"
)
_NOUN_OF_ADJECTIVE = (("ability", "able"), ("otising", "osis"), ("otic", "osis"), ("ytic", "ysis"))
_PLAIN_ENDINGS = frozenset({"", "a", "um", "us", "e", "ic", "al", "ar", "ary", "ial", "eal", "ous", "ian"})


class Unit(NamedTuple):
    """A word, or an expression of several."""

    words: str
    meaning: Meaning


class Lexicon:
    """The tables of roots and synonyms, and the rules that apply them."""

    def __init__(self) -> None:
        roots, synonyms = WordLists("roots"), WordLists("synonyms")
        self._words: dict[str, Meaning] = dict.fromkeys(LINKS | _IDLE, Meaning())
        self._words |= {word: Meaning([word]) for word in plain_words(synonyms.words("kept as they are"))}
        self._stems: dict[str, Meaning] = {}
        self._roots: dict[str, Meaning] = {}
        self._endings: dict[str, Meaning] = {}
        self._expressions: dict[str, dict[tuple[str, ...], Meaning]] = {"o": {("o", "e"): Meaning()}}
        self._worked_out: dict[str, Meaning] = {}
        self.sites = Meaning()
        one_name = plain_words(roots.words("sites with one name"))
        self.sites = self._learn(roots.pairs("sites")).union(*map(self.of_word, one_name))
        self.processes = self._learn(roots.pairs("processes")) - self.sites
        self.substances = self._learn(roots.pairs("substances")) - self.processes
        self.conditions = self._learn(synonyms.pairs("synonyms")) - self.sites - self.processes - self.substances
        for expression in plain_lines("\n".join(synonyms.names("other senses"))):
            self._define(expression, Meaning([expression.replace(" ", "_")]))

    def units(self, form: str) -> list[Unit]:
        """A plain form, divided into its longest known expressions and its other words."""
        words, start = form.split(), 0
        units: list[Unit] = []
        while start < len(words):
            unit = self._expression_at(words, start) or Unit(words[start], self.of_word(words[start]))
            if unit.words == "a" and not (units and units[-1].meaning):  # an article, unlike that of "vitamin A"
                unit = Unit("a", Meaning())
            units.append(unit)
            start += unit.words.count(" ") + 1
        return units

    def _expression_at(self, words: list[str], start: int) -> Unit | None:
        following = words[start + 1] if start + 1 < len(words) else ""
        for expression, meaning in self._expressions.get(words[start], {}).items():
            if expression[1] == following and tuple(words[start : start + len(expression)]) == expression:
                return Unit(" ".join(expression), meaning)
        if following and words[start] in _LOOSE_PREFIXES:
            return Unit(f"{words[start]} {following}", self.of_word(words[start] + following))
        return None

    def of_word(self, word: str) -> Meaning:
        if (meaning := self._worked_out.get(word)) is None:
            meaning = self._worked_out[word] = self._work_out(word)
        return meaning

    def _work_out(self, word: str) -> Meaning:
        if word in self._words:
            return self._words[word]
        if word.endswith(("iveness", "edness")):
            return self.of_word(word.removesuffix("ness"))
        return self._stems.get(base := stem(word)) or self._of_compound(word) or Meaning([base])

    def _of_compound(self, word: str) -> Meaning | None:
        """Roots and an ending, such as hepat-o-megaly. One part may be any word: hyper-pigmentation, vagin-itis."""
        if not 5 <= len(word) <= _LONGEST_COMPOUND or not word.isalpha():
            return None
        if cell := re.fullmatch(r"(\w{4,}cyt)(osis|openia)", word):
            return self.of_word(f"{cell[1]}e") | self._roots["hyper" if cell[2] == "osis" else "hypo"]
        for cut in range(2, len(word) - 2):
            if (ending := self._endings.get(word[cut:])) and (start := self._of_roots(word[:cut], may_be_new=True)):
                return start | ending
        for cut in range(len(word), max(len(word) - 4, _SHORTEST_STEM - 1), -1):
            if word[cut:] in _PLAIN_ENDINGS and (start := self._of_roots(word[:cut], False)):
                is_a_disease = word[cut:] == "a" and len(start) > 1 and start <= self.sites  # such as scleroderma
                return None if is_a_disease and "blood" not in start else start
        for prefix in ("hyper", "hypo"):
            if word.startswith(prefix) and len(rest := word.removeprefix(prefix).removesuffix("ism")) >= _SHORTEST_STEM:
                return self._roots[prefix] | self.of_word(rest)
        return None

    def _of_roots(self, text: str, may_be_new: bool) -> Meaning | None:
        if meaning := self._roots.get(text) or self._roots.get(text.removesuffix("o")):
            return meaning
        for cut in range(len(text) - 2, 1, -1):
            if first := self._roots.get(text[:cut]) or self._roots.get(text[:cut].removesuffix("o")):
                is_prefix = text[:cut] in ("hyper", "hypo", "dys")
                if rest := self._of_roots(text[cut:], may_be_new and is_prefix):
                    return first | rest
        if may_be_new and len(text) >= _SHORTEST_STEM:
            return self._stems.get(base := stem(text.removesuffix("o"))) or Meaning([base])
        return None

    def _learn(self, table: list[tuple[str, str]]) -> frozenset[str]:
        """Take in a table's lines, and return all the parts of their meanings."""
        parts: set[str] = set()
        for defined, others in table:
            names = names_of(others)
            form, *forms = plain_lines("\n".join([defined, *names]))
            if " " not in form and form not in self._words:
                self._define(form, self._stems.get(stem(form)) or Meaning([form]))
            self._worked_out.clear()
            parts |= (meaning := joined(self.units(form)))
            for name, form in zip(names, forms, strict=True):
                if name.endswith("-"):
                    self._roots[name[:-1]] = meaning
                elif name.startswith("-"):
                    self._endings[name[1:]] = meaning
                else:
                    self._define(form, meaning)
        return frozenset(parts)

    def _define(self, form: str, meaning: Meaning) -> None:
        self._worked_out.clear()
        if len(words := tuple(form.split())) == 1:
            self._words[form] = meaning
            self._stems.setdefault(stem(form), meaning)
        else:
            known = self._expressions.get(words[0], {}) | {words: meaning}
            self._expressions[words[0]] = dict(sorted(known.items(), key=lambda item: -len(item[0])))


@cache
def lexicon() -> Lexicon:
    return Lexicon()


def stem(word: str) -> str:
    """What a noun shares with its adjective and its verb: "ulcer" for "ulceration" and "ulcerated"."""
    for adjective, noun in _NOUN_OF_ADJECTIVE:
        if word.endswith(adjective):
            word = word.removesuffix(adjective) + noun
    found = _GRAMMAR.search(word, _SHORTEST_STEM)
    return word[: found.start()] + (found["kept"] or "") if found else word


def joined(units: Iterable[Unit]) -> Meaning:
    """The meaning of units together. Of something high or low, "level in the blood" goes without saying."""
    parts = Meaning().union(*[unit.meaning for unit in units])
    if parts.isdisjoint(UNSAID) or parts.isdisjoint(_DIRECTIONS) or len(parts - UNSAID) < 2:
        return parts
    return parts - UNSAID


def meaning_of(form: str) -> Meaning:
    return joined(lexicon().units(form))


def parts_of(words: str) -> Meaning:
    """A list of parts of meanings, from words with spaces between them."""
    return Meaning().union(*map(lexicon().of_word, plain(words).split()))


def spelt(meaning: Meaning) -> str:
    return " ".join(sorted(meaning))
