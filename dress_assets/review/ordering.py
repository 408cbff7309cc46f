"""The order of decisions, however their file has been sorted.

A row that DRESS wrote has its number. One that was typed in, or copied and changed, follows every decision that was
there when DRESS first saw it, and `history/typed_decisions.json` remembers that place.
"""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from dress_assets.files import hash_bytes, read_json, write_whole

if TYPE_CHECKING:
    from dress_assets.review.decisions import Decision

_FORMAT = 1


class Place(NamedTuple):
    drug: str
    code: str
    status: str
    note: str
    """Its hash, since the user may have kept the file of decisions from others."""
    number: int


class Seen(NamedTuple):
    """The file, as DRESS last saw it."""

    highest: int
    typed: list[Place]
    """In their order, each with the number of the decision that it follows."""

    @classmethod
    def read(cls, path: Path) -> "Seen":
        noted = read_json(path)
        try:
            return cls(int(noted["highest"]), [Place(*row) for row in noted["typed"]])
        except (KeyError, TypeError, ValueError):
            return cls(0, [])

    def save(self, path: Path) -> None:
        if self != Seen.read(path):
            write_whole(path, json.dumps({"format": _FORMAT, **self._asdict()}))


def in_order(rows: Sequence["Decision"], written: Sequence["Decision"], seen: Seen) -> tuple[list["Decision"], Seen]:
    """The rows, the oldest first and each with a number; and what to remember of them.

    `rows` are as the file has them, with 0 for no number. `written` are those that DRESS wrote.
    """
    rows = _mended(rows, written)
    known = [*map(_place, written), *seen.typed]
    found = _recognised(rows, known)
    uses = Counter(row.number for row in rows)
    ours = {place.number for place in map(known.__getitem__, found.values())}
    keys, highest = [], seen.highest
    for line, row in enumerate(rows):
        if line in found:
            keys.append((known[found[line]].number, found[line] >= len(written), found[line]))
        elif row.number and (uses[row.number] == 1 or row.number not in ours):
            keys.append((row.number, False, len(known) + line))
        else:
            keys.append((highest, True, len(known) + line))
        highest = max(highest, keys[-1][0])
    ordered = [
        (row._replace(number=number), is_typed) for (number, is_typed, _), row in sorted(zip(keys, rows, strict=True))
    ]
    return [row for row, _ in ordered], Seen(highest, [_place(row) for row, is_typed in ordered if is_typed])


def _place(row: "Decision") -> Place:
    return Place(row.drug, row.code, row.status, hash_bytes(row.note.encode()), row.number)


def _recognised(rows: Sequence["Decision"], known: Sequence[Place]) -> dict[int, int]:
    """For each row that was there before, its place in `known`: by every cell, or else by as many as are left to it.

    A number that stands once is believed, so the user can give any row its place.
    """
    found: dict[int, int] = {}
    places = list(map(_place, rows))
    uses = Counter(row.number for row in rows)
    for ignored in ({}, {"note": ""}, {"number": 0}, {"note": "", "number": 0}):
        if len(found) == len(rows):
            break
        free, taken = defaultdict(list), set(found.values())
        for at, place in reversed(list(enumerate(known))):
            if at not in taken:
                free[place._replace(**ignored)].append(at)
        for line, row in enumerate(places):
            is_believed = "number" in ignored and row.number and uses[row.number] == 1
            if line not in found and not is_believed and (same := free[row._replace(**ignored)]):
                found[line] = same.pop()
    return found


def _mended(rows: Sequence["Decision"], written: Sequence["Decision"]) -> list["Decision"]:
    """A code that a spreadsheet has turned into a number, as `1737.` into 1737, is put back as it was written."""
    codes = {(row.drug, row.number): row.code for row in written}
    return [
        row._replace(code=code) if _is_same_number(row.code, code := codes.get((row.drug, row.number), "")) else row
        for row in rows
    ]


def _is_same_number(now: str, then: str) -> bool:
    try:
        value, was = (float(text.replace(",", ".").rstrip("%. ")) for text in (now, then))
    except ValueError:
        return False
    return now.endswith("%") == then.endswith("%") and math.isclose(value, was, rel_tol=5e-3 * ("E+" in now.upper()))
