"""The products table of OMOP: what the vocabulary says about each prescribed concept, and about every ingredient."""

import re
from collections.abc import Collection, Iterable

import pandas as pd

from dress_assets.extracts.formats.omop.concepts import Concepts, as_dict, grouped
from dress_assets.extracts.lookups.reader import PRODUCT_COLUMNS
from dress_assets.vocabulary import atc
from dress_assets.vocabulary.ingredients import ingredient_key


def product_table(prescribed: Collection[int], concepts: Concepts) -> pd.DataFrame:
    """A retired or local concept has no ancestors, and takes those of the standard concepts that it maps to."""
    table = concepts.table
    names, classes = as_dict(table["description"]), as_dict(table["kind"])
    ingredients = set(table.index[table["kind"].str.lower() == "ingredient"].tolist())
    groups = _AtcGroups(concepts)
    ancestors, synonyms = (
        grouped(concepts.links, "descendant", "ancestor"),
        grouped(concepts.synonyms, "code", "description"),
    )
    mappings, forms = grouped(concepts.mappings, "code", "target"), grouped(concepts.dose_forms, "code", "target")

    def named(these: Iterable[int]) -> set[str]:
        return {names[each] for each in these if each in names}

    def row(concept: int) -> dict[str, str]:
        targets = [each for each in mappings.get(concept, ()) if each in names or each in ancestors]
        standard = targets if targets and ingredients.isdisjoint(ancestors.get(concept, ())) else [concept]
        above = {each for one in standard for each in (one, *ancestors.get(one, ()))}
        substances, distances = _joined(named(above & ingredients)), groups.above(standard, above & ingredients)
        return {
            "code": str(concept),
            "name": names.get(concept) or _joined(named(targets)),
            "other_names": _joined({*synonyms.get(concept, ()), *named(targets)} - {names.get(concept, "")}),
            "substance": substances,
            "ingredients": substances,
            "formulation": _joined(named(form for each in {concept, *standard} for form in forms.get(each, ()))),
            "atc": "|".join(distances),
            "atc_name": "|".join(groups.names.get(code, "").replace("|", " ") for code in distances),
            "atc_distance": "|".join(map(str, distances.values())),
            "concept_class": classes.get(concept, ""),
        }

    rows = [row(concept) for concept in sorted({*prescribed, *ingredients}, key=str)]
    return pd.DataFrame(rows).reindex(columns=PRODUCT_COLUMNS, fill_value="").astype("str")


class _AtcGroups:
    """The fourth level of ATC, which a code of the fifth tells too."""

    def __init__(self, concepts: Concepts) -> None:
        table, kinds = concepts.table, concepts.table["kind"].str.lower()
        is_group = kinds.isin(["atc 4th", "atc 5th"]) & table["source_code"].str.fullmatch(r"\w+")
        self._codes, self._concept_names = as_dict(table["source_code"][is_group]), as_dict(table["description"])
        self.names = as_dict(table[kinds == "atc 4th"].set_index("source_code")["description"])
        links = concepts.links[concepts.links["ancestor"].isin(self._codes)]
        self._ancestors, self._levels = (grouped(links, "descendant", column) for column in ("ancestor", "levels"))

    def above(self, concepts: Iterable[int], ingredients: Collection[int]) -> dict[str, int]:
        """By code, each group's distance from the concepts, or else from their ingredient if they have just one."""
        lone = list(ingredients) if len(ingredients) == 1 else []
        key = ingredient_key(self._concept_names[lone[0]]) if lone else None
        distances: dict[str, int] = {}
        named = set()
        for concept, start in [*((each, 0) for each in concepts), *((each, atc.INHERITED) for each in lone)]:
            for ancestor, levels in zip(self._ancestors.get(concept, ()), self._levels.get(concept, ()), strict=True):
                code = self._codes[ancestor]
                if len(code) > 5 and re.match(atc.COMBINATION, code):
                    continue
                distance = start + levels + (len(code) > 5)
                distances[code[:5]] = min(distance, distances.get(code[:5], distance))
                if len(code) > 5 and ingredient_key(self._concept_names[ancestor].partition(";")[0]) == key:
                    named.add(code[:5])
        return {code: distances[code] + atc.UNNAMED * (code not in named) for code in sorted(distances)}


def _joined(names: Collection[str]) -> str:
    return "|".join(sorted(name.replace("|", " ") for name in names))
