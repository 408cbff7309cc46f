"""OMOP's vocabulary tables, streamed: they have tens of millions of rows, and we keep those that the records need."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.formats.omop.successors import GIVES_VALUE, LEADS_TO, successors
from dress_assets.extracts.sources.table_files import FilesOf, TableFile
from dress_assets.extracts.text.batches import EMPTY_WORDS, Batch, as_text
from dress_assets.extracts.text.identifiers import tidy
from dress_assets.study.errors import DressError

Columns = dict[str, pa.Array]

_NUMBERS = ("code", "target", "ancestor", "descendant", "levels")
_CONCEPT = ["code", "description", "domain", "vocabulary", "kind", "source_code"]
_LINK = ["ancestor", "descendant", "levels"]
_DOSE_FORMS = ["rxnorm has dose form", "has dose form"]


@dataclass(frozen=True)
class Concepts:
    """What the vocabulary says about the concepts in the records, and about every ingredient."""

    table: pd.DataFrame
    """By identifier: `description`, `domain`, `vocabulary`, `kind` (its class), `source_code`."""
    links: pd.DataFrame
    """`ancestor`, `descendant`, `levels`, with each concept's nearest ancestors first. None is its own."""
    parents: dict[int, int]
    """For the events and their parents: of the parents, that with the fewest descendants, then the lowest."""
    mappings: pd.DataFrame
    """`code`, `target`, `value`: the `successors` of the recorded concepts, and all that lead into the events' tree."""
    dose_forms: pd.DataFrame
    """`code`, `target`."""
    synonyms: pd.DataFrame
    """`code`, `description`."""


def read_concepts(files: FilesOf, events: Collection[int], drugs: Collection[int], others: Collection[int]) -> Concepts:
    """Of the `others`, such as routes and results, only the names are needed."""
    related = _related(files, {*events, *drugs})
    mappings = successors(related)
    events, products = ({*these, *_successors_of(these, mappings)} for these in (events, drugs))
    forms = related.loc[related["relationship"].isin(_DOSE_FORMS) & related["code"].isin(products), ["code", "target"]]
    ingredients = _rows(files, "concepts", _CONCEPT, lambda rows: _has(rows, "kind", ["ingredient"]))

    named = {*events, *products, *ingredients["code"].tolist()}
    links, parents = _ancestry(files, events, named)

    in_tree = {*events, *links.loc[links["descendant"].isin(events), "ancestor"].tolist()}
    mappings = mappings[mappings["code"].isin(named) | mappings["target"].isin(in_tree)]
    needed = pd.concat([links["ancestor"], forms["target"], mappings["code"]]).unique().tolist()
    table = pd.concat([ingredients, _rows(files, "concepts", _CONCEPT, _among("code", {*named, *others, *needed}))])
    table = table.sort_values(_CONCEPT).drop_duplicates("code").set_index("code")
    synonyms = _rows(files, "synonyms", ["code", "description"], _among("code", named))
    return Concepts(table, links, parents, mappings.sort_values(list(mappings.columns)), forms, synonyms)


def _related(files: FilesOf, recorded: Collection[int]) -> pd.DataFrame:
    """The valid mappings and dose forms. Every standard concept maps to itself, which is kept only for the recorded."""
    is_recorded = _among("code", recorded)

    def is_wanted(rows: Columns) -> np.ndarray:
        code, target = rows["code"].to_numpy(), rows["target"].to_numpy()
        is_used = _has(rows, "relationship", [*LEADS_TO, GIVES_VALUE, *_DOSE_FORMS])
        return is_used & (code != 0) & (target != 0) & ((code != target) | is_recorded(rows))

    related = _rows(files, "relationships", ["code", "target", "relationship", "invalid"], is_wanted)
    related = related[related["invalid"] == ""]
    return related.assign(relationship=related["relationship"].str.lower())


def _successors_of(concepts: Collection[int], mappings: pd.DataFrame) -> set[int]:
    return set(mappings.loc[mappings["code"].isin(concepts), ["target", "value"]].to_numpy().ravel().tolist()) - {0}


