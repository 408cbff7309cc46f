"""Giving the concepts in OMOP's records their meaning: the vocabulary of the events, and the products table."""

import re
from collections import Counter, defaultdict
from functools import cached_property

import pandas as pd

from dress_assets.extracts.formats.omop.concepts import Concepts, read_concepts
from dress_assets.extracts.formats.omop.events import event_vocabulary
from dress_assets.extracts.formats.omop.products import product_table
from dress_assets.extracts.lookups.reader import DictionaryReader, Meanings
from dress_assets.extracts.lookups.recorded import is_placeholder
from dress_assets.extracts.text.batches import EMPTY_WORDS
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.numbers import whole_number
from dress_assets.vocabulary.terms import result_in


class ConceptReader(DictionaryReader):
    def events(self) -> tuple[Meanings, Vocabulary]:
        """An observation with a value has both in its code, as `concept:value`."""
        meanings = self._meanings("events")
        filed: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for table in sorted({entry.layout for entry in self.recorded.parsed.of("events")}):
            for value, rows in self.recorded.rows("events", table).items():
                if value in meanings:
                    filed[meanings[value]][table.removesuffix("_occurrence")] += rows
        usual_tables = {code: tables.most_common(1)[0][0] for code, tables in filed.items()}
        return meanings, event_vocabulary(usual_tables, self._concepts)

    def term_ids(self, meanings: Meanings) -> dict[str, str]:
        return {}

    def result(self, written: str) -> str:
        concept = self._number("events", written) if whole_number(written).isdigit() else 0
        return result_in(self._concepts.table["description"].get(concept, "") if concept else written)

    def products(self) -> tuple[Meanings, pd.DataFrame]:
        meanings = self._meanings("prescriptions")
        products = product_table(set(map(int, meanings.values())), self._concepts)
        if not (products.loc[products["code"].isin(set(meanings.values())), "ingredients"] != "").any():
            self.warnings.append("concept_ancestor gives no drug an ingredient, so drugs are found by name.")
        return meanings, products

    @cached_property
    def _written(self) -> dict[str, dict[str, list[int]]]:
        """For each table and value, its concept and perhaps its value's concept. 0 is none."""
        return {
            table: {value: [self._number(table, each) for each in value.split(":", 1)] for value in rows}
            for table in ("events", "prescriptions")
            for rows in [self.recorded.rows(table)]
        }

    def _number(self, table: str, written: str) -> int:
        number = whole_number(written := written.strip("\"'= "))
        if re.fullmatch(r"-?[0-9]{1,18}", number):
            return int(number)
        if written in EMPTY_WORDS or is_placeholder(written):
            return 0
        raise self.not_in_full(table, written)

    @cached_property
    def _concepts(self) -> Concepts:
        events, drugs = ({n for each in values.values() for n in each if n} for values in self._written.values())
        results = {whole_number(result) for _, result in self.recorded.qualified("events")}
        events |= {self._number("events", result) for result in results if result.isdigit()} - {0}
        return read_concepts(self.recorded.delivery, events, drugs)

    def _meanings(self, table: str) -> Meanings:
        written, known = self._written[table], set(self._concepts.table.index.tolist())
        self.placeholders(table, {value for value, numbers in written.items() if numbers[0] not in known})
        codes = {}
        for value, numbers in written.items():
            concept, *values = (n if n in known or not is_placeholder(str(n)) else 0 for n in numbers)
            if concept:
                codes[value] = ":".join(map(str, [concept, *filter(None, values)]))
        return codes
