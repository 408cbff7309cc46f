"""Whether a text says that the patient has what it names, or that it is denied, past or someone else's.

The cues are matched against plain forms, and only outside the words looked for, so the phrase "no appetite"
is not denied by its own "no".
"""

import re
from functools import lru_cache

from dress_assets.labels.matching.word_lists import WordLists
from dress_assets.labels.wording import plain, plain_lines, plain_words


def _any_of(*lists: list[str]) -> str:
    return "(?:" + "|".join(plain(cue) for cues in lists for cue in cues) + ")"


_LISTS = WordLists("negation")
_DENIED = _LISTS.names("denied")
_NOT_YET = _LISTS.names("not yet")
_HISTORY = _LISTS.names("history")
_PAST = _HISTORY + _LISTS.names("past")
_OTHERS = _LISTS.names("others")
_RELATIVES = _LISTS.names("relatives")
_GONE = _LISTS.names("gone")
_NOT_FOUND = _LISTS.names("not found")
_NEXT_WORD = _LISTS.names("next word")
_WORD_BEFORE = _LISTS.names("word before")
_TESTS = _LISTS.names("tests")

CUE_WORDS = plain_words(" ".join([_LISTS.words("cue words"), *_RELATIVES]))
"""A text with none of these words asserts all that it names."""

_OPENS_AS_HEARSAY = re.compile(rf"(?:v |x )?(?:no )?{_any_of(_PAST, _OTHERS)}\b")
_ANYWHERE_BEFORE = re.compile(
    rf"\b{_any_of(_HISTORY, _OTHERS)}\b"
    rf"|^(?:old|ex|relative|{_any_of(_RELATIVES)})\b"
)
_BEFORE_IN_CLAUSE = re.compile(
    rf"\b{_any_of(_DENIED, _NOT_YET, _PAST)}\b(?!.*\b(?:with|but|causing)\b)"
    rf"|\b{_any_of(_WORD_BEFORE)}$"
)
_AFTER = re.compile(
    rf"{_any_of(_NEXT_WORD)}\b"
    rf"|(?:(?!(?:with|and|due|but)\b)\w+ )*"
    rf"(?:{_any_of(_GONE)}|not {_any_of(_NOT_FOUND)}|{_any_of(_TESTS)} negative|no longer"
    rf"|in (?:relative|family|{_any_of(_RELATIVES)}))\b"
)
_NOT_A_DENIAL = re.compile(
    r"with(?: or |/| and )without|not (?:otherwise|elsewhere) \w+|\bpast[- ]pointing", re.IGNORECASE
)
_CLAUSE_END = re.compile(r"\s+-\s*|-\s+|[;)]")


def is_hearsay(plain_term: str) -> bool:
    """Whether the whole term is about the past or the family, as "H/O: …" and "FH: …" are."""
    return _OPENS_AS_HEARSAY.match(plain_term) is not None


def asserts(text: str, words: str) -> bool:
    """Whether the text, as written, affirms these plain words at least once."""
    whole, clause_starts = _clauses(text)
    if (start := whole.find(f" {words} ")) < 0:
        return True  # they are part of an expression that only looks like a denial
    while start >= 0:
        clause = max(offset for offset in clause_starts if offset <= start)
        if not (
            _ANYWHERE_BEFORE.search(whole[:start].strip())
            or _BEFORE_IN_CLAUSE.search(whole[clause:start])
            or _AFTER.match(whole, start + len(words) + 2)
        ):
            return True
        start = whole.find(f" {words} ", start + 1)
    return False


@lru_cache(maxsize=1 << 14)
def _clauses(text: str) -> tuple[str, tuple[int, ...]]:
    """The plain form with a space at each end, and the offset of the space before each clause."""
    whole, starts = "", []
    for clause in filter(None, plain_lines(_CLAUSE_END.sub("\n", _NOT_A_DENIAL.sub(" with ", text)))):
        starts.append(len(whole))
        whole += f" {clause}"
    return f"{whole} ", tuple(starts)
