"""What a doctor does on starting a drug: the checks that follow it, and the companion drugs given with it.

Neither is a side effect, and both can look like one.
"""

from numpy.random import Generator

from dress_assets.simulation.catalogue import Catalogue
from dress_assets.simulation.chance import Sequel, log_uniform, sample, sequels
from dress_assets.simulation.codes import FINDINGS, PAPERWORK, CodeBook
from dress_assets.simulation.drugs import Formulary

_INVENTED_WITH_COMPANION = 0.3  # of the classes
_SAME_DAY = 0.75  # of the companions; the others start in the next ten days


def make_monitoring(
    rng: Generator, catalogue: Catalogue, book: CodeBook, formulary: Formulary
) -> dict[str, list[Sequel]]:
    """The checks that follow each drug: mostly those of its class, and one of its own."""

    def checks(families: list[tuple[int, ...]]) -> list[Sequel]:
        return [
            check
            for codes in families
            for check in sequels(codes, log_uniform(rng, 0.002, 0.08), 5, int(rng.integers(21, 60)))
        ]

    def invented(branches: tuple[str, ...], count: int) -> list[tuple[int, ...]]:
        return [family.codes for family in sample(rng, book.invented(branches), count)]

    monitoring: dict[str, list[Sequel]] = {}
    for atc, members in formulary.classes.items():
        real = [(code,) for code in book.real(catalogue.classes[atc].checks)] if atc in catalogue.classes else []
        of_the_class = checks(real + invented(FINDINGS, 3) + invented(PAPERWORK, 3))
        monitoring |= {name: of_the_class + checks(invented(FINDINGS, 1)) for name in members}
    return monitoring


def make_companions(rng: Generator, catalogue: Catalogue, formulary: Formulary) -> dict[str, dict[str, float]]:
    """For each drug, the share of its courses with which each other drug is started."""
    companions: dict[str, dict[str, float]] = {}
    for atc, members in formulary.classes.items():
        shares = catalogue.classes[atc].companions if atc in catalogue.classes else {}
        if atc not in catalogue.classes and rng.random() < _INVENTED_WITH_COMPANION:
            [others] = sample(rng, [names for names in formulary.invented_classes if names != members], 1)
            shares = {others[0]: rng.uniform(0.05, 0.4)}
        for name in members:
            companions[name] = {other: share * log_uniform(rng, 0.7, 1.4) for other, share in shares.items()}
    return companions


def companion_starts(shares: dict[str, float], formulary: Formulary) -> list[Sequel]:
    """One drug's companions as sequels, whose `code` is the number of a drug."""
    return [
        Sequel(formulary.numbers[name], share * part, near, far)
        for name, share in shares.items()
        for part, near, far in ((_SAME_DAY, 0, 0), (1 - _SAME_DAY, 1, 10))
    ]
