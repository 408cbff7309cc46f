"""The code tree: everything that can be counted as one condition.

A *node* is a set of the things that records say: one code, a branch, a user's outcome, or one term of a code that is
recorded under several. Death is a node too. Nodes are numbered, and the first ones are the vocabulary's codes under
their own numbers.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.terms import recorded_terms, terms_by_name

if TYPE_CHECKING:
    from scipy.sparse import csr_array

DEATH = "death"
NO_NODE = -1


class Grouping(NamedTuple):
    """Which nodes each value of a shard's column `code` counts for. For products, the nodes are drugs or classes."""

    first: np.ndarray
    """Code c counts for `node[first[c] : first[c + 1]]`."""
    node: np.ndarray
    nodes: int
    death: int = NO_NODE

    @classmethod
    def of_pairs(cls, code: ArrayLike, node: ArrayLike, codes: int, nodes: int, death: int = NO_NODE) -> "Grouping":
        pairs = np.sort(np.asarray(code, np.int64) << 32 | np.asarray(node, np.int64), axis=None)
        pairs = pairs[np.diff(pairs, prepend=pairs[:1] - 1) != 0]  # np.unique hashes, which is many times slower
        first = (pairs >> 32).searchsorted(np.arange(codes + 1))
        return cls(first.astype(np.int32), (pairs & 0xFFFFFFFF).astype(np.int32), int(nodes), int(death))

    @classmethod
    def of_codes(cls, codes: int) -> "Grouping":
        """Every code is its own node."""
        return cls(np.arange(codes + 1, dtype=np.int32), np.arange(codes, dtype=np.int32), int(codes))

    @property
    def codes(self) -> int:
        return len(self.first) - 1

    def pairs(self) -> tuple[np.ndarray, np.ndarray]:
        """Each code, with each of its nodes."""
        return np.repeat(np.arange(self.codes), np.diff(self.first)), self.node

    def only(self, nodes: ArrayLike) -> "Grouping":
        """Just these nodes, numbered afresh in the order given."""
        wanted = np.asarray(nodes, np.int64)
        place = np.full(self.nodes + 1, NO_NODE)  # the last entry answers for NO_NODE
        place[wanted] = np.arange(len(wanted))
        code, node = self.pairs()
        kept = place[node] != NO_NODE
        return Grouping.of_pairs(code[kept], place[node[kept]], self.codes, len(wanted), place[self.death])

    def unions(self, sets: Sequence[Collection[int]]) -> "Grouping":
        """Each set of nodes as one node."""
        parts = self.only(wanted := np.unique([node for each in sets for node in each]))
        code, part = parts.pairs()
        held = [code[np.isin(wanted[part], list(each))] for each in sets]
        node = np.repeat(np.arange(len(sets)), [len(each) for each in held])
        return Grouping.of_pairs(np.concatenate([code[:0], *held]), node, self.codes, len(sets))


@dataclass(frozen=True)
class CodeTree:
    nodes: pd.DataFrame
    """By node number: `code` (as users write it), `description`, `kind` (code, branch, outcome, term or death), and
    `size`, the number of recorded codes in the node."""
    grouping: Grouping
    """From the rows of the vocabulary's `recorded`."""
    terms: pd.DataFrame
    """One row per recorded term, by code and with the preferred first: `code` (its number), `term_id`, `description`,
    and the `node` that counts it, which is its code's if that has no other."""
    held_terms: Grouping
    """From the rows of `terms`. A record with a result has two terms, and only its test's lies in the branches."""
    aliases: Mapping[str, int]
    """The branches that were left out, each with the narrower node that holds the same recorded codes."""

    def __len__(self) -> int:
        return len(self.nodes)

    @cached_property
    def codes(self) -> int:
        return int((self.nodes["kind"] == "code").sum())

    def find(self, name: str) -> int | None:
        """The node of a code, a branch such as `K04%`, or an outcome."""
        found = np.flatnonzero((self.nodes["code"] == name) & (self.nodes["kind"] != "term"))
        return int(found[-1]) if len(found) else self.aliases.get(name)

    def codes_of(self, node: int) -> np.ndarray:
        return self.membership.indices[self.membership.indptr[node] : self.membership.indptr[node + 1]]

    def codes_within(self, nodes: np.ndarray) -> np.ndarray:
        """By code, whether these nodes together hold all its terms."""
        term, _ = self.held_terms.only(nodes).pairs()
        return np.bincount(np.delete(self.terms["code"].to_numpy(), term), minlength=self.codes) == 0

    @cached_property
    def membership(self) -> "csr_array":
        """Nodes × codes: 1 where the node holds any term of the code."""
        from scipy.sparse import csr_array

        term, node = self.held_terms.pairs()
        code, node = Grouping.of_pairs(self.terms["code"].to_numpy()[term], node, self.codes, len(self)).pairs()
        return csr_array((np.ones(len(code), np.int32), (node, code)), shape=(len(self), self.codes))


