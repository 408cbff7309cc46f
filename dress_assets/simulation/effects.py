"""The side effects that are planted: their kinds and sizes, and which drugs and classes get which."""

from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

from numpy.random import Generator

from dress_assets.simulation.catalogue import Catalogue, KnownEffect
from dress_assets.simulation.chance import Sequel, log_uniform, sample, sequels
from dress_assets.simulation.codes import CLINICAL, FINDINGS, CodeBook, Family
from dress_assets.simulation.drugs import Formulary

RISK_DAYS = 30
REACTION = "adverse reaction"
"""The effect whose code names the drug. No leaflet lists it."""


class Kind(NamedTuple):
    name: str
    risks: tuple[float, float]
    backgrounds: tuple[float, float]
    """Records per million of the invented codes that it lands on."""
    window: tuple[int, int] = (1, RISK_DAYS)
    fatality: float = 0.0
    """The share of cases who die within a week."""


RARE = Kind("rare", (1 / 4000, 1 / 1000), (1, 250))
LATE = Kind("late", (1 / 2000, 1 / 700), (1, 150), window=(RISK_DAYS + 1, 180))
FATAL = Kind("fatal", (1 / 3000, 1 / 1000), (1, 150), fatality=0.7)
COMMON_ANYWAY = Kind("common_anyway", (1 / 1000, 1 / 300), (500, 2500))
COMMON = Kind("common", (0.003, 0.025), (1, 250))

_PAPER_RISKS = (1 / 1400, 1 / 1000)
_REACTION_RISKS = (0.002, 0.004)
_RARE_PER_DRUG = 5
_OTHERS_PER_DRUG = ((LATE, 1.2), (FATAL, 0.5), (COMMON_ANYWAY, 0.9))  # on average, for a study drug
_SHARED_KINDS = (RARE, RARE, RARE, RARE, LATE, COMMON_ANYWAY)
_AFTER_THE_WINDOW = 0.4  # cases in the rest of the year, for each case in the window


@dataclass(frozen=True)
class Effect:
    family: Family
    kind: Kind
    risk: float
    """The chance of a record of it in its window, after a course starts."""
    onset: tuple[int, int]
    """The first and last day on which it strikes in that window."""
    drug: str = ""
    class_effect: bool = False

    def sequels(self, number: int) -> list[Sequel]:
        codes, window_end = self.family.codes, self.kind.window[1]
        afterwards = sequels(codes, self.risk * _AFTER_THE_WINDOW, window_end + 1, 365, number)
        return sequels(codes, self.risk, *self.onset, number) + afterwards


class EffectPicker:
    """Deals out side effects, on real codes and on the code book's invented ones, if it has any."""

    def __init__(self, rng: Generator, catalogue: Catalogue, book: CodeBook):
        self._rng = rng
        self._book = book
        self._common = self._families(catalogue.common_effects)
        self._rare = self._families(catalogue.rare_effects)
        self._real = {
            RARE: list(self._rare.values()),
            LATE: [self._rare[name] for name, known in catalogue.rare_effects.items() if known.slow],
            FATAL: [self._rare[name] for name, known in catalogue.rare_effects.items() if known.deadly],
            COMMON_ANYWAY: [Family(name, book.real([term])) for name, term in catalogue.everyday_effects.items()],
            COMMON: list(self._common.values()),
        }

    def plant(self, formulary: Formulary, enrichment: float) -> list[Effect]:
        """Every drug's side effects. `enrichment` multiplies the risks of all but the common ones."""
        of_groups = {name: [effect] for group in formulary.groups for effect in [self._new(RARE)] for name in group}
        planted = []
        for members in formulary.classes.values():
            shared = [self._new(kind) for kind in sample(self._rng, _SHARED_KINDS, int(self._rng.integers(1, 3)))]
            effects = [each for name in members for each in self._of(name, formulary, shared + of_groups.get(name, []))]
            drugs_with = Counter(effect.family for effect in effects)
            planted += [replace(effect, class_effect=drugs_with[effect.family] > 1) for effect in effects]
        return [
            effect if effect.kind == COMMON else replace(effect, risk=min(effect.risk * enrichment, 1.0))
            for effect in planted
        ]

    def candidate(self, kind: Kind) -> Family:
        """Something that could be a side effect of this kind."""
        invented = self._book.invented(CLINICAL if kind != RARE or self._rng.random() < 0.93 else FINDINGS)
        if not invented or self._rng.random() < 0.3:
            return self._real[kind][self._rng.integers(len(self._real[kind]))]
        background = log_uniform(self._rng, *kind.backgrounds)
        return invented[bisect_left(invented, background, hi=len(invented) - 1, key=self._book.background)]

    def _of(self, name: str, formulary: Formulary, shared: list[Effect]) -> list[Effect]:
        """The drug's effects, no two of which have a code in common."""
        drug = formulary.drugs[name]
        effects = [self._new(COMMON, self._common[effect]) for effect in formulary.usual_complaints(name)]
        effects += [self._new(RARE, self._rare[effect], _PAPER_RISKS) for effect in drug.rare]
        effects += [self._varied(effect) for effect in shared]
        if drug.reaction:
            effects.append(self._new(COMMON, Family(REACTION, self._book.real([drug.reaction])), _REACTION_RISKS))
        rare = max(_RARE_PER_DRUG - sum(effect.kind == RARE for effect in effects), 1) if drug.studied else 2
        effects += [self._new(kind) for kind in [RARE] * rare + [COMMON] * 2]
        for kind, mean in _OTHERS_PER_DRUG:
            effects += [self._new(kind) for _ in range(int(mean * (1 if drug.studied else 0.4) + self._rng.random()))]

        distinct: dict[Family, Effect] = {}
        for effect in effects:
            distinct.setdefault(effect.family, replace(effect, drug=name))
        return list(distinct.values())

    def _new(self, kind: Kind, family: Family | None = None, risks: tuple[float, float] | None = None) -> Effect:
        first, last = kind.window
        if kind == LATE:
            onset = int(self._rng.integers(first, 70)), int(self._rng.integers(120, last + 1))
        else:
            onset = first, min(int(self._rng.integers(10, 50)), last)
        return Effect(family or self.candidate(kind), kind, log_uniform(self._rng, *(risks or kind.risks)), onset)

    def _varied(self, effect: Effect) -> Effect:
        """The drugs that share an effect do not have it equally."""
        low, high = effect.kind.risks
        return replace(effect, risk=min(max(effect.risk * log_uniform(self._rng, 0.7, 1.4), low), high))

    def _families(self, known: dict[str, KnownEffect]) -> dict[str, Family]:
        return {name: Family(name, self._book.real(effect.codes)) for name, effect in known.items()}
