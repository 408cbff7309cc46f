"""Simulated records as THIN's CSV. Its stray rows have a bad flag, or a date without its day of the month."""

from collections.abc import Sequence
from string import ascii_lowercase, ascii_uppercase, digits

import numpy as np
from numpy.random import Generator

from dress_assets.simulation.catalogue import PREFERRED
from dress_assets.simulation.patients import NEVER, Patients
from dress_assets.simulation.world import World
from dress_assets.simulation.writers.lines import Table, Writer, csv_bytes, day_first

_PATID_CHARACTERS = np.array(list(digits + ascii_uppercase + ascii_lowercase), dtype="S1")
_OPENED = "01/01/1990"


class ThinWriter(Writer):
    tables = (
        Table("patient_{}.csv", b"pracid,patid,patflag,yob,sex,regdate,regstat,xferdate,deathdate\n"),
        Table("medical_{}.csv", b"pracid,patid,eventdate,medcode,medflag\n"),
        Table("therapy_{}.csv", b"pracid,patid,prscdate,drugcode,therflag\n"),
    )
    other_files = ("THINprac.csv", "readcodes.csv", "drugcodes.csv")

    def __init__(self, world: World):
        super().__init__(world)
        iso = np.arange(NEVER).astype("datetime64[D]").astype("S10")
        dates = np.append(np.strings.replace(iso, b"-", b""), b"00000000").astype("S8")
        self.dates = np.concatenate([dates, dates.astype("S6") + b"00"])

        synonyms = {term.code: term.term_code for term in world.book.terms}
        preferred = np.array([code + PREFERRED for code in world.book.codes], dtype="S7")
        other = np.array([code + synonyms[code] for code in world.book.codes], dtype="S7")
        products = np.array([product.drugcode for product in world.formulary.products], dtype="S8")
        self.event_ends = np.stack([b"," + preferred + b",E\n", b"," + preferred + b",R\n", b"," + other + b",R\n"])
        self.prescription_ends = np.stack([b"," + products + b",N\n", b"," + products + b",Y\n"])

    def other_contents(self, listings: Sequence[Sequence[str]]) -> tuple[bytes, bytes, bytes]:
        terms = [(term.code + term.term_code, term.description) for term in sorted(self.world.book.terms)]
        products = [(product.drugcode, product.name, product.atc) for product in self.world.formulary.products]
        return (
            csv_bytes(("prac", "compdate", "visiondate", "amr", "collectdate"), listings),
            csv_bytes(("medcode", "description"), terms),
            csv_bytes(("drugcode", "genericname", "atc"), products),
        )

    def listing(self, practice: int, patients: Patients) -> tuple[str, ...]:
        return _pracid(practice), _OPENED, _OPENED, day_first(patients.reliable_from), day_first(patients.collected)

    def starts(self, rng: Generator, practice: int, count: int) -> np.ndarray:
        """The patids are dense enough that every practice uses many of the same, and that many differ only in case."""
        numbers = np.sort(rng.choice(3 * count, count, replace=False))
        base = len(_PATID_CHARACTERS)
        patids = _PATID_CHARACTERS[numbers[:, None] // base ** np.arange(3, -1, -1) % base].view("S4").ravel()
        return f"{_pracid(practice)},".encode() + patids + b","

    def patient_fields(self, rng: Generator, patients: Patients) -> list[np.ndarray]:
        return [
            np.where(patients.acceptable, rng.choice([b"A,", b"C,"], len(patients), p=[0.9, 0.1]), b"D,"),
            patients.birth_year.astype("S4") + b"0000,",
            np.where(patients.female, b"2,", b"1,"),
            self.dates[patients.registered] + b",",
            np.select([patients.died != NEVER, patients.transferred != NEVER], [b"99,", b"05,"], b"02,"),
            self.dates[patients.transferred] + b",",
            self.dates[patients.died] + b"\n",
        ]


def _pracid(practice: int) -> str:
    return f"{ascii_lowercase[practice // 10_000 % 26]}{practice % 10_000:04d}"
