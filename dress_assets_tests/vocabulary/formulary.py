"""Drug dictionaries written as small tables."""

import pandas as pd

from dress_assets.study.settings import DrugSettings
from dress_assets.vocabulary.drugs import DrugDictionary


def dictionary(text):
    """A header, then a product on each line, with `;` between the cells. Codes count from 1."""
    header, *rows = ([cell.strip() for cell in line.split(";")] for line in text.strip().splitlines())
    table = pd.DataFrame([row + [""] * (len(header) - len(row)) for row in rows], columns=header, dtype="str")
    counts = [int(count or 1) for count in table.get("prescriptions", [""] * len(table))]
    return DrugDictionary.resolve(table.assign(code=[f"{n + 1:08}" for n in table.index], prescriptions=counts))


def found(drugs, name, **settings):
    return [int(code) for code in drugs.find(DrugSettings(name=name, **settings)).products["code"]]


def counted_as(drugs):
    """For each product, the names under which "any drug" counts it."""
    starts, numbers = drugs.any_drug()
    names = drugs.ingredients["name"].to_numpy()
    return ["+".join(sorted(names[numbers[starts[p] : starts[p + 1]]])) for p in range(len(drugs.products))]


def expected(text):
    """The last cell of each product's line."""
    return [line.rpartition(";")[2].strip() for line in text.splitlines()[1:]]
