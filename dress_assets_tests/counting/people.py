"""Small histories, written out as clean tables and put through the real counter."""

import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from dress_assets.counting.comparators import Question, count_comparators
from dress_assets.counting.passes import count_background, count_drugs
from dress_assets.counting.rules import Rules
from dress_assets.extracts.shards import CleanTables, write_records, write_shard
from dress_assets.methods.dress.attributes import attribute_matrix, candidates_of
from dress_assets.vocabulary.codes import prefix_vocabulary
from dress_assets.workers import Workers


class Person(NamedTuple):
    prescriptions: list[tuple[int, str]]
    """(day, product). A product's first letter is its drug."""
    events: list[tuple[int, str]] = ()
    periods: list[tuple[int, int]] = ((0, 40_000),)


class Counted:
    """A person's key is their place in the list."""

    def __init__(self, people, drug="a", rules=Rules(), shards=1, markers=()):  # noqa: B008
        self.codes = sorted({code for person in people for _, code in person.events} | {"Z....", *markers})
        products = sorted({product for person in people for _, product in person.prescriptions} | {drug})
        groups = np.unique([product[0] for product in products], return_inverse=True)[1].astype(np.int32)
        # Another drug shares the pass, and must change nothing.
        drugs = np.array([[product[0] == name for product in products] for name in ("b", drug)])
        vocabulary = prefix_vocabulary("read", self.codes, pd.DataFrame({"code": [], "term": []}, dtype="str"))
        with tempfile.TemporaryDirectory() as folder:
            tables = CleanTables(*(Path(folder, name) for name in ("patients", "medical", "therapy")))
            for shard in range(shards):
                self._write(tables, shard, list(enumerate(people))[shard::shards], products)
            self.background = count_background(tables, len(self.codes), groups, rules, Workers(2))
            self.drug = count_drugs(tables, vocabulary, drugs, rules, Workers(2))[1]
            question = Question(np.array([self.codes.index(code) for code in markers], int), candidates_of(self.drug))
            self.comparators = count_comparators(
                tables, len(self.codes), groups, drugs, [question] * 2, rules, Workers(2)
            )[1]
        self.attributes = attribute_matrix(self.drug, self.background, vocabulary).set_index("code")

    def _write(self, tables, shard, people, products):
        keys = np.array([key for key, person in people for _ in person.periods], np.uint64)
        start, end = _columns([period for _, person in people for period in person.periods], 2)
        write_shard(tables.patients, shard, {"key": keys, "start": start, "end": end, "accepted": keys >= 0})
        for folder, table, names in (
            (tables.medical, "events", self.codes),
            (tables.therapy, "prescriptions", products),
        ):
            rows = {
                (number, day, names.index(name))
                for number, (_, person) in enumerate(people)
                for day, name in getattr(person, table)
            }
            write_records(folder, shard, len(people), *_columns(sorted(rows), 3))


def _columns(rows, width):
    return np.array(rows, np.int32).reshape(-1, width).T.copy()
