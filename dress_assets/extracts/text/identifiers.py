"""Identifiers as tools write them, and in plain digits again."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.text.batches import as_text, bare, buffers_of, is_text

SCIENTIFIC = r"^(-?)(\d)(?:[.,](\d+)[Ee]\+?|[Ee]\+)(\d\d?\d?)$|^-?\d([.,]\d+)?E-\d+$"
_EXACT_DIGITS = 15
"""A float holds any whole number of this many digits."""


def tidy(identifiers: pa.Array) -> pa.StringArray:
    """Whole numbers in plain digits, whether written as `801.0`, `100,000` or `1e+05`; other text without padding.

    A number that may have been rounded, such as `1.23E+11`, is left as it is.
    """
    if not is_text(identifiers):
        return as_text(identifiers)
    if _are_plain(identifiers) or _are_plain(identifiers := bare(identifiers)):
        return identifiers
    if pc.any(pc.match_substring(identifiers, ",")).as_py():
        is_grouped = pc.match_substring_regex(identifiers, r"^-?[1-9]\d?\d?(,\d\d\d)+(\.0+)?$")
        identifiers = pc.if_else(is_grouped, pc.replace_substring(identifiers, ",", ""), identifiers)
    identifiers = pc.replace_substring_regex(identifiers, r"^(-?\d+)[.,]0+$|^(0)E-\d+$", r"\1\2")
    if _are_plain(identifiers) or not pc.any(odd := pc.match_substring_regex(identifiers, SCIENTIFIC)).as_py():
        return identifiers
    longest = pc.max(pc.binary_length(pc.ascii_ltrim(identifiers.filter(pc.invert(odd)), "-"))).as_py() or 0
    written = identifiers.filter(odd).dictionary_encode()
    in_full = pa.array([_in_full(text, longest) for text in written.dictionary.to_pylist()])
    return pc.replace_with_mask(identifiers, odd, in_full.take(written.indices))


def _are_plain(identifiers: pa.StringArray) -> bool:
    """Whether they hold nothing but letters, digits, and dashes that are no exponent's."""
    text = _bytes_of(identifiers)
    is_plain = (text - np.uint8(ord("0")) < 10) | ((text | 32) - np.uint8(ord("a")) < 26)
    return bool(is_plain.all() or ((is_plain | (text == ord("-"))).all() and b"E-" not in text.tobytes()))


def _bytes_of(identifiers: pa.StringArray) -> np.ndarray:
    offsets, text = buffers_of(identifiers)
    return text[offsets[0] : offsets[-1]]


def _in_full(text: str, longest_plain: int) -> str:
    """The digits of a number with an exponent, if the way in which it is written shows that none was lost."""
    found = re.fullmatch(SCIENTIFIC, text)
    if not found or not found[2] or (length := int(found[4]) + 1) > _EXACT_DIGITS:
        return text
    digits = found[2] + (found[3] or "")
    has_every_digit = len(digits) >= max(length, 5)
    is_from_java = "E" in text and "+" not in text and length > 7  # as Spark writes a double: the shortest exact form
    # R writes the shorter of the two forms, so it writes other numbers of that size in full. Stata rounds them all.
    is_from_r = "e+" in text and digits[-1] != "0" and len(text) - len(found[1]) < length
    is_exact = has_every_digit or is_from_java or (is_from_r and (len(digits) == 1 or longest_plain >= length))
    return found[1] + digits.ljust(length, "0")[:length] if is_exact and not digits[length:].strip("0") else text


def count_letters(identifiers: pa.Array) -> np.ndarray:
    """How many upper-case and lower-case letters there are."""
    if not is_text(identifiers):
        return np.zeros(2, np.int64)
    text = _bytes_of(identifiers)
    return np.array([np.count_nonzero(text - np.uint8(first) < 26) for first in b"Aa"])
