"""Turning the batches of one part of one file into runs of numbers."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.formats.base import Format
from dress_assets.extracts.layouts import NUMBER_ROLES, QUALIFIED
from dress_assets.extracts.parsing.columns import JoinedValues, NumberedValues, ValueMeanings
from dress_assets.extracts.parsing.measures import OPERATORS, RESULTS, Numbers, own_supply, results
from dress_assets.extracts.parsing.patient_keys import NO_PATIENT, patient_keys, practices_of, run_starts
from dress_assets.extracts.parsing.pieces import Runs
from dress_assets.extracts.sources.table_files import TableFile
from dress_assets.extracts.text.batches import Batch, Span
from dress_assets.extracts.text.date_columns import DateReader, DateStyle
from dress_assets.extracts.text.dates import LAST_DAY, Rounding, date_of
from dress_assets.extracts.text.identifiers import count_letters, tidy
from dress_assets.extracts.text.number_columns import NumberReader
from dress_assets.extracts.text.placeholder_dates import FAR_FUTURE, is_never
from dress_assets.vocabulary.numbers import whole_number

FLAGGED, RELATIVE = -4, -5
"""Stand in a row's first date if its flag marks it invalid, or if it is about a relative."""

DATE_ROLES: dict[str, Rounding] = {
    "date": None,
    "end_date": None,
    # A partial date in the patient table is placed so that follow-up is never overstated.
    "registered": "latest",
    "transferred": "earliest",
    "died": "earliest",
}
_JOINED = {"value": ":", "result": QUALIFIED, "route": QUALIFIED}
"""The roles that are joined to a row's code, and by what."""
_PIECE_ROWS = 1 << 22
_SAMPLE_ROWS = 256


@dataclass(frozen=True)
class Part:
    format: Format
    file: TableFile
    span: Span | None
    folder: Path
    styles: dict[str, DateStyle]
    """How the dates of each role are read."""
    practice_from: tuple[int, int | None] = (0, 0)
    """The slice of the identifier that may name the practice, where no column does."""
    shifted: bool = False
    """The setting `shifted_dates`."""
    decimal_mark: str = "."


