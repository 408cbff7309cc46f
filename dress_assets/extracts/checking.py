"""Putting a delivery through every rule, to report all that is wrong with it and not only the first thing.

Each file is read on its own. The later rules then run on whatever is sound, except where a faulty file would
make them report its consequences as further faults.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from dress_assets.extracts.cleaning.dictionaries import read_dictionaries, reader_of
from dress_assets.extracts.cleaning.odd_dates import piled_dates
from dress_assets.extracts.cleaning.patients import write_patients
from dress_assets.extracts.cleaning.practices import list_practices
from dress_assets.extracts.cleaning.records import clean_records
from dress_assets.extracts.cleaning.supply import supply_table
from dress_assets.extracts.cleaning.tally import HIGH_SHARE, describe_faults, faulty_share, judge, tally_table
from dress_assets.extracts.delivery import Delivery, survey
from dress_assets.extracts.layouts import PATIENT_TABLES
from dress_assets.extracts.parsing.doubts import unreadable_dates
from dress_assets.extracts.parsing.index import (
    FileParser,
    ParsedExtract,
    Styles,
    check_table,
    date_styles,
)
from dress_assets.extracts.parsing.patient_keys import keyed_alike
from dress_assets.extracts.sources.table_files import TableFile
from dress_assets.extracts.text.dates import date_of
from dress_assets.study.errors import DressError
from dress_assets.study.settings import Settings
from dress_assets.workers import Workers

_RECORDS = ("events", "prescriptions")


@dataclass
class Checked:
    format: str
    ignored: list[str]
    warnings: list[str]
    tables: list[pd.DataFrame] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def check_delivery(
    path: Path, settings: Settings, leave_out: Collection[Path], scratch: Path, workers: Workers, today: date
) -> Checked:
    return _Checker(survey(path, settings, leave_out), settings, scratch, workers, today).run()


class _Checker:
    def __init__(self, delivery: Delivery, settings: Settings, scratch: Path, workers: Workers, today: date) -> None:
        self.today = today
        self.delivery, self.settings, self.scratch, self.workers = delivery, settings, scratch, workers
        self.found = Checked(delivery.format.title, [each.name for each in delivery.ignored], delivery.warnings())
        self.faulty = {layout.table for layout in delivery.format.layouts if layout.needed}
        self.faulty -= {layout.table for _, layout in delivery.claims}
        self.rows: Counter[str] = Counter()

    def run(self) -> Checked:
        with self._noting():
            self.delivery.check_whole()
        files = self._open()
        self._read_lookups([file for file in files if file.layout.table not in PATIENT_TABLES])
        parsed = self._parse([file for file in files if file.layout.table in PATIENT_TABLES])
        self.found.warnings += [*parsed.warnings, *piled_dates(parsed, *PATIENT_TABLES)]
        self.found.tables.append(self._contents(files, parsed))
        self.delivery = replace(self.delivery, claims=[(file.source, file.layout) for file in files])
        self._clean(parsed, self._spellings(parsed))
        return self.found

    @contextmanager
    def _noting(self, *tables: str) -> Iterator[None]:
        """Record an error in place of stopping, and that it leaves these tables faulty."""
        try:
            yield
        except DressError as fault:
            self.faulty.update(tables)
            if str(fault) not in self.found.errors:
                self.found.errors.append(str(fault))

    def _are_sound(self, *tables: str) -> bool:
        return self.faulty.isdisjoint(tables)

    def _open(self) -> list[TableFile]:
        files = []
        for source, layout in self.delivery.claims:
            with self._noting(layout.table):
                files.append(TableFile.open(source, layout))
        return files

    def _read_lookups(self, files: list[TableFile]) -> None:
        for file in files:
            with self._noting(file.layout.table):
                self.rows[file.layout.name] += sum(len(batch.without_empty_rows()) for batch in file.batches())
        with self._noting("practices"):
            list_practices(self.delivery, self.settings.date_order, self.settings.time_zone)

    def _parse(self, files: list[TableFile]) -> ParsedExtract:
        with self._noting(*_RECORDS):
            files = keyed_alike(files)
        zone, shifted = self.settings.time_zone, self.settings.shifted_dates
        parser = FileParser(self.delivery, self.scratch / "parts", lambda source: "", self.workers, zone, shifted)
        try:
            parsed = parser.parse(files)
        except DressError:  # finished parts are not read again
            parsed = []
            for file in files:
                with self._noting(file.layout.table):
                    parsed += parser.parse([file])
        styles: Styles = {}
        for table in PATIENT_TABLES:
            with self._noting(table):
                if self._are_sound(table):
                    check_table(table, parsed)
                own = [(part, result) for part, result in parsed if part.file.layout.table == table]
                own_styles, warnings = date_styles(own, self.settings.date_order, self.settings.time_zone)
                styles |= own_styles
                self.found.warnings += warnings
        if styles:
            parsed = parser.parse(list({id(part.file): part.file for part, _ in parsed}.values()), styles)
        self.found.warnings += unreadable_dates(parsed)
        return parser.index(parsed, [])

    def _contents(self, files: list[TableFile], parsed: ParsedExtract) -> pd.DataFrame:
        rows = []
        for layout in self.delivery.format.layouts:
            if not (names := [source.name for source, claimant in self.delivery.claims if claimant == layout]):
                continue
            entries = [entry for entry in parsed.entries if entry.layout == layout.name]
            count = sum(entry.rows for entry in entries) if entries else self.rows.get(layout.name)
            days = [day for entry in entries for day in (entry.first_day, entry.last_day) if day is not None]
            span = [date_of(edge(days)).isoformat() if days else "" for edge in (min, max)]
            own = [file for file in files if file.layout == layout]
            absent = [layout.names(role)[0] for role in layout.columns if any(_lacks(file, role) for file in own)]
            named = names[0] if len(names) == 1 else f"{names[0]} and {len(names) - 1} more"
            rows.append((layout.name, named, count, *span, ", ".join(absent)))
        columns = ["table", "files", "rows", "first date", "last date", "optional columns not found"]
        return pd.DataFrame(rows, columns=columns).astype({"rows": "Int64"})

    def _spellings(self, parsed: ParsedExtract) -> pd.DataFrame | None:
        delivery, trust_case = self.delivery, self.settings.trust_code_case
        with self._noting():
            if self.faulty <= {*PATIENT_TABLES, "practices"}:
                dictionaries = read_dictionaries(delivery, parsed, trust_case)
                self.found.warnings += dictionaries.warnings
                return dictionaries.spellings
        reader = reader_of(delivery, parsed, trust_case)
        for half, is_sound in ((reader.events, self._are_sound("terms")), (reader.products, True)):
            with self._noting():  # one half's fault must not hide the other's
                if is_sound:
                    half()
        self.found.warnings += reader.warnings
        return None

    def _clean(self, parsed: ParsedExtract, spellings: pd.DataFrame | None) -> None:
        delivery, patients, tallies = self.delivery, self.scratch / "patients", {}
        if not self._are_sound("patients", "persons", "deaths"):
            return
        if not self._are_sound("practices"):
            delivery = replace(delivery, claims=[claim for claim in delivery.claims if claim[1].table != "practices"])
        with self._noting("patients"):
            tallies["patients"], warnings = write_patients(
                delivery, parsed, self.settings, patients, self.workers, self.today
            )
            self.found.warnings += warnings
            self._judge("patients", tallies["patients"], parsed)
        for table in _RECORDS:
            if self._are_sound("patients", table):
                numbers = _as_written(parsed, table) if spellings is None else spellings
                cleaned = clean_records(parsed, table, numbers, patients, self.scratch / table, self.workers)
                tallies[table] = cleaned.tally
                with self._noting():
                    self._judge(table, tallies[table], parsed)
        if tallies and spellings is not None:
            self.found.tables.append(pd.concat([tally_table(table, tally) for table, tally in tallies.items()]))
            if "prescriptions" in tallies:
                self.found.tables.append(supply_table(cleaned.repeats))

    def _judge(self, table: str, tally: np.ndarray, parsed: ParsedExtract) -> None:
        self.found.warnings += judge(table, tally, parsed.files_of(table))
        if faulty_share(tally) > HIGH_SHARE:
            self.found.warnings.append(describe_faults(tally, parsed.files_of(table)))


def _lacks(file: TableFile, role: str) -> bool:
    return not (file.names_practices if role == "practice" else role in file.columns)


def _as_written(parsed: ParsedExtract, table: str) -> pd.DataFrame:
    """Stands in for faulty dictionaries: dates and patients can be judged if all codes are taken for one."""
    values = {value for entry in parsed.of(table) for value in parsed.values(entry)["value"].to_pylist()}
    return pd.DataFrame({"table": table, "value": sorted(values), "number": 0})
