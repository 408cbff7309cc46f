"""All that a seed decides before any patient exists, and the same as tables to draw from."""

from dataclasses import dataclass
from itertools import product
from math import fsum

import numpy as np

from dress_assets.simulation.care import companion_starts, make_companions, make_monitoring
from dress_assets.simulation.catalogue import load_catalogue
from dress_assets.simulation.chance import Aftermath, Menus, Sequel, falling_shares
from dress_assets.simulation.codes import CLINICAL, HISTORY, CodeBook
from dress_assets.simulation.drugs import Formulary
from dress_assets.simulation.effects import EffectPicker
from dress_assets.simulation.illnesses import Illness, make_illnesses
from dress_assets.simulation.profiles import Leaning, rates_by_profile

UNTREATED = -1
_DRUG_SPREAD = Leaning(age=0.7, sex=0.3, era=0.8)  # doctors' choices differ by these, and drugs come and go


@dataclass(frozen=True)
class Grade:
    """How severe a bout of illness is."""

    complications: float
    untreated: float
    reserved_drugs: float


GRADES = (
    Grade(complications=0.5, untreated=0.35, reserved_drugs=0.55),
    Grade(complications=1.0, untreated=0.2, reserved_drugs=1.0),
    Grade(complications=2.2, untreated=0.08, reserved_drugs=1.8),
)


class World:
    """Codes, drugs, illnesses and side effects. Leaving out the effects changes nothing else in it."""

    def __init__(self, seed: int, *, effects: bool = True, enrichment: float = 1.0, real_only: bool = False):
        rng = np.random.default_rng([seed, 0])
        catalogue = load_catalogue()
        self.book = CodeBook(catalogue, rng, real_only)
        self.formulary = Formulary(catalogue, real_only)
        self.illnesses = make_illnesses(rng, catalogue, self.book, self.formulary)
        self.monitoring = make_monitoring(rng, catalogue, self.book, self.formulary)
        self.companions = make_companions(rng, catalogue, self.formulary)
        self.possible_effects = EffectPicker(rng, catalogue, self.book).plant(self.formulary, enrichment)
        self.effects = self.possible_effects if effects else []


class Tables:
    """The world as arrays, by the numbers of its illnesses, drugs and effects."""

    def __init__(self, world: World, rng: np.random.Generator):
        illnesses, numbers = world.illnesses, world.formulary.numbers
        self.sex_of_code = world.book.sex
        self.chance_codes = _by_profile(world.book.per_million, world.book.leanings(rng))
        self.complaints = world.book.menu_under(CLINICAL)
        self.past_history = world.book.menu_under(HISTORY)

        incidences = [each.incidence / 1000 for each in illnesses]
        self.incidence = fsum(incidences)
        self.illnesses = _by_profile(incidences, np.array([each.leaning for each in illnesses]))
        self.mortality = np.array([each.mortality for each in illnesses])
        self.days_treated = np.array([each.days_treated for each in illnesses])
        self.recorded = np.array([each.recorded for each in illnesses])
        self.diagnoses = Menus.of(
            [dict(zip(each.diagnoses, falling_shares(len(each.diagnoses)), strict=True)) for each in illnesses]
        )
        self.work_up = Aftermath([each.related + each.tests for each in illnesses])
        self.complications = Aftermath([each.complications for each in illnesses])
        self.treatments = _treatments(illnesses, numbers, rng.normal(0, _DRUG_SPREAD, (len(numbers), 4)))

        self.drugs = len(numbers)
        self.products = world.formulary.product_menus
        self.extra_visits = rng.uniform(0.03, 0.25, self.drugs)
        self.monitoring = Aftermath([world.monitoring[name] for name in numbers])
        self.companions = Aftermath([companion_starts(world.companions[name], world.formulary) for name in numbers])
        harms: list[list[Sequel]] = [[] for _ in numbers]
        for number, effect in enumerate(world.effects):
            harms[numbers[effect.drug]] += effect.sequels(number)
        self.side_effects = Aftermath(harms)
        self.drug_of_effect = np.array([numbers[effect.drug] for effect in world.effects], dtype=np.int64)
        self.fatality = np.array([effect.kind.fatality for effect in world.effects])
        self.windows = np.array([effect.kind.window for effect in world.effects], dtype=np.int64).reshape(-1, 2)


def _by_profile(rates: list[float], leanings: np.ndarray) -> Menus:
    """A menu for each profile, of things numbered from 0."""
    menus = list(rates_by_profile(np.array(rates), leanings))
    return Menus(menus, np.tile(np.arange(len(rates)), len(menus)))


def _treatments(illnesses: list[Illness], numbers: dict[str, int], leanings: np.ndarray) -> Menus:
    """A menu of drugs, and of no treatment, for each illness, grade and profile."""
    menus: list[np.ndarray] = []
    items: list[int] = []
    for illness, grade in product(illnesses, GRADES):
        drugs = [numbers[name] for name in illness.drugs]
        usual = [
            weight * (grade.reserved_drugs if name in illness.reserved else 1) for name, weight in illness.drugs.items()
        ]
        weights = rates_by_profile(np.array(usual), leanings[drugs])
        menus += list(np.column_stack([weights, weights.sum(axis=1) * grade.untreated / (1 - grade.untreated)]))
        items += [*drugs, UNTREATED] * len(weights)
    return Menus(menus, items)
