"""Whose label it is. A file can hold another medicine's, a combination's, or several."""

import re
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from dress_assets.labels.sources.reading.faults import OtherMedicine
from dress_assets.labels.wording import holds, plain
from dress_assets.vocabulary.ingredients import LISTED, looks_generic, spelling_key, substances_in, words_of

_INGREDIENTS = {**LISTED, spelling_key(["lithium"]): ("lithium",)}
_EXCIPIENTS = {"ascorbic acid", "benzyl alcohol", "benzyl benzoate", "carmellose", "dimeticone", "docusate", "ethanol"}
_EXCIPIENTS |= {"glycerol", "hypromellose", "isopropyl alcohol", "kaolin", "macrogol", "menthol", "methyl salicylate"}
_EXCIPIENTS |= {"nicotinamide", "polyvinyl alcohol", "riboflavin", "simeticone"}
"""Drugs in their own right, which do not make a combination of a product that has them."""
_JOINS = re.compile(
    r"\b(?:and|with)\b|[+;&]|(?<=[a-z]{4}) ?/ ?(?=[a-z]{4})"
    r"|, (?!usp|oral|film|\w*+.?(?:coated|release)|chewable|tablet|capsule|liquid|solution|suspension|and\b|\d)",
    re.IGNORECASE,
)
_EQUIVALENT = re.compile(r"\b(?:equivalent|corresponding) to\b(?:(?!\band\b)[^,;)])*+", re.IGNORECASE)
_LONGEST_NAME, _MOST_READ = 3, 2_000
"""In words, and in characters."""
_CURE = "Save the drug's own, or to have this one read, save it in pages/ with a name that ends in -anyway"

Label = TypeVar("Label")


class Medicine(NamedTuple):
    """What a label says that it is about."""

    generic: str = ""
    """A field with the active ingredients and no other."""
    described: str = ""
    """Failing that, words that may name them, such as a title."""
    brands: tuple[str, ...] = ()
    is_named: bool = False
    """Whether `described` is sure to name them."""


def ingredients_in(text: str) -> frozenset[str]:
    """The well-known ingredients that the text names, each under one name for all its spellings."""
    words, start = words_of(text[:_MOST_READ]), 0
    found: set[str] = set()
    while start < len(words):
        for end in range(min(start + _LONGEST_NAME, len(words)), start, -1):
            if names := _INGREDIENTS.get(spelling_key(words[start:end])):
                found.update(names)
                break
        start = end
    return frozenset(found)


def described_by(*texts: str) -> Medicine:
    """By the last of the texts that names an ingredient, or else by them all. Give the surest last."""
    texts = tuple(_EQUIVALENT.sub("", text[:_MOST_READ]) for text in texts)
    naming = (text for text in reversed(texts) if ingredients_in(text) - _EXCIPIENTS)
    return Medicine(described=next(naming, " ".join(texts).strip()))


def subject_of(text: str) -> str:
    """The medicine in "… is indicated for" or "… is a statin"."""
    found = re.match(r"(.{1,120}?),? (?:(?:is|are) (?:indicated|an?)\b|(?:alone )?(?:in combination|with)\b)", text)
    return found[1] if found else ""


def names_only_others(heading: str, drug: str) -> bool:
    """Whether a heading is about another drug, as "Side effects of ibuprofen" on naproxen's page."""
    wanted, named = ingredients_in(drug), ingredients_in(heading) - _EXCIPIENTS
    return bool(wanted and named) and wanted.isdisjoint(named)


def own_labels(labels: Sequence[tuple[Medicine, Label]], drug: str) -> list[Label]:
    """The drug's own labels. One that does not say whose it is counts only if it is alone. Raises OtherMedicine."""
    verdicts = [_is_the_drug(medicine, drug) for medicine, _ in labels]
    if any(verdicts):
        return [label for (_, label), is_own in zip(labels, verdicts, strict=True) if is_own]
    names = {plain(medicine.generic) or plain(medicine.described).partition(" ")[0] for medicine, _ in labels}
    if len(labels) > 1 and (len(names) > 1 or not all(names)):
        raise OtherMedicine("it holds the labels of several medicines, and none is the drug's alone. Save only its own")
    if False in verdicts:
        medicine = labels[0][0]
        name = " with ".join(sorted(ingredients_in(medicine.generic or medicine.described) - _EXCIPIENTS))
        raise OtherMedicine(
            f"it is the label of {medicine.generic[:80].lower() or name or 'another medicine'}. {_CURE}"
        )
    return [label for _, label in labels]


def require_own(title: str, drug: str) -> None:
    """Raise OtherMedicine if a page's title is another drug's."""
    own_labels([(described_by(title), title)], drug)


def _is_the_drug(medicine: Medicine, drug: str) -> bool | None:
    """None if there is no telling: the label names nothing, or the drug may be a brand or the user's own group."""
    text, is_named = medicine.generic or medicine.described, bool(medicine.generic) or medicine.is_named
    wanted, named = ingredients_in(drug), ingredients_in(text)
    named -= set() if medicine.generic else _EXCIPIENTS - wanted
    opening = " ".join(text.split()[:6]) if medicine.is_named else ""
    parts = [part for part in _JOINS.split(medicine.generic or opening) if part.strip()]
    if wanted:
        if not named:
            return False if is_named else None
        return named == wanted and (
            len(wanted) > 1 or len(parts) < 2 or all(wanted <= ingredients_in(p) for p in parts)
        )
    if not (names := [plain(name) for name in substances_in(drug.replace("_", " "))]):
        return None
    is_generic = looks_generic(words_of(drug))
    if not is_generic and plain(drug) in map(plain, medicine.brands):
        return True
    if all(holds(plain(text), name) for name in names):
        has_others = any(not holds(plain(other), names[0]) for other in named) and (is_named or is_generic)
        return not has_others and all(any(holds(plain(part), name) for name in names) for part in parts)
    return False if is_generic and (is_named or named) else None
