"""What a row means that gives its code in several ways, such as a medcodeid, a Read code and a SNOMED concept.

They never widen each other: the row names what they have in common.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple, get_args

from dress_assets.study.messages import Message
from dress_assets.vocabulary.code_index import CodeIndex
from dress_assets.vocabulary.code_kinds import Kind
from dress_assets.vocabulary.written_codes import SAYS_MORE, Column, Resolved

_RANKS = {kind: rank for rank, kind in enumerate(get_args(Kind))}


class Cell(NamedTuple):
    column: str
    kind: Kind
    written: str


def resolve_cells(rows: Sequence[Sequence[Cell]], index: CodeIndex) -> list[Resolved]:
    """One for each row, which has at least one cell. Each of the file's columns is judged as a whole."""
    values = defaultdict(list)
    for cell in (cells := dict.fromkeys(cell for row in rows for cell in row)):
        values[cell.column, cell.kind].append(cell.written)
    columns = {key: Column(written, index, key[1]) for key, written in values.items()}
    found = {cell: columns[cell.column, cell.kind].resolve(cell.written) for cell in cells}
    return [
        found[row[0]]
        if len(row) == 1
        else _together([(cell.kind, found[cell]) for cell in sorted(row, key=_rank)], index)
        for row in rows
    ]


def _rank(cell: Cell) -> int:
    return _RANKS[cell.kind]


def _together(cells: list[tuple[Kind, Resolved]], index: CodeIndex) -> Resolved:
    (first_kind, first), usable = cells[0], [each for _, each in cells if each.codes]
    if not usable:
        return next((each for _, each in cells if each.is_refused), first)
    if index.vocabulary.has_concepts:
        return usable[0]
    is_key = first_kind in ("medcodeid", "medcode")
    if not (is_key and first.codes):
        usable.sort(key=lambda each: (each.status == "no_such_term", not each.term_ids, _is_branch(each)))
    row, *others = usable
    if row.status == "found" and any(row.term_ids & other.term_ids and not other.note for other in others):
        row = row._replace(note="")  # it only looked rounded
    row = reduce(_narrowed, others, row)
    is_wide = not row.term_ids and (_is_branch(row) or any(len(index.terms.get(code, ())) > 1 for code in row.codes))
    if is_key and not first.codes:
        if is_wide:
            note = f"{first.note} {row.written!r} beside it does not say which term is meant."
            return first._replace(note=Message(note, SAYS_MORE))
        return _instead_of(first, row)
    lost = [each for kind, each in cells if kind == "snomed" and not each.codes]
    return _instead_of(lost[0], row) if lost and is_wide else row


def _instead_of(lost: Resolved, row: Resolved) -> Resolved:
    fault = "has been rounded by a spreadsheet" if lost.status == "rounded" else "is not in the dictionary"
    return row._replace(note=f"{lost.written!r} {fault}, so {row.written!r} beside it was read.")


def _narrowed(row: Resolved, other: Resolved) -> Resolved:
    if _is_branch(other) or _is_branch(row):
        return row
    if not (codes := tuple(code for code in row.codes if code in other.codes)):
        note = f"{row.written!r} and {other.written!r} are different codes here. Only {row.written!r} was read."
        return row._replace(note=note)
    return row._replace(codes=codes, term_ids=row.term_ids & other.term_ids or row.term_ids)


def _is_branch(resolved: Resolved) -> bool:
    return resolved.codes[0].endswith("%")
