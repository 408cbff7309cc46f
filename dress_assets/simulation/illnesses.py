"""Illnesses: what is recorded around one, whatever the treatment, and which drugs are given for it."""

from dataclasses import dataclass
from itertools import cycle

import numpy as np
from numpy.random import Generator

from dress_assets.simulation.catalogue import Catalogue, KnownIllness
from dress_assets.simulation.chance import Sequel, log_uniform, sample, sequels
from dress_assets.simulation.codes import CLINICAL, DISEASES, FINDINGS, PAPERWORK, SYMPTOMS, CodeBook, Family
from dress_assets.simulation.drugs import Formulary
from dress_assets.simulation.profiles import Leaning

_INVENTED_ILLNESSES = 130
_INVENTED_INCIDENCE = 1350  # of all together, per 1,000 patient-years
_DEADLY_SHARE = 0.2  # of the invented illnesses
_COMPLICATIONS = 12  # invented families for each illness


@dataclass(frozen=True)
class Illness:
    name: str
    incidence: float
    """Per 1,000 patient-years."""
    leaning: Leaning
    mortality: float
    """The chance of dying of an average bout."""
    days_treated: float
    """The mean length of a course; 0 for a single prescription."""
    recorded: float
    """The chance that the diagnosis is written down."""
    diagnoses: tuple[int, ...]
    related: list[Sequel]
    """Symptoms, mostly before the diagnosis, and finer diagnoses after it."""
    tests: list[Sequel]
    complications: list[Sequel]
    """These grow with severity."""
    drugs: dict[str, float]
    reserved: frozenset[str]
    """The drugs that are kept for the worse cases."""


def make_illnesses(rng: Generator, catalogue: Catalogue, book: CodeBook, formulary: Formulary) -> list[Illness]:
    real = [_real(rng, book, name, known) for name, known in catalogue.illnesses.items()]
    if not formulary.invented_classes:
        return real
    incidences = rng.lognormal(0, 0.8, _INVENTED_ILLNESSES)
    incidences *= _INVENTED_INCIDENCE / incidences.sum()
    diagnoses = sample(rng, book.invented(DISEASES), _INVENTED_ILLNESSES)
    invented = [
        _invented(rng, book, diagnosis, incidence, _treatments(rng, formulary, first_line))
        for diagnosis, incidence, first_line in zip(diagnoses, incidences, cycle(formulary.invented_classes))
    ]
    return real + invented


def _real(rng: Generator, book: CodeBook, name: str, known: KnownIllness) -> Illness:
    diagnoses = book.real(known.diagnoses)
    complications = [Sequel(code, log_uniform(rng, 0.001, 0.008), 1, 120) for code in book.real(known.complications)]
    return Illness(
        name=name,
        incidence=known.incidence,
        leaning=Leaning.of(known.old_to_young, known.women_to_men, rng.normal(0, 0.4)),
        mortality=known.mortality,
        days_treated=known.days_treated,
        recorded=rng.uniform(0.5, 0.85),
        diagnoses=diagnoses,
        related=[
            *_symptoms(rng, book.real(known.symptoms), 0.3),
            *sequels(book.real(known.finer), 0.05, 0, 90),
            *_invented_related(rng, book, diagnoses[0]),
        ],
        tests=[*sequels(book.real(known.tests), 0.25, 0, 45), *_invented_tests(rng, book)],
        complications=complications + _invented_complications(rng, book, diagnoses[0]),
        drugs=known.drugs,
        reserved=frozenset(known.reserved),
    )


def _invented(rng: Generator, book: CodeBook, diagnosis: Family, incidence: float, drugs: dict[str, float]) -> Illness:
    return Illness(
        name=diagnosis.name,
        incidence=incidence,
        leaning=Leaning(*rng.normal(0, (1.3, 0.7, 0.4))),
        mortality=log_uniform(rng, 0.0005, 0.01) * (rng.random() < _DEADLY_SHARE),
        days_treated=float(rng.choice([0, 0, 60, 400, 1200])),
        recorded=rng.uniform(0.5, 0.85),
        diagnoses=diagnosis.codes,
        related=_invented_related(rng, book, diagnosis.codes[0]),
        tests=_invented_tests(rng, book),
        complications=_invented_complications(rng, book, diagnosis.codes[0]),
        drugs=drugs,
        reserved=frozenset(sample(rng, list(drugs), 1)),
    )


def _treatments(rng: Generator, formulary: Formulary, first_line: list[str]) -> dict[str, float]:
    """One class, a drug of another, and now and then a study drug in a use that no leaflet lists."""
    [second_line] = sample(rng, formulary.invented_classes, 1)
    drugs = [*first_line, *sample(rng, second_line, 1)]
    weights = dict(zip(drugs, 0.05 + rng.dirichlet(np.ones(len(drugs))), strict=True))
    if rng.random() < 0.5:
        weights |= dict.fromkeys(sample(rng, formulary.studied, 1), 0.04)
    return weights


def _symptoms(rng: Generator, codes: tuple[int, ...], rate: float) -> list[Sequel]:
    """They build up to the diagnosis, and some linger after it."""
    return sequels(codes, rate, 0, -int(rng.integers(10, 90))) + sequels(codes, rate * rng.uniform(0.1, 0.5), 1, 60)


def _invented_related(rng: Generator, book: CodeBook, diagnosis: int) -> list[Sequel]:
    related = []
    for symptom in sample(rng, book.invented(SYMPTOMS), 5):
        related += _symptoms(rng, symptom.codes, log_uniform(rng, 0.005, 0.1))
    for finer in book.neighbours(diagnosis):
        related += sequels(finer.codes, log_uniform(rng, 0.0008, 0.015), 1, int(rng.integers(30, 120)))
    return related


def _invented_tests(rng: Generator, book: CodeBook) -> list[Sequel]:
    tests = []
    for test in sample(rng, book.invented(FINDINGS), 4) + sample(rng, book.invented(PAPERWORK), 4):
        rate = log_uniform(rng, 0.001, 0.05)
        tests += sequels(test.codes, rate, 1, int(rng.integers(20, 90)))
        tests += sequels(test.codes, rate * rng.uniform(0.02, 0.6), 0, -30)
    return tests


def _invented_complications(rng: Generator, book: CodeBook, diagnosis: int) -> list[Sequel]:
    """A third lie in the illness's own chapter. Some can also be what brings the patient in."""
    near = sample(rng, book.invented((book.codes[diagnosis][0],)), _COMPLICATIONS // 3)
    complications = []
    for family in near + sample(rng, book.invented(CLINICAL), _COMPLICATIONS - len(near)):
        rate = log_uniform(rng, 0.0004, 0.006)
        complications += sequels(family.codes, rate, 1, int(rng.integers(20, 150)))
        if rng.random() < 0.3:
            complications += sequels(family.codes, rate / 4, 0, -60)
    return complications
