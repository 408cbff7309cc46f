"""Giving the concepts in OMOP's records their meaning: the vocabulary of the events, and the products table."""

import re
from collections import Counter, defaultdict
from functools import cached_property

import pandas as pd

from dress_assets.extracts.formats.omop.concepts import Concepts, grouped, read_concepts
from dress_assets.extracts.formats.omop.events import event_code, event_vocabulary
from dress_assets.extracts.formats.omop.products import product_table
from dress_assets.extracts.lookups.reader import DictionaryReader, Meanings
from dress_assets.extracts.text.batches import EMPTY_WORDS
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.numbers import whole_number
from dress_assets.vocabulary.placeholders import is_placeholder
from dress_assets.vocabulary.terms import result_in

_IDENTIFIER = r"-?[0-9]{1,18}"


class ConceptReader(DictionaryReader):
    def events(self) -> tuple[Meanings, Vocabulary]:
        codes = self._event_codes
        filed: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for table in sorted({part.layout for part in self.recorded.parts["events"]}):
            for value, rows in self.recorded.rows("events", table).items():
                for code in codes.get(value, ()):
                    filed[code][table.removesuffix("_occurrence")] += rows
        usual_tables = {code: tables.most_common(1)[0][0] for code, tables in filed.items()}
        return {value: each[0] for value, each in codes.items()}, event_vocabulary(usual_tables, self._concepts)

    def further_codes(self, value: str) -> list[str]:
        return self._event_codes[value][1:]

    def term_ids(self, meanings: Meanings) -> dict[str, str]:
        return {}

    def result(self, written: str) -> str:
        concept = self._number("events", written) if whole_number(written).isdigit() else 0
        return result_in(self._concepts.table["description"].get(concept, "") if concept else written)

    def products(self) -> tuple[Meanings, pd.DataFrame]:
        meanings = {value: str(concept) for value, (concept, _) in self._recorded_concepts("prescriptions").items()}
        products = product_table(set(map(int, meanings.values())), self._concepts)
        if not (products.loc[products["code"].isin(set(meanings.values())), "ingredients"] != "").any():
            self.warnings.append("concept_ancestor gives no drug an ingredient, so drugs are found by name.")
        pairs = self.recorded.qualified("prescriptions")
        if unknown := [(route, rows) for (_, route), rows in pairs.items() if self._name_of(route) is None]:
            self.warnings.append(
                f"{self.recorded.files_of('prescriptions')}: {sum(rows for _, rows in unknown):,} row(s) have a "
                f"route that is not in concept, such as {whole_number(unknown[0][0])}, and take their product's route. "
                "Add the concepts of the domain Route."
            )
        return meanings, products

    def route(self, written: str) -> str:
        return self._name_of(written) or ""

    def _name_of(self, written: str) -> str | None:
        """Of a concept, or None if the vocabulary lacks it. Words stand for themselves."""
        if not re.fullmatch(_IDENTIFIER, number := whole_number(written)):
            return written
        return self._concepts.table["description"].get(int(number)) if int(number) else ""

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
        if re.fullmatch(_IDENTIFIER, number):
            return int(number)
        if written in EMPTY_WORDS or is_placeholder(written):
            return 0
        raise self.not_in_full(table, written)

    @cached_property
    def _concepts(self) -> Concepts:
        events, drugs = ({n for each in values.values() for n in each if n} for values in self._written.values())
        qualifiers = {whole_number(each) for table in self._written for _, each in self.recorded.qualified(table)}
        others = {int(each) for each in qualifiers if re.fullmatch(_IDENTIFIER, each)} - {0}
        return read_concepts(self.recorded.files, events, drugs, others)

    def _recorded_concepts(self, table: str) -> dict[str, tuple[int, int]]:
        """For each value that is no placeholder, its concept and its value's concept, or 0."""
        written, known = self._written[table], set(self._concepts.table.index.tolist())
        self.placeholders(table, {value for value, numbers in written.items() if numbers[0] not in known})
        found = {}
        for text, numbers in written.items():
            concept, value, *_ = (n if n in known or not is_placeholder(str(n)) else 0 for n in (*numbers, 0))
            if concept:
                found[text] = concept, value
        return found

    @cached_property
    def _event_codes(self) -> dict[str, list[str]]:
        """A retired or non-standard concept counts as each of its successors that the vocabulary describes."""
        recorded, mappings = self._recorded_concepts("events"), self._concepts.mappings
        mappings = mappings[mappings["code"].isin({concept for pair in recorded.values() for concept in pair})]
        mappings = mappings[mappings["target"].isin(self._concepts.table.index)]
        targets, values = (grouped(mappings, "code", column) for column in ("target", "value"))
        codes = {}
        for text, (concept, value) in recorded.items():
            pairs = zip(targets.get(concept, [concept]), values.get(concept, [0]), strict=True)
            each = (
                event_code(target, own or mapped) for target, mapped in pairs for own in targets.get(value, [value])
            )
            codes[text] = list(dict.fromkeys(each))
        self._say_followed(
            {text: codes[text] for text, pair in recorded.items() if not targets.keys().isdisjoint(pair)}
        )
        return codes

    def _say_followed(self, codes: dict[str, list[str]]) -> None:
        if not codes:
            return
        rows = self.recorded.rows("events")
        several = sum(rows[text] for text, each in codes.items() if len(each) > 1)
        self.warnings.append(
            f"{self.recorded.files_of('events')}: {sum(map(rows.__getitem__, codes)):,} row(s) have a retired "
            "or non-standard concept, and count as the standard one that concept_relationship gives."
            + (f" {several:,} of them have several, and count as a row of each." if several else "")
        )
