"""Which columns of a label file hold its labels, terms and codes, under the names that code lists give them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from dress_assets.study.errors import DressError
from dress_assets.vocabulary.code_kinds import key_of, kind_of_header

ORIGIN = ("source", "section", "frequency")
"""Optional columns that say where a row came from."""

_TERM_NAMES = ("term", "terms", "phrase", "readterm", "meddraterm", "conceptname")
_OWN_KINDS = ("code", "readcode", "conceptid")
"""These columns hold codes as the extract's vocabulary writes them, so new rows can go in them."""
_KINDS = (*_OWN_KINDS, "medcode", "medcodeid", "snomed")
_LAST_RESORT_FOR_TERMS = ("description", "desc", "name")
_LIKE_A_CODE_COLUMN = re.compile(r"code|concept|snomed|icd|ctv3|^read(v?\d)?$")


class Columns(NamedTuple):
    """Names as the header has them, in lower case."""

    label: str
    terms: tuple[str, ...] = ()
    codes: tuple[str, ...] = ()
    origin: tuple[str, ...] = ()
    doubtful: tuple[str, ...] = ()
    """Not read, though they seem to be meant for terms or codes."""

    @property
    def names(self) -> list[str]:
        return [self.label, *self.terms, *self.codes, *self.origin]

    def cells(self, record: Mapping[str, str]) -> tuple[str, str, list[tuple[str, str]]]:
        """A row's label, its term, and each of its codes with its column, from its cells by column."""
        term = next(filter(None, map(record.get, self.terms)), "")
        return record[self.label], term, [(name, record[name]) for name in self.codes if record.get(name)]

    def record(self, row: Mapping[str, str]) -> dict[str, str]:
        """The reverse: a row's cells by column, from its label, term, code and origin, where it has them."""
        own = [name for name in self.codes if kind_of_header(name) in _OWN_KINDS]
        code = own[0] if len(own) == 1 else next((name for name in own if kind_of_header(name) == "code"), "code")
        names = {"label": self.label, "term": (*self.terms, "term")[0], "code": code}
        return {names.get(role, role): text for role, text in row.items() if text}

    def lacking(self, rows: Iterable[Mapping[str, str]]) -> list[str]:
        """The columns that must be added to hold these rows."""
        wanted = {name for row in rows for name in self.record(row)}
        return [name for name in ("term", "code", *ORIGIN) if name in wanted and name not in self.names]


def columns_of(header: Sequence[str], file_name: str) -> Columns | None:
    """None unless the header has a column for labels, and one for terms or codes."""
    keys = {name: key_of(name) for name in header}

    def named(wanted: Sequence[str]) -> tuple[str, ...]:
        return tuple(name for key in wanted for name in keys if keys[name] == key)

    labels, terms = named(["label"]), named(_TERM_NAMES)
    codes = tuple(name for kind in _KINDS for name in keys if kind_of_header(name) == kind)
    terms = terms or named(_LAST_RESORT_FOR_TERMS)[:1]
    if not labels or not (terms or codes):
        return None
    origin = tuple(name for name in ORIGIN if name in header)
    read = (labels[0], *terms, *codes, *origin)
    if twice := [name for name in read if header.count(name) > 1]:
        raise DressError(f"{file_name} has two columns named {twice[0]!r}. Remove or rename one.")
    doubtful = (
        name
        for name, key in keys.items()
        if name not in read and (_LIKE_A_CODE_COLUMN.search(key) or get_close_matches(key, ["term", "code"], 1, 0.75))
    )
    return Columns(labels[0], terms, codes, origin, tuple(doubtful))
