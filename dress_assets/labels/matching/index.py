"""All that matching needs from a dictionary, worked out once so that it can be stored."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.labels.matching.meanings import Meaning, meaning_of, spelt
from dress_assets.labels.matching.negation import CUE_WORDS
from dress_assets.labels.wording import plain_lines


class WordIndex:
    """The rows of some texts, by each of the words that spaces divide them into."""

    def __init__(self, texts: pa.Array) -> None:
        split = pc.ascii_split_whitespace(texts)
        encoded = split.flatten().dictionary_encode()
        numbers = encoded.indices.to_numpy()
        self.words: list[str] = encoded.dictionary.to_pylist()
        self._numbers = {word: number for number, word in enumerate(self.words)}
        narrow = numbers.astype(np.min_scalar_type(len(self.words)))  # 16 bits sort in linear time
        self._rows = pc.list_parent_indices(split).to_numpy()[np.argsort(narrow, kind="stable")]
        self.counts = np.bincount(numbers)
        self._starts = [0, *np.cumsum(self.counts).tolist()]

    def sum_by_row(self, values: np.ndarray, rows: int) -> np.ndarray:
        """For each row, the sum of its words' values."""
        return np.bincount(self._rows, np.repeat(values, self.counts), rows)

    def rows_with(self, word: str) -> np.ndarray:
        if (number := self._numbers.get(word)) is None:
            return self._rows[:0]
        return self._rows[self._starts[number] : self._starts[number + 1]]

    def rows_with_any(self, words: Iterable[str]) -> set[int]:
        return {row for word in words for row in self.rows_with(word).tolist()}

    def rows_with_all(self, words: Iterable[str]) -> list[int]:
        rows = sorted(map(self.rows_with, words), key=len)
        return reduce(_among, rows).tolist() if rows else []


def _among(few: np.ndarray, many: np.ndarray) -> np.ndarray:
    """The rows that both have. Both are sorted."""
    return few[many[np.searchsorted(many, few).clip(max=len(many) - 1)] == few] if len(few) else few


@dataclass(frozen=True, eq=False)
class TermIndex:
    """One row per term: its `code`, the `term`, its plain `form`, its `meaning`, and whether it may deny something."""

    table: pd.DataFrame

    @classmethod
    def build(cls, terms: pd.DataFrame) -> Self:
        """`terms` has `code` and `term`, with each code's preferred term first."""
        forms = _plain_forms(terms["term"].tolist())
        meanings = {form: spelt(meaning_of(form)) for form in set(forms)}
        table = terms[["code", "term"]].assign(form=forms, meaning=[meanings[form] for form in forms])
        doubtful = np.array([not CUE_WORDS.isdisjoint(form.split()) for form in forms], dtype=bool)
        return cls(table.astype("str").assign(doubtful=doubtful).reset_index(drop=True))

    @cached_property
    def codes(self) -> list[str]:
        return self.table["code"].tolist()

    @cached_property
    def terms(self) -> list[str]:
        return self.table["term"].tolist()

    @cached_property
    def forms(self) -> list[str]:
        return self.table["form"].tolist()

    @cached_property
    def meanings(self) -> list[str]:
        return self.table["meaning"].tolist()

    @cached_property
    def doubtful(self) -> list[bool]:
        return self.table["doubtful"].tolist()

    @cached_property
    def parts(self) -> WordIndex:
        """The rows by each part of their meaning."""
        return WordIndex(pa.array(self.meanings, pa.string()))

    def rows_meaning(self, meaning: Meaning) -> list[int]:
        """The terms that mean just this."""
        if not meaning or (text := spelt(meaning)) not in self._all_meanings:
            return []
        return [row for row in self.parts.rows_with_all(meaning) if self.meanings[row] == text]

    def rows_of_code(self, row: int) -> list[int]:
        """The terms of this row's code, the preferred one first."""
        numbers, order, starts = self._by_code
        return order[starts[numbers[row]] : starts[numbers[row] + 1]]

    @cached_property
    def _all_meanings(self) -> frozenset[str]:
        return frozenset(self.meanings)

    @cached_property
    def _by_code(self) -> tuple[list[int], list[int], list[int]]:
        numbers = pd.factorize(self.table["code"])[0]
        starts = [0, *np.cumsum(np.bincount(numbers)).tolist()]
        return numbers.tolist(), np.argsort(numbers, kind="stable").tolist(), starts


def _plain_forms(texts: list[str]) -> list[str]:
    """The plain form of every text. Each distinct word is worked out once."""
    split = pc.ascii_split_whitespace(pc.ascii_lower(pa.array(texts, pa.string())))
    encoded = split.flatten().dictionary_encode()
    forms = plain_lines("\n".join(encoded.dictionary.to_pylist()))
    spaced = pa.array([f"{form} " if form else "" for form in forms], pa.string()).take(encoded.indices)
    return pc.ascii_rtrim_whitespace(pc.binary_join(pa.ListArray.from_arrays(split.offsets, spaced), "")).to_pylist()
