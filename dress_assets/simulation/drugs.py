"""The formulary: real and invented drugs, and the products that they are prescribed as."""

from collections import Counter
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from dress_assets.simulation.catalogue import Catalogue, Drug
from dress_assets.simulation.chance import Menus

# An invented drug is "ficta", a syllable for its place in the class, and two for the class.
_MEMBERS = ("lo", "mi", "ra")
_MIDDLES = ("ba", "de", "fi", "go", "ku", "ne", "po", "su", "ti", "vo")
_ENDINGS = ("bex", "dal", "fen", "gil", "lor", "mab", "nex", "pam", "ril", "zol")


class Product(NamedTuple):
    drugcode: str
    name: str
    atc: str
    bnf: str
    substances: tuple[str, ...]
    form: str


class Formulary:
    """Drugs and products, each numbered from 0."""

    def __init__(self, catalogue: Catalogue, real_only: bool):
        invented = {} if real_only else _invent_drugs()
        self.drugs = catalogue.drugs | invented
        self.numbers = {name: number for number, name in enumerate(self.drugs)}
        self.studied = [name for name, drug in self.drugs.items() if drug.studied]
        self.classes: dict[str, list[str]] = {}
        for name, drug in self.drugs.items():
            self.classes.setdefault(drug.drug_class, []).append(name)
        self.invented_classes = [names for names in self.classes.values() if names[0] in invented]
        self._bnf = {
            atc: catalogue.classes[atc].bnf if atc in catalogue.classes else f"{atc[1:3]}{ord(atc[3]) - 64:02d}0000"
            for atc in self.classes
        }

        self.products: list[Product] = []
        self.product_menus = Menus.of([self._add_products(name, drug) for name, drug in self.drugs.items()])

    @property
    def groups(self) -> list[list[str]]:
        """The drugs of each BNF paragraph that spans three classes or more, such as the anti-inflammatories."""
        return [
            [name for name, drug in self.drugs.items() if self._bnf[drug.drug_class] == paragraph]
            for paragraph, classes in Counter(self._bnf.values()).items()
            if classes >= 3
        ]

    def usual_complaints(self, name: str) -> Sequence[str]:
        """The drug's common effects in the catalogue, or else those of another in its class."""
        alike = [name, *self.classes[self.drugs[name].drug_class]]
        return next((self.drugs[other].common for other in alike if self.drugs[other].common), ())

    def _add_products(self, name: str, drug: Drug) -> dict[int, float]:
        """The numbers of the drug's new products, with their weights."""
        title = name.capitalize()
        plain = Product("", "", drug.atc, self._bnf[drug.drug_class], (title,), drug.form)
        menu = {
            self._add(plain, f"{title} {drug.mg:g}mg"): 5.0,
            self._add(plain, f"{name.upper()} {2 * drug.mg:g}mg"): 4.0,
        }
        if drug.brand:
            menu[self._add(plain, f"{drug.brand} {drug.mg:g}mg")] = 1.0
        if drug.combination:
            other, atc = drug.combination
            combined = plain._replace(atc=atc, substances=(title, other.split()[0]))
            menu[self._add(combined, f"{title} {2 * drug.mg:g}mg / {other}")] = 0.4
        return menu

    def _add(self, like: Product, name: str) -> int:
        number = len(self.products)
        scattered = (number + 1) * 7919 % 100_000  # all different, and a tenth with a leading zero
        self.products.append(like._replace(drugcode=f"{scattered:05d}998", name=f"{name} {like.form}"))
        return number


def _invent_drugs() -> dict[str, Drug]:
    """Their ATC codes lie in V90 to V99, and their BNF codes in chapters 90 to 99, none of which is in use."""
    syllables = product(enumerate(_MIDDLES), zip("ABCDEFGHIJ", _ENDINGS, strict=True), enumerate(_MEMBERS, 1))
    return {
        f"ficta{member}{middle}{ending}": Drug(atc=f"V9{group}{subgroup}A{place:02d}", mg=10 * place)
        for (group, middle), (subgroup, ending), (place, member) in syllables
    }
