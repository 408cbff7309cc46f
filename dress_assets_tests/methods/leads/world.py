"""A small invented population in memory, in which a test plants what it wants explained."""

import numpy as np
import pandas as pd

from dress_assets.counting.formulary import Formulary
from dress_assets.counting.leads import count_population
from dress_assets.counting.windows import Design
from dress_assets.extracts.shards import Patients, Records
from dress_assets.methods.leads.comparison import compare
from dress_assets.methods.leads.evidence import evidence_of
from dress_assets.methods.leads.population import Population
from dress_assets.methods.leads.question import count_for_leads
from dress_assets.methods.leads.table import leads_of
from dress_assets.methods.leads.weighing import weigh
from dress_assets.study.settings import DrugSettings
from dress_assets.vocabulary.codes import prefix_vocabulary
from dress_assets.vocabulary.drugs import DrugDictionary
from dress_assets.vocabulary.tree import code_tree
from dress_assets_tests.counting.people import planner_of, with_starts

START, DAYS = 76_000, 3000
ATC = {"naproxen": "M01AE02", "ibuprofen": "M01AE01", "paracetamol": "N02BE01", "omeprazole": "A02BC01"}
EVERYDAY = [f"H{first}{second}.." for first in "01234" for second in "0123456789"]
TERMS = {
    "N05..": "Osteoarthritis",
    "J680.": "Gastric haemorrhage",
    "J681.": "Intestinal haemorrhage",
    "K04..": "Acute renal failure",
    "K040.": "Acute renal tubular necrosis",
    "K04z.": "Acute renal failure NOS",
    "R02..": "[D]Symptoms affecting skin and other integumentary tissue",
    "R021.": "[D]Rash and other nonspecific skin eruption",
    "R024.": "[D]Jaundice (not of newborn)",
}


class World:
    """Three in five patients get osteoarthritis, each on their own `day`, and with it one of three drugs or none.

    A third of those on the class start omeprazole too, and so do as many who are well.
    """

    def __init__(self, patients=30_000, drugs=tuple(ATC), seed=0):
        self.random, self.size, self.drugs = np.random.default_rng(seed), patients, list(drugs)
        self.day = START + self.random.integers(500, DAYS - 500, patients)
        self.end, self.death = np.full(patients, START + DAYS), np.full(patients, -1)
        self.birth_year, self.sex = self.random.integers(1925, 1985, patients), self.random.integers(1, 3, patients)
        self.everyone, self.records = np.ones(patients, bool), []
        place = np.arange(patients) % 20 // 3
        self.ill, self.naproxen, self.ibuprofen, self.paracetamol = place < 4, place == 0, place == 1, place == 2
        self.omeprazole = (place == 4) | (place < 2) & (np.arange(patients) % 20 % 3 == 0)
        self.add("N05..", self.ill, 0.8, 0, 0)
        self.add("N094.", self.ill, 0.3, -20, -1)
        for code in EVERYDAY:
            self.usually(code, 0.2)

    def add(self, code, among, risk, first=1, last=30):
        patient = np.flatnonzero(among & (self.random.random(self.size) < risk))
        self.records.append((code, patient, self.day[patient] + self.random.integers(first, last + 1, len(patient))))
        return patient

    def usually(self, code, each, among=True):
        """So many records for each patient, on any day."""
        patient = np.repeat(np.arange(self.size), self.random.poisson(each * (self.everyone & among)))
        self.records.append((code, patient, START + self.random.integers(0, DAYS, len(patient))))

    def evidence(self, design=Design(), classes=True, outcomes=None, shards=1):  # noqa: B008
        """Naproxen's."""
        terms = pd.DataFrame({"code": list(TERMS), "term": list(TERMS.values())}, dtype="str")
        vocabulary = prefix_vocabulary("read", {code for code, _, _ in self.records}, terms)
        codes = vocabulary.codes["code"].tolist()
        tree = code_tree(vocabulary, {name: map(codes.index, held) for name, held in (outcomes or {}).items()})
        products = pd.DataFrame({"code": self.drugs, "name": self.drugs, "substance": self.drugs, "prescriptions": 9})
        dictionary = DrugDictionary.resolve(products.assign(atc=[ATC[name] * classes for name in self.drugs]))
        formulary, found = Formulary.of(dictionary, {}), dictionary.find(DrugSettings(name="naproxen"))
        drugs = [formulary.drug(found.products.index.to_numpy(), found.ingredients)]
        parts = np.array_split(np.arange(self.size), shards)
        planner = planner_of(self._shard(patients, codes, formulary.ingredients) for patients in parts)

        population = Population(vocabulary, tree, count_population(planner, tree, design.risk_window), design)
        [counts] = count_for_leads(planner, population, formulary, drugs)
        return evidence_of(compare(population, counts))

    def _shard(self, patients, codes, ingredients):
        def records(parts):
            rows = np.concatenate([patient << 40 | day << 20 | code for code, patient, day in parts])
            rows = np.unique(rows[np.isin(rows >> 40, patients) & (rows >> 20 & 0xFFFFF <= self.end[rows >> 40])])
            first_row = (rows >> 40).searchsorted(np.append(patients, patients[-1] + 1))
            return Records(first_row, *_as_stored(rows >> 20 & 0xFFFFF, rows & 0xFFFFF))

        users = [np.flatnonzero(getattr(self, name)) for name in self.drugs]
        details = (
            each[patients] for each in (np.full(self.size, START), self.end, self.birth_year, self.sex, self.death)
        )
        return with_starts(
            Patients(
                patients.astype(np.uint64), self.everyone[patients], np.arange(len(patients) + 1), *_as_stored(*details)
            ),
            records((codes.index(code), patient, day) for code, patient, day in self.records),
            records((product, patient, self.day[patient]) for product, patient in enumerate(users)),
            records([(0, patients[:0], patients[:0])]),
            ingredients,
        )


def leads(evidence, **labels):
    """Each label is given a list of codes."""
    rows = [(code, "", label, f"the phrase for {code}") for label, codes in labels.items() for code in codes]
    return leads_of(weigh(evidence, pd.DataFrame(rows, columns=["code", "term_id", "label", "phrase"], dtype="str")))


def _as_stored(*columns):
    stored = np.array(columns, np.int32)
    stored.flags.writeable = False
    return stored
