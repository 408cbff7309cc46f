"""Cutting a clause into the names of conditions in it. Whether they are listed or only mentioned is decided before."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from dress_assets.labels.phrases import is_vague
from dress_assets.labels.sources.reading.medical_words import (
    GOVERNS_A_NOUN,
    NOT_IN_A_NAME,
    is_a_change,
    is_only_measured,
    names_a_condition,
)
from dress_assets.labels.wording import plain

ASIDE = "\ue000"
"""Stands, with a number, for what was in brackets."""
_MOST_WORDS = 14

_BRACKETS = re.compile(r"[(\[]((?:[^()\[\]]++|[(\[][^()\[\]]*+[)\]])*+)[)\]]")
_ONE_WORD = (
    r"and/or|e\.g|i\.e|type [12]|pins and needles|common cold|(?:first|second|third|\d[snr][td]).degree"
    r"|with eosinophilia and systemic symptoms|hand,? foot,? and mouth"
)
_TOKEN = re.compile(rf"{ASIDE}\d++|(?i:{_ONE_WORD})\b|(?:[A-Z]\. )?[^\W_](?:[\w'’\xb4-]|/ ?(?=[a-z]))*+|\S")
_JOINERS = {",", "and", "or", "and/or", "&", "/"}
_OPENS_A_LIST = {"include", "includes", "included", "including", "were", "are", "as", ":"}
_ONLY_BETWEEN_WORDS = {"related", "associated", "reversible", "versus", "onset"}
_ONLY_AFTER_A_WORD = {"events", "event", "symptoms", "symptom", "sign", "effects", "episodes", "system", "control"}
"""No name starts with these, but they can be in one: thromboembolic events, impulse control disorder."""
_KINDS = {"symptoms", "illness", "syndrome", "reaction", "reactions"}
_PREPOSITIONS = {"of", "in", "to", "on", "at"}
_NO_WORD_OF_A_NAME = re.compile(r"\W.*|\d[\d\W]*[a-z]{0,2}|.*-(?:treated|controlled|blind|label|years?)|.{3,}[^a]ly")
_PERCENTAGE = re.compile(r"[<>≥≤]? ?\d{1,3}(?:\.\d{1,2})? ?%")


class Name(NamedTuple):
    text: str
    frequency: str = ""


@dataclass
class _Part:
    """One item of a list."""

    joiner: str = ""
    words: list[str] = field(default_factory=list)
    asides: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return " ".join(self.words).replace(" ,", ",").strip("-")


def set_brackets_aside(sentence: str) -> tuple[str, list[str]]:
    """The sentence with a mark for each bracket, and what was in them."""
    asides: list[str] = []

    def mark(found: re.Match[str]) -> str:
        asides.append(found[1].strip())
        return f" {ASIDE}{len(asides) - 1} "

    return " ".join(_BRACKETS.sub(mark, sentence.replace(ASIDE, "")).split()), asides


def names_in(clause: str, asides: list[str], is_list: bool) -> Iterator[tuple[Name | None, list[str]]]:
    """Each item that is a name, or None, with the brackets beside it.

    In prose a name must look like a condition, or stand in a list of those that do. In a list, any will do.
    """
    for number, parts in enumerate(_lists(clause, asides)):
        looks = [names_a_condition(part.text) for part in parts]
        enough = 1 if parts and parts[0].joiner in _OPENS_A_LIST else 2
        is_trusted = (is_list and number == 0) or (sum(looks) >= enough and 3 * sum(looks) >= len(parts))
        for part, look in zip(parts, looks, strict=True):
            is_name = (look or is_trusted) and len(part.text) > 2 and len(part.words) <= _MOST_WORDS
            is_name &= not (part.text.isupper() and len(part.text) > 5 and not is_list)  # a brand
            share = next(filter(_PERCENTAGE.fullmatch, part.asides), "")
            is_name &= (is_list and len(part.words) > 1 and len(parts) == 1) or not is_vague(plain(part.text))
            yield Name(part.text, share) if is_name else None, part.asides


def _lists(clause: str, asides: list[str]) -> Iterator[list[_Part]]:
    """The runs of items that only commas, "and" and "or" divide."""
    tokens, parts = _TOKEN.findall(clause), [_Part()]
    for at, token in enumerate(tokens):
        word, part = token.lower(), parts[-1]
        if token.startswith(ASIDE):
            part.asides.append(aside := asides[int(token[1:])])
            if "%" in aside or aside[:1].isdigit():
                parts.append(_Part())
        elif word in _JOINERS:
            parts.append(_Part(word))
        elif _goes_on(part.words, [token.lower() for token in tokens[at : at + 3]]):
            part.words.append(token)
        elif word not in ("a", "an", "other", "serious", "mild") or part.words:
            yield _completed(parts)
            parts = [_Part(word)]
    yield _completed(parts)


def _is_content(word: str) -> bool:
    return not (
        word in NOT_IN_A_NAME or word in _PREPOSITIONS or word in _JOINERS or _NO_WORD_OF_A_NAME.fullmatch(word)
    )


def _goes_on(words: list[str], ahead: list[str]) -> bool:
    """Whether the first of the words ahead belongs to the name that has these words so far."""
    last = words[-1].lower() if words else ""
    if ahead[0] in _PREPOSITIONS:
        noun = next((word for word in ahead[1:] if word != "the"), "the")
        return (
            bool(words)
            and _is_content(noun)
            and (
                last in GOVERNS_A_NOUN or is_vague(plain(noun)) or (ahead[0] == "of" and last.endswith(("sis", "itis")))
            )
        )
    if ahead[0] == "the":
        return last in _PREPOSITIONS
    following = "".join(ahead[1:2]) or "."
    if words and ahead[0] in _ONLY_BETWEEN_WORDS:
        return _is_content(following) and not names_a_condition(last)
    if words and (ahead[0] in _ONLY_AFTER_A_WORD or (ahead[0] == "like" and following in _KINDS)):
        return True
    return _is_content(ahead[0]) or (ahead[0] == "a" and last in ("hepatitis", "vitamin"))


def _completed(parts: list[_Part]) -> list[_Part]:
    """An item that means nothing alone stays with its neighbour: "liver or kidney failure", "weight gain or loss"."""
    done: list[_Part] = []
    waiting: list[_Part] = []

    def join(whole: _Part, rest: list[_Part]) -> _Part:
        for part in rest:
            whole.words += [part.joiner, *part.words]
            whole.asides += part.asides
        return whole

    def settle() -> None:
        if (
            done
            and 0 < len(waiting) < 9
            and len(done[-1].words) < _MOST_WORDS
            and (waiting[-1].joiner != "," or _PREPOSITIONS.intersection(done[-1].words))
        ):
            join(done[-1], waiting)
        else:
            done.extend(waiting)
        waiting.clear()

    for part in parts:
        if done and done[-1].words and is_a_change(done[-1].words[0]) and is_only_measured(part.text):
            part.words.insert(0, done[-1].words[0])  # raised urea and CREATININE
        if not part.words:
            done += [part] if part.asides else []
        elif is_vague(plain(part.text)):
            waiting.append(part)
        elif 0 < len(waiting) < 9 and part.joiner != "," and len(part.words) > 1:
            done.append(join(waiting[0], [*waiting[1:], part]))
            waiting.clear()
        else:
            settle()
            done.append(part)
    settle()
    return done
