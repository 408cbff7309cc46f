"""Giving every product its substances, from the best evidence that the dictionary has."""

from collections import Counter, defaultdict
from collections.abc import Iterable

import pandas as pd

from dress_assets.vocabulary import atc
from dress_assets.vocabulary.ingredients import (
    JOINS,
    OMOP_JOINS,
    Words,
    ingredient_of,
    is_salt,
    looks_generic,
    substances_in,
    without_salt,
)
from dress_assets.vocabulary.product_names import Lexicon, Phrases, contents_of_names, lower_case

HAS_INGREDIENT, NAMES_IT = "has the ingredient", "names the drug"
BY_BRAND = "shares the brand "
OTHER_NAME = "another of its names names the drug"


class Resolution:
    """By row number, each product's `substances` and the `reasons` for them. Both are empty where nothing tells."""

    def __init__(self, products: pd.DataFrame, phrases: list[Phrases], brands: list[Words]) -> None:
        self.substances: list[Words] = [()] * len(products)
        self.reasons = [""] * len(products)
        self._phrases, self._brands, self.lexicon = phrases, brands, Lexicon()
        self._prescriptions = products["prescriptions"].tolist()
        self._other_names = contents_of_names(lower_case(products["other_names"])).tolist()
        codes = products["atc"].where(products["atc"].str.fullmatch(atc.FULL_CODE), "")
        self._codes = codes.tolist()
        self._combination_codes = set(codes[codes.str.match(atc.COMBINATION)])
        has_more = (products[["ingredients", "substance", "other_names"]] != "").any(axis=1) | (codes != "")
        self._with_evidence = [row for row, more in enumerate(has_more.tolist()) if more or phrases[row]]

        self._from_dictionary(products["ingredients"], OMOP_JOINS)
        self._from_dictionary(products["substance"], JOINS)
        self._infer()
        # What is still unknown may be an ingredient that no list has. Once learned, it is found in other names too.
        if self.lexicon.learn(self._unlisted_ingredients()):
            for row in [row for row, reason in enumerate(self.reasons) if reason == NAMES_IT]:
                self.substances[row], self.reasons[row] = (), ""
            self._infer()

    def _infer(self) -> None:
        self._from_names(generic_only=True)
        self._from_atc_codes()
        self._from_brands(whole=True)
        self._from_names(generic_only=False)
        self._from_brands(whole=False)
        for row in self._unresolved():
            if self._other_names[row]:
                self._settle(row, self.lexicon.named_in_text(self._other_names[row]), OTHER_NAME)
        self._from_atc_codes()  # a brand that was just resolved may be all that its code has

    def _unresolved(self) -> list[int]:
        return [row for row in self._with_evidence if not self.substances[row]]

    def _settle(self, row: int, substances: Iterable[str], reason: str) -> None:
        if substances:
            self.substances[row], self.reasons[row] = tuple(sorted(set(substances))), reason

    def _named(self, row: int) -> list[str]:
        return [substance for phrase in self._phrases[row] for substance in self.lexicon.named_in(phrase)]

    def _from_dictionary(self, cells: pd.Series, separators: str) -> None:
        texts = cells.tolist()
        read = {text: self.lexicon.learn(substances_in(text, separators)) for text in sorted(set(texts))}
        for row in self._unresolved():
            listed = read[texts[row]]
            self._settle(row, [each for each in listed if not self._is_salt_of(row, each, listed)], HAS_INGREDIENT)

    def _is_salt_of(self, row: int, substance: str, listed: Words) -> bool:
        """Whether the name shows a listed substance to be half of another: `Losartan/Potassium`."""
        if len(listed) < 2 or not is_salt(substance) or substance in map(ingredient_of, self._named(row)):
            return False
        return any(substance in each and set(self.lexicon.named_in(each)) & set(listed) for each in self._phrases[row])

    def _from_names(self, generic_only: bool) -> None:
        """A generic name has its ingredient in its first phrase. Such names tell what an ATC code stands for."""
        for row in self._unresolved():
            if self._phrases[row] and (not generic_only or self.lexicon.named_in(self._phrases[row][0])):
                self._settle(row, self._named(row), NAMES_IT)

    def _from_atc_codes(self) -> None:
        """A single ingredient's code is its commonest lone substance; a combination's, what its products share."""
        seen: dict[str, Counter[Words]] = defaultdict(Counter)
        for code, substances in zip(self._codes, self.substances, strict=True):
            if code and substances:
                seen[code][substances] += 1
        meanings: dict[str, Iterable[str]] = {}
        for code, counts in seen.items():
            if code in self._combination_codes:
                meanings[code] = _shared([each for each in counts if len(each) > 1] or counts)
            else:
                meanings[code] = max(
                    sorted(each for each in counts if len(each) == 1), key=counts.__getitem__, default=()
                )
        for row in self._unresolved():
            if meaning := meanings.get(self._codes[row]):
                self._settle(row, [*meaning, *self._named(row)], f"shares ATC code {self._codes[row]}")

    def _from_brands(self, whole: bool) -> None:
        """What all the products of a brand share. If not `whole`, `Voltarol Rapid` and `Voltarol` are one brand."""
        seen: dict[Words, set[Words]] = defaultdict(set)
        for row in self._with_evidence:
            # The words of `Strepsils with vitamin C` say nothing of other Strepsils.
            by_words = self.reasons[row] == NAMES_IT and self._brands[row] == self._phrases[row][0]
            if self.substances[row] and not by_words:
                seen[self._brands[row]].add(self.substances[row])
        brands = {b: found for b, found in seen.items() if len("".join(b)) > 2 and not self.lexicon.named_in(b)}
        families: dict[Words, set[Words]] = defaultdict(set)
        for brand, found in brands.items():
            families[brand[:1]] |= found
        for row in self._unresolved():
            brand = own = self._brands[row]
            if own[:1] not in families:
                continue
            while not whole and brand[1:] and brand not in brands:
                brand = brand[:-1]
            shared = _shared(brands.get(brand, [()]))
            if not whole and brand not in brands and own in families and len(_shared(families[own])) == 1:
                shared = _shared(families[own])  # but `Nurofen Plus` alone does not tell what `Nurofen` is
            if shared:
                self._settle(row, [*shared, *self._named(row)], f"{BY_BRAND}{' '.join(brand).title()}")

    def _unlisted_ingredients(self) -> list[str]:
        """The commonest name under each ATC code that is still unknown, and other names that look generic."""
        under_code: dict[str, dict[Words, list[int]]] = defaultdict(lambda: defaultdict(list))
        others: set[Words] = set()
        for row, (phrases, reason) in enumerate(zip(self._phrases, self.reasons, strict=True)):
            if not phrases or reason not in ("", NAMES_IT):
                continue
            code = self._codes[row]
            if not reason and code and code not in self._combination_codes:
                under_code[code][phrases[0]].append(self._prescriptions[row])
                phrases = phrases[1:]
            others.update(phrases)
        learned = {phrase for phrase in others if not self.lexicon.named_in(phrase) and looks_generic(phrase)}
        for names in under_code.values():
            learned.add(max(sorted(names), key=lambda n: (looks_generic(n), len(names[n]), sum(names[n]))))
        return sorted(" ".join(without_salt(phrase)) for phrase in learned)


def _shared(products: Iterable[Words]) -> set[str]:
    return set.intersection(*map(set, products))
