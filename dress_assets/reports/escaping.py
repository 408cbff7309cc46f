"""Users' text stays text. HTML is escaped by its templates; every other medium is served here."""

import re

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]")
_FORMULA_STARTS = ("=", "+", "-", "@")


def for_terminal(text: str) -> str:
    """Without the control characters that move the cursor, set colours or turn the text round."""
    return _CONTROLS.sub("\ufffd", text)


def for_spreadsheet(text: str) -> str:
    """With an apostrophe before what would be run as a formula."""
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) or text.startswith(("\t", "\r")) else text


def for_markdown(text: str) -> str:
    """On one line, as a code span: the one form in which not even a bare address becomes a link."""
    text = " ".join(for_terminal(text).split()).replace("|", "¦").replace("`", "'")
    return f"`{text}`" if text else ""
