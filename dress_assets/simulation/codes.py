"""The code book: the real Read codes, a long tail of invented ones, and how often each turns up by chance."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from math import fsum, log
from string import digits
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from dress_assets.simulation.catalogue import PREFERRED, Catalogue, Term
from dress_assets.simulation.chance import Menus, falling_shares, log_uniform, sample
from dress_assets.simulation.profiles import ONE_SEX, Leaning

CODES = 20_000

# No real Read code ends in one of the first letters and then one of the second. So an invented code can
# share its first three characters with real ones, and still be none of them.
_FAMILY_LETTERS = "bcdefghjkmnpqstuv"
_SIBLING_LETTERS = "ABCDE"

_FAMILY_SIZES = (1, 1, 1, 2, 2, 2, 3, 3, 4, 5)
_CODES_PER_STEM = 16
_MOST_PER_MILLION = 4000

# What a chapter holds, and its weight among the invented codes.
_CHAPTERS = {
    "0": ("occupation", 1.0),
    "1": ("symptom", 8.0),
    "2": ("examination finding", 5.0),
    "3": ("diagnostic procedure", 2.0),
    "4": ("test result", 7.0),
    "5": ("scan", 1.5),
    "6": ("preventive procedure", 4.0),
    "7": ("operation", 9.0),
    "8": ("therapy", 4.5),
    "9": ("administrative entry", 6.0),
    "A": ("infection", 2.5),
    "B": ("neoplasm", 3.0),
    "C": ("metabolic disorder", 2.0),
    "D": ("blood disorder", 1.0),
    "E": ("mental disorder", 2.5),
    "F": ("nervous disorder", 4.5),
    "G": ("circulatory disorder", 2.5),
    "H": ("respiratory disorder", 2.0),
    "J": ("digestive disorder", 3.5),
    "K": ("genitourinary disorder", 3.0),
    "L": ("obstetric disorder", 1.0),
    "M": ("skin disorder", 2.5),
    "N": ("musculoskeletal disorder", 4.5),
    "P": ("congenital anomaly", 1.0),
    "Q": ("perinatal disorder", 0.5),
    "R": ("ill-defined condition", 2.5),
    "S": ("injury", 6.0),
    "T": ("external cause", 2.0),
    "U": ("external factor", 1.0),
    "Z": ("health contact", 1.5),
}

# How much commoner some chapters are at 85 than at 25, beyond the general rise with age.
_OLD_TO_YOUNG = {"A": 0.4, "B": 6.0, "C": 2.0, "E": 0.5, "G": 8.0, "L": 0.001, "N": 2.0, "S": 0.5}
# The spread of `Leaning`s between branches, and between the codes of a branch.
_BRANCH_SPREAD, _CODE_SPREAD = Leaning(0.9, 0.5, 0.5, 0.7), Leaning(0.4, 0.2, 0.4, 0.4)

SYMPTOMS = ("15", "16", "17", "18", "19", "1A", "1B", "1C", "1D", "R")
DISEASES = tuple("ACDEFGHJKMN")
FINDINGS = ("2", "4")
PAPERWORK = ("3", "5", "6", "8", "9")
HISTORY = ("0", "12", "13", "14", "2", "9")
CLINICAL = (*SYMPTOMS, *DISEASES, "S")


class Family(NamedTuple):
    """Sibling codes for one thing, by their numbers in the code book, the most used first."""

    name: str
    codes: tuple[int, ...]


class CodeBook:
    """All codes, numbered from 0, the real ones first."""

    def __init__(self, catalogue: Catalogue, rng: Generator, real_only: bool):
        preferred = [term for term in catalogue.terms if term.term_code == PREFERRED]
        self.terms = list(catalogue.terms)
        self.codes = [term.code for term in preferred]
        self.descriptions = [term.description for term in preferred]
        self._numbers = {description: number for number, description in enumerate(self.descriptions)}
        self._by_stem: dict[str, list[Family]] = defaultdict(list)
        self._by_branches: dict[tuple[str, ...], list[Family]] = {}
        if not real_only:
            self._invent_families(rng, catalogue)
        self.per_million = self._rates(rng, catalogue)
        self.sex = np.array([code.startswith("L") for code in self.codes], dtype=np.int8)
        """1 for a code of women only, -1 for one of men only, and otherwise 0."""
        self.sex[list(self.real(catalogue.men_only))] = -1

    def real(self, terms: Iterable[str]) -> tuple[int, ...]:
        return tuple(self._numbers[term] for term in terms)

    def invented(self, branches: tuple[str, ...]) -> list[Family]:
        """The invented families under any of these prefixes, the rarest first."""
        if branches not in self._by_branches:
            stems = [stem for stem in self._by_stem if stem.startswith(branches)]
            families = [family for stem in stems for family in self._by_stem[stem]]
            self._by_branches[branches] = sorted(families, key=self.background)
        return self._by_branches[branches]

    def neighbours(self, code: int) -> list[Family]:
        """The other invented families that share the code's first three characters."""
        return [family for family in self._by_stem.get(self.codes[code][:3], []) if code not in family.codes]

    def background(self, family: Family) -> float:
        return fsum(self.per_million[code] for code in family.codes)

    def leanings(self, rng: Generator) -> np.ndarray:
        """A `Leaning` for each code: that of its chapter, of its branch, and its own."""
        _, stems = np.unique([code[:3] for code in self.codes], return_inverse=True)
        leanings = rng.normal(0, _BRANCH_SPREAD, (stems.max() + 1, 4))[stems]
        leanings += rng.normal(0, _CODE_SPREAD, leanings.shape)
        leanings[:, 0] += [log(_OLD_TO_YOUNG.get(code[0], 1)) for code in self.codes]
        leanings[:, 1] += ONE_SEX * self.sex
        return leanings

    def menu_under(self, branches: tuple[str, ...]) -> Menus:
        """One menu of the codes under these prefixes, by their rates."""
        under = [number for number, code in enumerate(self.codes) if code.startswith(branches)]
        return Menus.of([{number: self.per_million[number] for number in under}])

    def _invent_families(self, rng: Generator, catalogue: Catalogue) -> None:
        sizes = rng.choice(_FAMILY_SIZES, CODES).tolist()
        for number, (prefix, size) in enumerate(zip(self._prefixes(rng, catalogue), sizes, strict=False), 1):
            first = len(self.codes)
            name = f"Invented {_CHAPTERS[prefix[0]][0]} {number}"
            for place, letter in enumerate(_SIBLING_LETTERS[: min(size, CODES - first)]):
                self.codes.append(prefix + letter)
                self.descriptions.append(f"{name} type {place + 1}" if place else name)
                self.terms.append(Term(self.codes[-1], PREFERRED, self.descriptions[-1]))
            self._by_stem[prefix[:3]].append(Family(name.lower(), tuple(range(first, len(self.codes)))))
            if len(self.codes) == CODES:
                return

    def _prefixes(self, rng: Generator, catalogue: Catalogue) -> Iterator[str]:
        """More four-character prefixes than the families need. The real diagnoses get theirs first."""
        real_stems = {code[:3] for code in self.codes if "." not in code[:3]}
        diagnoses = self.real(illness.diagnoses[0] for illness in catalogue.illnesses.values())
        prefixes = [self.codes[code][:3] + letter for code in diagnoses for letter in _FAMILY_LETTERS[:8]]
        others = []
        total = fsum(weight for _, weight in _CHAPTERS.values())
        for chapter, (_, weight) in _CHAPTERS.items():
            count = round(CODES * weight / total / _CODES_PER_STEM)
            real = sorted(stem for stem in real_stems if stem[0] == chapter)
            spare = [chapter + "".join(pair) for pair in product(digits, digits + "AB")]
            stems = list(dict.fromkeys(real + sample(rng, spare, count)))[:count]
            others += [stem + letter for stem in stems for letter in _FAMILY_LETTERS]
        return iter(dict.fromkeys(prefixes + sample(rng, others, len(others))))

    def _rates(self, rng: Generator, catalogue: Catalogue) -> list[float]:
        """Records per million: the catalogue's for real codes, and the rest spread over a log-normal tail."""
        rates = {term: log_uniform(rng, 10, 300) for term in self._numbers}
        rates |= {drug.reaction: 3.0 for drug in catalogue.drugs.values() if drug.reaction}
        for effect in (catalogue.common_effects | catalogue.rare_effects).values():
            for term, share in zip(effect.codes, falling_shares(len(effect.codes)), strict=True):
                rates[term] = effect.background * share
        real = list((rates | catalogue.everyday).values())

        families = sorted(family.codes for stem in self._by_stem.values() for family in stem)
        if not families:
            return real
        tail = rng.lognormal(0, 1.9, len(families))
        tail = np.minimum(tail * (1e6 - fsum(real)) / tail.sum(), _MOST_PER_MILLION).tolist()
        shares = {size: falling_shares(size) for size in _FAMILY_SIZES}
        pairs = zip(families, tail, strict=True)
        return real + [rate * share for codes, rate in pairs for share in shares[len(codes)]]
