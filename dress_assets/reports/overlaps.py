"""What a reader knows of how counts overlap: whose episodes each takes in, and which records."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import cache

import numpy as np

from dress_assets.reports.findings import Findings
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.tree import CodeTree

Parts = frozenset[Hashable]


class Records:
    """The things that records can say: a code, with a term and a result. With no tree, each code is one thing."""

    def __init__(self, vocabulary: Vocabulary | None = None, tree: CodeTree | None = None) -> None:
        self._held: dict[Hashable, list[Hashable]] = defaultdict(list)
        if vocabulary is None or tree is None:
            return
        names = list(zip(tree.nodes["kind"].tolist(), tree.nodes["code"].tolist(), strict=True))
        for record, node in np.transpose(tree.grouping.pairs()).tolist():
            self._held[names[node]].append(record)
        for level in ("level3", "level2"):
            for record, group in enumerate(vocabulary.codes[level].take(vocabulary.recorded_codes).tolist()):
                self._held[level, group].append(record)

    def of_codes(self, codes: Iterable[str]) -> Parts:
        return frozenset(record for code in codes for record in self._held.get(("code", code), [code]))

    def of(self, kind: str, name: str, codes: Iterable[str]) -> Parts:
        """A lead's or a level's. With no tree, those of the `codes` that are known to lie under it."""
        return frozenset(self._held.get((kind, name)) or self.of_codes(codes) or [name])


class Users:
    """The groups of episodes that drugs, classes and comparators are made of. Drugs that share products share some."""

    def __init__(self, drugs: Sequence[Findings]) -> None:
        holders: dict[str, list[str]] = defaultdict(list)
        for drug in drugs:
            for product in drug.products.loc[drug.products["prescriptions"].astype(float) > 0, "code"].tolist():
                holders[product].append(drug.slug)
        groups = set(map(tuple, holders.values()))
        self._of_drug = {
            drug.slug: frozenset([group for group in groups if drug.slug in group] or [(drug.slug,)]) for drug in drugs
        }
        self._classes = {drug.slug: _class_of(drug) for drug in drugs}
        self._of_class = cache(self._class_named)
        self._siblings = {
            slug: self._of_class(self._classes[slug]).difference(
                *(other for other in self._of_drug.values() if other <= own or own <= other)  # the same ingredient
            )
            for slug, own in self._of_drug.items()
        }

    def of(self, drug: Findings, series: str, comparator: str = "") -> Parts:
        """`series` is one of a lead's picture, or `comparator` for all of that comparator's."""
        if series == "drug":
            return self._of_drug[drug.slug]
        if series == "class":
            return self._siblings[drug.slug]
        if series == "companion" or comparator in drug.compared_with.get("companions", ()):
            return self._of_class(comparator)
        kinds = ("treated", "untreated") if series == "comparator" else (series,)
        return frozenset(("without", _class_of(drug), comparator, kind) for kind in kinds)

    def _class_named(self, name: str) -> Parts:
        """With one group for its drugs that are not exported. A combination's class is "this and that"."""
        members = [slug for slug, own in self._classes.items() if _is_named_in(own, name) or _is_named_in(name, own)]
        return frozenset([f"others of {name}"]).union(*map(self._of_drug.__getitem__, members))


def _class_of(drug: Findings) -> str:
    return next(iter(drug.compared_with.get("class", ())), drug.name)


def _is_named_in(part: str, whole: str) -> bool:
    return f" and {part} and " in f" and {whole} and "
