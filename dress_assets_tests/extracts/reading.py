"""From a delivery to clean tables and attributes by the plain functions, as the pipeline calls them."""

import tempfile
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from dress_assets.counting.cohorts import prescribed
from dress_assets.counting.formulary import ingredient_grouping
from dress_assets.counting.paper import count_background, count_drugs
from dress_assets.counting.planner import Planner
from dress_assets.counting.starts import write_starts
from dress_assets.counting.windows import Design
from dress_assets.extracts.cleaning.dictionaries import Dictionaries, read_dictionaries
from dress_assets.extracts.cleaning.odd_dates import piled_dates
from dress_assets.extracts.cleaning.patients import write_patients
from dress_assets.extracts.cleaning.records import clean_records
from dress_assets.extracts.cleaning.supply import supply_table
from dress_assets.extracts.cleaning.tally import judge, tally_table
from dress_assets.extracts.delivery import find_delivery
from dress_assets.extracts.layouts import PATIENT_TABLES
from dress_assets.extracts.parsing.index import parse_extract
from dress_assets.extracts.shards import CleanTables, Shard
from dress_assets.extracts.text.dates import date_of
from dress_assets.methods import baselines
from dress_assets.methods.dress.attributes import attribute_matrix
from dress_assets.methods.scores import Candidates
from dress_assets.study.settings import DrugSettings, Settings
from dress_assets.vocabulary.drugs import DrugDictionary
from dress_assets.workers import Workers

TODAY = date(2026, 1, 1)


class Inline(Workers):
    """Starting threads would take most of the time that these tiny deliveries need."""

    def _results(self, function, pieces):
        return map(function, pieces)


@dataclass
class Read:
    shards: list[Shard]
    dictionaries: Dictionaries
    outcomes: dict[str, dict[str, int]]
    warnings: list[str]
    attributes: pd.DataFrame | None
    supply_sources: list[int]
    """Stated, from the quantity, from the usual gap, and by default."""

    @property
    def follow_up(self):
        """(first day, last day) of every period that has any."""
        periods = (zip(s.patients.start.tolist(), s.patients.end.tolist(), strict=True) for s in self.shards)
        return sorted((_iso(start), _iso(end)) for each in periods for start, end in each if start <= end)

    @property
    def events(self):
        """(day, code) of every kept event."""
        return sorted(row[1:] for row in self._rows("events", self.dictionaries.vocabulary.recorded["code"]))

    @property
    def history(self):
        return sorted(row[1:] for row in self._rows("history", self.dictionaries.vocabulary.recorded["code"]))

    @property
    def people(self):
        """(year of birth, sex, day of death) of every accepted patient."""
        columns = ((p.accepted, p.birth_year, p.sex, p.death) for p in (shard.patients for shard in self.shards))
        rows = (row for each in columns for row in zip(*(column.tolist() for column in each), strict=True))
        return sorted((born, sex, _iso(died) if died >= 0 else "") for accepted, born, sex, died in rows if accepted)

    @property
    def prescriptions(self):
        return sorted(row[1:] for row in self._rows("prescriptions", self.dictionaries.products["code"]))

    @property
    def supplies(self):
        """(day, product, days of supply) of every prescription."""
        rows = self._rows("prescriptions", self.dictionaries.products["code"])
        days = (each for shard in self.shards for each in shard.days_supply.tolist())
        return sorted((*row[1:], each) for row, each in zip(rows, days, strict=True))

    def results(self, code):
        """(day, result) of every kept event with this code."""
        recorded = self.dictionaries.vocabulary.recorded
        rows = self._rows("events", recorded["result"].where(recorded["code"] == code))
        return sorted((day, result) for _, day, result in rows if isinstance(result, str))

    @property
    def practices(self):
        """(year of birth, practice) of every patient."""
        columns = ((shard.patients.birth_year.tolist(), shard.practice.tolist()) for shard in self.shards)
        return sorted(row for each in columns for row in zip(*each, strict=True))

    @property
    def content(self):
        """All that later steps can see, whatever the shards."""
        codes, products = self.dictionaries.vocabulary.codes, self.dictionaries.products
        return {
            "follow-up": self.follow_up,
            "events": sorted(self._rows("events", self.dictionaries.vocabulary.recorded["code"])),
            "prescriptions": sorted(self._rows("prescriptions", products["code"])),
            "history": sorted(self._rows("history", self.dictionaries.vocabulary.recorded["code"])),
            "people": self.people,
            "supplies": self.supplies,
            "codes": codes.to_numpy().tolist(),
            "products": products.to_numpy().tolist(),
            "outcomes": self.outcomes,
        }

    def _rows(self, table, codes):
        for shard in self.shards:
            records = getattr(shard, table)
            keys = np.repeat(shard.patients.keys, np.diff(records.first_row)).tolist()
            yield from zip(keys, map(_iso, records.day.tolist()), codes.to_numpy()[records.code], strict=True)


def _iso(day):
    return date_of(day).isoformat()


def read(path, drug=None, **given):
    """`given` are the settings of dress.toml. With a drug, its attributes are counted too."""
    settings, workers = Settings(**given), Inline(1)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        tables = CleanTables(scratch / "patients", scratch / "events", scratch / "prescriptions")
        delivery = find_delivery(Path(path), settings)
        parsed = parse_extract(delivery, scratch / "parts", lambda source: "", settings, workers)
        dictionaries = read_dictionaries(delivery, parsed, settings.trust_code_case)
        tally, warnings = write_patients(delivery, parsed, settings, tables.patients, workers, TODAY)
        warnings = (
            delivery.warnings()
            + parsed.warnings
            + list(piled_dates(parsed, *PATIENT_TABLES))
            + dictionaries.warnings
            + warnings
        )
        outcomes = {}
        for table in ("patients", "events", "prescriptions"):
            if table != "patients":
                cleaned = clean_records(
                    parsed, table, dictionaries.spellings, tables.patients, scratch / table, workers
                )
                tally = cleaned.tally
            warnings += judge(table, tally, parsed.files_of(table))
            outcomes[table] = dict(tally_table(table, tally)[["outcome", "rows"]].to_numpy().tolist())
        attributes = _attributes(tables, dictionaries, drug, workers) if drug else None
        shards = [tables.read(n, ["events", "prescriptions", "days_supply", "practice"]) for n in range(len(tables))]
        sources = supply_table(cleaned.repeats)["prescriptions"].tolist()
        return Read(shards, dictionaries, outcomes, warnings, attributes, sources)


def _attributes(tables, dictionaries, drug, workers):
    vocabulary, products = dictionaries.vocabulary, dictionaries.products
    drugs = DrugDictionary.resolve(products)
    chosen = products["code"].isin(drugs.find(DrugSettings(name=drug)).products["code"])
    tables = replace(tables, starts=tables.patients.with_name("starts"))
    write_starts(tables, ingredient_grouping(drugs), tables.starts, workers)
    planner = Planner(tables, workers)
    background = count_background(planner, vocabulary, len(drugs.ingredients), Design())
    [counts] = count_drugs(planner, vocabulary, [prescribed(np.flatnonzero(chosen), len(products))], Design())
    table = attribute_matrix(counts, background, vocabulary)
    candidates = Candidates(table, None, None, None, Settings())
    return table.assign(score_mutara=baselines.mutara(candidates).score, score_hunt=baselines.hunt(candidates).score)
