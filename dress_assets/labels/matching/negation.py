"""Whether a text says that the patient has what it names, or that it is denied, past or someone else's.

The cues are model-labelled. They are matched against plain forms, and only outside the words looked for, so
the phrase "no appetite" is not denied by its own "no".
"""

import re
from functools import lru_cache

from dress_assets.labels.wording import plain, plain_lines, plain_words


def _any_of(cues: str) -> str:
    return "(?:" + "|".join(plain(cue) for cue in cues.split(",")) + ")"


_DENIED = "no, not, never, without, nil, denies, denied, excluding, except, other than, free of, free from"
_NOT_YET = "risk of, risk for, fear of, anxiety about, screening for, screen for, contact with, negative for"
_PAST = "history of, personal history, past history, previous, past, healed, resolved"
_OTHERS = "fh, family history, carer of, affected by maternal"
_RELATIVES = "mother, father, parent, partner, spouse, husband, wife, sibling, brother, sister, family member"
_GONE = "absent, excluded, resolved, ruled out, denied, in remission, in full remission, unlikely"
_NOT_FOUND = "present, seen, detected, found, suspected, confirmed, felt, heard, elicited, demonstrated"
_NEXT_WORD = "free, negative, screen, screening, risk, prevention, prophylaxis, history"
_WORD_BEFORE = "non, absent, absence of"
_TESTS = "test, screen, screening, culture, antigen, antibody, pcr, serology"

CUE_WORDS = plain_words(
    """no not never without nil denies denied excluding except than free risk fear about screening screen
    contact negative history previous past healed resolved fh carer maternal old absent absence excluded ruled
    remission unlikely prevention prophylaxis non ex relative """
    + _RELATIVES
)
"""A text with none of these words asserts all that it names."""

_OPENS_AS_HEARSAY = re.compile(rf"(?:v |x )?(?:no )?{_any_of(f'{_PAST}, {_OTHERS}')}\b")
_ANYWHERE_BEFORE = re.compile(
    rf"\b{_any_of(f'history of, personal history, past history, {_OTHERS}')}\b"
    rf"|^(?:old|ex|relative|{_any_of(_RELATIVES)})\b"
)
_BEFORE_IN_CLAUSE = re.compile(
    rf"\b{_any_of(f'{_DENIED}, {_NOT_YET}, {_PAST}')}\b(?!.*\b(?:with|but|causing)\b)"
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
