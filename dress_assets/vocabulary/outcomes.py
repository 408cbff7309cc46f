"""Users' outcomes: from the rows of a code list to the recorded codes that make the outcome.

Reading the files belongs in `labels.outcome_files`.
"""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import Literal, NamedTuple

from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.terms import recorded_terms, terms_by_name
from dress_assets.vocabulary.tree import DEATH
from dress_assets.vocabulary.written_codes import Resolved, resolve_codes

Kind = Literal["code", "readcode", "conceptid", "medcode", "medcodeid", "snomed", "icd"]
"""What a value is. `code` leaves that to be told from the values."""

_MOST_NAMED = 10


class ListedCode(NamedTuple):
    line: int
    written: str
    kind: Kind
    excluded: bool = False
    descendants: bool = False


class CodeList(NamedTuple):
    name: str
    file: str
    rows: Sequence[ListedCode]
    """Of two rows that hold a code, the later decides."""


class Outcomes(NamedTuple):
    terms: dict[str, list[int]]
    """By name: the outcome's rows of `recorded_terms`."""
    warnings: list[str]


def outcomes_of(lists: Sequence[CodeList], vocabulary: Vocabulary) -> Outcomes:
    if not lists:
        return Outcomes({}, [])
    members, term_ids = terms_by_name(vocabulary), recorded_terms(vocabulary)["term_id"].tolist()
    outcomes = Outcomes({}, [])
    for name, file, rows in lists:
        if name in members or name.lower() == DEATH or name.endswith("%"):
            raise DressError(f"{file}: {name!r} is the name of another lead. Rename the file, as in '{name} (list)'.")
        resolved, held = _resolved(rows, vocabulary, members), set[int]()
        for row in rows:
            if resolved[row].is_refused:
                raise DressError(f"{file}, line {row.line}: {resolved[row].note}")
        # Only the last row that names a code or branch can decide anything, however often a list repeats it.
        named = [(code, resolved[row], row.excluded) for row in rows for code in resolved[row].codes]
        last = {(code, found.term_ids): place for place, (code, found, _) in enumerate(named)}
        for code, found, excluded in (named[place] for place in sorted(last.values())):
            terms = (term for term in members.get(code, ()) if found.names(term_ids[term]))
            (held.difference_update if excluded else held.update)(terms)
        outcomes.terms[name] = sorted(held)
        outcomes.warnings.extend(f"{file}: {doubt}" for doubt in _doubts(resolved, vocabulary, bool(held)))
    return outcomes


def _resolved(rows: Sequence[ListedCode], vocabulary: Vocabulary, known: Container[str]) -> dict[ListedCode, Resolved]:
    by_kind = defaultdict(list)
    for row in rows:
        by_kind[row.kind].append(row)
    found: dict[ListedCode, Resolved] = {}
    for kind, alike in by_kind.items():
        values = [_concept(row, known) if vocabulary.has_concepts else row.written for row in alike]
        found |= zip(alike, resolve_codes(values, vocabulary, kind), strict=True)
    if vocabulary.has_concepts:
        return found
    # Only now is it known which values are the tree's own codes, and so head a branch.
    return {
        row: each._replace(codes=(f"{each.codes[0].rstrip('.')}%", *each.codes), term_ids=frozenset())
        if row.descendants and _heads_a_branch(each)
        else each
        for row, each in found.items()
    }


def _concept(row: ListedCode, known: Container[str]) -> str:
    """An OMOP concept can have recorded descendants and be unknown itself, so it is asked for as a branch."""
    if not row.descendants or row.written.endswith("%"):
        return row.written
    by_snomed = f"SNOMED:{row.written}%"
    return by_snomed if row.kind == "snomed" or (row.kind == "code" and by_snomed in known) else f"{row.written}%"


def _heads_a_branch(resolved: Resolved) -> bool:
    stem = resolved.written.strip("\"'= ").replace("…", "...")[:5].rstrip(".")
    return bool(resolved.codes) and resolved.codes[0].startswith(stem) and not resolved.codes[0].endswith("%")


def _doubts(resolved: dict[ListedCode, Resolved], vocabulary: Vocabulary, is_recorded: bool) -> Iterator[str]:
    in_order = sorted(resolved.items())
    if unknown := [row for row, each in in_order if each.status == "unknown"]:
        where = "have no record in this extract" if vocabulary.has_concepts else "are not in the dictionary"
        yield f"{len(unknown):,} of its {len(resolved):,} code(s) {where}: {_named(unknown)}."
    # An unknown code's note is worth showing only if it says more than that, which a second sentence does.
    notes = [
        f"line {row.line}: {each.note}"
        for row, each in in_order
        if each.note and (each.status != "unknown" or ". " in each.note)
    ]
    yield from notes[:_MOST_NAMED]
    if len(notes) > _MOST_NAMED:
        yield f"there are {len(notes) - _MOST_NAMED:,} more such codes."
    if flat := [row for row, each in in_order if row.descendants and each.codes and not each.codes[0].endswith("%")]:
        yield (
            f"the descendants of {_named(flat)} were not counted, since this extract has no tree of such codes. "
            "Export the whole list of codes, and not its definition."
        )
    if not is_recorded:
        yield "none of its codes is in the records, so the outcome has no cases."


def _named(rows: Sequence[ListedCode]) -> str:
    named = ", ".join(f"{row.written[:40]!r} (line {row.line})" for row in rows[:_MOST_NAMED])
    return named + (f" and {len(rows) - _MOST_NAMED:,} more" if len(rows) > _MOST_NAMED else "")