def _rows(files: FilesOf, table: str, roles: list[str], wanted: Callable[[Columns], np.ndarray]) -> pd.DataFrame:
    """The wanted rows of a table. Only those are tidied."""
    frames = []
    for file in files(table):
        for batch in file.batches(typed=True):
            numbers = {role: _whole_numbers(file, role, batch) for role in batch.columns if role in _NUMBERS}
            rows = np.flatnonzero(wanted(batch.columns | numbers))
            if not rows.size:
                continue
            kept = Batch({role: column.take(rows) for role, column in batch.columns.items()}, list).trimmed()
            numbers = {role: _whole_numbers(file, role, kept) for role in numbers}
            frames.append(pa.table(kept.as_text().columns | numbers))
    found = pa.concat_tables(frames, promote_options="default").to_pandas() if frames else pd.DataFrame()
    types = {role: "int64" if role in _NUMBERS else "str" for role in roles}
    return found.reindex(columns=roles, fill_value="").fillna("").astype(types).drop_duplicates()


def _whole_numbers(file: TableFile, role: str, batch: Batch) -> pa.Array:
    """An empty cell is 0, which is no concept."""
    try:
        numbers = batch.columns[role].cast(pa.int64())
        return numbers.fill_null(0) if numbers.null_count else numbers
    except pa.ArrowInvalid:
        text = tidy(batch.columns[role])
    text = pc.if_else(pc.is_in(text, pa.array(EMPTY_WORDS)), "0", text)
    if len(wrong := text.filter(pc.invert(pc.match_substring_regex(text, r"^-?\d{1,18}$")))):
        raise DressError(
            f"{file.place_of(role, wrong[0].as_py())}: this must be a whole number. "
            "Export the table again, with identifiers in full."
        )
    return text.cast(pa.int64())


def _among(role: str, concepts: Iterable[int]) -> Callable[[Columns], np.ndarray]:
    index = pd.Index(sorted(set(concepts)), dtype="int64")
    return lambda rows: index.get_indexer(rows[role].to_numpy()) >= 0


def _has(rows: Columns, role: str, words: list[str]) -> np.ndarray:
    if role not in rows:
        return np.zeros(len(rows["code"]), bool)
    return pc.is_in(pc.ascii_lower(pc.ascii_trim_whitespace(as_text(rows[role]))), pa.array(words)).to_numpy(False)


def _ancestry(files: FilesOf, events: Collection[int], drugs: Collection[int]) -> tuple[pd.DataFrame, dict[int, int]]:
    """`Concepts.links` and `Concepts.parents`, in one pass. It holds every direct link, as any may be a parent's."""
    is_used = _among("descendant", {*events, *drugs})
    sizes, direct = [pd.Series([], pd.Index([], "int64"), "int64")], [np.empty((2, 0), np.int64)]

    def note_and_choose(rows: Columns) -> np.ndarray:
        ancestor, descendant, levels = (rows[role].to_numpy() for role in _LINK)
        is_proper = (ancestor != descendant) & (ancestor != 0)
        is_direct = is_proper & (levels == 1)
        direct.append(np.array([ancestor[is_direct], descendant[is_direct]]))
        sizes.append(pd.Series(ancestor[is_proper]).value_counts(sort=False))
        if len(sizes) > 100:
            sizes[:] = [pd.concat(sizes).groupby(level=0).sum()]
        return is_proper & is_used(rows)

    def parents_of(children: Collection[int]) -> dict[int, int]:
        index = pd.Index(sorted(set(children)), dtype="int64")
        parent, child = np.hstack([each[:, index.get_indexer(each[1]) >= 0] for each in direct])
        best_last = np.lexsort([parent, descendants.loc[parent].to_numpy()])[::-1]
        return dict(zip(child[best_last].tolist(), parent[best_last].tolist(), strict=True))

    links = _rows(files, "ancestors", _LINK, note_and_choose).sort_values(["descendant", "levels", "ancestor"])
    descendants = pd.concat(sizes).groupby(level=0).sum()
    parents = parents_of(events)
    return links, parents | parents_of(parents.values())


def as_dict(column: pd.Series) -> dict:
    """Many times quicker than `to_dict`."""
    return dict(zip(column.index.tolist(), column.tolist(), strict=True))


def grouped(table: pd.DataFrame, key: str, column: str) -> dict[int, list]:
    """For each value of `key`, those of `column`, in the table's order."""
    groups: dict[int, list] = {}
    for each, value in zip(table[key].tolist(), table[column].tolist(), strict=True):
        groups.setdefault(each, []).append(value)
    return groups
