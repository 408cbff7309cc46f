"""Simulated records as CPRD Aurum's text. Its stray rows are about a relative, or are dated 31/12/9999.

Every identifier is made up, those of SNOMED included.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.random import Generator

from dress_assets.simulation.catalogue import PREFERRED
from dress_assets.simulation.patients import NEVER, Patients
from dress_assets.simulation.world import World
from dress_assets.simulation.writers.lines import Table, Writer, day_first

_FIRST_PRACTICE = 50_001  # far from the real ones, some of which cleaning drops as merged
_OF_A_RELATIVE, _OF_THE_PATIENT = b"\t4\n", b"\t7\n"
_PRODUCT_COLUMNS = (
    *("ProdCodeId", "Term from EMIS", "ProductName", "Formulation"),
    *("RouteOfAdministration", "DrugSubstanceName", "BNFChapter"),
)


class AurumWriter(Writer):
    tables = (
        Table(
            "simulated_Extract_Patient_{}.txt",
            b"patid\tpracid\tgender\tyob\tregstartdate\tregenddate\tacceptable\tcprd_ddate\n",
        ),
        Table("simulated_Extract_Observation_{}.txt", b"patid\tpracid\tobsdate\tmedcodeid\tobstypeid\n"),
        Table("simulated_Extract_DrugIssue_{}.txt", b"patid\tpracid\tissuedate\tprodcodeid\n"),
    )
    other_files = (
        "simulated_Extract_Practice_001.txt",
        "201206_EMISMedicalDictionary.txt",
        "201206_EMISProductDictionary.txt",
    )

    def __init__(self, world: World):
        super().__init__(world)
        iso = np.arange(NEVER).astype("datetime64[D]").astype("S10").view("S1").reshape(-1, 10)
        dates = np.strings.replace(iso[:, [8, 9, 7, 5, 6, 4, 0, 1, 2, 3]].copy().view("S10").ravel(), b"-", b"/")
        self.dates = np.concatenate([dates, [b""], np.full(NEVER + 1, b"31/12/9999")]).astype("S10")

        self._numbers = {code: number for number, code in enumerate(world.book.codes)}
        synonyms = {term.code: term.term_code for term in world.book.terms}
        preferred = b"\t" + np.array([self._medcodeid(code, PREFERRED) for code in world.book.codes], dtype="S")
        other = b"\t" + np.array([self._medcodeid(code, synonyms[code]) for code in world.book.codes], dtype="S")
        products = np.array([_prodcodeid(product.drugcode) for product in world.formulary.products], dtype="S")
        self.event_ends = np.stack([preferred + _OF_A_RELATIVE, preferred + _OF_THE_PATIENT, other + _OF_THE_PATIENT])
        self.prescription_ends = np.stack([b"\t" + products + b"\n"])

    def other_contents(self, listings: Sequence[Sequence[str]]) -> tuple[bytes, bytes, bytes]:
        terms = [
            (self._medcodeid(code, term_code), code + term_code, description, f"{self._numbers[code] + 1}9999999100")
            for code, term_code, description in sorted(self.world.book.terms)
        ]
        products = [
            (
                *(_prodcodeid(product.drugcode), product.name, product.name, product.form.capitalize()),
                "Inhalation" if product.form == "inhaler" else "Oral",
                "/ ".join(product.substances),
                product.bnf.lstrip("0"),
            )
            for product in self.world.formulary.products
        ]
        return (
            _tabbed(("pracid", "lcd", "uts"), listings),
            _tabbed(("MedCodeId", "CleansedReadCode", "Term", "SnomedCTConceptId"), terms),
            _tabbed(_PRODUCT_COLUMNS, products),
        )

    def listing(self, practice: int, patients: Patients) -> tuple[str, ...]:
        """Real deliveries leave `uts` empty. Here it is filled, so that follow-up is the same as in THIN."""
        return str(_FIRST_PRACTICE + practice), day_first(patients.collected), day_first(patients.reliable_from)

    def starts(self, rng: Generator, practice: int, count: int) -> np.ndarray:
        pracid = str(_FIRST_PRACTICE + practice).encode()
        return (10**7 + np.arange(count)).astype("S8") + (pracid + b"\t" + pracid + b"\t")

    def patient_fields(self, rng: Generator, patients: Patients) -> list[np.ndarray]:
        return [
            np.where(patients.female, b"2\t", b"1\t"),
            patients.birth_year.astype("S4") + b"\t",
            self.dates[patients.registered] + b"\t",
            self.dates[patients.transferred] + b"\t",
            np.where(patients.acceptable, b"1\t", b"0\t"),
            self.dates[patients.died] + b"\n",
        ]

    def _medcodeid(self, code: str, term_code: str) -> str:
        """Too long for a spreadsheet to keep, as most real ones are."""
        return f"9{self._numbers[code]:05d}{term_code}999999911"


def _prodcodeid(drugcode: str) -> str:
    return f"9{drugcode}99999911"


def _tabbed(header: Sequence[str], rows: Iterable[Sequence[str]]) -> bytes:
    return "".join("\t".join(row) + "\n" for row in (header, *rows)).encode("cp1252")
