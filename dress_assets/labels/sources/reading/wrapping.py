"""Joining the lines that only a page's width broke, as in text from a PDF, and the words that were broken with them."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import median

from dress_assets.labels.sources.reading.frequencies import frequency_opening
from dress_assets.labels.sources.reading.medical_words import VERBS, names_a_condition

_USUAL_FULL_LINE, _WIDEST_COLUMN = 55, 130
"""In characters."""
PAGE_NUMBER = re.compile(r"page \d++(?: of \d++)?|\d++ of \d++|- ?\d++ ?-|\(?continued(?: over\w*+)?\W*+", re.I)
_LEFT_OPEN = re.compile(
    r"(?:(?<![\w-])(?:and|or|of|in|with|the|to|as|no|not|see|sections?|been|were|was|your|for|from|by|which|that|an"
    r"|called|have|has|is|are|be|may|can|including|causing)|[(/])$"
)
_GOVERNS_THE_REST = re.compile(r"\b(?:no|not|never|with|who|if)\b[^,;()]*+$")
_A_TITLE = re.compile(r"[\d\W]*+what .* for$", re.IGNORECASE)
_NEW_NAME = re.compile(r"[,;:()]|\b(?:and|or|as|including|called|causing)\b")
_BROKEN_WORD = re.compile(
    r"(?<=[^\W\d_]{2})(?P<hyphen>[-\u2010\xad])[ \t\r]*+\n\s*+(?!(?:and|or)\b)(?P<rest>[^\W\d_]++)"
)
_AFTER_A_HYPHEN = {"like", "related", "induced", "associated", "threatening", "term", "onset", "site", "filled", "up"}


def with_words_mended(text: str) -> str:
    """A hyphen at the end of a line goes, unless it is the word's own: Stevens-Johnson, flu-like."""

    def mended(found: re.Match[str]) -> str:
        is_own = found["hyphen"] != "\xad" and (found["rest"].istitle() or found["rest"] in _AFTER_A_HYPHEN)
        return "-" * is_own + found["rest"]

    return _BROKEN_WORD.sub(mended, text)


def joined(lines: Iterable[str]) -> str:
    return with_words_mended("\n".join(lines)).replace("\n", " ")


def full_line(lines: Sequence[str]) -> float | None:
    """How long a line must be to have filled the column; None if the text has no fixed width.

    The width is that of the lines that are plainly broken, or else of the longest.
    """
    broken = [len(line) for line, following in pairwise(lines) if _is_left_open(line) and following[:1].islower()]
    lengths = [len(line) for line in lines if "\t" not in line]
    width = median(broken) if broken else 0
    if broken and 4 * sum(length for length in lengths if length > 1.5 * width + 10) < sum(lengths):
        return 0.7 * width
    longest = max(lengths, default=0)
    return max(0.8 * longest, _USUAL_FULL_LINE) if longest <= _WIDEST_COLUMN else None


def is_unfinished(line: str, following: str) -> bool:
    """Whether no item or sentence could end as the line does."""
    if _is_left_open(line):
        return not (following[0].isupper() and (frequency_opening(following) or _A_TITLE.match(line)))
    opened, closed = line[-200:].rfind("("), line[-200:].rfind(")")
    return opened > closed and ")" in following[:200].partition("(")[0]


def runs_on(line: str, following: str, full: float | None, in_an_item: bool) -> bool:
    """Under a bullet, a line in lower case goes on with it. Without bullets it may be the next item."""
    if is_unfinished(line, following):
        return True
    if in_an_item:
        full = _USUAL_FULL_LINE if full is None else min(full, _USUAL_FULL_LINE)
    if full is None or len(line) < full or line[-1] in ".:" or not (following[0].islower() or following[0] in "(["):
        return False
    if in_an_item or line[-1] == "," or following[0] in "([" or _GOVERNS_THE_REST.search(line[-200:].lower()):
        return True
    if line[-1] == ")":
        return following.split()[0] in VERBS | {"and", "or"}
    last, first = _NEW_NAME.split(line[-200:])[-1], " ".join(following.split()[:4])
    return not (names_a_condition(last) and names_a_condition(first))


def _is_left_open(line: str) -> bool:
    return _LEFT_OPEN.search(line[-12:]) is not None or re.search(r"[^\W\d_]{2}[-\u2010\xad]$", line[-3:]) is not None
