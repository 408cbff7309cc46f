"""The real part of the simulated world, read from `catalogue.toml` and `read_terms.csv`.

Here a Read code is named by its preferred term. Whatever depends on the seed belongs elsewhere.
"""

import csv
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import NamedTuple

NOTICE = "Contains information from NHS Digital, licensed under the current version of the Open Government Licence."

PAPER_DRUGS = (
    "rofecoxib",
    "rimonabant",
    "enalapril",
    "naproxen",
    "nifedipine",
    "ciprofloxacin",
    "levofloxacin",
    "rifampicin",
    "metformin",
)

PREFERRED = "00"


class Term(NamedTuple):
    code: str
    term_code: str
    description: str


@dataclass(frozen=True)
class KnownEffect:
    codes: Sequence[str]
    background: float
    slow: bool = False
    """It can take months to appear."""
    deadly: bool = False


@dataclass(frozen=True)
class KnownIllness:
    incidence: float
    days_treated: float
    diagnoses: Sequence[str]
    symptoms: Sequence[str]
    finer: Sequence[str]
    complications: Sequence[str]
    tests: Sequence[str]
    drugs: dict[str, float]
    reserved: Sequence[str]
    old_to_young: float
    women_to_men: float
    mortality: float = 0.0
    also_called: Sequence[str] = ()


@dataclass(frozen=True)
class KnownClass:
    bnf: str
    checks: Sequence[str] = ()
    companions: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Drug:
    atc: str
    mg: float
    form: str = "tablets"
    brand: str = ""
    combination: Sequence[str] = ()
    """The other ingredient, and the ATC code of the two together."""
    common: Sequence[str] = ()
    rare: Sequence[str] = ()
    reaction: str = ""
    """The term for an adverse reaction to this drug."""

    @property
    def studied(self) -> bool:
        return bool(self.common)

    @property
    def drug_class(self) -> str:
        return self.atc[:5]


@dataclass(frozen=True)
class Catalogue:
    terms: list[Term]
    everyday: dict[str, float]
    men_only: list[str]
    everyday_effects: dict[str, str]
    common_effects: dict[str, KnownEffect]
    rare_effects: dict[str, KnownEffect]
    illnesses: dict[str, KnownIllness]
    classes: dict[str, KnownClass]
    drugs: dict[str, Drug]


@cache
def load_catalogue() -> Catalogue:
    tables = tomllib.loads(_text("catalogue.toml"))
    _notice, *lines = _text("read_terms.csv").splitlines()
    return Catalogue(
        terms=[Term(**row) for row in csv.DictReader(lines)],
        everyday={term: float(rate) for rate, terms in tables["everyday"].items() for term in terms},
        men_only=tables["men_only"],
        everyday_effects=tables["everyday_effects"],
        common_effects={name: KnownEffect(**entry) for name, entry in tables["common_effects"].items()},
        rare_effects={name: KnownEffect(**entry) for name, entry in tables["rare_effects"].items()},
        illnesses={name: KnownIllness(**entry) for name, entry in tables["illnesses"].items()},
        classes={atc: KnownClass(**entry) for atc, entry in tables["classes"].items()},
        drugs={name: Drug(**entry) for name, entry in tables["drugs"].items()},
    )


def _text(name: str) -> str:
    return files("dress_assets.simulation").joinpath(name).read_text(encoding="utf-8")
