"""The products table of OMOP: what the vocabulary says about each prescribed concept, and about every ingredient."""

from collections.abc import Collection, Iterable

import pandas as pd

from dress_assets.extracts.formats.omop.concepts import Concepts, as_dict, grouped
from dress_assets.extracts.lookups.reader import PRODUCT_COLUMNS


def product_table(prescribed: Collection[int], concepts: Concepts) -> pd.DataFrame:
    """A retired or local concept has no ancestors, and takes those of the standard concepts that it maps to."""
    table = concepts.table
    names, classes = as_dict(table["description"]), as_dict(table["kind"])
    ingredients = set(table.index[table["kind"].str.lower() == "ingredient"].tolist())
    atc = table.loc[table["kind"].str.lower() == "atc 4th", "source_code"].to_dict()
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
        substances, groups = _joined(named(above & ingredients)), sorted(above & atc.keys(), key=atc.__getitem__)
        return {
            "code": str(concept),
            "name": names.get(concept) or _joined(named(targets)),
            "other_names": _joined({*synonyms.get(concept, ()), *named(targets)} - {names.get(concept, "")}),
            "substance": substances,
            "ingredients": substances,
            "formulation": _joined(named(form for each in {concept, *standard} for form in forms.get(each, ()))),
            "atc": "|".join(atc[each] for each in groups),
            "atc_name": "|".join(names[each].replace("|", " ") for each in groups),
            "concept_class": classes.get(concept, ""),
        }

    rows = [row(concept) for concept in sorted({*prescribed, *ingredients}, key=str)]
    return pd.DataFrame(rows).reindex(columns=PRODUCT_COLUMNS, fill_value="").astype("str")


def _joined(names: Collection[str]) -> str:
    return "|".join(sorted(name.replace("|", " ") for name in names))
