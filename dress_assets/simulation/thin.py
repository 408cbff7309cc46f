"""Writing simulated records as THIN's CSV, with the flaws of a real delivery.

Every field of a record has a fixed width, so a table is an array of bytes filled from look-up tables.
"""

import csv
import io
from collections.abc import Iterable, Sequence
from string import ascii_lowercase, ascii_uppercase, digits
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from dress_assets.simulation.catalogue import PREFERRED
from dress_assets.simulation.histories import History
from dress_assets.simulation.patients import NEVER, Patients
from dress_assets.simulation.rows import Rows, join
from dress_assets.simulation.world import World

HEADERS = {
    "patient": b"pracid,patid,patflag,yob,sex,regdate,regstat,xferdate,deathdate\n",
    "medical": b"pracid,patid,eventdate,medcode,medflag\n",
    "therapy": b"pracid,patid,prscdate,drugcode,therflag\n",
}
PRACTICE_HEADER = ("prac", "compdate", "visiondate", "amr", "collectdate")

STRAY_SHARE = 0.006
"""Rows with a bad flag or a partial date, for each good row. They are extra, so they change no truth."""

_SYNONYM_SHARE = 0.2
_PATID_CHARACTERS = np.array(list(digits + ascii_uppercase + ascii_lowercase), dtype="S1")
_PARTIAL = NEVER + 1  # added to a day, gives the same date without its day of the month
_BITS = 20  # for a day, and for an item, when a row is packed into one number to be sorted


class PracticeText(NamedTuple):
    tables: dict[str, np.ndarray]
    """The lines of each table in `HEADERS`."""
    listing: tuple[str, ...]
    """Its row in the table of practices."""


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue().encode()


def dictionaries(world: World) -> dict[str, bytes]:
    terms = [(term.code + term.term_code, term.description) for term in sorted(world.book.terms)]
    products = [(product.drugcode, product.name, product.atc) for product in world.formulary.products]
    return {
        "readcodes.csv": csv_bytes(("medcode", "description"), terms),
        "drugcodes.csv": csv_bytes(("drugcode", "genericname", "atc"), products),
    }


class Scribe:
    """Turns the numbers of days, codes and products into text."""

    def __init__(self, world: World):
        iso = np.arange(NEVER).astype("datetime64[D]").astype("S10")
        dates = np.append(np.strings.replace(iso, b"-", b""), b"00000000").astype("S8")
        self._dates = np.concatenate([dates, dates.astype("S6") + b"00"])

        # The end of a line, for each item: with a bad flag, with a good one, and for a code, as a synonym.
        synonyms = {term.code: term.term_code for term in world.book.terms}
        preferred = np.array([code + PREFERRED for code in world.book.codes], dtype="S7")
        other = np.array([code + synonyms[code] for code in world.book.codes], dtype="S7")
        products = np.array([product.drugcode for product in world.formulary.products], dtype="S8")
        self._event_ends = np.stack([b"," + preferred + b",E\n", b"," + preferred + b",R\n", b"," + other + b",R\n"])
        self._therapy_ends = np.stack([b"," + products + b",N\n", b"," + products + b",Y\n"])

    def write(self, rng: Generator, practice: int, history: History) -> PracticeText:
        patients = history.patients
        pracid = f"{ascii_lowercase[practice // 10_000 % 26]}{practice % 10_000:04d}"
        starts = f"{pracid},".encode() + _patids(rng, len(patients)) + b","
        wording = 1 + (rng.random(history.events.size) < _SYNONYM_SHARE)
        tables = {
            "patient": self._patient_lines(rng, starts, patients),
            "medical": self._record_lines(rng, starts, history.events, self._event_ends, wording),
            "therapy": self._record_lines(rng, starts, history.prescriptions, self._therapy_ends, 1),
        }
        opened, reliable, collected = ("01/01/1990", _british(patients.reliable_from), _british(patients.collected))
        return PracticeText(tables, (pracid, opened, opened, reliable, collected))

    def _patient_lines(self, rng: Generator, starts: np.ndarray, patients: Patients) -> np.ndarray:
        count = len(patients)
        return _side_by_side(
            starts,
            np.where(patients.acceptable, rng.choice([b"A,", b"C,"], count, p=[0.9, 0.1]), b"D,"),
            patients.birth_year.astype("S4") + b"0000,",
            np.where(patients.female, b"2,", b"1,"),
            self._dates[patients.registered] + b",",
            np.select([patients.died != NEVER, patients.transferred != NEVER], [b"99,", b"05,"], b"02,"),
            self._dates[patients.transferred] + b",",
            self._dates[patients.died] + b"\n",
        )

    def _record_lines(
        self, rng: Generator, starts: np.ndarray, rows: Rows, ends: np.ndarray, wording: np.ndarray | int
    ) -> np.ndarray:
        items = ends.shape[1]
        flagged, undated = (_strays(rng, rows) for _ in range(2))
        patient, day, end = join(
            rows._replace(item=rows.item + wording * items),
            flagged,
            undated._replace(day=undated.day + _PARTIAL, item=undated.item + items),
        )
        packed = np.sort((patient << 2 * _BITS) | (day << _BITS) | end)
        mask = (1 << _BITS) - 1
        return _side_by_side(
            starts.take(packed >> 2 * _BITS), self._dates.take((packed >> _BITS) & mask), ends.take(packed & mask)
        )


def _strays(rng: Generator, rows: Rows) -> Rows:
    """Half of the stray rows: one record's patient and day, with another's item."""
    where, what = rng.integers(0, max(rows.size, 1), (2, round(rows.size * STRAY_SHARE / 2)))
    return rows.take(where)._replace(item=rows.item[what])


def _patids(rng: Generator, count: int) -> np.ndarray:
    """Dense enough that every practice uses many of the same, and that many differ only in case."""
    numbers = np.sort(rng.choice(3 * count, count, replace=False))
    base = len(_PATID_CHARACTERS)
    return _PATID_CHARACTERS[numbers[:, None] // base ** np.arange(3, -1, -1) % base].view("S4").ravel()


def _side_by_side(*columns: np.ndarray) -> np.ndarray:
    """Lines from columns of bytes, each of which fills its width."""
    return np.rec.fromarrays(columns).view(f"S{sum(column.itemsize for column in columns)}", np.ndarray)


def _british(day: int) -> str:
    return f"{np.datetime64(day, 'D').item():%d/%m/%Y}"