class Parser:
    """Turns batches into runs. The one coded column is a record's code, or a patient's practice."""

    def __init__(self, part: Part) -> None:
        self.part, self.file = part, part.file
        self.dates = {role: DateReader(style, DATE_ROLES[role]) for role, style in part.styles.items()}
        self.letters = np.zeros(2, np.int64)
        self.numbers = {role: NumberReader(part.decimal_mark) for role in self.file.roles if role in NUMBER_ROLES}
        self.valid_rows = self.reversed_ranges = 0
        self._operators = ValueMeanings(lambda text: OPERATORS.get(whole_number(text), 0))
        layout, hooks = self.file.layout, {"born": self._birth_year, "sex": part.format.sex}
        self._details = {role: ValueMeanings(hook) for role, hook in hooks.items() if role in self.file.columns}
        marks = {
            "subject": ValueMeanings(lambda text: RELATIVE * (whole_number(text) in layout.relatives)),
            "flag": ValueMeanings(lambda text: FLAGGED * (not layout.keeps(text))),
        }
        self._marks = {role: each for role, each in marks.items() if role in self.file.columns}
        self._codes, self._rows_of_values = NumberedValues(), np.zeros(0, np.int64)
        roles = {*self.file.roles, *(["result"] if "number" in self.numbers else [])}
        self._joined = {role: JoinedValues(sign) for role, sign in _JOINED.items() if role in roles}
        if "result" in self._joined:
            self._joined["result"].seconds.number(pa.array(RESULTS))  # so that these are numbered by their places
        self._texts = [self._codes.texts, *(each.texts for each in self._joined.values())][-1]

    def pieces(self) -> Iterator[list[Runs]]:
        waiting: list[Runs] = []
        rows = 0
        for batch in self.file.batches(self.part.span, typed=True):
            if runs := self._runs(batch):
                waiting.append(runs)
                rows += len(batch)
            if rows >= _PIECE_ROWS:
                yield waiting
                waiting, rows = [], 0
        if waiting:
            yield waiting

    def values(self) -> pa.Table:
        """The coded column's values by number, and how many valid rows have each."""
        return pa.table({"value": pa.array(self._texts, pa.string()), "rows": self._rows_of_values})

    def _runs(self, batch: Batch) -> Runs | None:
        lengths, keys = self._patients(batch)
        if (keys == NO_PATIENT).any():
            batch = batch.trimmed()
            if not len(batch):
                return None
            lengths, keys = self._patients(batch)
        columns = {role: self._days(reader, batch.columns[role]) for role, reader in self.dates.items()}
        columns |= {role: meanings.read(batch.columns[role]) for role, meanings in self._details.items()}
        numbers = {role: reader.read(batch.columns[role]) for role, reader in self.numbers.items()}
        values = self._values(batch, numbers)
        if self.file.layout.table == "prescriptions" and (numbers or "end_date" in columns):
            columns["supply"] = own_supply(numbers, columns)
            columns.pop("end_date", None)
        dropped = self._mark(batch, columns)
        self.valid_rows += len(batch) - len(dropped)
        rows = np.bincount(values, minlength=len(self._texts))
        np.subtract.at(rows, values[dropped], 1)
        rows[: len(self._rows_of_values)] += self._rows_of_values
        self._rows_of_values = rows
        return Runs(keys, lengths, {**columns, "value": values})

    def _patients(self, batch: Batch) -> tuple[np.ndarray, np.ndarray]:
        """The length and the key of each run. Where rows are not grouped by patient, each is a run of its own."""
        firsts = {role: batch.columns[role] for role in batch.columns.keys() & {"practice", "patient"}}
        sample = Batch({role: column[:_SAMPLE_ROWS] for role, column in firsts.items()}, list)
        if len(run_starts(sample)) > 0.75 * len(sample):
            lengths = np.ones(len(batch), np.int32)
        else:
            starts = run_starts(batch)
            firsts = {role: column.take(starts) for role, column in firsts.items()}
            lengths = np.diff(starts, append=len(batch)).astype(np.int32)
        self.letters += count_letters(firsts["patient"])
        return lengths, patient_keys(self.file, Batch(firsts, list))

    def _days(self, reader: DateReader, column: pa.Array) -> np.ndarray:
        """Every date that means "not yet" becomes `LAST_DAY`."""
        days = reader.read(column)
        if days.max() >= FAR_FUTURE:
            days[is_never(days, self.part.shifted)] = LAST_DAY
        return days

    def _birth_year(self, written: str) -> int | None:
        year = self.part.format.birth_year(written)
        return None if year and year > date_of(FAR_FUTURE).year and not self.part.shifted else year

    def _practices(self, batch: Batch) -> pa.Array:
        if "site" in batch.columns:
            return batch.columns["site"]
        if (practices := practices_of(self.file, batch)) is not None:
            return practices
        start, stop = self.part.practice_from
        return pc.ascii_lower(pc.utf8_slice_codeunits(tidy(batch.columns["patient"]), start, stop))

    def _values(self, batch: Batch, measured: Numbers) -> np.ndarray:
        numbers = self._codes.number(batch.columns["code"] if "code" in batch.columns else self._practices(batch))
        texts = self._codes.texts
        for role, joined in self._joined.items():
            seconds = joined.seconds.number(batch.columns[role]) if role in batch.columns else 0
            if role == "result" and measured:
                seconds = np.where(found := self._results(batch, measured), found, seconds)
            numbers, texts = joined.number(numbers, texts, seconds), joined.texts
        return numbers

    def _results(self, batch: Batch, measured: Numbers) -> np.ndarray:
        operators = self._operators.read(batch.columns["operator"]) if "operator" in batch.columns else 0
        found, reversed_ranges = results(measured, operators)
        self.reversed_ranges += reversed_ranges
        return found

    def _mark(self, batch: Batch, columns: dict[str, np.ndarray]) -> np.ndarray:
        """Put a mark in place of the first date of each row that is dropped, and return those rows."""
        dropped = np.empty(0, np.intp)
        for role, meanings in self._marks.items():
            marks = meanings.read(batch.columns[role])
            rows = np.flatnonzero(marks)
            columns["date" if "date" in columns else "registered"][rows] = marks[rows]
            dropped = np.union1d(dropped, rows) if dropped.size else rows
        return dropped
