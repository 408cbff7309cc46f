"""The answers: who is a new user, how many of them each planted effect struck, and the negative controls."""

from collections.abc import Iterator
from math import fsum
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from dress_assets.simulation.chance import sample
from dress_assets.simulation.codes import CLINICAL, FINDINGS
from dress_assets.simulation.effects import RISK_DAYS
from dress_assets.simulation.histories import History
from dress_assets.simulation.patients import NEVER, YEAR
from dress_assets.simulation.world import Tables, World
from dress_assets.simulation.writers.lines import csv_bytes

_HEADER = ("drug", "code", "effect", "is_side_effect", "kind", "risk", "class_effect", "cases", "new_users")
_CONTROLS_OF_EACH_SORT = 8
_LEAST_CONTROL_RATE = 0.0003  # a control should be seen after the drug, or no method could get it wrong
_LEAST_CONTROL_BACKGROUND = 100


class Tally(NamedTuple):
    new_users: np.ndarray
    """For each drug."""
    cases: np.ndarray
    """For each effect."""

    def plus(self, other: "Tally") -> "Tally":
        return Tally(self.new_users + other.new_users, self.cases + other.cases)


def tally(tables: Tables, history: History) -> Tally:
    """A new user's first prescription of the drug lies in the follow-up, with 30 days of it to come.

    Cases are counted among them. Those of a fatal effect need not have the 30 days.
    """
    patients, courses, harms = history.patients, history.courses, history.harms
    first = np.full((len(patients), tables.drugs), NEVER, dtype=np.int16)
    np.minimum.at(first, (courses.patient, courses.item), courses.day.astype(np.int16))
    start = np.maximum(patients.registered + YEAR, patients.reliable_from)
    started = patients.acceptable[:, None] & (first >= start[:, None])
    new = started & (first <= patients.last_day[:, None] - RISK_DAYS)

    user = (harms.patient, tables.drug_of_effect[harms.item])
    delay, (opens, closes) = harms.day - first[user], tables.windows[harms.item].T
    counted = np.where(tables.fatality[harms.item] > 0, started[user], new[user])
    struck = harms.take(counted & (delay >= opens) & (delay <= closes))
    once_each = np.unique(struck.item * len(patients) + struck.patient) // len(patients)
    return Tally(new.sum(axis=0), np.bincount(once_each, minlength=len(tables.drug_of_effect)))


def truth_file(rng: Generator, world: World, counts: Tally) -> bytes:
    return csv_bytes(_HEADER, (row for drug in world.formulary.studied for row in _rows(rng, world, counts, drug)))


def _rows(rng: Generator, world: World, counts: Tally, drug: str) -> Iterator[tuple[object, ...]]:
    book, new_users = world.book, counts.new_users[world.formulary.numbers[drug]]
    for effect, cases in zip(world.effects, counts.cases, strict=True):
        if effect.drug == drug:
            facts = (effect.family.name, 1, effect.kind.name, f"{effect.risk:.4g}", int(effect.class_effect))
            yield from ((drug, book.codes[code], *facts, cases, new_users) for code in effect.family.codes)
    for code, sort in _negative_controls(rng, world, drug).items():
        name = f"{sort}: {book.descriptions[code]}"
        yield drug, book.codes[code], name, 0, "negative_control", 0, 0, 0, new_users


def _negative_controls(rng: Generator, world: World, drug: str) -> dict[int, str]:
    """Codes that the drug does not cause, each with the reason why it might seem to."""
    book = world.book
    uses = [illness for illness in world.illnesses if drug in illness.drugs]
    main = max(uses, key=lambda use: use.incidence * use.drugs[drug] / fsum(use.drugs.values()))
    linked = {
        "indication": main.related,
        "complication": main.complications,
        "monitoring": world.monitoring[drug] + main.tests,
    }
    sorts = {sort: [each.code for each in found if each.rate >= _LEAST_CONTROL_RATE] for sort, found in linked.items()}
    sorts["indication"] += main.diagnoses
    of_companions = [effect for effect in world.possible_effects if effect.drug in world.companions[drug]]
    sorts["companion"] = [
        effect.family.codes[0]
        for effect in of_companions
        if effect.risk * world.companions[drug][effect.drug] >= _LEAST_CONTROL_RATE
    ]

    related = {each.code for use in uses for each in use.related + use.tests + use.complications}
    related.update(
        *(use.diagnoses for use in uses), sorts["monitoring"], *(each.family.codes for each in of_companions)
    )
    frequent = np.flatnonzero(np.array(book.per_million) >= _LEAST_CONTROL_BACKGROUND).tolist()
    sorts["unrelated"] = [code for code in frequent if code not in related]

    caused = {code for effect in world.possible_effects if effect.drug == drug for code in effect.family.codes}
    controls: dict[int, str] = {}
    for sort, codes in sorts.items():
        free = sorted(set(codes) - caused - set(controls))
        ranked = [code for code in free if book.codes[code].startswith(CLINICAL + FINDINGS)]
        controls |= dict.fromkeys(sample(rng, ranked, _CONTROLS_OF_EACH_SORT), sort)
    return controls
