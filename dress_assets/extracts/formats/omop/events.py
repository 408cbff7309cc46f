"""The vocabulary of OMOP's events: each code's description, its place in the tree, and its kind."""

from collections.abc import Mapping

import pandas as pd

from dress_assets.extracts.formats.omop.concepts import Concepts, as_dict, grouped
from dress_assets.vocabulary.circumstances import circumstance
from dress_assets.vocabulary.codes import NO_DESCRIPTION, Vocabulary


def event_code(concept: int, value: int) -> str:
    """An observation with a value has both in its code."""
    return f"{concept}:{value}" if value else str(concept)


def event_vocabulary(usual_tables: Mapping[str, str], concepts: Concepts) -> Vocabulary:
    """`usual_tables` has, for each code, the table with most of its rows: that stands in for a missing domain."""
    tree, codes = _Tree(concepts), sorted(usual_tables)
    rows = [
        (code, tree.description(code), *tree.levels(code), tree.lineage(code, usual_tables[code])) for code in codes
    ]
    table = pd.DataFrame(rows, columns=["code", "description", "level3", "level2", "lineage"], dtype="str")

    synonyms = grouped(concepts.synonyms.sort_values("description"), "code", "description")
    terms = [
        (code, term)
        for code, description, *_ in rows
        if description != NO_DESCRIPTION
        for term in dict.fromkeys([description, *([] if ":" in code else synonyms.get(int(code), []))])
    ]
    above = sorted({each for code in codes for each in tree.branches(code)[":" not in code :]}, key=str)
    branches = {"branch": list(map(str, above)), "description": [tree.names.get(each, "") for each in above]}
    retired = _retired(concepts.mappings, {f"{each}": f"{each}%" for each in above} | {code: code for code in codes})
    aliases = [("retired", str(concept), code) for concept, code in retired]
    for concept, code in [*((int(code), code) for code in codes if ":" not in code), *retired]:
        system, _, number = tree.own_codes.get(concept, "").partition(":")
        if system == "SNOMED" and number:
            aliases.append(("snomed", number, code))
    return Vocabulary(
        "omop",
        table,
        pd.DataFrame(terms, columns=["code", "term"], dtype="str"),
        pd.DataFrame(branches, dtype="str"),
        pd.DataFrame(aliases, columns=["kind", "alias", "code"], dtype="str"),
    )


def _retired(mappings: pd.DataFrame, nodes: Mapping[str, str]) -> list[tuple[int, str]]:
    """Each retired or non-standard concept with each of the tree's `nodes` that it stands for, as a list names it."""
    rows = zip(*(mappings[column].tolist() for column in ("code", "target", "value")), strict=True)
    pairs = ((concept, nodes.get(event_code(target, value))) for concept, target, value in rows)
    return [(concept, node) for concept, node in pairs if node]


class _Tree:
    def __init__(self, concepts: Concepts) -> None:
        table = concepts.table
        systems = table["vocabulary"].str.replace("(?i)^snomed.*", "SNOMED", regex=True)
        self.own_codes = as_dict(systems + ":" + table["source_code"].str.replace(r"\.0+$", "", regex=True))
        self.names = as_dict(table["description"])
        self._domains, self._classes = (as_dict(table[role].str.lower()) for role in ("domain", "kind"))
        self._ancestors, self._parents = grouped(concepts.links, "descendant", "ancestor"), concepts.parents

    def description(self, code: str) -> str:
        concept, *values = map(int, code.split(":"))
        if concept not in self.names:
            return NO_DESCRIPTION
        return ": ".join([self.names[concept], *(self.names.get(each, f"concept {each}") for each in values)])

    def branches(self, code: str) -> list[int]:
        """Its concept, and then that concept's ancestors."""
        concept = int(code.partition(":")[0])
        return [concept, *self._ancestors.get(concept, ())]

    def levels(self, code: str) -> tuple[str, str]:
        """Its parent and grandparent, or itself where it has none. With a value, its concept is its parent."""
        concept = self.branches(code)[0]
        parent = concept if ":" in code else self._parents.get(concept, concept)
        return str(parent), str(self._parents.get(parent, parent))

    def lineage(self, code: str, usual_table: str) -> str:
        """A branch goes by its concept's identifier, and by its own code too, such as `SNOMED:55342001`."""
        branches = self.branches(code)
        names = [name for each in branches for name in (str(each), self.own_codes.get(each, ""))]
        domain = self._domains.get(branches[0]) or usual_table
        kind = circumstance(self.description(code), domain, self._classes.get(branches[0], ""), names)
        return "|".join(dict.fromkeys(filter(None, [code, *names, kind, domain])))