def code_tree(
    vocabulary: Vocabulary, outcomes: Mapping[str, Iterable[int]] | None = None, death: bool = True
) -> CodeTree:
    """The codes, branches, outcomes, terms and death, in that order. An outcome is given by rows of `recorded_terms`.

    Of branches that hold the same recorded codes only the narrowest is kept, so no node has an only child.
    """
    codes, terms, by_name = vocabulary.codes, recorded_terms(vocabulary), terms_by_name(vocabulary)
    members = [by_name[code] for code in codes["code"].tolist()]
    rows = [(*named, "code") for named in zip(codes["code"].tolist(), codes["description"].tolist(), strict=True)]
    node_of, aliases = {held: node for node, held in enumerate(members)}, {}
    in_tree = {*vocabulary.branches["branch"].tolist(), *codes["code"].tolist()}
    for name, held in by_name.items():
        branch = name.removesuffix("%")
        if branch == name or branch not in in_tree or branch.endswith("."):  # such as a domain, or `K04.` for `K04`
            continue
        if held in node_of:
            aliases[name] = node_of[held]
            continue
        node_of[held] = len(members)
        members.append(held)
        rows.append((name, vocabulary.describe(branch) or f"Codes under {branch}", "branch"))
    for name, listed in sorted((outcomes or {}).items()):
        members.append(tuple(set(listed)))
        rows.append((name, name, "outcome"))
    node, has_others = terms["code"].to_numpy(copy=True), terms["code"].duplicated(keep=False).to_numpy()
    node[has_others] = len(members) + np.arange(has_others.sum())
    members += [(term,) for term in np.flatnonzero(has_others).tolist()]
    rows += [(name, term, "term") for name, term in terms.loc[has_others, ["term_id", "description"]].to_numpy()]
    if death:
        members.append(())
        rows.append((DEATH, "Death", "death"))

    pairs = [term for held in members for term in held], np.repeat(np.arange(len(rows)), list(map(len, members)))
    held_terms = Grouping.of_pairs(*pairs, len(terms), len(rows), len(rows) - 1 if death else NO_NODE)
    term, holder = held_terms.pairs()
    by_code = Grouping.of_pairs(terms["code"].to_numpy()[term], holder, len(codes), len(rows))
    nodes = pd.DataFrame(rows, columns=["code", "description", "kind"], dtype="str")
    nodes["size"] = np.bincount(by_code.node, minlength=len(rows)).astype(np.int64)
    return CodeTree(nodes, _by_record(vocabulary, terms, held_terms), terms.assign(node=node), held_terms, aliases)


def _by_record(vocabulary: Vocabulary, terms: pd.DataFrame, held_terms: Grouping) -> Grouping:
    """A record counts for the nodes of its term, and of its result."""
    records = pd.DataFrame({"code": vocabulary.recorded_codes, "term_id": vocabulary.recorded["term_id"]})
    said = pd.concat([records, records.assign(code=vocabulary.recorded_results, term_id="")]).reset_index(
        names="record"
    )
    holders = pd.DataFrame(dict(zip(("term", "node"), held_terms.pairs(), strict=True)))
    pairs = said.merge(terms.reset_index(names="term")).merge(holders)
    return Grouping.of_pairs(pairs["record"], pairs["node"], len(records), held_terms.nodes, held_terms.death)
