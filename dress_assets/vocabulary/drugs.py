"""The drug dictionary: every product resolved to its ingredients, and what the rest of the program asks of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from dress_assets.study.errors import did_you_mean
from dress_assets.study.settings import DrugSettings
from dress_assets.vocabulary.classes import class_key, class_keys, with_own_classes
from dress_assets.vocabulary.drug_search import Drug, DrugSearch
from dress_assets.vocabulary.drug_tables import resolved_tables

__all__ = ["Drug", "DrugDictionary"]

_WITH_NO_CLASS = "So an effect of a whole class cannot be told from one of a drug."


@dataclass(frozen=True, eq=False)
class DrugDictionary:
    products: pd.DataFrame
    """By row number: `code`, `name`, `route`, `prescriptions`, `brand`, `atc`."""
    links: pd.DataFrame
    """A row for each `substance` of each `product`, in order: its `ingredient`, its own `route`, if it is `local`, its
    `strength` (NaN where that cannot be told) in a `unit`, and the `reason`."""
    ingredients: pd.DataFrame
    """By ingredient number: `name`, `key`, `kind`, `products`, `prescriptions`, `class`, `class_name`.

    The `kind` is `ingredient`; `local`, for the local forms of a systemic drug; or `unknown`, for a brand or an
    appliance whose ingredient the dictionary does not tell.
    """

    @classmethod
    def resolve(cls, products: pd.DataFrame) -> "DrugDictionary":
        """From the raw table that `vocabulary.products` describes."""
        return cls(**resolved_tables(products))

    def tables(self) -> dict[str, pd.DataFrame]:
        """What to store. `DrugDictionary(**tables)` is the way back."""
        return {"products": self.products, "links": self.links, "ingredients": self.ingredients}

    def find(self, drug: DrugSettings) -> Drug:
        return self._search.find(drug)

    def nearest(self, text: str) -> list[str]:
        """The ingredients and brands that may have been meant."""
        return self._search.nearest(text)

    def any_drug(self) -> tuple[np.ndarray, np.ndarray]:
        """`starts` and `numbers`: product p counts for the ingredients `numbers[starts[p]:starts[p + 1]]`."""
        pairs = self.links.drop_duplicates(["product", "ingredient"])
        starts = np.searchsorted(pairs["product"].to_numpy(), np.arange(len(self.products) + 1))
        return starts.astype(np.int32), pairs["ingredient"].to_numpy(np.int32, copy=True)

    def every_drug(self, least_prescriptions: int = 1) -> list[str]:
        """The ingredients to screen. Where the dictionary tells none at all, its products' names stand in."""
        known = self.ingredients["kind"] == "ingredient"
        chosen = known if known.any() else self.ingredients["name"].isin(self.products["brand"])
        return self.ingredients["name"][chosen & (self.ingredients["prescriptions"] >= least_prescriptions)].tolist()

    def screening_warnings(self, least_prescriptions: int = 1) -> list[str]:
        """What `every_drug` passes over."""
        table = self.ingredients[self.ingredients["prescriptions"] >= least_prescriptions]
        table = table[(table["kind"] == "unknown") & table["name"].isin(self.products["brand"])]
        names = table[~table["name"].isin(self.every_drug())].sort_values("prescriptions", ascending=False)["name"]
        if names.empty:
            return []
        return [
            f"{len(names):,} prescribed name(s) have no known ingredient, such as {', '.join(names.head(5))}, and are "
            "not screened. `dress drugs NAME` shows one's products, and `dress run NAME` runs it."
        ]

    def classes(self, own: dict[str, list[str]]) -> pd.DataFrame:
        """By ingredient number: `name`, `class`, `class_name`, `has_class`. `own` is the setting `classes`."""
        return with_own_classes(self.ingredients, own)

    def class_warnings(self, own: dict[str, list[str]]) -> list[str]:
        """A warning for each member of the user's classes that is no ingredient here."""
        keys = {*self.ingredients["key"], *class_keys(self.ingredients)}
        return [
            f"dress.toml: the class {name} lists {member!r}, which is no ingredient of this extract."
            f"{did_you_mean(member.lower(), self.every_drug(0))}"
            for name, members in own.items()
            for member in members
            if class_key(member) not in keys
        ]

    def warnings_of_no_class(self, ingredients: Sequence[int], own: dict[str, list[str]]) -> list[str]:
        """For a drug of these ingredients, if none has a class while other drugs do."""
        classes = self.classes(own).iloc[list(ingredients)]
        if classes["has_class"].any() or self.warnings_of_no_classes(own):
            return []
        if classes.empty:
            return [
                f"The drug has no class, since most of its products share no ingredient. {_WITH_NO_CLASS} List fewer."
            ]
        return [
            f"The dictionary gives {' + '.join(classes['name'].head(3))} no class. {_WITH_NO_CLASS} List it with the "
            f'rest of its class under [classes] in dress.toml, as in my_class = ["{classes["name"].iloc[0]}", ...].'
        ]

    def warnings_of_no_classes(self, own: dict[str, list[str]]) -> list[str]:
        """One warning for an extract in which no drug has a class. It stands for each drug's own."""
        if (self.classes(own)["has_class"] & (self.ingredients["prescriptions"] > 0)).any():
            return []
        return [
            f"No drug has a class, since the dictionary has no ATC or BNF codes for them. {_WITH_NO_CLASS} Supply "
            "the codes (in OMOP, the ATC rows of concept and concept_ancestor), or list each class under [classes] in "
            "dress.toml."
        ]

    @cached_property
    def _search(self) -> DrugSearch:
        return DrugSearch(self.products, self.links, self.ingredients)
