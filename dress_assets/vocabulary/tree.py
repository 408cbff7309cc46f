"""The code tree: everything that can be counted as one condition.

A *node* is a set of the extract's recorded codes: one code, a branch, or a user's outcome. Death is a node too.
Nodes are numbered, and the first ones are the vocabulary's codes under their own numbers.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dress_assets.vocabulary.codes import Vocabulary

if TYPE_CHECKING:
    from scipy.sparse import csr_array

DEATH = "death"
NO_NODE = -1


class Grouping(NamedTuple):
    """Which nodes each code counts for. It serves for products too, with drugs or classes as the nodes."""

    first: np.ndarray
    """Code c counts for `node[first[c] : first[c + 1]]`."""
    node: np.ndarray
    nodes: int
    death: int = NO_NODE

    @classmethod
    def of_pairs(cls, code: ArrayLike, node: ArrayLike, codes: int, nodes: int, death: int = NO_NODE) -> "Grouping":
        pairs = np.unique(np.asarray(code, np.int64) << 32 | np.asarray(node, np.int64))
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


@dataclass(frozen=True)
class CodeTree:
    nodes: pd.DataFrame
    """By node number: `code` (as users write it), `description`, `kind` (code, branch, outcome or death), and `size`,
    the number of recorded codes in the node."""
    grouping: Grouping
    aliases: Mapping[str, int]
    """The branches that were left out, each with the narrower node that holds the same recorded codes."""

    def __len__(self) -> int:
        return len(self.nodes)

    def find(self, name: str) -> int | None:
        """The node of a code, a branch such as `K04%`, or an outcome."""
        found = np.flatnonzero(self.nodes["code"] == name)
        return int(found[-1]) if len(found) else self.aliases.get(name)

    def codes_of(self, node: int) -> np.ndarray:
        return self.membership.indices[self.membership.indptr[node] : self.membership.indptr[node + 1]]

    @cached_property
    def membership(self) -> "csr_array":
        """Nodes × codes: 1 where the node holds the code. One node lies under another if that holds all its codes."""
        from scipy.sparse import csr_array

        code, node = self.grouping.pairs()
        return csr_array((np.ones(len(code), np.int32), (node, code)), shape=(len(self), self.grouping.codes))


def code_tree(
    vocabulary: Vocabulary, outcomes: Mapping[str, Iterable[int]] | None = None, death: bool = True
) -> CodeTree:
    """The codes, then the branches, then the outcomes (each given by its codes' numbers), then death.

    Of branches that hold the same recorded codes only the narrowest is kept, so no node has an only child.
    """
    codes = vocabulary.codes
    members: list[tuple[int, ...]] = [(code,) for code in range(len(codes))]
    rows = [(*named, "code") for named in zip(codes["code"].tolist(), codes["description"].tolist(), strict=True)]
    node_of, aliases = {held: node for node, held in enumerate(members)}, {}
    in_tree = {*vocabulary.branches["branch"].tolist(), *codes["code"].tolist()}
    for branch, held in branch_members(vocabulary).items():
        if branch not in in_tree or branch.endswith("."):  # such as an OMOP domain, or `K04.` for `K04`
            continue
        if held in node_of:
            aliases[f"{branch}%"] = node_of[held]
            continue
        node_of[held] = len(members)
        members.append(held)
        rows.append((f"{branch}%", vocabulary.describe(branch) or f"Codes under {branch}", "branch"))
    for name, listed in sorted((outcomes or {}).items()):
        members.append(tuple(set(listed)))
        rows.append((name, name, "outcome"))
    if death:
        members.append(())
        rows.append((DEATH, "Death", "death"))

    sizes = np.array([len(held) for held in members], np.int64)
    nodes = pd.DataFrame(rows, columns=["code", "description", "kind"], dtype="str").assign(size=sizes)
    pairs = [code for held in members for code in held], np.repeat(np.arange(len(nodes)), sizes)
    grouping = Grouping.of_pairs(*pairs, len(codes), len(nodes), len(nodes) - 1 if death else NO_NODE)
    return CodeTree(nodes, grouping, aliases)


def branch_members(vocabulary: Vocabulary) -> dict[str, tuple[int, ...]]:
    """The codes under each name in the lineages. Of two names with the same codes, the narrower comes first."""
    held = defaultdict(list)
    for code, lineage in enumerate(vocabulary.codes["lineage"].tolist()):
        for branch in dict.fromkeys(lineage.split("|")):
            held[branch].append(code)
    return {branch: tuple(codes) for branch, codes in held.items()}
