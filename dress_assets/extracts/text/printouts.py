"""The lines that tools print round a table: rules, a header for each page or part, and a count of the rows."""

import re

_RULE = rb"[ \t+|,;]*-[-+|,;\t ]*"
_FOOTERS = (
    rb"\(\d+ [^\d\r\n]{3,40}\) *",  # (153 rows affected) of SQL Server and (153 rows) of psql, in any language
    rb"(?:(?:\d+|no) rows? (?:selected|in set)|Completion time: |Elapsed: |Time: \d|SQL> )[^\r\n]*",
    rb"COPY \d+|\\\.",
)
_LONGEST_FOOTER = 1 << 10


def is_rule(line: bytes) -> bool:
    return b"--" in line and re.fullmatch(_RULE, line.rstrip(b"\r\n")) is not None


def blank_out(text: bytearray, end: int, header_line: bytes, is_ruled: bool) -> None:
    """Turn such lines in `text[:end]` into spaces, so that all else keeps its place and its line number."""
    if header_line and header_line in text:
        _blank(text, 0, end, rb"(?:\f|\xef\xbb\xbf)?" + re.escape(header_line) + rb"[ \t]*")
    if is_ruled and b"--" in text:
        _blank(text, 0, end, _RULE)
    start = max(end - _LONGEST_FOOTER, 0)
    _blank(text, max(start, text.rfind(b'"', start, end)), end, b"|".join(_FOOTERS))  # never inside a quoted note


def _blank(text: bytearray, start: int, end: int, line: bytes) -> None:
    whole_line = re.compile(rb"(?<![^\r\n])(?:%s)(?![^\r\n])" % line)
    for first, last in [found.span() for found in whole_line.finditer(text, start, end)]:
        text[first:last] = b" " * (last - first)
