"""A drug's place in its class, as numbers that requests can use. The classes come from `vocabulary`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from dress_assets.vocabulary.drugs import DrugDictionary
from dress_assets.vocabulary.tree import Grouping

SIBLINGS = 3
"""The class's other drugs are counted as this many groups: the most prescribed each alone, and the rest as one."""


def ingredient_grouping(dictionary: DrugDictionary) -> Grouping:
    """Which ingredients each product counts for. A combination has several."""
    return Grouping(*dictionary.any_drug(), len(dictionary.ingredients))


@dataclass(frozen=True)
class Formulary:
    """Every product's ingredients, and every ingredient's class."""

    ingredients: Grouping
    class_of: np.ndarray
    """By ingredient: the number of its class."""
    class_names: list[str]
    has_class: np.ndarray
    """By ingredient. One that has none is a class of its own."""
    prescriptions: np.ndarray
    """By ingredient."""

    @classmethod
    def of(cls, drugs: DrugDictionary, own_classes: dict[str, list[str]]) -> "Formulary":
        """`own_classes` is the setting `classes`."""
        classes = drugs.classes(own_classes).assign(prescriptions=drugs.ingredients["prescriptions"])
        has_class = classes["has_class"].to_numpy()
        class_of = pd.factorize(classes["class"])[0].astype(np.int32)
        names = _class_names(classes, has_class & ~classes["class_name"].isin(own_classes))
        return cls(ingredient_grouping(drugs), class_of, names, has_class, classes["prescriptions"].to_numpy())

    def drug(self, products: np.ndarray, ingredients: Sequence[int] = ()) -> "DrugInClass":
        """The drug that these products make. With no `ingredients` named, it has those that most of them hold."""
        product, ingredient = self.ingredients.pairs()
        if not len(ingredients):
            held = np.bincount(ingredient[np.isin(product, products)], minlength=len(self.class_of))
            ingredients = np.flatnonzero(2 * held > len(products)).tolist()
        classes = np.unique(self.class_of[list(ingredients)])
        in_class = np.isin(self.class_of, classes)
        others = np.setdiff1d(np.flatnonzero(in_class & (self.prescriptions > 0)), ingredients)
        sibling = np.full(len(self.class_of), -1, np.int32)
        by_use = others[np.argsort(-self.prescriptions[others], kind="stable")]
        sibling[by_use] = np.arange(len(others)).clip(max=SIBLINGS - 1)
        class_products = np.union1d(product[in_class[ingredient]], products)
        named = np.unique(self.class_of[in_class & self.has_class])
        class_name = " and ".join(self.class_names[each] for each in named)
        return DrugInClass(np.asarray(products), class_products, classes, class_name, sibling, tuple(ingredients))


def _class_names(classes: pd.DataFrame, from_dictionary: pd.Series) -> list[str]:
    """A class that the dictionary knows only by a code is given its commonest members: "A02BC (omeprazole)"."""
    bare = classes[from_dictionary & ~classes["class_name"].str.contains("[a-z]") & (classes["prescriptions"] > 0)]
    commonest = bare.sort_values("prescriptions", ascending=False, kind="stable").groupby("class").head(2)
    members = {key: ", ".join(names) for key, names in commonest.groupby("class")["name"]}
    named = classes.drop_duplicates("class")[["class", "class_name"]].to_numpy()
    return [f"{name} ({members[key]})" if key in members else name for key, name in named]


class DrugInClass(NamedTuple):
    products: np.ndarray
    class_products: np.ndarray
    """The drug's own are among them."""
    classes: np.ndarray
    """One as a rule, and several for a combination."""
    class_name: str
    """Empty if it has none."""
    sibling: np.ndarray
    """By ingredient: its group among the class's other drugs, or -1."""
    ingredients: tuple[int, ...] = ()
