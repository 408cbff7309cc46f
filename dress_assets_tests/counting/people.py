"""Small histories, as shards in memory, and put through the real counter."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from dress_assets.counting.cohorts import prescribed
from dress_assets.counting.paper import count_background, count_drugs
from dress_assets.counting.planner import Planner
from dress_assets.counting.starts import starts_in
from dress_assets.counting.windows import Design
from dress_assets.extracts.shards import Patients, Records, Shard
from dress_assets.methods.dress.attributes import attribute_matrix
from dress_assets.vocabulary.codes import prefix_vocabulary
from dress_assets.vocabulary.tree import Grouping
from dress_assets.workers import Workers


class Person(NamedTuple):
    prescriptions: list[tuple[int, str]]
    """(day, product). A product's letters are its ingredients."""
    records: list[tuple[int, str]] = ()
    periods: list[tuple[int, int]] = ((0, 40_000),)
    birth_year: int = 0
    sex: int = 0
    death: int = -1

    @property
    def events(self):
        return [(day, code) for day, code in self.records if any(start <= day <= end for start, end in self.periods)]

    @property
    def history(self):
        return set(self.records) - set(self.events)


def shard_of(people, codes, products, keys=None, ingredients=None):
    """By default each product is its own ingredient."""

    def records(table, names):
        rows = {(n, day, names.index(name)) for n, person in enumerate(people) for day, name in getattr(person, table)}
        patient, day, code = _columns(sorted(rows), 3)
        return Records(patient.searchsorted(np.arange(len(people) + 1)), day, code)

    patients = Patients(
        np.array(keys or range(len(people)), np.uint64),
        np.ones(len(people), bool),
        np.cumsum([0, *(len(person.periods) for person in people)]),
        *_columns([period for person in people for period in person.periods], 2),
        *_columns([person[3:] for person in people], 3),
    )
    tables = records("events", codes), records("prescriptions", products), records("history", codes)
    return with_starts(patients, *tables, ingredients or Grouping.of_codes(len(products)))


def with_starts(patients, events, prescriptions, history, ingredients):
    shard = Shard(patients, events, prescriptions, history, None)
    return shard._replace(starts=starts_in(shard, ingredients))


class Tables(list):
    """Shards that give only the tables that are asked for, as stored ones do."""

    reads = 0

    def read(self, shard, wanted):
        self.reads += 1
        unread = {"events", "prescriptions", "starts", "days_supply", "practice"} - set(wanted)
        whole, nothing = self[shard], np.frombuffer(b"", np.int32)
        empty = Records(0 * whole.events.first_row, nothing, nothing)
        return whole._replace(**{name: empty if isinstance(getattr(whole, name), Records) else None for name in unread})


def planner_of(shards, **how):
    return Planner(Tables(shards), Workers(2), **how)


class Counted:
    """A person's key is their place in the list."""

    def __init__(self, people, drug="a", rules=Design(), shards=1):  # noqa: B008
        self.codes = sorted({code for person in people for _, code in person.records} | {"Z...."})
        products = sorted({product for person in people for _, product in person.prescriptions} | {drug})
        holds = np.array([[name in product for product in products] for name in "abc"])
        ingredients = Grouping.of_pairs(*np.nonzero(holds.T), len(products), len(holds))
        vocabulary = prefix_vocabulary("read", self.codes, pd.DataFrame({"code": [], "term": []}, dtype="str"))
        planner = planner_of(
            shard_of(people[first::shards], self.codes, products, range(first, len(people), shards), ingredients)
            for first in range(shards)
        )
        self.background = count_background(planner, vocabulary, ingredients.nodes, rules)
        # The other drugs share the pass, and must change nothing.
        drugs = [prescribed(np.flatnonzero(each), len(products)) for each in holds]
        self.drug = list(count_drugs(planner, vocabulary, drugs, rules))["abc".index(drug)]
        self.attributes = attribute_matrix(self.drug, self.background, vocabulary).set_index("code")


def _columns(rows, width):
    """Read-only, as a shard's are."""
    columns = np.array(rows, np.int32).reshape(-1, width).T.copy()
    columns.flags.writeable = False
    return columns
