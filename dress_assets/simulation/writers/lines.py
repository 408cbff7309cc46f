"""Turning a practice's records into lines of text, with the flaws of a real delivery.

Every field of a record has a fixed width, so a table is an array of bytes filled from look-up tables.
"""

import csv
import io
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.random import Generator

from dress_assets.simulation.histories import History
from dress_assets.simulation.patients import NEVER, Patients
from dress_assets.simulation.rows import Rows, join
from dress_assets.simulation.world import World

STRAY_SHARE = 0.006
"""Rows that cleaning must drop, for each good row. They are extra, so they change no truth."""

_SYNONYM_SHARE = 0.2
_UNDATED = NEVER + 1  # added to a day, gives its place among the dates that are of no use
_BITS = 20  # for a day, and for an item, when a row is packed into one number to be sorted


class Table(NamedTuple):
    """A table that comes in parts. `name` has a place for the part's number."""

    name: str
    header: bytes


class Lines(NamedTuple):
    text: bytes | memoryview
    rows: int


class PracticeText(NamedTuple):
    tables: tuple[Lines, Lines, Lines]
    """Its patients, events and prescriptions."""
    listing: tuple[str, ...]
    """Its row in the table of practices."""


class Writer(ABC):
    """One format. A record's line is the patient's `start`, a date and the item's `end`."""

    tables: ClassVar[tuple[Table, Table, Table]]
    """Patients, events and prescriptions."""
    other_files: ClassVar[tuple[str, str, str]]
    """The practices, and the dictionaries of terms and of products."""

    dates: np.ndarray
    """The text of each day up to `NEVER`, and then for each a date that is of no use."""
    event_ends: np.ndarray
    """For each code: in a row to be dropped, under its preferred term, and under a synonym."""
    prescription_ends: np.ndarray
    """For each product: in a row to be dropped, if the format has a flag for that, and in a good one."""

    def __init__(self, world: World):
        self.world = world

    @abstractmethod
    def other_contents(self, listings: Sequence[Sequence[str]]) -> tuple[bytes, bytes, bytes]:
        """What goes in `other_files`."""

    @abstractmethod
    def listing(self, practice: int, patients: Patients) -> tuple[str, ...]:
        """The practice's row."""

    @abstractmethod
    def starts(self, rng: Generator, practice: int, count: int) -> np.ndarray:
        """How each patient's lines begin."""

    @abstractmethod
    def patient_fields(self, rng: Generator, patients: Patients) -> list[np.ndarray]:
        """The rest of the patient table's lines."""

    def write(self, rng: Generator, practice: int, history: History) -> PracticeText:
        patients = history.patients
        starts = self.starts(rng, practice, len(patients))
        wording = 1 + (rng.random(history.events.size) < _SYNONYM_SHARE)
        padded = _side_by_side(starts, *self.patient_fields(rng, patients))
        tables = (
            Lines(padded.tobytes().replace(b"\0", b""), len(patients)),
            self._record_lines(rng, starts, history.events, self.event_ends, wording),
            self._record_lines(rng, starts, history.prescriptions, self.prescription_ends, -1),
        )
        return PracticeText(tables, self.listing(practice, patients))

    def _record_lines(
        self, rng: Generator, starts: np.ndarray, rows: Rows, ends: np.ndarray, wording: np.ndarray | int
    ) -> Lines:
        kinds, items = ends.shape
        flagged, undated = (_strays(rng, rows) for _ in range(2))
        patient, day, end = join(
            rows._replace(item=rows.item + wording % kinds * items),
            flagged if kinds > 1 else flagged._replace(day=flagged.day + _UNDATED),
            undated._replace(day=undated.day + _UNDATED, item=undated.item + (kinds - 1) * items),
        )
        packed = np.sort((patient << 2 * _BITS) | (day << _BITS) | end)
        mask = (1 << _BITS) - 1
        lines = _side_by_side(
            starts.take(packed >> 2 * _BITS), self.dates.take((packed >> _BITS) & mask), ends.take(packed & mask)
        )
        return Lines(lines.data, len(lines))


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue().encode()


def day_first(day: int) -> str:
    return f"{np.datetime64(day, 'D').item():%d/%m/%Y}"


def _strays(rng: Generator, rows: Rows) -> Rows:
    """Half of the stray rows: one record's patient and day, with another's item."""
    where, what = rng.integers(0, max(rows.size, 1), (2, round(rows.size * STRAY_SHARE / 2)))
    return rows.take(where)._replace(item=rows.item[what])


def _side_by_side(*columns: np.ndarray) -> np.ndarray:
    """Lines from columns of bytes. A value that does not fill its width is padded with zero bytes."""
    return np.rec.fromarrays(columns).view(f"S{sum(column.itemsize for column in columns)}", np.ndarray)
