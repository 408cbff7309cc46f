"""Users' outcomes: from the rows of a code list to the recorded terms that make the outcome.

Reading the files belongs in `labels.outcome_files`.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dress_assets.study.errors import DressError
from dress_assets.study.messages import kind_of
from dress_assets.vocabulary.code_index import RESULT, CodeIndex
from dress_assets.vocabulary.terms import recorded_terms, terms_by_name
from dress_assets.vocabulary.tree import DEATH
from dress_assets.vocabulary.written_codes import SAYS_MORE, Resolved, bare
from dress_assets.vocabulary.written_rows import Cell, resolve_cells

_MOST_NAMED = 10


class ListedCode(NamedTuple):
    line: int
    cells: Sequence[Cell]
    """The ways in which the row gives its code."""
    excluded: bool = False
    descendants: bool = False


class CodeList(NamedTuple):
    name: str
    file: str
    rows: Sequence[ListedCode]
    """Of two rows that hold a code, the later decides."""
    unit: str = "line"
    """What the rows' numbers count."""


class Outcomes(NamedTuple):
    terms: dict[str, list[int]]
    """By name: the outcome's rows of `recorded_terms`."""
    warnings: list[str]


def outcomes_of(lists: Sequence[CodeList], index: CodeIndex) -> Outcomes:
    outcomes = Outcomes({}, [])
    if not lists:
        return outcomes
    members, term_ids = terms_by_name(index.vocabulary), recorded_terms(index.vocabulary)["term_id"].tolist()
    for listed in lists:
        name, file = listed.name, listed.file
        if name in members or name.lower() == DEATH or name.endswith("%"):
            raise DressError(f"{file}: {name!r} is the name of another lead. Rename the file, as in '{name} (list)'.")
        outcome = _Outcome(listed, index, members, term_ids)
        outcomes.terms[name] = sorted(outcome.held)
        outcomes.warnings.extend(f"{file}: {doubt}" for doubt in outcome.doubts())
    return outcomes


_Row = tuple[ListedCode, Resolved]


class _Outcome:
    def __init__(
        self, listed: CodeList, index: CodeIndex, members: dict[str, tuple[int, ...]], term_ids: list[str]
    ) -> None:
        self._index, self._members, self._term_ids, self._unit = index, members, term_ids, listed.unit
        rows = list(zip(listed.rows, _resolved(listed.rows, index), strict=True))
        self._rows = sorted(rows, key=lambda row: row[0].line)
        for row, found in self._rows:
            if found.is_refused:
                raise DressError(f"{listed.file}, {listed.unit} {row.line}: {found.note}")
        self._included = {code for row, found in rows if not row.excluded for code in found.codes}
        # Only the last row that names a code or branch can decide anything, however often a list repeats it.
        last = {(found.codes, found.term_ids, row.excluded): place for place, (row, found) in enumerate(rows)}
        self.held = set[int]()
        for row, found in (rows[place] for place in sorted(last.values())):
            (self.held.difference_update if row.excluded else self.held.update)(self._terms(row, found))

    def _terms(self, row: ListedCode, found: Resolved) -> Iterator[int]:
        for code in found.codes:
            # Where one term is in and another out, a record that tells no term is in.
            is_kept = row.excluded and found.term_ids and code in self._included
            for term in self._members.get(code, ()):
                if found.names(term_id := self._term_ids[term]) and (term_id or not is_kept):
                    yield term

    def doubts(self) -> Iterator[str]:
        rows = self._rows
        if unknown := [(row, each) for row, each in rows if each.status == "unknown"]:
            has_concepts = self._index.vocabulary.has_concepts
            where = "have no record in this extract" if has_concepts else "are not in the dictionary"
            yield f"{len(unknown):,} of its {len(rows):,} code(s) {where}: {self._named(unknown)}."
        # An unknown code's note is worth showing only if it says more than that.
        notes = [
            f"{self._unit} {row.line}: {each.note}"
            for row, each in rows
            if each.note and (each.status != "unknown" or kind_of(each.note) == SAYS_MORE)
        ]
        yield from notes[:_MOST_NAMED]
        if len(notes) > _MOST_NAMED:
            yield f"there are {len(notes) - _MOST_NAMED:,} more such codes."
        if flat := [(row, each) for row, each in rows if row.descendants and each.codes and _is_single(each)]:
            yield (
                f"the descendants of {self._named(flat)} were not counted, since this extract has no tree of such "
                "codes. Export the whole list of codes, and not its definition."
            )
        if widened := self._widened():
            yield (
                "this extract's records have no term codes, so the whole code was taken where the list names only "
                f"some of its terms: {self._named(widened)}."
            )
        if overruled := [(row, each) for row, each in rows if self._is_overruled(row, each)]:
            yield f"other rows leave out {self._named(overruled)}, so they were not counted."
        if not self.held:
            yield "none of its codes is in the records, so the outcome has no cases."

    def _widened(self) -> list[_Row]:
        """For each code of which the list takes some terms and not others, one row."""
        named: dict[tuple[str, bool], list[_Row]] = defaultdict(list)
        for row, each in self._rows:
            for code in each.codes:
                named[code, row.excluded].append((row, each))
        widened: dict[str, _Row] = {}
        for (code, excluded), rows in named.items():
            branches = (found for size in range(1, 6) for found in named.get((f"{code[:size]}%", excluded), ()))
            terms = [each.term_ids for _, each in (*rows, *branches)]
            if all(terms) and self._index.is_widened(code, frozenset[str]().union(*terms)):
                widened.setdefault(code, rows[0])
        return list(widened.values())

    def _is_overruled(self, row: ListedCode, found: Resolved) -> bool:
        if row.excluded or any(term in self.held for term in self._terms(row, found)):
            return False
        return next(self._terms(row, found), None) is not None

    def _named(self, rows: Sequence[_Row]) -> str:
        named = ", ".join(f"{each.written[:40]!r} ({self._unit} {row.line})" for row, each in rows[:_MOST_NAMED])
        return named + (f" and {len(rows) - _MOST_NAMED:,} more" if len(rows) > _MOST_NAMED else "")


def _resolved(rows: Sequence[ListedCode], index: CodeIndex) -> list[Resolved]:
    if index.vocabulary.has_concepts:
        # A concept can have recorded descendants and be unknown itself, so it is asked for as a branch.
        return resolve_cells([list(map(_as_branch, r.cells)) if r.descendants else r.cells for r in rows], index)
    # Only once they are resolved is it known which values are the tree's own codes, and so head a branch.
    return [
        each._replace(codes=(f"{each.codes[0].rstrip('.')}%", *each.codes), term_ids=frozenset())
        if row.descendants and _heads_a_branch(row, each)
        else each
        for row, each in zip(rows, resolve_cells([row.cells for row in rows], index), strict=True)
    ]


def _as_branch(cell: Cell) -> Cell:
    value = bare(cell.written)
    return cell if value.endswith("%") or RESULT.fullmatch(value) else cell._replace(written=f"{value}%")


def _is_single(resolved: Resolved) -> bool:
    """Whether it is neither a branch, nor a result, which has nothing below it."""
    return not (resolved.codes[0].endswith("%") or RESULT.fullmatch(resolved.codes[0]))


def _heads_a_branch(row: ListedCode, resolved: Resolved) -> bool:
    if not resolved.codes or not _is_single(resolved):
        return False
    stems = (bare(cell.written).replace("…", "...")[:5].rstrip(".") for cell in row.cells if cell.kind != "snomed")
    return resolved.status == "mended" or any(resolved.codes[0].startswith(stem) for stem in stems)
